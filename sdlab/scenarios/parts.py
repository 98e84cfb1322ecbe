"""A scenario's bias and variances along ξ at one λ: the numbers, a simulation and the trade."""

from dataclasses import replace

import numpy as np

from sdcore.checks import Array
from sdcore.theory.parts import RiskParts, draw_errors, parts_of
from sdlab.jobs import Job
from sdlab.scenarios.finding import Finding
from sdlab.scenarios.scenario import Scenario
from sdlab.scenarios.sentences import NO_GAIN
from sdlab.scenarios.simulated import Sampling, SimulationPlan
from sdlab.wording import joined, number

PARTS = {
    "squared_bias": "Squared bias",
    "from_rows": "Variance from the rows",
    "from_noise": "Variance from the noise",
}
"""By the field of `RiskParts`, from the bottom of the stack upwards."""
_MOST_NUMBERS = 250_000  # that the draws keep: two megabytes


def best_weight(model: Scenario, lam: float) -> float:
    return float(model.theory().path(lam).xi[0])


def weights_around(best: float, count: int) -> Array:
    """From a little below to a little above the teacher, the pure student and ξ*."""
    low, high = min(best, 0.0), max(best, 1.0)
    margin = 0.3 * (high - low)
    return np.linspace(low - margin, high + margin, count)


def parts_at(model: Scenario, lam: float, xi: Array) -> RiskParts:
    """For a model without a shift."""
    return parts_of(model.theory(), np.array([lam]), xi)


def parts_plan(model: Scenario, asked: Sampling) -> SimulationPlan:
    """The squared bias needs each draw's coefficients, so a large model gets fewer draws."""
    plan = SimulationPlan.of(model, asked)
    outputs = len(model.table.beta) if model.table else 1
    most = max(2, _MOST_NUMBERS // (4 * outputs * plan.scenario.p))
    if plan.sampling.draws <= most:
        return plan
    return replace(plan, sampling=replace(plan.sampling, draws=most), reduced=True)


def parts_job(plan: SimulationPlan, lam: float) -> Job[Array]:
    """At SNR 1, so that every SNR shares the draws."""
    key = ("parts", plan.scenario.structure, plan.sampling, lam)
    return plan.each_draw(key, lambda draw: draw_errors(plan.setup(1.0), lam, draw))


def trade(model: Scenario, lam: float) -> Finding:
    """What the step from the teacher to the best student saves, and what it pays."""
    xi = best_weight(model, lam)
    parts = parts_at(model, lam, np.array([0.0, xi]))
    changes = {name: float(np.diff(getattr(parts, name))[0]) for name in PARTS}
    gain = float(model.theory().path(lam).gain[0])
    figures = {"lam": lam, "xi": xi, "gain": gain}
    figures |= {f"change_in_{name}": change for name, change in changes.items()}

    def listed(sign: int) -> str:
        return joined(
            [
                f"{number(abs(change))} in {PARTS[name].lower()}"
                for name, change in changes.items()
                if sign * change > 0
            ]
        )

    if gain < NO_GAIN * model.noise or not listed(-1):
        text = f"**At λ = {number(lam)}, ξ* is 0**: this teacher needs no repair."
        return Finding(text, figures)
    opening = f"**At λ = {number(lam)}, the step from ξ = 0 to ξ* = {number(xi)}**"
    price = f"and pays {listed(1)}" if listed(1) else "and pays nothing"
    return Finding(f"{opening} saves {listed(-1)}, {price}. The gain is {number(gain)}.", figures)
