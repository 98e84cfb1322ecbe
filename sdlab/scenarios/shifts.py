"""The ready-made shifts of the test rows, each with a size from 0 to 1."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from sdcore.checks import Array
from sdcore.theory.shift import Shift, ShiftedPopulation
from sdcore.theory.simulation import ExactRisk
from sdlab.wording import number, percent


@dataclass(frozen=True)
class ShiftKind:
    label: str
    words: Callable[[float], str]
    """What has happened at that size."""
    towards: Callable[[Array], Array] = lambda eigenvalues: eigenvalues
    """The variances of the test rows at size 1."""
    signal: Callable[[Any], tuple[Any, Any]] = lambda _: (1.0, 0.0)
    """(a, b) in β₀ = aβ + bβ′, where β′ is β with a random sign along each eigenvector.
    It takes a size, or an array of them."""

    def variances(self, eigenvalues: Array, size: float) -> Array:
        return (1 - size) * eigenvalues + size * self.towards(eigenvalues)

    def population(self, eigenvalues: Array, energy: Array, size: float) -> ShiftedPopulation:
        variances, beta = self.variances(eigenvalues, size), np.sqrt(energy)
        kept, turned = self.signal(size)
        shift = Shift(variances, (kept - 1) * beta, turned**2 * float(variances @ energy))
        return ShiftedPopulation.under(shift, eigenvalues, beta)

    def risk(self, trained: ExactRisk, size: float, rng: np.random.Generator) -> ExactRisk:
        """The same fit, scored on shifted rows."""
        kept, turned = self.signal(size)
        beta = trained.beta * (kept + turned * rng.choice([-1, 1], len(trained.eigenvalues)))
        variances = self.variances(trained.eigenvalues, size)
        return ExactRisk(trained.fit, variances, beta, trained.sigma)


SHIFTS = {
    "none": ShiftKind("None", lambda _: "nothing has changed"),
    "identity": ShiftKind(
        "Σ moves toward the identity",
        lambda size: f"Σ has moved {percent(size)} of the way to the identity",
        towards=np.ones_like,
    ),
    "reversed": ShiftKind(
        "Σ moves toward its reverse",
        lambda size: f"Σ has moved {percent(size)} of the way to its reversed spectrum",
        towards=np.flip,
    ),
    "grow": ShiftKind(
        "The signal grows",
        lambda size: f"the signal has grown by {percent(size)}",
        signal=lambda size: (1 + size, 0.0),
    ),
    "shrink": ShiftKind(
        "The signal shrinks",
        lambda size: f"the signal has shrunk by {percent(size)}",
        signal=lambda size: (1 - size, 0.0),
    ),
    "turn": ShiftKind(
        "The signal turns",
        lambda size: f"the signal has turned by {number(90 * size)}°",
        signal=lambda size: (np.sin((1 - size) * np.pi / 2), np.sin(size * np.pi / 2)),
    ),
}
