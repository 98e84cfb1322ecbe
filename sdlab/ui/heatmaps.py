"""The heatmap page's controls, and its charts for any values of them."""

from dataclasses import dataclass, replace

import numpy as np

from sdlab.charts.style import Chart, Size
from sdlab.scenarios.description import settings_text
from sdlab.scenarios.landscape import OVER_ALL_PENALTIES, PLANES, finite_penalty, landscape
from sdlab.scenarios.scenario import FINE, MEDIUM, Scenario, round_steps
from sdlab.ui import opened_figure, scenario
from sdlab.ui.params import Choice, Number
from sdlab.ui.state import Values
from sdlab.views.cell import cell_chart
from sdlab.views.heatmap import heatmap, position_text


@dataclass(frozen=True)
class _Penalty(Number):
    def parse(self, text: str) -> float:
        value = float(text.replace("∞", "inf"))
        return abs(value) if value in (0, np.inf) else super().parse(text)


COLOUR = Choice(
    "colour",
    "gap",
    "Colour shows",
    "",
    {
        "gap": "Distilled: gap to the best ridge",
        "both": "Teacher's gap beside it",
        "gain": "Gain over the teacher",
        "xi": "Best weight ξ*",
        "best": "Where distilling beats the best ridge",
        "possible": "Share of the possible gain",
        "cost": "Cost of tuning ξ before a shift",
    },
)
PLANE = Choice(
    "plane",
    "snr-gamma",
    "Plane",
    "",
    {
        "snr-gamma": "SNR × γ",
        "gamma-snr": "γ × SNR",
        "lambda-gamma": "λ × γ",
        "lambda-snr": "λ × SNR",
    },
)
_ANY_PENALTY = _Penalty(
    "lam",
    0.1,
    "Penalty λ",
    "The teacher's penalty. The ends are the limits λ → 0 and λ → ∞. Type any value in between.",
    (1e-10, 1e10),
)
PARAMS = (
    *scenario.SCENARIO,
    *scenario.SHIFTING,
    COLOUR,
    PLANE,
    _ANY_PENALTY,
    opened_figure.param("heatmaps"),
)
PENALTY = replace(_ANY_PENALTY, steps=(0.0, *round_steps(1e-3, 1e3, MEDIUM), np.inf))
SLIDERS = (
    PENALTY,
    replace(scenario.SNR, steps=round_steps(0.1, 100, FINE)),
    replace(scenario.GAMMA, steps=round_steps(0.1, 10, FINE)),
)

_QUANTITIES = {"both": ("gap", "teacher-gap")}
_GAP = "Green is better than the best ridge, and orange is worse."
# What each map shows, and how to read it.
_HEADLINES = {
    "gap": ("How close one round of distilling comes to perfectly tuned ridge", _GAP),
    "both": ("The distilled model and its teacher, each against perfectly tuned ridge", _GAP),
    "gain": ("The share of ridge's error that distilling removes", "Darker green is more."),
    "xi": ("The mixing weight that does best", "Pink is positive, and grey negative."),
    "best": (
        "Where distilling beats the best ridge, with λ tuned for both",
        "That is where the map is green: nowhere, for an even signal and no shift.",
    ),
    "possible": (
        "How much one round takes of all that any shrinkage could gain over the best ridge",
        "Blank means that there is nothing to gain.",
    ),
    "cost": (
        "What it costs to keep the ξ from before a shift",
        "Darker orange is more error than an oracle's ξ has.",
    ),
}
SINGULAR_LINE = (
    "The dashed line is γ = 1, where there are as many features as rows. "
    "The colours are logarithmic, and stop at the ends of their bar."
)


def plane_of(values: Values) -> str:
    over_all_penalties = values["colour"] in OVER_ALL_PENALTIES and "lambda" in values["plane"]
    return "snr-gamma" if over_all_penalties else values["plane"]


def model_of(values: Values) -> Scenario:
    model = scenario.scenario_of(values)
    return model.unshifted if values["colour"] == "possible" else model


def headline(values: Values) -> str:
    text = "**{}.** {}".format(*_HEADLINES[values["colour"]])
    if values["shift"] != "none" and values["colour"] == "possible":
        return f"{text} This map leaves the shift aside."
    if values["shift"] != "none" and values["colour"] != "cost":
        return f"{text} Each λ and ξ is an oracle's, who knows the shift."
    if values["shift"] == "none" and values["colour"] == "cost":
        return f"{text} Choose a shift in the sidebar: without one, it is none."
    return text


def sliders(values: Values) -> list[Number]:
    shown = [*SLIDERS[:2], scenario.GAMMA if values["covariance"] == "table" else SLIDERS[2]]
    if values["colour"] in OVER_ALL_PENALTIES:
        shown.remove(PENALTY)
    return [scenario.worded(param, values) for param in shown]


def cell_charts(values: Values) -> dict[str, Chart]:
    model = model_of(values)
    figure = cell_chart(model, values["lam"], values["colour"], Size(450, 0.92))
    title = "Ridge's error on new data at each penalty λ, before and after distilling"
    return {"cell": figure.for_download(title, settings_text(model))}


def charts(values: Values, resting: Scenario | None = None) -> dict[str, Chart]:
    """`resting` is the page's model, if these are a slider's frames."""
    model, colour, plane = model_of(values), values["colour"], plane_of(values)
    x, y, held = PLANES[plane]
    values = {**values, "gamma": model.gamma}  # a table's own γ, as a number
    position = None if colour in OVER_ALL_PENALTIES else values[held]
    # Tuning λ in every cell is slow, so such a map has fewer cells while a slider changes it.
    coarse = position is None and resting is not None and resting.structure != model.structure
    land = landscape(model.structure, plane, position, _QUANTITIES.get(colour, (colour,)), coarse)
    across = finite_penalty(model, values[x]) if x == "lam" else values[x]
    picture = heatmap(land, (across, values[y]), Size(535))
    (title, reading), cell = _HEADLINES[colour], cell_charts(values)
    settings = settings_text(model, PLANES[plane])
    if position is not None:
        settings = f"{position_text(held, position, model.own)}. {settings}"
    finding = f"{reading} The dot is at {cell['cell'].caption}"
    picture = picture.for_download(title, settings, finding)
    return {"heatmap": picture} | cell | scenario.spectrum_picture(model)
