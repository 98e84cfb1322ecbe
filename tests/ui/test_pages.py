import json
import random
from pathlib import Path

import numpy as np
import plotly.graph_objects as go
import pytest
from numpy.testing import assert_allclose

from sdcore import asymptotic_path
from sdlab.classroom.lessons import lesson_files
from sdlab.research import heatmap_params, theory_params
from sdlab.research.extensions import params as extension_params
from sdlab.research.kept import KeptParam
from sdlab.research.params import Choice, Flag, Number
from sdlab.research.theory.along_lambda import AlongLambda
from sdlab.research.view import Given
from sdlab.scenarios import simulated
from sdlab.scenarios.scenario import Scenario
from sdlab.ui import classroom
from sdlab.ui.data import link, paper
from sdlab.ui.frame import shell
from sdlab.ui.research.presets import PRESETS
from tests.core.reference import AR1, TOP
from tests.ui.app import assert_sound, curve, figures, open_page, slide, words

PARAMS = {
    "theory": theory_params.PARAMS,
    "heatmaps": heatmap_params.PARAMS,
    "extensions": extension_params.PARAMS,
    "classroom": classroom.params(list(lesson_files())),
    "data": link.PARAMS,
    "paper": paper.PARAMS,
}
VIEWS = [
    *((name, {}) for name in shell.PAGES if name != "paper"),
    ("theory", {"mode": "compare-snr", "simulation": 1, "gcv": 1, "printed": 1, "n": 20}),
    ("theory", {"mode": "sweep-gamma", "constrained": 1}),
    ("theory", {"shift": "reversed", "view": "share", "simulation": 1, "n": 20}),
    ("heatmaps", {"covariance": "table", "shift": "grow", "colour": "cost"}),
    ("theory", {"view": "kept", "shift": "grow", "simulation": 1}),
    ("heatmaps", {"colour": "possible"}),
    ("heatmaps", {"colour": "xi", "lam": "inf"}),
    ("heatmaps", {"colour": "both", "plane": "lambda-gamma"}),
    ("extensions", {"topic": "fresh", "simulation": 1, "n": 20}),
    ("extensions", {"source": "loo"}),
    ("extensions", {"source": "test", "topic": "twenty"}),
    *(
        ("extensions", {"topic": "smoothers", "case": case})
        for case in extension_params.SHOWCASE.options
    ),
    *(("classroom", {"lesson": name, "revealed": 1}) for name in lesson_files()),
]


@pytest.mark.parametrize(("page", "query"), VIEWS, ids=str)
@pytest.mark.slow
def test_every_kind_of_figure_is_valid_plotly(page, query):
    app = open_page(page, **query)
    assert_sound(app)
    for figure in figures(app):
        go.Figure(figure["data"], figure["layout"])


def extreme(param, rng):
    if isinstance(param, Choice):
        return rng.choice(list(param.options))
    if isinstance(param, KeptParam):
        return rng.choice(["default", "snr:100,gamma:1,lam:zero;shift:turn;covariance:table"])
    if isinstance(param, Flag):
        return rng.choice("01")
    if isinstance(param, Number):
        ends = [param.steps[0], param.steps[-1], param.default, 1]
        return param.write(rng.choice(ends + [0, np.inf] * (param.steps[-1] == 1e10)))
    return rng.choice(
        ["-10,10", "-10,-9", "9,10", "-3,2"] if param.name == "decades" else ["0.01,1,100", "1"]
    )


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.parametrize("page", ["theory", "heatmaps", "extensions", "classroom"])
@pytest.mark.slow
def test_the_controls_extremes_give_no_error_or_nan(page, seed):
    rng = random.Random(seed)
    query = {param.name: extreme(param, rng) for param in PARAMS[page]} | {"n": 20, "draws": 2}
    if page == "classroom":
        query |= {"seed": 0, "start": 0}
    assert_sound(open_page(page, **query))


