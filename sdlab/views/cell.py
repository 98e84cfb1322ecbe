"""The curves of one cell of a heatmap, and a sentence on it."""

from dataclasses import replace

import numpy as np

from sdlab.charts.curves import Curve, optimum_marks, path_curves
from sdlab.charts.panels import Axes, panels
from sdlab.charts.style import NEUTRAL, Chart, Size
from sdlab.scenarios.landscape import CELLS, finite_penalty
from sdlab.scenarios.scenario import Scenario
from sdlab.scenarios.sentences import NO_ERROR, TIE, short_verdict
from sdlab.views.heatmap import position_text
from sdlab.views.risk import as_oracle, tuned_before_curves
from sdlab.wording import number, percent, unbroken


def cell_chart(model: Scenario, lam: float | None, size: Size) -> Chart:
    """`lam` is None when the map is of the best over all λ."""
    lambdas, optima, theory = CELLS["lam"], model.optima(), model.theory()
    curves = path_curves(theory.path(lambdas), ["teacher_risk", "distilled_risk", "xi"])
    if model.shifted:
        before = model.unshifted.theory().path(lambdas)
        curves = as_oracle(curves)
        curves += tuned_before_curves(theory.path(lambdas).risk_at(before.xi), before, "line")
    curves += optimum_marks(optima.ridge, optima.distilled, lambdas)
    if lam is not None:
        here = theory.path(finite_penalty(model, lam))
        shown = (lambdas[0] <= here.lambdas) & (here.lambdas <= lambdas[-1])
        curves += [
            Curve("This λ", here.lambdas[shown], values[shown], NEUTRAL, "disc", is_xi)
            for values, is_xi in ((here.distilled_risk, False), (here.xi, True))
        ]
    chart = panels(curves, Axes("Risk", xi_title="ξ*", floor=model.noise), size)
    chart.spec["layout"]["margin"] |= {"l": 62, "t": 72}  # the legend takes three rows here
    return replace(chart, caption=unbroken(_sentence(model, lam)))


def _sentence(model: Scenario, lam: float | None) -> str:
    where = f"{position_text('snr', model.snr, model.own)}, γ = {number(model.gamma)}"
    if model.solved_exactly:
        return f"**{where}:** {NO_ERROR}"
    if lam is None:
        return f"**{where}:** {short_verdict(model.optima())}"
    where = f"**{where}, {position_text('lam', lam)}:**"
    if lam == 0 and model.gamma == 1:
        return f"{where} both risks are infinite. {short_verdict(model.optima())}"
    here = model.theory().path(finite_penalty(model, lam))
    if model.shifted:
        tuned = here.risk_at(model.unshifted.theory().path(here.lambdas).xi)[0]
        return (
            f"{where} the ξ tuned before the shift has risk {number(tuned)}, the oracle's "
            f"{number(here.distilled_risk[0])}, and the teacher {number(here.teacher_risk[0])}."
        )
    gap, xi = here.distilled_risk[0] / model.optima().ridge.risk - 1, here.xi[0]
    weight = f"→ {number(np.copysign(np.inf, xi))}" if lam in (0, np.inf) else f"= {number(xi)}"
    side = f"{percent(abs(gap))} {'below' if gap < 0 else 'above'}"
    return (
        f"{where} ξ* {weight} removes {percent(here.gain[0] / here.teacher_risk[0])} of the "
        f"teacher's risk, ending {'level with' if abs(gap) < TIE else side} the best ridge."
    )
