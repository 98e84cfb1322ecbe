"""One model of the data, as the controls describe it."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from sdcore import signal_profile, spectrum
from sdcore.asymptotics import Theory
from sdcore.checks import Array
from sdcore.decomposition import log_grid
from sdcore.optima import Optima, find_optima
from sdcore.population import Population

SYMBOLS = {
    "lam": "λ",
    "snr": "SNR",
    "gamma": "γ",
    "ratio": "m/n",
    "rho": "ρ",
    "share": "Signal share",
}

# Far wider than any λ axis, so an optimum at an end of this grid is the limit λ → 0 or λ → ∞.
SEARCH_GRID = log_grid(1e-14, 1e12, 5)


@dataclass(frozen=True)
class Scenario:
    """A covariance Σ, a signal and γ. The noise variance is 1, so the SNR is the signal energy."""

    covariance: str = "ar1"
    rho: float = 0.25
    spikes: int = 1
    strength: float = 5.0
    decay: float = 1.0
    signal: str = "top"
    fraction: float = 0.1
    share: float = 0.9
    snr: float = 1.0
    gamma: float = 0.5
    p: int = 200

    @property
    def spectrum_options(self) -> dict[str, float]:
        """The arguments of `sdcore.spectrum` that this covariance uses."""
        options: dict[str, dict[str, float]] = {
            "ar1": {"rho": self.rho},
            "spiked": {"spikes": min(self.spikes, self.p), "strength": self.strength},
            "power-law": {"decay": self.decay},
        }
        return options.get(self.covariance, {})

    @property
    def eigenvalues(self) -> Array:
        return _spectrum(self.covariance, self.p, **self.spectrum_options)

    @property
    def profile(self) -> Array:
        return signal_profile(self.signal, self.p, fraction=self.fraction, share=self.share)

    @property
    def structure(self) -> "Scenario":
        """Σ and the signal's direction alone: a cache key for work that serves every SNR and γ."""
        return replace(self, snr=1.0, gamma=0.5)

    def with_value(self, field: str, value: Any) -> "Scenario":
        return replace(self, **{field: value})

    def theory(self) -> Theory:
        return Theory(Population.of(self.eigenvalues, self.snr * self.profile), self.gamma)

    def optima(self) -> Optima:
        return _optima(self)


_spectrum = lru_cache(maxsize=256)(spectrum)


@lru_cache(maxsize=4096)
def _optima(scenario: Scenario) -> Optima:
    return find_optima(scenario.theory(), SEARCH_GRID)


def round_steps(low: float, high: float, leading: tuple[float, ...]) -> tuple[float, ...]:
    """Round numbers from `low` to `high`: each of `leading` times each power of ten."""
    powers = range(int(np.floor(np.log10(low))), int(np.ceil(np.log10(high))) + 1)
    values = (float(f"{first}e{power}") for power in powers for first in leading)
    return tuple(value for value in values if low <= value <= high)


def even_steps(low: float, high: float, step: float) -> tuple[float, ...]:
    return tuple(round(low + i * step, 6) + 0.0 for i in range(round((high - low) / step) + 1))


def with_stop(steps: tuple[float, ...], value: float) -> tuple[float, ...]:
    return tuple(sorted({*steps, value}))


# Leading digits for `round_steps`.
MEDIUM = (1, 1.5, 2, 3, 5, 7)
FINE = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 9)
