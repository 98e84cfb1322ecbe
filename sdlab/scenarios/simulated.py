"""Simulations of a scenario, cut to a size that a shared laptop can bear."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import partial
from typing import Self, TypeVar

import numpy as np

from sdcore.checks import Array
from sdcore.source import mean_products
from sdcore.theory.simulation import Setup, Simulation
from sdcore.validation.estimates import one_shot
from sdlab.jobs import Job, decomposition_work
from sdlab.scenarios.scenario import MOST_FEATURES, Scenario
from sdlab.scenarios.shifts import SHIFTS
from sdlab.scenarios.table_population import TableSetup

T = TypeVar("T")

MOST_CELLS = 4_500_000
MOST_WORK = 1.5e12  # in floating-point operations: about half a minute of one core


@dataclass(frozen=True)
class Sampling:
    n: int = 400
    draws: int = 30
    seed: int = 0
    features: str = "gaussian"
    nonlinear: bool = False


@dataclass(frozen=True)
class SimulationPlan:
    """What will be simulated: the sizes asked for, changed so that p = γn and the limits hold."""

    scenario: Scenario
    sampling: Sampling
    reduced: bool

    @classmethod
    def of(cls, scenario: Scenario, asked: Sampling, budget: float = MOST_WORK) -> Self:
        gamma = scenario.gamma
        n = min(asked.n, int(MOST_FEATURES / gamma), int(np.sqrt(MOST_CELLS / gamma)))
        n = max(n, int(np.ceil(2 / gamma)))  # two features at least
        p = round(gamma * n)
        wanted = asked.n
        if scenario.own:  # its directions are given, so n follows from them
            distinct = len(scenario.own.eigenvalues)
            p = distinct * (1 if scenario.table else max(1, round(p / distinct)))
            wanted = round(p / gamma)
            n = int(np.clip(wanted, 2, MOST_CELLS // p))
        draws = int(np.clip(budget // decomposition_work(n, p), 2, asked.draws))
        sampling = replace(asked, n=n, draws=draws)
        reduced = (n, draws) != (wanted, asked.draws)
        return cls(replace(scenario, p=p, gamma=p / n, grows=False), sampling, reduced)

    def setup(self, snr: float) -> Setup:
        scenario, sampling = self.scenario, self.sampling
        model = sampling.n, scenario.eigenvalues, snr * scenario.profile, sampling.seed
        if scenario.table:
            return TableSetup(*model, table=scenario.table, strength=snr)
        return Setup(*model, sampling.features, sampling.nonlinear)

    @property
    def work(self) -> float:
        return decomposition_work(self.sampling.n, self.scenario.p)

    def each_draw(self, key: Hashable, step: Callable[[int], T], work: float = 0.0) -> Job[T]:
        """Draws from a user's population are kept with it, apart from the shared ones."""
        own = self.scenario.own
        return Job(key, self.sampling.draws, step, work or self.work, own.jobs if own else None)

    def job(self, lambdas: Array) -> Job[Simulation]:
        """Draws at SNR 1, which are rescaled to any other SNR and so shared by all."""
        key = ("simulation", self.scenario.structure, self.sampling, lambdas.tobytes())
        return self.each_draw(key, partial(self._draw, lambdas))

    def _draw(self, lambdas: Array, draw: int) -> Simulation:
        """Under a shift, "exact" is the risk on the shifted rows, and "before" that without it."""
        scenario, exact = self.scenario, self.setup(1.0).fit(draw, np.eye(2))
        sources = {"exact": exact, **{m: one_shot(exact.fit, m) for m in ("gcv", "gcv-paper")}}
        if scenario.shifted:
            rng = np.random.default_rng([self.sampling.seed, draw, 2])
            after = SHIFTS[scenario.shift].risk(exact, scenario.shift_size, rng)
            sources |= {"exact": after, "before": exact}
        moments, classes = {}, len(exact.beta) // 2
        for name, source in sources.items():
            products = mean_products(source.residuals(lambdas, 1, source.centre), by_output=True)
            by_class = products.reshape(1, -1, 2, classes, 2, 2, classes, 2)
            moments[name] = by_class.trace(axis1=3, axis2=6)
        return Simulation(lambdas, moments)

    def describe(self) -> str:
        text = f"{self.sampling.draws} draws of n = {self.sampling.n:,}, p = {self.scenario.p:,}"
        return f"{text} (changed to fit the size limits)" if self.reduced else text
