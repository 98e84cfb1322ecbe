"""The limiting risks as n, p → ∞ with p/n → γ (Theorem 3), free of cancellation."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sdcore import checks
from sdcore.checks import Array
from sdcore.path import RiskPath
from sdcore.population import Population
from sdcore.source import RiskSource
from sdcore.two_point import two_point_moments


def asymptotic_path(
    lambdas: ArrayLike,
    *,
    gamma: float,
    eigenvalues: ArrayLike,
    signal_energy: ArrayLike,
    noise_variance: float = 1.0,
) -> RiskPath:
    """The limiting risks and ξ* at each λ. Risks include the noise.

    `eigenvalues` (p,) are Σ's. `signal_energy` (p,) holds the squared coordinates of β along the
    matching eigenvectors, so it sums to r², and SNR = r² / `noise_variance`.
    """
    if not 1e-12 <= checks.positive(gamma, "gamma") <= 1e12:
        raise ValueError(f"gamma must lie between 1e-12 and 1e12, not {gamma:g}")
    return Theory(
        Population.of(eigenvalues, signal_energy),
        float(gamma),
        checks.positive(noise_variance, "noise_variance", allow_zero=True),
    ).path(lambdas)


def limit_terms(
    sums: Array, gamma: Array | float, signal: Array | float, noise: float
) -> tuple[Array, Array, Array, Array]:
    """R, b, and the slope and discrepancy per unit of relative change in κ.

    `sums` is from `Population.sums`, and `signal` multiplies the population's signal energy.
    """
    left, hhu, hhuu, bias, bias_h, bias_hh = sums
    b = 1 / ((1 - gamma) + gamma * left)
    t3, t4 = gamma * hhu, gamma * hhuu
    risk = b * (signal * bias + noise)
    slope = b * (t3 * risk - signal * bias_h)
    discrepancy = b * (signal * (bias_hh - 2 * b * t3 * bias_h) + risk * (t4 + 2 * b * t3**2))
    return risk, b, slope, discrepancy


def limit_path(
    population: Population,
    lambdas: Array,
    gamma: Array | float,
    signal: Array | float = 1.0,
    noise: float = 1.0,
) -> RiskPath:
    """Theorem 3, broadcast over λ, γ and the signal's scale. One κ serves every scale."""
    kappa = population.kappa(lambdas, gamma)
    risk, b, slope, discrepancy = limit_terms(population.sums(kappa), gamma, signal, noise)
    elasticity = lambdas * b / kappa  # d log κ / d log λ
    return RiskPath(lambdas, risk, elasticity * slope, elasticity**2 * discrepancy)


@dataclass(eq=False)
class Theory(RiskSource):
    population: Population
    gamma: float
    noise: float = 1.0

    def __post_init__(self) -> None:
        self.centre = float(np.exp(self.population.mass @ np.log(self.population.s)))

    def path(self, lambdas: ArrayLike) -> RiskPath:
        penalties = checks.vector(lambdas, "lambdas")
        return limit_path(self.population, penalties, self.gamma, noise=self.noise)

    def moments(self, lambdas: Array, order: int, centre: Array | float) -> Array:
        return two_point_moments(self.population, self.gamma, self.noise, lambdas, order, centre)
