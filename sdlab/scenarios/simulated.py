"""Simulations of a scenario, cut to a size that a shared laptop can bear."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from sdcore.checks import Array
from sdcore.simulation import Setup, Simulation
from sdlab.jobs import Job
from sdlab.scenarios.scenario import Scenario

MOST_FEATURES = 5000
MOST_CELLS = 4_500_000
MOST_WORK = 1.5e12  # in floating-point operations: about half a minute of one core


def decomposition_work(n: int, p: int) -> float:
    return 4.0 * n * p * min(n, p) + 12.0 * min(n, p) ** 3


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
        draws = int(np.clip(budget // decomposition_work(n, p), 2, asked.draws))
        sampling = replace(asked, n=n, draws=draws)
        return cls(replace(scenario, p=p, gamma=p / n), sampling, sampling != asked)

    def setup(self, snr: float) -> Setup:
        scenario, sampling = self.scenario, self.sampling
        return Setup(
            sampling.n,
            scenario.eigenvalues,
            snr * scenario.profile,
            sampling.seed,
            sampling.features,
            sampling.nonlinear,
        )

    @property
    def work(self) -> float:
        return decomposition_work(self.sampling.n, self.scenario.p)

    def job(self, lambdas: Array) -> Job[Simulation]:
        """Draws at SNR 1, which are rescaled to any other SNR and so shared by all."""
        key = ("simulation", self.scenario.structure, self.sampling, lambdas.tobytes())
        return Job(
            key,
            self.sampling.draws,
            lambda draw: Simulation.of_draw(self.setup(1.0), lambdas, draw, ("gcv", "gcv-paper")),
            self.work,
        )

    def describe(self) -> str:
        text = f"{self.sampling.draws} draws of n = {self.sampling.n:,}, p = {self.scenario.p:,}"
        return text + " (changed to fit the size limits)" * self.reduced
