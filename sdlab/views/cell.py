"""The curves of one cell of a heatmap, and a sentence on it."""

from dataclasses import replace

import numpy as np

from sdlab.charts.curves import Curve, optimum_marks, path_curves
from sdlab.charts.panels import Axes, panels
from sdlab.charts.style import NEUTRAL, Chart, Size
from sdlab.scenarios.landscape import CELLS, OVER_ALL_PENALTIES, finite_penalty
from sdlab.scenarios.scenario import Scenario
from sdlab.scenarios.sentences import NO_ERROR, TIE, floor_sentence, short_verdict, wins
from sdlab.views.heatmap import position_text
from sdlab.views.risk import as_oracle, floor_curves, tuned_before_curves
from sdlab.wording import apart, number, percent, unbroken


def cell_chart(model: Scenario, lam: float, colour: str, size: Size) -> Chart:
    """The caption ends on the cell's value in a map of that `colour`."""
    lambdas, optima, theory = CELLS["lam"], model.optima(), model.theory()
    curves = path_curves(theory.path(lambdas), ["teacher_risk", "distilled_risk", "xi"])
    if model.shifted:
        before = model.unshifted.theory().path(lambdas)
        curves = as_oracle(curves)
        curves += tuned_before_curves(theory.path(lambdas).risk_at(before.xi), before, "line")
    curves += optimum_marks(optima.ridge, optima.distilled, lambdas)
    if colour == "possible":
        curves = floor_curves(model, lambdas) + curves
    if colour not in OVER_ALL_PENALTIES:
        here = theory.path(finite_penalty(model, lam))
        shown = (lambdas[0] <= here.lambdas) & (here.lambdas <= lambdas[-1])
        curves += [
            Curve("This λ", here.lambdas[shown], values[shown], NEUTRAL, "disc", is_xi)
            for values, is_xi in ((here.distilled_risk, False), (here.xi, True))
        ]
    chart = panels(curves, Axes("Risk", xi_title="ξ*", floor=model.noise), size)
    chart.spec["layout"]["margin"] |= {"l": 62, "t": 72}  # the legend takes three rows here
    return replace(chart, caption=unbroken(_sentence(model, lam, colour)))


def _sentence(model: Scenario, lam: float, colour: str) -> str:
    where = f"{position_text('snr', model.snr, model.own)}, γ = {number(model.gamma)}"
    if model.solved_exactly:
        return f"**{where}:** {NO_ERROR}"
    if colour in OVER_ALL_PENALTIES:
        return f"**{where}:** {_tuned(model, colour)}"
    where = f"**{where}, {position_text('lam', lam)}:**"
    if lam == 0 and model.gamma == 1:
        return f"{where} both risks are infinite. {short_verdict(model.optima())}"
    here = model.theory().path(finite_penalty(model, lam))
    teacher, distilled, xi = here.teacher_risk[0], here.distilled_risk[0], here.xi[0]
    if colour == "cost":
        tuned = here.risk_at(model.unshifted.theory().path(here.lambdas).xi)[0]
        cost = tuned / distilled - 1
        return (
            f"{where} the ξ tuned before the shift has a risk of {number(tuned)}, "
            f"{_side(cost)} the oracle's {number(distilled)}."
        )
    weight = f"→ {number(np.copysign(np.inf, xi))}" if lam in (0, np.inf) else f"= {number(xi)}"
    change = f"{where} ξ* {weight} takes the risk from {number(teacher)} to {number(distilled)}"
    if number(teacher) == number(distilled):
        change = f"{where} ξ* {weight} leaves the risk at about {number(teacher)}"
    if colour == "gain":
        return f"{change}, a gain of {percent(here.gain[0] / teacher)}."
    return f"{change}, which is {_side(distilled / model.optima().ridge.risk - 1)} the best ridge."


def _side(gap: float) -> str:
    if abs(gap) < TIE:
        return "level with"
    return f"{percent(abs(gap))} {'below' if gap < 0 else 'above'}"


def _tuned(model: Scenario, colour: str) -> str:
    optima = model.optima()
    ridge, distilled = apart(optima.ridge.risk, optima.distilled.risk, 4)
    if not wins(optima):
        text = f"the best ridge, with a risk of {number(optima.ridge.risk, 4)}, is not beaten."
    elif colour == "best":
        text = f"{short_verdict(optima)} The risk goes from {ridge} to {distilled}."
    else:
        text = f"distilling takes the best ridge's risk from {ridge} to {distilled}."
    return f"{text} {floor_sentence(model)}" if colour == "possible" else text