@pytest.mark.parametrize("bad", ["", "nan", "-1e400", "1e400", "<b>", "1,2,3,4,5,6,7", "-777"])
@pytest.mark.parametrize("page", PARAMS)
def test_a_bad_parameter_falls_back_to_its_default(page, bad):
    query = {param.name: bad for param in PARAMS[page] if (param.name, bad) != ("lam", "1e400")}
    app = open_page(page, **query)
    assert not app.query_params
    assert figures(app) == figures(open_page(page))
    assert sum("Ignored in the link" in notice.value for notice in app.info) == 1


def test_the_line_on_a_bad_link_names_what_was_ignored_until_the_first_edit():
    app = open_page("theory", snr=2, gamma="![x](y)", snrr=3, utm_source="mail")
    said = app.info[0].value.replace("\\", "")
    assert said.endswith("it: gamma=![x](y), snrr=3.")
    assert "![" not in app.info[0].value
    assert not app.toggle(key="theory_constrained").set_value(True).run().info
    assert "at\\=77" in open_page("classroom", at=77).info[0].value


@pytest.mark.parametrize("name", ["snr", "gamma", "rho", "share"])
def test_a_link_to_a_live_sweep_opens_the_same_curves_and_that_slider(name):
    app = open_page("theory", mode=f"sweep-{name}", snr=3, simulation=1)
    assert figures(app) == figures(open_page("theory", snr=3))
    assert not app.info
    assert f"slider_{name}" in app.session_state


def test_released_link_parameters_keep_their_meaning():
    released = json.loads((Path(__file__).parent / "link_parameters.json").read_text())
    for page, params in released.items():
        now = {param.name: param for param in PARAMS[page]}
        for name, (default, *others) in params.items():
            assert now[name].parse(default) == now[name].default
            assert [now[name].write(now[name].parse(text)) for text in others] == others


def test_the_theory_page_draws_the_theorem_and_keeps_its_state_in_the_link():
    app = open_page("theory", gamma=0.37)
    slide(app, "snr", 2.0)
    path = asymptotic_path(
        np.logspace(-3, 2, 121), gamma=0.37, eigenvalues=AR1, signal_energy=2 * TOP
    )
    assert_allclose(curve(app, "Best weight ξ*"), path.xi)
    assert_allclose(curve(app, "Pure student (ξ = 1)"), path.pure_risk)
    assert {key: "".join(value) for key, value in app.query_params.items()} == {
        "snr": "2",
        "gamma": "0.37",
    }


@pytest.mark.parametrize(
    ("page", "name"), [(page, name) for page in PRESETS for name in PRESETS[page]]
)
@pytest.mark.slow
def test_presets(page, name):
    app = open_page(page, rho=0.9)
    assert_sound(app.selectbox(key="preset").set_value(name).run())
    assert app.query_params.keys() == PRESETS[page][name].keys()


def test_an_axis_that_the_model_has_lost_gives_way_and_the_page_says_why():
    app = (
        open_page("theory", along="rho")
        .selectbox(key="theory_covariance")
        .set_value("spiked")
        .run()
    )
    assert "since it needs an AR1 covariance" in words(app)
    assert len(curve(app, "Teacher")) == 121


def test_to_choose_a_map_s_other_axis_swaps_the_two():
    app = (
        open_page("heatmaps", plane="lambda-snr").selectbox(key="heatmaps_x").set_value("snr").run()
    )
    assert {name: "".join(each) for name, each in app.query_params.items()} == {
        "x": "snr",
        "y": "lam",
    }


def test_the_contour_of_zero_weight_is_lambda_equals_gamma_over_snr():
    app = open_page("heatmaps", colour="xi", signal="isotropic", lam=0.5)
    line = next(t for t in figures(app)[0]["data"] if t["name"] == "ξ* = 0")
    gamma, snr = ([value for value in line[key] if value is not None] for key in "xy")
    assert len(gamma) > 60
    assert_allclose(np.divide(gamma, snr), 0.5, rtol=0.01)


def test_a_new_snr_needs_no_new_draw_and_a_failed_worker_is_survived(monkeypatch):
    def fail(*_):
        raise RuntimeError("secret detail")

    app = open_page("theory", simulation=1, n=20, seed=77)
    monkeypatch.setattr(simulated.Setup, "fit", fail)
    assert_sound(slide(app, "snr", 5.0))
    slide(app, "gamma", 2.0)
    assert len(curve(app, "Teacher")) == 121
    assert "move a control" in app.error[0].value
    assert "secret" not in app.error[0].value
    monkeypatch.undo()
    assert_sound(slide(app, "snr", 3.0))


