"""The theory page's chart: one scenario or several side by side, with overlays."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sdcore import RiskPath
from sdcore.checks import Array
from sdcore.optima import Optimum
from sdcore.simulation import Simulation
from sdlab.charts import style
from sdlab.charts.curves import Curve, optimum_marks, path_curves
from sdlab.charts.panels import Axes, panels, small_multiples
from sdlab.charts.style import Chart, Size
from sdlab.scenarios.scenario import SEARCH_GRID, SYMBOLS, Scenario
from sdlab.wording import number

_BEYOND = SEARCH_GRID[::5]
SIMULATED = "Simulation: mean ± 1 SD"


@dataclass(frozen=True)
class RiskView:
    decades: tuple[int, int] = (-3, 2)
    gain: bool = False
    constrained: bool = False
    simulation: bool = False
    corrected: bool = False
    printed: bool = False

    def lambdas(self, count: int = 121) -> Array:
        return np.logspace(*self.decades, count)

    @property
    def simulates(self) -> bool:
        return self.simulation or self.corrected or self.printed

    @property
    def axes(self) -> Axes:
        if self.gain:
            return Axes("Gain in risk", y_may_be_log=False)
        return Axes(floor=1.0)


def risk_chart(
    scenarios: Sequence[Scenario],
    simulations: Sequence[Simulation] | None,
    view: RiskView,
    varied: str,
    size: Size,
    quick: bool = False,
) -> Chart:
    """Several scenarios differ in the field `varied`. With `quick`, for a slider's frames, the
    optima are read off the curves: searching for them is most of the work."""
    alone = len(scenarios) == 1
    columns: dict[str, list[Curve]] = {}
    for index, scenario in enumerate(scenarios):
        curves = _theory_curves(scenario, view, pure=alone, quick=quick)
        if simulations:
            curves += _overlays(simulations[index], scenario.snr, view, alone)
        if alone:
            return panels(curves, view.axes, size)
        # A simulation's γ is p/n, which can round two compared values to one.
        title = f"{SYMBOLS[varied]} = {number(getattr(scenario, varied))}"
        columns[title + " " * index * (title in columns)] = curves
    return small_multiples(columns, view.axes, size)


def _quantities(view: RiskView, pure: bool) -> list[str]:
    if view.gain:
        return ["gain", "xi"]
    return ["teacher_risk", *["pure_risk"] * pure, "distilled_risk", "xi"]


def _achieved(path: RiskPath, xi: Array, view: RiskView) -> Array:
    return path.teacher_risk - path.risk_at(xi) if view.gain else path.risk_at(xi)


def _theory_curves(scenario: Scenario, view: RiskView, pure: bool, quick: bool) -> list[Curve]:
    lambdas, theory = view.lambdas(), scenario.theory()
    path = theory.path(lambdas)
    curves = path_curves(path, _quantities(view, pure))
    if view.constrained:
        name, xi = "Best ξ within [0, 1]", np.clip(path.xi, 0, 1)
        curves = [
            Curve(name, lambdas, _achieved(path, xi, view), style.NEUTRAL, "wide"),
            Curve("ξ* clipped", lambdas, xi, style.NEUTRAL, "line", is_xi=True, legend=name),
            *curves,
        ]
    if view.gain:
        return curves
    if quick:
        beyond = theory.path(_BEYOND[(lambdas[0] > _BEYOND) | (lambdas[-1] < _BEYOND)])
        ridge = _lowest_drawn(lambdas, path.teacher_risk, beyond.teacher_risk)
        distilled = _lowest_drawn(lambdas, path.distilled_risk, beyond.distilled_risk)
    else:
        ridge, distilled = scenario.optima().ridge, scenario.optima().distilled
    return curves + optimum_marks(ridge, distilled, lambdas)


def _lowest_drawn(lambdas: Array, risk: Array, beyond: Array) -> Optimum:
    """The curve's lowest point, or one off the axis if the risk is lower `beyond` its ends."""
    at = int(risk.argmin())
    inside = 0 < at < len(risk) - 1 and risk[at] < beyond.min()
    return Optimum(float(lambdas[at]) if inside else np.inf, 0.0, float(risk[at]), None)


def _overlays(simulation: Simulation, snr: float, view: RiskView, alone: bool) -> list[Curve]:
    exact, lambdas = simulation.path(signal_scale=snr), simulation.lambdas
    curves = []
    if view.simulation:
        drawn = path_curves(exact, _quantities(view, pure=alone), "points", SIMULATED)
        curves += [curve.over_draws() for curve in drawn]

    estimates = []
    if view.corrected or view.printed:  # the two agree on the risks, and differ only in ξ
        estimate = simulation.path("gcv", signal_scale=snr)
        quantities = _quantities(view, pure=False)[: None if view.corrected else -1]
        estimates += path_curves(estimate, quantities, "dash", "GCV estimate")
    # In a comparison, these marks would bury the simulation's.
    if view.corrected and (alone or not view.simulation):
        risk = _achieved(exact, estimate.xi, view)
        estimates.append(Curve("True result of GCV's ξ", lambdas, risk, style.DISTILLED, "open"))
    if view.printed:
        xi = simulation.path("gcv-paper", signal_scale=snr).xi
        risk = _achieved(exact, xi, view)
        estimates += [
            Curve("ξ as printed in the paper", lambdas, xi, style.CONTRAST, "dot", is_xi=True),
            Curve("True result of the printed ξ", lambdas, risk, style.CONTRAST, "cross"),
        ]
    return curves + [
        replace(curve.over_draws(band=curve.mark in ("dash", "dot")), legend=curve.entry)
        for curve in estimates
    ]
