import base64
import json

import numpy as np
from numpy.testing import assert_allclose

from sdlab.charts import frames, style
from sdlab.charts.curves import Curve, point
from sdlab.charts.description import describe
from sdlab.charts.panels import Axes, marked, panels, small_multiples

X = np.array([0.1, 1.0, 10.0])
CURVES = [
    Curve("Teacher", X, np.array([3.0, 2.0, 5.0]), style.TEACHER),
    point("Best", 1.0, 2.0, style.TEACHER, "ring"),
    Curve("ξ*", X, np.array([40.0, 0.0, -7.0]), style.XI, is_xi=True),
]
CHART = panels(CURVES, Axes("Risk", "λ"), style.Size())


def test_a_description_gives_each_curve_s_course_in_its_own_units():
    assert describe(CHART) == (
        "Risk against λ: Teacher goes from 3 down to 2 and ends at 5; Best is 2, at 1; "
        "ξ* goes from 40 to −7."
    )


def test_frames_share_equal_arrays_and_keep_their_values():
    message = json.loads(frames.packed([frames.frame(marked(CHART, x, "here")) for x in X]))
    assert len(message["pool"]) == 6  # x, two curves, ξ's heights, and the point's x and y
    for x, frame in zip(X, message["content"], strict=True):
        teacher = frame["traces"][CHART.spec["data"][0]["uid"]]
        kind, _, data = message["pool"][teacher["y"]["pooled"]]
        assert_allclose(np.frombuffer(base64.b64decode(data), kind), [3, 2, 5])
        assert [shape["x0"] for shape in frame["named"]["shapes"]] == [x]


def test_a_mark_beyond_the_axis_is_hidden_and_leaves_the_chart_as_it_was():
    shapes = len(CHART.spec["layout"]["shapes"])
    assert not marked(CHART, 1e3, "here").spec["layout"]["shapes"][-1]["visible"]
    assert len(CHART.spec["layout"]["shapes"]) == shapes


def test_small_multiples_share_their_axes_and_keep_their_traces_apart():
    higher = [Curve("Teacher", X, np.array([4.0, 3.0, 9.0]), style.TEACHER), *CURVES[1:]]
    chart = small_multiples({"a": CURVES, "b": higher}, Axes(), style.Size())
    layout, data = chart.spec["layout"], chart.spec["data"]
    assert layout["xaxis"]["range"] == layout["xaxis2"]["range"]
    assert layout["xaxis"]["domain"][1] < layout["xaxis2"]["domain"][0]
    assert layout["yaxis"]["range"][0] < 2 < 9 < layout["yaxis"]["range"][1]
    assert len({trace["uid"] for trace in data}) == len(data)
    assert chart.table().query("curve == 'Teacher, b'").value.tolist() == [4, 3, 9]