def test_verdicts_agree_with_themselves_and_with_the_chart():
    faint = words(open_page("theory", {"formulas": True}, snr=0.01, gamma=100))
    assert ("beats the best ridge by under" in faint, "test holds" in faint) == (True, True)
    assert "on a tie" in words(open_page("theory", {"formulas": True}, signal="isotropic"))
    fine = asymptotic_path(np.logspace(-3, 3, 2000), gamma=0.5, eigenvalues=AR1, signal_energy=TOP)
    lead = 1 - fine.distilled_risk.min() / fine.teacher_risk.min()
    assert f"by {lead:.1%}" in words(open_page("heatmaps", colour="best", lam=0.01))
    assert "20 directions, not 200" in words(open_page("theory", gamma=0.05, simulation=1))
    for rounds in (3, 8):
        app = open_page("extensions", scheme="anchored", rounds=rounds)
        drawn = np.array([curve(app, f"Round {k + 1}") for k in range(rounds)])
        at = (drawn / drawn[0]).min(axis=0).argmin()
        assert f"round's {drawn[0, at]:.3g} down to {drawn[:, at].min():.3g}" in words(app)


def test_the_extensions_verdicts():
    assert "No round raises" in words(open_page("extensions"))
    assert "The risk can rise" in words(open_page("extensions", scheme="anchored"))
    assert "too little to compute" in words(open_page("extensions", rounds=5, decades="-6,6"))
    paper = {"covariance": "isotropic", "signal": "isotropic", "ratio": 1}
    assert "fresh rows win at no λ" in words(open_page("extensions", topic="fresh", **paper))


@pytest.mark.parametrize("query", [{}, {"gamma": 3.0}, {"snr": 0.01, "gamma": 100.0}])
def test_a_frame_s_optima_lie_within_a_step_of_the_searched_ones(query):
    view = AlongLambda(query, Given())
    quick, exact = view.frames(view)["theory"].spec, view.charts["theory"].spec
    for name in ("Best ridge", "Best distilled"):
        ours, searched = (
            next(trace["x"] for trace in figure["data"] if trace.get("name") == name)
            for figure in (quick, exact)
        )
        assert len(ours) == len(searched)
        assert_allclose(ours, searched, rtol=0.1)


def test_the_range_of_lambda_keeps_two_ends_and_logs_nothing(caplog):
    app = open_page("theory", {"more_range": True}, decades="-2,1")
    app.select_slider[0].set_range(-4.0, 3.0)
    app.session_state["more_range"] = True
    assert "".join(app.run().query_params["decades"]) == "-4,3"
    assert app.select_slider[0].value == (-4, 3)
    assert "Session State" not in caplog.text


def test_a_penalty_can_be_marked_where_the_student_does_best_and_unmarked():
    app = open_page("theory").toggle(key="theory_mark").set_value(True).run()
    assert "".join(app.query_params["lam"]) == "2.68"
    assert "At λ = 2.68:" in words(app)
    assert not app.toggle(key="theory_mark").set_value(False).run().query_params


def test_the_marks_of_a_table_s_chart_are_explained_beside_it():
    for page, query in (
        ("data", {"model": "smooth", "example": "spectra"}),
        ("extensions", {"topic": "smoothers"}),
    ):
        said = " ".join(each.value for each in open_page(page, **query).caption)
        assert "“Chosen” marks" in said and "“ξ held back” marks" in said


def test_a_carried_setting_that_is_set_back_to_its_default_travels_as_that():
    def link_after_the_menu(app):
        session = {"carried settings": dict(app.session_state["carried settings"])}
        return "".join(open_page("extensions", session).query_params["snr"])

    app = open_page("theory", snr=4)
    assert link_after_the_menu(app) == "4"
    assert link_after_the_menu(slide(app, "snr", Scenario.snr)) == "1"
