"""The theory page's chart: one scenario or several side by side, with overlays."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sdcore import RiskPath
from sdcore.checks import Array
from sdcore.optima import Optimum
from sdcore.theory.penalties import SEARCH_GRID
from sdcore.theory.simulation import Simulation
from sdlab.charts import style
from sdlab.charts.curves import (
    BEST_DISTILLED,
    BEST_RIDGE,
    MODELS,
    Curve,
    Mark,
    optimum_marks,
    path_curves,
)
from sdlab.charts.panels import Axes, panels, small_multiples
from sdlab.charts.style import Chart, Size
from sdlab.quantities import GAIN, GAIN_OF_EXCESS, TUNED_GAINS
from sdlab.scenarios import units
from sdlab.scenarios.floor import drawn_floor
from sdlab.scenarios.scenario import Scenario, symbol
from sdlab.wording import number

_BEYOND = SEARCH_GRID[::5]
SIMULATED_POINTS = 21
SIMULATED = "Simulation: mean ± 1 SD"
TUNED_BEFORE = "ξ tuned before the shift"
FLOOR = "Floor"
ESTIMATED, PRINTED = "Estimated by GCV", "The paper's printed ξ"


@dataclass(frozen=True)
class RiskView:
    decades: tuple[float, float] = (-3.0, 2.0)
    shows: str = "risk"
    """One of the units of `sdlab.scenarios.units`."""
    constrained: bool = False
    simulation: bool = False
    corrected: bool = False
    printed: bool = False
    standard_error: bool = False

    @property
    def gain(self) -> bool:
        return self.shows != "risk"

    def lambdas(self, count: int = 121) -> Array:
        return np.logspace(*self.decades, count)

    @property
    def simulates(self) -> bool:
        return self.simulation or self.corrected or self.printed

    @property
    def simulated(self) -> str:
        """The legend's entry for the simulation."""
        return SIMULATED.replace("SD", "SE") if self.standard_error else SIMULATED

    def axes(self, scenario: Scenario) -> Axes:
        if not self.gain:
            return risk_axes(scenario)
        title = GAIN_OF_EXCESS if self.shows == "share" else GAIN
        return Axes(title, y_may_be_log=False, labelled=True)


def risk_axes(scenario: Scenario) -> Axes:
    title = "Risk ÷ the target's variance" if scenario.table else Axes.y_title
    return Axes(title, floor=scenario.noise, labelled=True)


def floor_curves(scenario: Scenario, lambdas: Array) -> list[Curve]:
    """The floor's line, unless a shift or a perfect fit leaves it without meaning."""
    if scenario.shifted or scenario.solved_exactly:
        return []
    level = np.full(2, drawn_floor(scenario))
    return [Curve(FLOOR, lambdas[[0, -1]], level, style.FLOOR, "thin")]


def risk_chart(
    scenarios: Sequence[Scenario],
    simulations: Sequence[Simulation] | None,
    view: RiskView,
    varied: str,
    size: Size,
    quick: bool = False,
    kept: Sequence[Curve] = (),
) -> Chart:
    """Several scenarios differ in the field `varied`. With `quick`, for a slider's frames, the
    optima are read off the curves: searching for them is most of the work. `kept` are the curves
    of other settings, which lie behind those of a single scenario."""
    alone = len(scenarios) == 1
    columns: dict[str, list[Curve]] = {}
    for index, scenario in enumerate(scenarios):
        curves = _theory_curves(scenario, view, alone and not scenario.shifted, quick)
        if simulations:
            curves += _overlays(simulations[index], scenario, view, alone)
        if alone:
            return panels([*kept, *curves], view.axes(scenario), size)
        # A simulation's γ is p/n, which can round two compared values to one.
        title = f"{symbol(varied, scenario.own)} = {number(getattr(scenario, varied))}"
        while title in columns:
            title += " "
        columns[title] = curves
    return small_multiples(columns, view.axes(scenarios[0]), size)


def _quantities(view: RiskView, pure: bool) -> list[str]:
    if view.gain:
        return ["gain", "xi"]
    if pure:
        return ["teacher_risk", "pure_risk", "distilled_risk", "xi"]
    return ["teacher_risk", "distilled_risk", "xi"]


def _achieved(path: RiskPath, xi: Array, view: RiskView) -> Array:
    return path.teacher_risk - path.risk_at(xi) if view.gain else path.risk_at(xi)


def _in_units(curves: list[Curve], path: RiskPath, noise: float, view: RiskView) -> list[Curve]:
    """Gains in the view's unit, and under that unit's name."""
    if view.shows != "share":
        return curves
    return [
        curve
        if curve.is_xi
        else replace(
            curve,
            name=curve.name.replace(GAIN, GAIN_OF_EXCESS),
            y=units.gain_height(curve.y, path, noise, view.shows),
        )
        for curve in curves
    ]


