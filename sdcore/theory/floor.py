"""The least limiting risk of any method that only shrinks along the sample's directions.

Such a method keeps a share g(μ) of the least-squares fit along each eigenvector of the sample
covariance, whose eigenvalue is μ. Here g is a blend of ridge fits, Σ cₖ·μ/(μ + λₖ) with Σc = 1,
over a bank of penalties whose last is infinite. Its risk is cᵀFc, where F is the two-point
equivalent of `sdcore.theory.two_point` at each pair of penalties. So c is proportional to F⁻¹1.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sdcore.checks import Array
from sdcore.optima import find_optima
from sdcore.theory.asymptotics import checked_theory
from sdcore.theory.landscape import limit_penalties
from sdcore.theory.population import Population

_BANK = 40
_HUGE_GAMMA = 1e6  # beyond it, κ and the risk of one round lose digits as λ → 0
# Neighbouring ridge fits are nearly alike, so F is nearly singular. Its diagonal is raised by this
# share, which is some 1e-13 of its largest eigenvalue and well above its rounding.
_DAMPING = 2e-12


def risk_floor(
    *, gamma: float, eigenvalues: ArrayLike, signal_energy: ArrayLike, noise_variance: float = 1.0
) -> float:
    """The least limiting risk of any method that only shrinks along the data's directions.

    Ridge, any number of rounds of distillation, principal-component regression and early-stopped
    gradient descent are such methods: along each eigenvector of the sample covariance, they keep
    a share of the least-squares fit that depends on the eigenvalue alone. The model of the data
    is that of `asymptotic_path`. The floor is derived and checked by simulation, not proved.

    Parameters
    ----------
    gamma : float
        The ratio p/n of features to rows.
    eigenvalues : array-like of shape (p,)
        The eigenvalues of the covariance Σ, such as those from `spectrum`.
    signal_energy : array-like of shape (p,)
        The squared coordinates of β along the matching eigenvectors. They sum to r².
    noise_variance : float, default=1.0
        σ². The floor includes it, as every risk does.

    Returns
    -------
    float
        The risk of the best such method that was found, so it errs on the high side.

    Examples
    --------
    >>> import sdcore
    >>> spectrum, signal = sdcore.spectrum("ar1"), sdcore.signal_profile("top")
    >>> round(sdcore.risk_floor(gamma=0.5, eigenvalues=spectrum, signal_energy=signal), 3)
    1.346
    """
    theory = checked_theory(gamma, eigenvalues, signal_energy, noise_variance)
    if theory.noise == 0 and (theory.gamma <= 1 or not theory.population.w.any()):
        return 0.0  # least squares makes no error
    blend = best_shrinkage(theory.population, theory.gamma, theory.noise)
    if theory.gamma > _HUGE_GAMMA:
        return blend.risk
    # Where one round is already the best there is, the blend can miss its last digits.
    one_round = find_optima(theory, np.geomspace(*limit_penalties(theory.population), 200))
    return min(blend.risk, one_round.distilled.risk)


@dataclass(frozen=True, eq=False)
class Shrinkage:
    """A blend of ridge fits. What the weights leave of 1 goes to the prediction 0."""

    penalties: Array
    weights: Array
    risk: float

    def kept(self, sample_eigenvalues: Array) -> Array:
        """The share g(μ). It means something only where the sample covariance has eigenvalues."""
        mu = sample_eigenvalues[:, None]
        return np.asarray(mu / (mu + self.penalties) @ self.weights)


def best_shrinkage(population: Population, gamma: float, noise: float = 1.0) -> Shrinkage:
    penalties, weights, risks = _best_blends(population, np.array([gamma]), np.ones(1), noise)
    return Shrinkage(penalties[0], weights[0, :-1, 0], float(risks[0, 0]))


def floor_map(population: Population, gammas: Array, snrs: Array, noise: float = 1.0) -> Array:
    """Shape (len(snrs), len(gammas)). Each SNR multiplies the population's signal energy."""
    return _best_blends(population, gammas, snrs, noise)[2].T


def _best_blends(
    population: Population, gammas: Array, snrs: Array, noise: float
) -> tuple[Array, Array, Array]:
    """The finite penalties (γ, bank − 1), the best weights (γ, bank, SNR) and risks (γ, SNR).

    F is noise·N + snr·S. One basis makes both N and S diagonal, and so serves every SNR.
    """
    penalties = _bank(population, gammas, noise / snrs.max())
    of_noise, of_signal = _two_point_parts(population, gammas, penalties)
    damping = 1 + _DAMPING * np.eye(_BANK)
    middle = np.exp(np.log(snrs).mean())
    whitening = np.linalg.inv(np.linalg.cholesky(damping * (noise * of_noise + middle * of_signal)))
    signal_parts, rotation = np.linalg.eigh(whitening @ (damping * of_signal) @ whitening.mT)
    basis = whitening.mT @ rotation

    # In that basis F is the identity at the middle SNR, and another SNR changes the signal's part.
    diagonal = 1 + np.clip(signal_parts, 0, 1 / middle)[:, :, None] * (snrs - middle)
    weights = basis @ (basis.sum(axis=1)[:, :, None] / diagonal)
    weights /= weights.sum(axis=1, keepdims=True)
    risks = (weights * (noise * (of_noise @ weights) + snrs * (of_signal @ weights))).sum(axis=1)
    return penalties, weights, risks


def _bank(population: Population, gammas: Array, noise: float) -> Array:
    """Penalties from well below the sample's eigenvalues to well above: (γ, bank − 1)."""
    s, energy = population.s, population.w.sum()
    # Near γ = 1 those reach down to 0. They matter down to about the best ridge's penalty.
    lowest = np.maximum(s[0] * (1 - np.sqrt(gammas)) ** 2, noise / energy if energy else np.inf)
    low = np.clip(lowest / 30, 1e-16 * s[0], s[0] / 1e3)
    return np.geomspace(low, 1e3 * s[-1] * np.maximum(gammas, 1), _BANK - 1, axis=1)


def _two_point_parts(
    population: Population, gammas: Array, penalties: Array
) -> tuple[Array, Array]:
    """N and S, of shape (γ, bank, bank): F for unit noise alone, and for the signal alone."""
    of_noise, of_signal = np.empty((2, len(gammas), _BANK, _BANK))
    s, mass = population.s, population.mass
    # The shares h and u = 1 − h of each penalty. The last, infinite one keeps nothing.
    kept, dropped = np.zeros((_BANK, len(s))), np.ones((_BANK, len(s)))
    for at, gamma in enumerate(gammas):
        kappa = population.kappa(penalties[at], gamma)[:, None]
        kept[:-1], dropped[:-1] = s / (s + kappa), kappa / (s + kappa)
        # 1 − γ·mean(h₁h₂), as a sum of positive terms. The first, 1 − γ·mean(h₁), is also λ₁/κ₁,
        # which keeps more digits unless γ is so large that κ has few.
        unfitted = 1 - gamma * (kept @ mass)
        if gamma <= _HUGE_GAMMA:
            unfitted[:-1] = penalties[at] / kappa[:, 0]
        lopsided = unfitted[:, None] + gamma * (kept * mass) @ dropped.T
        of_noise[at] = 2 / (lopsided + lopsided.T)
        of_signal[at] = of_noise[at] * ((dropped * population.w * s) @ dropped.T)
    return of_noise, of_signal
