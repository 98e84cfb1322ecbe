"""The limiting risks as n, p → ∞ with p/n → γ (Theorem 3), free of cancellation."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sdcore import checks
from sdcore.checks import Array
from sdcore.path import RiskPath
from sdcore.source import RiskSource
from sdcore.theory.population import Population
from sdcore.theory.two_point import two_point_moments


def asymptotic_path(
    lambdas: ArrayLike,
    *,
    gamma: float,
    eigenvalues: ArrayLike,
    signal_energy: ArrayLike,
    noise_variance: float = 1.0,
) -> RiskPath:
    """The limiting risks and ξ* at each λ, as n and p grow with p/n = γ (the paper's Theorem 3).

    Rows follow ``y = xᵀβ + noise``, and teacher and student minimise ``‖labels − Xβ‖²/n + λ‖β‖²``.
    A risk is the mean squared error on a new row, so it includes the noise.

    Parameters
    ----------
    lambdas : float or array-like of shape (n_lambdas,)
        Positive penalties.
    gamma : float
        The ratio p/n of features to rows.
    eigenvalues : array-like of shape (p,)
        The eigenvalues of the covariance Σ, such as those from `spectrum`.
    signal_energy : array-like of shape (p,)
        The squared coordinates of β along the matching eigenvectors. They sum to r².
    noise_variance : float, default=1.0
        σ². The signal-to-noise ratio is r²/σ².

    Returns
    -------
    RiskPath
        Its arrays have shape (n_lambdas,).

    Examples
    --------
    With an isotropic signal the best penalty is γ/SNR, and ξ* changes its sign there.

    >>> import sdcore
    >>> model = {"eigenvalues": [1.0], "signal_energy": [2.0]}
    >>> sdcore.asymptotic_path([0.24, 0.26], gamma=0.5, **model).xi > 0
    array([ True, False])
    """
    return checked_theory(gamma, eigenvalues, signal_energy, noise_variance).path(lambdas)


def checked_theory(
    gamma: float, eigenvalues: ArrayLike, signal_energy: ArrayLike, noise_variance: float
) -> "Theory":
    if not 1e-12 <= checks.positive(gamma, "gamma") <= 1e12:
        raise ValueError(f"gamma must lie between 1e-12 and 1e12, not {gamma:g}")
    return Theory(
        Population.of(eigenvalues, signal_energy),
        float(gamma),
        checks.positive(noise_variance, "noise_variance", allow_zero=True),
    )


def limit_path(
    population: Population,
    lambdas: Array,
    gamma: Array | float,
    signal: Array | float = 1.0,
    noise: float = 1.0,
) -> RiskPath:
    """Theorem 3, broadcast over λ, γ and the signal's scale. One κ serves every scale."""
    return solved(population, lambdas, gamma)(signal, noise)


def solved(
    population: Population, lambdas: Array, gamma: Array | float
) -> Callable[[Array | float, float], RiskPath]:
    """`limit_path` as a function of the signal's scale and the noise, with the costly part done."""
    kappa = population.kappa(lambdas, gamma)
    sums = population.sums(kappa)

    def path(signal: Array | float, noise: float) -> RiskPath:
        risk, b, slope, discrepancy = population.terms(sums, gamma, signal, noise)
        elasticity = lambdas * b / kappa  # d log κ / d log λ
        return RiskPath(lambdas, risk, elasticity * slope, elasticity**2 * discrepancy)

    return path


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
