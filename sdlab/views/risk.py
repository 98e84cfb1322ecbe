"""The theory page's chart: one scenario, several compared, or a sweep, with overlays."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sdcore import RiskPath
from sdcore.checks import Array
from sdcore.simulation import Simulation
from sdlab.charts import style
from sdlab.charts.curves import Curve, optimum_marks, path_curves
from sdlab.charts.live import Live
from sdlab.charts.panels import Axes, Step, live_panels, panels
from sdlab.charts.style import Chart, Size
from sdlab.scenarios.scenario import (
    FINE,
    MEDIUM,
    SYMBOLS,
    Scenario,
    even_steps,
    round_steps,
    with_stop,
)
from sdlab.scenarios.sentences import short_verdict
from sdlab.wording import number

SWEEPS = {
    "snr": round_steps(0.05, 20, FINE),
    "gamma": (
        *round_steps(0.1, 0.5, MEDIUM),
        0.6,
        0.7,
        0.8,
        0.9,
        1.0,
        1.1,
        *round_steps(1.2, 10, FINE),
    ),
    "rho": even_steps(0, 0.95, 0.05),
    "share": even_steps(0, 1, 0.05),
}
_NONE = np.zeros(0)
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
        return Axes()


def risk_chart(
    scenarios: Sequence[Scenario],
    simulations: Sequence[Simulation] | None,
    view: RiskView,
    varied: str,
    size: Size,
) -> Chart:
    """Several scenarios differ in the field `varied`, and are told apart by shade."""
    alone = len(scenarios) == 1
    curves: list[Curve] = []
    for index, scenario in enumerate(scenarios):
        own = _theory_curves(scenario, view, view.lambdas(), pure=alone)
        if simulations:
            own += _overlays(simulations[index], scenario.snr, view, alone)
        if not alone:
            if index == 0:
                curves += [replace(c, x=_NONE, y=_NONE, band=None, key_only=True) for c in own]
            label = f"{SYMBOLS[varied]} = {number(getattr(scenario, varied))}"
            own = _shaded(own, label, index / (len(scenarios) - 1))
        curves += own
    return panels(curves, view.axes, size)


def sweep_chart(scenario: Scenario, view: RiskView, varied: str, size: Size) -> Live:
    steps = []
    for value in with_stop(SWEEPS[varied], getattr(scenario, varied)):
        moved = scenario.with_value(varied, value)
        caption = f"<b>{SYMBOLS[varied]} = {number(value)}</b>. {short_verdict(moved.optima())}"
        steps.append(Step(value, _theory_curves(moved, view, view.lambdas(81), pure=True), caption))
    return live_panels(steps, varied, view.axes, size)


def _shaded(curves: Sequence[Curve], label: str, depth: float) -> list[Curve]:
    """One scenario's curves in one depth of colour, under one legend entry."""
    return [Curve(label, _NONE, _NONE, style.shade(style.TEACHER, depth))] + [
        replace(c, name=f"{c.name}, {label}", legend=label, colour=style.shade(c.colour, depth))
        for c in curves
    ]


def _quantities(view: RiskView, pure: bool) -> list[str]:
    if view.gain:
        return ["gain", "xi"]
    return ["teacher_risk", *["pure_risk"] * pure, "distilled_risk", "xi"]


def _achieved(path: RiskPath, xi: Array, view: RiskView) -> Array:
    return path.teacher_risk - path.risk_at(xi) if view.gain else path.risk_at(xi)


def _theory_curves(scenario: Scenario, view: RiskView, lambdas: Array, pure: bool) -> list[Curve]:
    path = scenario.theory().path(lambdas)
    curves = path_curves(path, _quantities(view, pure))
    if view.constrained:
        name, xi = "Best ξ within [0, 1]", np.clip(path.xi, 0, 1)
        curves = [
            Curve(name, lambdas, _achieved(path, xi, view), style.NEUTRAL, "wide"),
            Curve("ξ* clipped", lambdas, xi, style.NEUTRAL, "line", is_xi=True, legend=name),
            *curves,
        ]
    if not view.gain:
        optima = scenario.optima()
        curves += optimum_marks(optima.ridge, optima.distilled, lambdas)
    return curves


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
        replace(curve.over_draws(band=False), legend=curve.entry) for curve in estimates
    ]
