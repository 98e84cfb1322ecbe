"""The heatmap page's controls, and its charts for any values of them."""

from dataclasses import dataclass, replace

import numpy as np

from sdlab.charts.style import Chart, Size
from sdlab.scenarios.landscape import PLANES, finite_penalty, landscape
from sdlab.scenarios.scenario import FINE, MEDIUM, round_steps
from sdlab.ui import scenario
from sdlab.ui.params import Choice, Number
from sdlab.ui.state import Values
from sdlab.views.cell import cell_chart
from sdlab.views.heatmap import heatmap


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
PARAMS = (*scenario.SCENARIO, *scenario.SHIFTING, COLOUR, PLANE, _ANY_PENALTY)
PENALTY = replace(_ANY_PENALTY, steps=(0.0, *round_steps(1e-3, 1e3, MEDIUM), np.inf))
SLIDERS = (
    PENALTY,
    replace(scenario.SNR, steps=round_steps(0.1, 100, FINE)),
    replace(scenario.GAMMA, steps=round_steps(0.1, 10, FINE)),
)

_QUANTITIES = {"both": ("gap", "teacher-gap")}
_GAP = "green is better than the best ridge, orange is worse."
HEADLINES = {
    "gap": f"How close one round of distilling comes to perfectly tuned ridge: {_GAP}",
    "both": f"The distilled model and its teacher, each against perfectly tuned ridge: {_GAP}",
    "gain": "The share of the teacher's risk that distilling with the best ξ removes.",
    "xi": "The best mixing weight: pink is positive, blue negative.",
    "best": "With λ free as well, distilling beats the best ridge where the map is green. "
    "With an isotropic Σ or signal and no shift, that is nowhere.",
    "cost": "How much more risk the ξ tuned on the training distribution has on shifted rows than "
    "an oracle's ξ.",
}
SINGULAR_LINE = (
    "The dashed line is γ = 1, as many features as rows, where the risk has no bound as λ → 0. "
    "So the colours are logarithmic, and stop at the ends of their bar."
)


def plane_of(values: Values) -> str:
    over_all_penalties = values["colour"] == "best" and "lambda" in values["plane"]
    return "snr-gamma" if over_all_penalties else values["plane"]


def headline(values: Values) -> str:
    text = f"**{HEADLINES[values['colour']]}**"
    if values["shift"] != "none" and values["colour"] != "cost":
        return f"{text} Each λ and ξ is an oracle's, who knows the shift."
    if values["shift"] == "none" and values["colour"] == "cost":
        return f"{text} Choose a shift in the sidebar: without one, it is none."
    return text


def sliders(values: Values) -> list[Number]:
    shown = [*SLIDERS[:2], scenario.GAMMA if values["covariance"] == "table" else SLIDERS[2]]
    return [scenario.worded(param, values) for param in shown[values["colour"] == "best" :]]


def cell_charts(values: Values) -> dict[str, Chart]:
    lam = None if values["colour"] == "best" else values["lam"]
    return {"cell": cell_chart(scenario.scenario_of(values), lam, Size(450, 0.92))}


def charts(values: Values) -> dict[str, Chart]:
    model, colour, plane = scenario.scenario_of(values), values["colour"], plane_of(values)
    x, y, held = PLANES[plane]
    position = None if colour == "best" else values[held]
    land = landscape(model.structure, plane, position, _QUANTITIES.get(colour, (colour,)))
    across = finite_penalty(model, values[x]) if x == "lam" else values[x]
    picture = heatmap(land, (across, values[y]), Size(535))
    return {"heatmap": picture} | cell_charts(values) | scenario.spectrum_picture(model)
