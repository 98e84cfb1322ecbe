"""The numbers that a curve or a map can run along. Each is described here, and nowhere else."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from sdcore.checks import Array


@dataclass(frozen=True)
class Axis:
    symbol: str
    """In a sentence, as in "ρ = 0.5"."""
    title: str
    low: float
    high: float
    count: int
    """Of a map's cells."""
    is_log: bool = False
    moves: Literal["spectrum", "signal", "shift", ""] = ""
    """Which arrays of a population change with it. The SNR, γ and λ change none."""
    is_whole: bool = False
    noun: str = ""
    """After "along", if the symbol does not read well there."""

    def values(self, count: int | None = None) -> Array:
        """Rounded to three digits, so that a clicked cell makes a short link."""
        spaced = (np.geomspace if self.is_log else np.linspace)(
            self.low, self.high, count or self.count
        )
        if self.is_whole:
            return np.unique(spaced.round())
        return np.array([float(f"{value:.3g}") for value in spaced])


AXES = {
    "lam": Axis("λ", "Ridge penalty λ", 1e-3, 1e3, 61, is_log=True),
    # An even number of cells puts the singular line γ = 1 between two columns, not on one.
    "gamma": Axis("γ", "Features per row, γ = p/n", 0.1, 10, 60, is_log=True),
    "snr": Axis("SNR", "Signal-to-noise ratio (SNR)", 0.1, 100, 61, is_log=True),
    # Each step along these needs a spectrum or a signal of its own, so they have fewer cells.
    "rho": Axis("ρ", "Correlation ρ", 0, 0.95, 39, moves="spectrum"),
    "spikes": Axis(
        "spikes",
        "Number of spikes",
        1,
        41,
        41,
        moves="spectrum",
        is_whole=True,
        noun="the number of spikes",
    ),
    "strength": Axis(
        "strength",
        "Spike strength",
        0.5,
        100,
        41,
        is_log=True,
        moves="spectrum",
        noun="the spikes' strength",
    ),
    "decay": Axis("decay", "Decay of the variances", 0, 3, 41, moves="spectrum", noun="the decay"),
    "share": Axis(
        "share",
        "Signal share on the favoured directions",
        0,
        1,
        41,
        moves="signal",
        noun="the signal's share",
    ),
    "fraction": Axis(
        "fraction",
        "Fraction of directions favoured",
        0.02,
        0.9,
        45,
        moves="signal",
        noun="the favoured fraction",
    ),
    "shift_size": Axis(
        "shift size", "Size of the shift", 0, 1, 41, moves="shift", noun="the size of the shift"
    ),
}
"""By the name of the parameter, which for all but λ is a field of `Scenario`."""
RATIO_AXIS = Axis("m/n", "Fresh rows per training row, m/n", 0.1, 100, 46, is_log=True)
"""Only the fresh rows have it."""


def axis_named(name: str) -> Axis:
    return RATIO_AXIS if name == "ratio" else AXES[name]
