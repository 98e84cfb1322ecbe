"""The heatmap page's controls, and the panel for the chosen cell."""

from dataclasses import dataclass

import numpy as np
import streamlit as st

from sdlab.charts.curves import optimum_marks, path_curves, point
from sdlab.charts.panels import Axes, panels
from sdlab.charts.style import NEUTRAL, Chart, Size
from sdlab.scenarios.landscape import CELLS, evaluate, finite_penalty
from sdlab.scenarios.scenario import Scenario
from sdlab.scenarios.sentences import short_verdict
from sdlab.ui import chart, scenario
from sdlab.ui.params import Choice, Number
from sdlab.views.heatmap import position_text
from sdlab.wording import number, percent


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
    },
)
PLANE = Choice(
    "plane",
    "snr-gamma",
    "Plane",
    "",
    {"snr-gamma": "SNR × γ", "lambda-gamma": "λ × γ", "lambda-snr": "λ × SNR"},
)
PENALTY = _Penalty(
    "lam",
    0.1,
    "Penalty λ",
    "Any number from 1e-10 to 1e10, or 0 or inf for the limits.",
    (1e-10, 1e10),
)
PARAMS = (*scenario.SCENARIO, COLOUR, PLANE, PENALTY)

QUANTITIES = {"both": ("gap", "teacher-gap")}
_GAP = "green is better than the best ridge, orange is worse."
HEADLINES = {
    "gap": f"How close one round of distilling comes to perfectly tuned ridge: {_GAP}",
    "both": f"The distilled model and its teacher, each against perfectly tuned ridge: {_GAP}",
    "gain": "The share of the teacher's risk that distilling with the best ξ removes.",
    "xi": "The best mixing weight: pink is positive, blue negative. "
    "The solid line is ξ\\* = 0 and, at a finite λ, the dotted one is ξ\\* = 1.",
    "best": "With λ free as well, distilling beats the best ridge where the map is green. "
    "With an isotropic Σ or signal, that is nowhere.",
}
SINGULAR_LINE = (
    "The dashed line is γ = 1, as many features as rows. There the risk grows without bound as "
    "λ → 0, so no cell lies exactly on it, and the colours are logarithmic and stop at the ends "
    "of their bar. Hover for exact values."
)


def cell_panel(model: Scenario, lam: float | None, height: int) -> Chart:
    """`lam` is None when the map is of the best over all λ."""
    lambdas, optima = CELLS["lam"], model.optima()
    path = model.theory().path(lambdas)
    curves = path_curves(path, ["teacher_risk", "distilled_risk", "xi"])
    curves += optimum_marks(optima.ridge, optima.distilled, lambdas)
    if lam is not None and lambdas[0] <= lam <= lambdas[-1]:
        here = model.theory().path(lam)
        curves.append(point("This λ", lam, here.distilled_risk[0], NEUTRAL, "open"))
        curves.append(point("This λ", lam, here.xi[0], NEUTRAL, "open", is_xi=True))
    figure = panels(curves, Axes("Risk", xi_title="ξ*"), Size(height, 0.92))
    figure.spec["layout"]["margin"]["t"] = 72  # the legend takes three rows here
    chart.draw(figure, "cell")
    st.markdown(_cell_sentence(model, lam))
    scenario.theory_link(model, "Open this cell on the theory page", decades="-3,3")
    return figure


def _cell_sentence(model: Scenario, lam: float | None) -> str:
    where = f"SNR = {number(model.snr)}, γ = {number(model.gamma)}"
    if lam is None:
        return f"**{where}:** {short_verdict(model.optima())}"
    where = f"**{where}, {position_text('lam', lam)}:**"
    if lam == 0 and model.gamma == 1:
        return f"{where} both risks are infinite. {short_verdict(model.optima())}"
    lambdas, snrs, gammas = np.array([[lam], [model.snr], [model.gamma]])
    values = evaluate(model, lambdas, snrs, gammas, ("gap", "gain"))
    gap, gain = (values[name].item() / 100 for name in ("gap", "gain"))
    xi = model.theory().path(finite_penalty(model, lam)).xi[0]
    weight = (
        f"ξ\\* → {number(np.copysign(np.inf, xi))}"
        if lam in (0, np.inf)
        else f"ξ\\* = {number(xi)}"
    )
    side = f"{percent(abs(gap))} {'below' if gap < 0 else 'above'}" if gap else "level with"
    effect = f"removes {percent(gain)} of the teacher's risk, ending {side} the best ridge"
    return f"{where} {weight} {effect}."