def as_oracle(curves: list[Curve]) -> list[Curve]:
    """Under a shift, only an oracle knows the best ξ, or the best λ."""
    names = {
        MODELS["distilled_risk"][0]: "Distilled (oracle ξ)",
        BEST_RIDGE: f"{BEST_RIDGE} (oracle λ)",
        BEST_DISTILLED: f"{BEST_DISTILLED} (oracle λ and ξ)",
        **dict.fromkeys((GAIN, GAIN_OF_EXCESS), "Gain with the oracle's ξ"),
        **dict.fromkeys(TUNED_GAINS.values(), "Gain with the oracle's λ and ξ"),
    }
    return [replace(curve, name=names.get(curve.name, curve.name)) for curve in curves]


def tuned_before_curves(achieved: Array, before: RiskPath, mark: Mark) -> list[Curve]:
    """What the ξ* of the training distribution achieves on the shifted rows, and that ξ*."""
    curve = Curve(TUNED_BEFORE, before.lambdas, achieved, style.CONTRAST, mark)
    weight = replace(curve, name="ξ* before the shift", y=before.xi, is_xi=True, legend=curve.name)
    return [curve, weight]


def kept_curves(scenario: Scenario, view: RiskView) -> list[Curve]:
    """The teacher, its student and ξ*."""
    path = scenario.path(view.lambdas())
    curves = path_curves(path, _quantities(view, pure=False))
    return _in_units(as_oracle(curves) if scenario.shifted else curves, path, scenario.noise, view)


def _theory_curves(scenario: Scenario, view: RiskView, pure: bool, quick: bool) -> list[Curve]:
    lambdas = view.lambdas()
    path = scenario.path(lambdas)
    curves = [replace(curve, legend=None) for curve in path_curves(path, _quantities(view, pure))]
    if scenario.shifted:
        before = scenario.unshifted.path(lambdas)
        curves = as_oracle(curves)
        curves += tuned_before_curves(_achieved(path, before.xi, view), before, "line")
    if view.constrained:
        name, xi = "Best ξ within [0, 1]", np.clip(path.xi, 0, 1)
        curves = [
            Curve(name, lambdas, _achieved(path, xi, view), style.NEUTRAL, "wide"),
            Curve("ξ* clipped", lambdas, xi, style.NEUTRAL, "line", is_xi=True, legend=name),
            *curves,
        ]
    if view.gain:
        return _in_units(curves, path, scenario.noise, view)
    if quick:
        beyond = scenario.path(_BEYOND[(lambdas[0] > _BEYOND) | (lambdas[-1] < _BEYOND)])
        ridge = _lowest_drawn(lambdas, path.teacher_risk, beyond.teacher_risk)
        distilled = _lowest_drawn(lambdas, path.distilled_risk, beyond.distilled_risk)
    else:
        ridge, distilled = scenario.optima().ridge, scenario.optima().distilled
    return floor_curves(scenario, lambdas) + curves + optimum_marks(ridge, distilled, lambdas)


def _lowest_drawn(lambdas: Array, risk: Array, beyond: Array) -> Optimum:
    """The curve's lowest point, or one off the axis if the risk is lower `beyond` its ends."""
    at = int(risk.argmin())
    inside = 0 < at < len(risk) - 1 and risk[at] < beyond.min()
    return Optimum(float(lambdas[at]) if inside else np.inf, 0.0, float(risk[at]), None)


def _overlays(simulation: Simulation, model: Scenario, view: RiskView, alone: bool) -> list[Curve]:
    snr, lambdas = model.snr, simulation.lambdas
    exact, drawn = simulation.path(signal_scale=snr), []
    if view.simulation:
        source = view.simulated
        drawn = path_curves(exact, _quantities(view, alone and not model.shifted), "points", source)
    if view.simulation and model.shifted:
        before = simulation.path("before", signal_scale=snr)
        tuned = tuned_before_curves(_achieved(exact, before.xi, view), before, "points")
        drawn += [replace(curve, name=f"{curve.name}: {source}", legend=source) for curve in tuned]

    estimates = []
    if view.corrected or view.printed:  # the two agree on the risks, and differ only in ξ
        estimate = simulation.path("gcv", signal_scale=snr)
        quantities = _quantities(view, pure=False)[: None if view.corrected else -1]
        estimates += path_curves(estimate, quantities, "dash", ESTIMATED)
    measure = "gain" if view.gain else "risk"
    # In a comparison, these marks would bury the simulation's.
    room = alone or not view.simulation
    if view.corrected and room:
        risk = _achieved(exact, estimate.xi, view)
        estimates.append(
            Curve(f"True {measure} with GCV's ξ", lambdas, risk, style.DISTILLED, "open")
        )
    if view.printed:
        xi = simulation.path("gcv-paper", signal_scale=snr).xi
        risk = _achieved(exact, xi, view)
        printed = Curve(PRINTED, lambdas, xi, style.PRINTED, "dot", is_xi=True)
        estimates.append(printed)
        if room:
            result = f"True {measure} with the paper's ξ"
            estimates.append(Curve(result, lambdas, risk, style.PRINTED, "cross"))
    bare = ("open", "cross")
    return [
        replace(curve.over_draws(curve.mark not in bare, view.standard_error), legend=curve.entry)
        for curve in _in_units(drawn + estimates, exact, model.noise, view)
    ]
