"""Simulations at a few points of a curve along γ, the SNR or another of a scenario's numbers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from sdcore import RiskPath
from sdcore.theory.simulation import Simulation
from sdlab.jobs import Job
from sdlab.scenarios.along import Along
from sdlab.scenarios.scenario import Scenario
from sdlab.scenarios.simulated import MOST_WORK, Sampling, SimulationPlan

TEACHER, STUDENT, BEFORE = range(3)
"""Each point is simulated at these three penalties: see `Along`."""
_NEAR = 0.1  # in log γ


def _count(name: str) -> int:
    """Of the simulated points. The peak along γ needs more of them."""
    return 17 if name == "gamma" else 9


def sized_for_simulation(model: Scenario, name: str, asked: Sampling) -> Scenario:
    """The model whose theory is drawn. Along γ, its p stays and n changes."""
    if name == "gamma":
        return model
    return SimulationPlan.of(model, asked, MOST_WORK / _count(name)).scenario


@dataclass(frozen=True, eq=False)
class SimulatedAlong:
    curves: Along
    places: NDArray[np.intp]
    """Of the simulated points, among the curves' own."""
    plans: list[SimulationPlan]

    @classmethod
    def of(cls, curves: Along, asked: Sampling) -> Self:
        count = _count(curves.name)
        places = np.unique(np.linspace(0, len(curves.x) - 1, count).round().astype(np.intp))
        plans: list[SimulationPlan] = []
        for value in curves.x[places]:
            model, sampling = curves.model_at(value), asked
            if curves.name == "gamma":
                sampling = replace(asked, n=max(2, round(model.directions / model.gamma)))
                model = replace(model.settled, gamma=model.directions / sampling.n)
            plans.append(SimulationPlan.of(model, sampling, MOST_WORK / count))
        if curves.name != "gamma":
            return cls(curves, places, plans)
        # Few directions, or the limits on size, leave some γ out of reach of a whole n.
        misses = np.abs(np.log([plan.scenario.gamma for plan in plans] / curves.x[places]))
        reached = np.flatnonzero(misses <= max(_NEAR, misses.min()))
        return cls(curves, places[reached], [plans[at] for at in reached])

    def jobs(self) -> list[Job[Simulation]]:
        curves = self.curves
        before = curves.tuned_before if curves.model.shifted else curves.student
        lambdas = np.array([each.path.lambdas for each in (curves.teacher, curves.student, before)])
        return [plan.job(lambdas[:, at]) for plan, at in zip(self.plans, self.places, strict=True)]

    def describe(self) -> str:
        def span(values: list[int]) -> str:
            return " to ".join(dict.fromkeys(f"{end(values):,}" for end in (min, max)))

        draws = min(plan.sampling.draws for plan in self.plans)
        n = span([plan.sampling.n for plan in self.plans])
        p = span([plan.scenario.p for plan in self.plans])
        text = f"{draws} draws of n = {n}, p = {p}, at each of {len(self.plans)} points"
        is_reduced = any(plan.reduced for plan in self.plans)
        return f"{text} (changed to fit the size limits)" if is_reduced else text

    def path(self, simulations: Sequence[Simulation], source: str, penalty: int) -> RiskPath:
        """At one of the three penalties, with arrays of shape (draws, points)."""
        paths = [
            simulation.path(source, signal_scale=plan.scenario.snr)
            for plan, simulation in zip(self.plans, simulations, strict=True)
        ]
        draws = min(len(path.teacher_risk) for path in paths)
        moments = (
            np.array([getattr(path, name)[:draws, penalty] for path in paths]).T
            for name in ("teacher_risk", "slope", "discrepancy")
        )
        return RiskPath(np.array([path.lambdas[penalty] for path in paths]), *moments)
