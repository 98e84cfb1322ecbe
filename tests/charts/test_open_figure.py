"""What a user adds to a returned figure lands where its values say."""

import pickle

import numpy as np
import plotly.graph_objects as go
import pytest
from numpy.testing import assert_allclose

import sdlab
from sdcore import asymptotic_path

LAMBDAS = np.logspace(-2, 2, 9)
PATH, OTHER = (
    asymptotic_path(LAMBDAS, gamma=g, eigenvalues=[1], signal_energy=[2]) for g in (0.5, 2)
)


def trace(figure, name):
    return next(each for each in figure.data if each.name == name)


@pytest.mark.parametrize("through_a_pickle", [False, True])
def test_a_trace_in_plain_xi_lies_on_the_figure_s_own_curve(through_a_pickle):
    figure = pickle.loads(pickle.dumps(sdlab.plot(PATH))) if through_a_pickle else sdlab.plot(PATH)
    figure.add_scatter(x=LAMBDAS, y=PATH.xi, yaxis="y2", name="one")
    figure.add_trace(go.Scatter(x=LAMBDAS, y=list(PATH.xi), yaxis="y2", name="two"))
    figure.add_scatter(x=LAMBDAS, y=PATH.teacher_risk, name="risk")
    for name in ("one", "two"):
        assert_allclose(trace(figure, name).y, trace(sdlab.plot(PATH), "Best weight ξ*").y)
    assert_allclose(trace(figure, "one").customdata, PATH.xi)
    assert_allclose(trace(figure, "risk").y, PATH.teacher_risk)


def test_a_line_and_its_label_stand_at_the_tick_of_their_value():
    layout = sdlab.plot(PATH).add_hline(10, yref="y2", annotation_text="ten").layout
    tick = layout.yaxis2.tickvals[layout.yaxis2.ticktext.index("10")]
    assert (layout.shapes[-1].y0, layout.annotations[-1].y) == pytest.approx((tick, tick))


def test_a_trace_from_another_figure_is_not_converted_twice():
    theirs = trace(sdlab.plot(OTHER), "Best weight ξ*")
    assert_allclose(sdlab.plot(PATH).add_trace(theirs).data[-1].y, theirs.y)


def test_a_lower_panel_that_holds_no_xi_is_left_alone():
    assert sdlab.theory(view="kept").plot().add_scatter(y=[1], yaxis="y2").data[-1].y == (1,)


def test_error_bars_are_warned_of():
    with pytest.warns(UserWarning, match="Error bars"):
        sdlab.plot(PATH).add_scatter(x=[1], y=[1], error_y={"array": [1]}, yaxis="y2")


def test_several_named_paths_share_one_chart_and_can_be_told_apart():
    figure = sdlab.plot({"narrow": PATH, "<b>wide": OTHER})
    first, second = (trace(figure, f"Teacher, {name}") for name in ("narrow", "&lt;b&gt;wide"))
    assert_allclose([first.y, second.y], [PATH.teacher_risk, OTHER.teacher_risk])
    assert first.line.dash != second.line.dash
    assert_allclose(trace(figure, "Best weight ξ*, narrow").customdata, PATH.xi)
    with pytest.raises(TypeError, match="not list"):
        sdlab.plot({"narrow": [PATH]})
