"""One model of the data, as the controls describe it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from sdcore import RiskPath, signal_profile, spectrum
from sdcore.checks import Array
from sdcore.optima import Optima
from sdcore.theory.asymptotics import Theory, solved
from sdcore.theory.penalties import optima_of
from sdcore.theory.population import Population
from sdcore.theory.shift import ShiftedTheory
from sdlab.scenarios.axes import AXES, Axis, axis_named
from sdlab.scenarios.own import OwnPopulation, cached
from sdlab.scenarios.shifts import SHIFTS
from sdlab.scenarios.table_population import TablePopulation
from sdlab.wording import number

MOST_FEATURES = 5000


@dataclass(frozen=True)
class Scenario:
    """A covariance Σ, a signal and γ. The noise variance is 1, so the SNR is the signal energy.

    A table brings its own signal and noise, and `snr` is then a factor on its own SNR.
    """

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
    grows: bool = False
    """Whether Σ has γ·p directions, as it has for p rows."""
    shift: str = "none"
    shift_size: float = 0.5
    own: OwnPopulation | None = None
    """Takes the place of `covariance`. Each direction is repeated, to make p of them."""

    @property
    def table(self) -> TablePopulation | None:
        return self.own if isinstance(self.own, TablePopulation) else None

    @property
    def noise(self) -> float:
        return self.own.noise if self.own else 1.0

    @property
    def shifted(self) -> bool:
        return self.shift != "none"

    @property
    def solved_exactly(self) -> bool:
        return bool(
            self.table and self.table.fitted_exactly and self.gamma <= 1 and not self.shifted
        )

    @property
    def directions(self) -> int:
        return min(max(round(self.gamma * self.p), 2), MOST_FEATURES) if self.grows else self.p

    @property
    def spectrum_options(self) -> dict[str, float]:
        """The arguments of `sdcore.spectrum` that this covariance uses."""
        options: dict[str, dict[str, float]] = {
            "ar1": {"rho": self.rho},
            "spiked": {"spikes": min(self.spikes, self.directions), "strength": self.strength},
            "power-law": {"decay": self.decay},
        }
        return options.get(self.covariance, {})

    @property
    def eigenvalues(self) -> Array:
        if self.own:
            return np.repeat(self.own.eigenvalues, self.p // len(self.own.eigenvalues))
        return _spectrum(self.covariance, self.directions, **self.spectrum_options)

    @property
    def profile(self) -> Array:
        """The signal energy along each direction, where `snr` is 1."""
        distinct = len(self.own.eigenvalues) if self.own else self.directions
        energy = self.own.energy if self.own else None
        if energy is None:
            energy = signal_profile(self.signal, distinct, fraction=self.fraction, share=self.share)
        copies = self.directions // distinct
        return np.repeat(energy / copies, copies)

    @property
    def structure(self) -> "Scenario":
        """Σ and the signal's direction alone: a cache key for work that serves every SNR and γ."""
        return replace(self, snr=1.0, gamma=0.5)

    @property
    def settled(self) -> "Scenario":
        """With the Σ that it has at this γ, whatever γ then becomes."""
        return replace(self, p=self.directions, grows=False)

    @property
    def unshifted(self) -> "Scenario":
        return replace(self, shift="none", shift_size=Scenario.shift_size)

    def with_value(self, field: str, value: Any) -> "Scenario":
        return replace(self, **{field: value})

    def theory(self) -> Theory:
        """The risks on the test rows, shifted or not."""
        model = self.eigenvalues, self.snr * self.profile
        if not self.shifted:
            return Theory(Population.of(*model), self.gamma, self.noise)
        population = SHIFTS[self.shift].population(*model, self.shift_size)
        return ShiftedTheory(population, self.gamma, self.noise)

    def path(self, lambdas: Array) -> RiskPath:
        """`theory().path`, from one solve that is kept for every SNR."""
        if self.shifted:
            return self.theory().path(lambdas)
        return _solved(replace(self, snr=1.0), lambdas.tobytes())(self.snr, self.noise)

    def optima(self) -> Optima:
        return _optima(self)


_spectrum = lru_cache(maxsize=256)(spectrum)


@cached(2048)  # about 15 kB each
def _solved(scenario: Scenario, lambdas: bytes) -> Callable[[float, float], RiskPath]:
    return solved(scenario.theory().population, np.frombuffer(lambdas), scenario.gamma)


@cached(4096)
def _optima(scenario: Scenario) -> Optima:
    return optima_of(scenario.theory())


def axis_for(name: str, model: Scenario) -> Axis:
    """Most tables have many more rows than columns, and so a smaller γ."""
    return replace(AXES[name], low=0.01) if name == "gamma" and model.table else AXES[name]


def symbol(name: str, own: OwnPopulation | None) -> str:
    if name == "snr" and isinstance(own, TablePopulation):
        return "SNR factor"
    return axis_named(name).symbol


def axis_title(name: str, own: OwnPopulation | None) -> str:
    if name == "snr" and isinstance(own, TablePopulation):
        return f"SNR factor: 1 is the table's own SNR, {number(own.snr)}"
    return axis_named(name).title


def position_text(name: str, value: float, own: OwnPopulation | None = None) -> str:
    sign = "→" if name == "lam" and value in (0, np.inf) else "="
    return f"{symbol(name, own)} {sign} {number(value)}"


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
SNR_STOPS = round_steps(0.01, 100, FINE)
