"""The limiting risk, split into squared bias, variance from the rows and variance from the noise.

In the two-point form of `sdcore.theory.two_point`, with B = Σ w s u₁u₂, t = γ·mean(h₁h₂) and
G = t/(1 − t), the three parts are B, BG and σ²G. A student moves each κ by the share z = ξλb/κ,
so each part is a parabola in z, and none is found by subtracting risks.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sdcore import checks
from sdcore.checks import Array
from sdcore.series import shares
from sdcore.theory.asymptotics import Theory, checked_theory
from sdcore.theory.simulation import Setup


@dataclass(frozen=True, eq=False)
class RiskParts:
    """With the noise variance σ², these three add up to the risk."""

    squared_bias: Array
    from_rows: Array
    """The variance that a new draw of X causes, even if the labels have no noise."""
    from_noise: Array


def risk_parts(
    lambdas: ArrayLike,
    xi: ArrayLike = 0.0,
    *,
    gamma: float,
    eigenvalues: ArrayLike,
    signal_energy: ArrayLike,
    noise_variance: float = 1.0,
) -> RiskParts:
    """The squared bias and the two variances of the student with weight ξ, in Theorem 3's limit.

    Teacher and student minimise ``‖labels − Xβ‖²/n + λ‖β‖²``. The squared bias always rises with ξ
    at 0, so ξ* is negative exactly where a step down saves more bias than it adds variance. The
    split goes past the paper: it is derived and checked by simulation, not proved.

    Parameters
    ----------
    lambdas : float or array-like of shape (n_lambdas,)
        Positive penalties.
    xi : float or array-like of shape (..., n_lambdas), default=0.0
        One weight, or one for each λ, as for `RiskPath.risk_at`. The default is the teacher.
    gamma, noise_variance : float
        As for `asymptotic_path`.
    eigenvalues, signal_energy : array-like of shape (p,)
        As for `asymptotic_path`.

    Returns
    -------
    RiskParts
        It has the arrays `squared_bias`, `from_rows` and `from_noise`. With `noise_variance`, they
        add up to the risk. `from_rows` is the variance that would remain with noiseless labels.

    Examples
    --------
    >>> import sdcore
    >>> model = {"eigenvalues": sdcore.spectrum("ar1", rho=0.7), "gamma": 1.5}
    >>> signal = 3 * sdcore.signal_profile("top")
    >>> sdcore.risk_parts(30, [0, -6.75], signal_energy=signal, **model).squared_bias.round(2)
    array([9.61, 0.46])
    """
    theory = checked_theory(gamma, eigenvalues, signal_energy, noise_variance)
    penalties, weights = checks.vector(lambdas, "lambdas"), checks.bounded(xi, "xi")
    checks.one_for_each(weights, penalties, "xi")
    return parts_of(theory, penalties, weights)


def parts_of(theory: Theory, lambdas: Array, xi: Array) -> RiskParts:
    """For a theory without a shift."""
    population, gamma = theory.population, theory.gamma
    kappa = population.kappa(lambdas, gamma)
    left, hhu, hhuu, bias, bias_h, bias_hh = population.sums(kappa)
    h = shares(population.s, kappa[:, None])[0]
    b, t3, t4 = 1 / ((1 - gamma) + gamma * left), gamma * hhu, gamma * hhuu
    z = xi * (lambdas * b / kappa)

    def parabola(at_zero: Array, slope: Array, curvature: Array) -> Array:
        return np.maximum(at_zero + z * (2 * slope + z * curvature), 0.0)

    g, g_h, g_hh = b * gamma * (h**2 @ population.mass), -(b**2) * t3, b**2 * (t4 + 2 * b * t3**2)
    return RiskParts(
        parabola(bias, bias_h, bias_hh),
        parabola(bias * g, bias_h * g + bias * g_h, bias_hh * g + 2 * bias_h * g_h + bias * g_hh),
        theory.noise * parabola(g, g_h, g_hh),
    )


def draw_errors(setup: Setup, lam: float, draw: int) -> Array:
    """One draw's errors along Σ's directions, scaled so that their squares sum to a risk.

    The shape is (2, 2, size). The first axis has the teacher's error and what ξ = 1 takes from it.
    The second has the fit to the signal alone, and the fit to the noise alone.
    """
    exact = setup.fit(draw, np.eye(2))
    (block,) = exact.residuals(np.array([lam]), 1, exact.centre)
    errors = block[0, ..., :-1] / np.sqrt(block.shape[-1])  # the last "row" is the test noise
    by_class = errors.reshape(2, -1, 2, errors.shape[-1])
    return by_class.swapaxes(1, 2).reshape(2, 2, -1)


def simulated_parts(draws: Sequence[Array], xi: Array, signal_scale: float = 1.0) -> RiskParts:
    """From two or more results of `draw_errors`, at each weight.

    The mean of D draws still has 1/D of their variance, which is taken off its squared bias.
    """
    errors, count = np.array(draws), len(draws)
    mean = errors[:, :, 0].mean(axis=0, keepdims=True)
    mix = np.array([np.ones_like(xi), -xi])

    def summed_squares(vectors: Array) -> Array:
        products = np.einsum("djp,dkp->jk", vectors, vectors)
        return np.asarray(np.einsum("jx,jk,kx->x", mix, products, mix))

    from_rows = summed_squares(errors[:, :, 0] - mean) / (count - 1)
    return RiskParts(
        signal_scale * (summed_squares(mean) - from_rows / count),
        signal_scale * from_rows,
        summed_squares(errors[:, :, 1]) / count,
    )
