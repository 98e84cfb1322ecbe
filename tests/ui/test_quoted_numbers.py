"""A number that a sentence quotes can be read off the chart beside it."""

import re

import numpy as np
import pytest

from sdlab.classroom.demos import DEMOS, PAGE_SIZE, demo_charts
from sdlab.classroom.lessons import lesson_files, read_lesson
from sdlab.classroom.scene import Setting
from tests.ui.app import curve, figures, open_page, values, words

NUMBER = r"−?\d[\d,]*\.?\d*(?:e-?\d+)?(?<![.,])"
# Settings, counts, and ratios of two numbers that are themselves quoted.
NOT_HEIGHTS = [
    rf"(?:λ|μ|γ|n|SNR|m/n) [=→] {NUMBER}(?: to {NUMBER})?(?: and {NUMBER}(?: to {NUMBER})?)*",
    rf"(?:grown by|beats the best ridge by|takes|moved|With) {NUMBER}%",
    r"That is .* of the way to the floor",
    r"[Rr]ound \d|\[0, 1\]",
]


def value(text):
    return float(text.replace("−", "-").replace(",", ""))


def heights(figure, places):
    """Every curve's value at each of the places, and every point's, if it is within its axis."""
    found = []
    for trace in figure["data"]:
        if "hovertemplate" not in trace or trace["type"] != "scatter":
            continue
        x, y = values(trace["x"]), values(trace.get("customdata", trace["y"]))
        x, y = x[np.isfinite(x)], y[np.isfinite(x)]
        if len(x) > 1:
            # Where a sentence names no place, it speaks of a curve's highest or lowest point.
            at = np.interp(np.log(places), np.log(x), y) if x.min() > 0 else []
            y = np.array([*at, y.min(), y.max()])
        if trace["yaxis"] == "y":
            axis = figure["layout"]["yaxis"]
            low, high = (
                10 ** np.array(axis["range"]) if axis.get("type") == "log" else axis["range"]
            )
            y = y[(low <= y) & (y <= high)]
        found += list(y)
    return np.array(found)


def assert_readable(text, figure, places=()):
    text = text.replace("\u00a0", " ").replace("\\", "").replace("**", "")
    named = re.findall(rf"(?:λ|μ|γ|n) = ({NUMBER})", text)
    drawn = heights(figure, [*places, *map(value, named)])
    in_per_cent = "%" in figure["layout"]["yaxis"]["title"]["text"]
    quoted = re.findall(rf"({NUMBER})(%?)", re.sub("|".join(NOT_HEIGHTS), "", text))
    assert quoted, text
    for digits, sign in quoted:
        assert in_per_cent or not sign, (digits, text)
        last_digit = 10.0 ** -len(digits.partition(".")[2])
        room = 0.6 * last_digit + 0.004 * abs(value(digits))
        assert np.abs(drawn - value(digits)).min() <= room, (digits, text)


THEORY = [
    {"decades": "-3,2.30103"},
    {"constrained": 1, "gamma": 2},
    {"shift": "grow", "rho": 0.7},
    {"mode": "compare-snr"},
    {"mode": "compare-gamma", "shift": "identity", "gammas": "0.5,2"},
]


@pytest.mark.parametrize("view", ["risk", "gain", "share"])
@pytest.mark.parametrize("query", THEORY, ids=str)
def test_the_theory_page(query, view):
    (figure,) = (
        f for f in figures(open_page("theory", view=view, **query)) if f["name"] == "theory"
    )
    unnamed = np.logspace(-3, 2, 121) if query.get("mode") == "compare-gamma" else ()
    assert_readable(figure["download"]["finding"], figure, unnamed)


def test_figure_5_s_sentence_quotes_the_top_of_its_curve():
    app = open_page("theory", decades="-3,2.30103", view="share")
    assert f"removes {curve(app, 'Gain (% of the excess risk)').max():.1f}% of" in words(app)


@pytest.mark.parametrize(
    "query", [{}, {"lam": 0.05, "covariance": "spiked", "spikes": 20}], ids=str
)
def test_what_is_kept(query):
    (figure,) = (
        f for f in figures(open_page("theory", view="kept", **query)) if f["name"] == "theory"
    )
    assert_readable(figure["caption"].partition(".** ")[2], figure)


@pytest.mark.parametrize(
    "query",
    [
        {},
        {"scheme": "both", "rounds": 8},
        {"topic": "twenty", "scheme": "both"},
        {"topic": "fresh", "ratio": 30},
        {"source": "test", "scheme": "anchored"},
        {"topic": "smoothers"},
        {"topic": "smoothers", "case": "classes"},
    ],
    ids=str,
)
def test_the_extensions(query):
    app = open_page("extensions", **query)
    figure = next(each for each in figures(app) if each["name"] in ("rounds", "fresh", "transform"))
    text = re.sub(
        r"At \d+ of the \d+ penalties|Ordinary ridge, not drawn.*",
        "",
        figure["download"]["finding"],
    )
    assert_readable(text, figure)


@pytest.mark.parametrize(
    "name", ["parabola", "double-descent", "beating-ridge", "shift", "the-floor"]
)
def test_a_lesson_s_takeaway(name):
    lesson = read_lesson(lesson_files()[name])
    demo, setting = DEMOS[lesson.chart], Setting(lesson.model, True)
    at = demo.first_position(setting)
    text = lesson.filled(lesson.takeaway, demo.scene(setting, at).numbers)
    spec = demo_charts(lesson.chart, setting, PAGE_SIZE)[at].spec
    if name == "beating-ridge":  # a gain is drawn as a risk below the best ridge's
        text = text.replace("beats the best ridge by ", "−")
    if name in ("parabola", "shift"):  # here ξ is read off the other axis
        text = re.sub(rf"ξ\S* = {NUMBER}", "", text).replace("would gain ", "−")
    assert_readable(text, spec)


@pytest.mark.parametrize("lam", [0.02, 3.0])
def test_the_quoted_rise_is_that_of_the_tangent_as_it_is_drawn(lam):
    lesson = read_lesson(lesson_files()["sign-rule"])
    scene = DEMOS["sign-rule"].scene(Setting(lesson.model, True), lam)
    teacher = scene.curves[0]
    tangent = next(curve for curve in scene.curves if curve.name == "Tangent")
    assert value(scene.numbers["rise"]) == pytest.approx(np.ptp(tangent.y), rel=0.05)
    drawn_slope = np.interp(lam, teacher.x, np.gradient(teacher.y, np.log10(teacher.x)))
    assert np.diff(tangent.y) / np.diff(np.log10(tangent.x)) == pytest.approx(drawn_slope, rel=0.01)
