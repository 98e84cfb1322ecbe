"""A slider's frame holds the numbers that its release then draws."""

import pytest
from numpy.testing import assert_allclose

from sdlab.charts import frames
from sdlab.research.extensions.fresh import FreshRows
from sdlab.research.extensions.rounds import RoundsInTheory
from sdlab.research.heatmap import HeatmapView
from sdlab.research.theory.along_lambda import AlongLambda
from sdlab.research.theory.along_other import AlongOther
from sdlab.research.theory.at_one_penalty import BiasAndVariance, WhatIsKept
from sdlab.research.view import Given
from sdlab.scenarios.table_population import example_population


@pytest.mark.parametrize(
    ("kind", "asked", "moved"),
    [
        (AlongLambda, {}, {"rho": 0.7}),
        (AlongLambda, {"view": "share", "lam": 1.0}, {"share": 0.2}),
        (AlongLambda, {"lam": 1.0}, {"lam": 500.0}),
        (AlongLambda, {"covariance": "table"}, {"gamma": 2.0}),
        (WhatIsKept, {"view": "kept"}, {"lam": 0.1}),
        (AlongLambda, {"kept": ((("snr", 2.0),),)}, {"snr": 5.0}),
        (AlongOther, {"along": "gamma", "lam": 1.0}, {"lam": 0.001}),
        (AlongOther, {"along": "share"}, {"rho": 0.9}),
        (BiasAndVariance, {"view": "parts"}, {"lam": 0.1}),
        (HeatmapView, {}, {"lam": 3.0}),
        (HeatmapView, {"x": "rho", "y": "share", "colour": "best"}, {"rho": 0.5}),
        (HeatmapView, {"gamma": 20.0}, {"gamma": 2.0}),
        (HeatmapView, {"shift": "turn", "colour": "cost"}, {"shift_size": 0.9}),
        (RoundsInTheory, {}, {"gamma": 0.3}),
        (FreshRows, {"topic": "fresh"}, {"ratio": 10.0}),
    ],
    ids=str,
)
def test_a_frame_moves_the_traces_on_screen_to_the_numbers_of_the_release(kind, asked, moved):
    given = Given(example_population("diabetes") if "covariance" in asked else None)
    resting = kind(asked, given)
    held, released = resting.moved(asked | moved).frames(resting), kind(asked | moved, given).charts
    for name, chart in released.items():
        frame, on_screen = frames.frame(held[name]), frames.frame(resting.charts[name])
        assert frame["traces"].keys() == on_screen["traces"].keys()
        assert frame["caption"] == chart.caption
        assert frame["named"] == frames.frame(chart)["named"]
        for trace in chart.spec["data"]:
            is_read_off_the_curves = kind is AlongLambda and trace.get("mode") == "markers"
            if not (trace.get("showlegend") or is_read_off_the_curves):
                for key in {"x", "y", "z", "customdata"} & trace.keys():
                    assert_allclose(frame["traces"][trace["uid"]][key], trace[key])
