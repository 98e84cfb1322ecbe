"""A view's sentence, its figures, its names and its caption all agree with its chart."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sdlab
from sdcore import asymptotic_path
from sdlab.research import heatmap_params, theory_params
from sdlab.research.extensions import params as extension_params
from sdlab.research.heatmap import HeatmapView
from sdlab.research.kept import KeptParam
from sdlab.research.params import Choice, Flag, Numbers
from sdlab.research.view import Given
from tests.core.reference import AR1, TOP

NUMBER = r"−?\d[\d,]*\.?\d*(?:e-?\d+)?(?<![.,])"
SMALL = {"n": 20, "draws": 2}


def value(text):
    return float(text.replace("−", "-").replace(",", ""))


@pytest.mark.parametrize(
    ("call", "keywords"),
    [
        *(
            (sdlab.theory, {"view": view} | more)
            for view in ("risk", "gain", "share")
            for more in (
                {"lam": 0.1},
                {"constrained": True, "lam": "zero"},
                {"shift": "grow", "lam": 3},
                {"mode": "compare-snr"},
                {"along": "gamma", "lam": 0.001},
                {"along": "share", "shift": "grow"},
                {"mode": "compare-gamma", "shift": "identity"},
            )
        ),
        (sdlab.theory, {"view": "kept"}),
        (sdlab.theory, {"view": "parts"}),
        (sdlab.extension, {"scheme": "joint"}),
        (sdlab.heatmap, {"x": "rho", "y": "share", "p": 20}),
        *((sdlab.heatmap, {"colour": c, "p": 20}) for c in heatmap_params.COLOUR.options),
        (sdlab.extension, {"scheme": "both", "rounds": 5, "decades": (-6, 6)}),
        (sdlab.extension, {"topic": "twenty"}),
        (sdlab.extension, {"topic": "fresh", "simulation": True, "ratio": 30} | SMALL),
        (sdlab.extension, {"topic": "smoothers"}),
    ],
    ids=lambda each: getattr(each, "__name__", str(each)),
)
def test_every_figure_of_the_sentence_is_there_by_name(call, keywords):
    view = call(**keywords)
    named = np.abs(np.concatenate([np.ravel(each) for each in view.figures.values()]))
    text = re.sub(r"\[0, 1\]|from ξ = 0|In the test rows, .*?\. |under 0.01%", "", view.sentence)
    quoted = re.findall(NUMBER, text)
    assert quoted
    for digits in quoted:
        last_digit = 10.0 ** -len(digits.partition(".")[2])
        room = 0.005 * abs(value(digits)) if "e" in digits else 0.501 * last_digit
        assert np.abs(named - abs(value(digits))).min() <= room, (digits, text)


def test_the_three_gains_have_three_names_and_each_download_gives_its_unit():
    path = asymptotic_path(0.1, gamma=0.5, eigenvalues=AR1, signal_energy=TOP)
    for view, name, right in (
        ("gain", "Gain over the teacher", path.gain),
        ("share", "Gain (% of the excess risk)", 100 * path.gain / (path.teacher_risk - 1)),
    ):
        shown = sdlab.theory(view=view)
        row = shown.numbers.query("curve == @name").iloc[48]
        assert (row["lambda"], row.value) == pytest.approx((0.1, right[0]))
        assert row.quantity == shown.plot().layout.yaxis.title.text == name
    numbers = sdlab.heatmap(colour="gain", plane="lambda-snr").numbers
    row = numbers.query("`lambda` == 0.1 and snr == 1").iloc[0]
    assert row.gain_percent == pytest.approx(100 * path.gain[0] / path.teacher_risk[0])
    assert row.quantity == "Gain (% of the teacher's risk)"


@pytest.mark.parametrize(
    ("limit", "near", "column"), [(0, 1e-10, "lambda_times_xi"), (np.inf, 1e10, "xi_over_lambda")]
)
def test_in_a_limit_the_scaled_weight_has_a_column_of_its_own(limit, near, column):
    at_limit, close = (sdlab.heatmap(colour="xi", lam=lam).numbers for lam in (limit, near))
    assert_allclose(at_limit[column], close.xi * min(near, 1 / near), rtol=1e-4, atol=1e-6)
    assert (at_limit.xi == np.inf * at_limit[column]).all()


@pytest.mark.parametrize("shift", ["none", "grow"])
@pytest.mark.parametrize(
    ("colour", "lam", "column", "figure"),
    [
        ("gap", 5e4, "gap_percent", "gap_percent"),
        ("both", 0.1, "teacher_gap_percent", "teacher_gap_percent"),
        ("gain", 0.1, "gain_percent", "gain_percent_of_teacher"),
        ("xi", 3, "xi", "xi"),
        ("xi", 0, "lambda_times_xi", "lambda_times_xi"),
        ("xi", np.inf, "xi_over_lambda", "xi_over_lambda"),
        ("best", 0.1, "best_percent", "advantage_percent"),
        ("possible", 0.1, "possible_percent", "possible_percent"),
        ("cost", 0.1, "cost_percent", "cost_percent"),
    ],
)
def test_a_cell_s_link_opens_its_model_with_its_penalty_and_its_number(
    shift, colour, lam, column, figure
):
    asked = {"colour": colour, "lam": lam, "shift": shift, "snr": 10, "gamma": 0.1, "p": 20}
    in_cell = sdlab.heatmap(**asked).numbers.query("snr == 10 and gamma == 0.1")[column].item()
    params = {param.name: param for param in theory_params.PARAMS}
    query = HeatmapView(asked, Given()).theory_query
    opened = sdlab.theory(**{k: params[k].as_keyword(params[k].parse(v)) for k, v in query.items()})
    quoted = opened.figures.get(figure, 0.0)  # without a shift, there is no cost to quote
    assert (-quoted if colour == "best" else quoted) == pytest.approx(in_cell, rel=1e-3, abs=1e-5)
    marks = [shape for shape in opened.plot().layout.shapes if shape.name == "mark"]
    assert [mark.visible for mark in marks] == ([] if colour in ("best", "possible") else [True])
    assert not marks or lam in (0, np.inf) or marks[0].x0 == lam


@pytest.mark.parametrize("signal", ["top", "isotropic"])
def test_the_map_of_wins_says_where_it_is_green(signal):
    view = sdlab.heatmap(colour="best", signal=signal, p=20)
    is_green = (view.numbers.best_percent < 0).any()
    assert (is_green, "nowhere" in view.sentence) == (signal == "top", signal != "top")


@pytest.mark.parametrize(("snr", "gamma"), [(100, 0.05), (1, 0.5), (1, 20), (0.1, 5), (30, 0.1)])
def test_the_two_risks_have_the_digits_to_bear_out_the_claim(snr, gamma):
    view = sdlab.theory(snr=snr, gamma=gamma)
    ours, theirs, floor = (
        value(re.search(rf"{words} ({NUMBER})", view.sentence)[1])
        for words in ("a risk of", "against", "floor of")
    )
    assert 100 * (1 - ours / theirs) == pytest.approx(view.figures["advantage_percent"], rel=0.051)
    assert floor <= ours


def test_a_cell_off_the_map_is_marked_on_its_edge_and_said_to_be_so():
    view = sdlab.heatmap(gamma=20)
    dot = next(trace for trace in view.plot().data if trace.name == "Chosen cell")
    assert (dot.x[0], dot.y[0]) == (10, 1)
    assert "off the map" in dot.text[0] and "off the map" in view.sentence
    assert "The dot is at" not in view.sentence


def test_the_legend_says_which_mark_is_off_the_chart():
    legend = [
        each.name for each in sdlab.theory(snr=100, gamma=0.05).plot().data if each.showlegend
    ]
    assert legend[-2:] == ["Best ridge: off the chart", "Best distilled"]


def test_the_fresh_rows_say_which_student_they_are_about():
    view = sdlab.extension(topic="fresh")
    assert view.sentence.startswith("For the affine student")
    assert "Affine" in view.charts["fresh_map"].plot().layout.annotations[0].text


def another_value(param, now):
    if isinstance(param, Flag):
        return not now
    if isinstance(param, Choice):
        return next(option for option in param.options if option != now)
    if isinstance(param, KeptParam):
        return [{"snr": 2}]
    if isinstance(param, Numbers):
        return (1.0, 2.0)
    return next(step for step in param.steps[1:] if step != now)


@pytest.mark.parametrize(
    ("call", "params", "keywords"),
    [
        (sdlab.theory, theory_params.PARAMS, {"simulation": True, "shift": "grow"} | SMALL),
        (sdlab.theory, theory_params.PARAMS, {"covariance": "spiked", "view": "kept", "p": 10}),
        (
            sdlab.heatmap,
            heatmap_params.PARAMS,
            {"covariance": "power-law", "p": 10, "colour": "xi"},
        ),
        (sdlab.extension, extension_params.PARAMS, {"source": "simulation"} | SMALL),
        (sdlab.extension, extension_params.PARAMS, {"topic": "fresh", "simulation": True} | SMALL),
    ],
    ids=["theory", "kept", "heatmap", "rounds", "fresh"],
)
@pytest.mark.slow
def test_whatever_changes_the_numbers_can_be_read_from_the_picture(call, params, keywords):
    def words(view):
        legend = [trace.name for trace in view.plot().data]
        axis = view.plot().layout.xaxis
        return view.caption, legend, axis.title.text, axis.range, view.figures.get("lam")

    before = call(**keywords)
    for param in params:
        if param.name != "table":
            now = keywords.get(param.name, param.default)
            after = call(**keywords | {param.name: another_value(param, now)})
            assert after.numbers.equals(before.numbers) or words(after) != words(before), param.name


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"view": "parts", "signal": "isotropic"}, "ξ* is 0"),
        ({"view": "kept", "signal": "isotropic"}, "ξ* = 0."),
        ({"view": "kept", "lam": "zero"}, "λ → 0, ξ* → ∞."),
    ],
)
def test_no_rounding_error_is_quoted_as_a_result(keywords, words):
    assert words in sdlab.theory(**keywords).sentence


@pytest.mark.parametrize("view", ["parts", "kept"])
def test_a_view_at_one_penalty_has_it_in_its_caption(view):
    assert "λ = 3." in sdlab.theory(view=view, lam=3).caption
