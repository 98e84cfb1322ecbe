"""Students trained on the teacher's labels for m fresh, unlabelled rows."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sdcore import checks
from sdcore.checks import Array
from sdcore.path import RiskPath
from sdcore.series import shares
from sdcore.theory.asymptotics import Theory, checked_theory
from sdcore.theory.simulation import Setup


def fresh_path(
    lambdas: ArrayLike,
    *,
    ratio: float = 3.0,
    gamma: float,
    eigenvalues: ArrayLike,
    signal_energy: ArrayLike,
    noise_variance: float = 1.0,
) -> RiskPath:
    """The limiting risks of a student that learns from the teacher's labels for m fresh rows.

    The teacher minimises ``‖y − Xβ‖²/n + λ‖β‖²``. The pure student is ridge at the same λ, fitted
    to the teacher's predictions for fresh, unlabelled rows. The student with weight ξ is affine:
    (1 − ξ)·teacher + ξ·pure student. The paper proves the formula for m = n and an isotropic model.
    Beyond that it is derived, and checked by simulation.

    Parameters
    ----------
    lambdas : float or array-like of shape (n_lambdas,)
        Positive penalties.
    ratio : float, default=3.0
        m/n, the number of fresh rows for each training row.
    gamma, noise_variance : float
        As for `asymptotic_path`.
    eigenvalues, signal_energy : array-like of shape (p,)
        As for `asymptotic_path`.

    Returns
    -------
    RiskPath
        Its arrays have shape (n_lambdas,).

    Examples
    --------
    In the paper's setting, the training rows beat as many fresh ones.

    >>> import sdcore
    >>> model = {"gamma": 0.5, "eigenvalues": [1.0], "signal_energy": [1.0]}
    >>> fresh, same = sdcore.fresh_path(2, ratio=1, **model), sdcore.asymptotic_path(2, **model)
    >>> fresh.distilled_risk.round(2), same.distilled_risk.round(2)
    (array([1.44]), array([1.42]))
    """
    theory = checked_theory(gamma, eigenvalues, signal_energy, noise_variance)
    return affine_path(theory, lambdas, ratio)


def affine_path(theory: Theory, lambdas: ArrayLike, ratio: float) -> RiskPath:
    """The limit for the affine student, (1 − ξ)·teacher + ξ·refit, with m/n = `ratio`."""
    penalties = checks.vector(lambdas, "lambdas")
    population, fresh_gamma = theory.population, theory.gamma / checks.positive(ratio, "ratio")
    risk = theory.path(penalties).teacher_risk
    h, u = shares(population.s, population.kappa(penalties, theory.gamma)[:, None])
    fresh_h, fresh_u = shares(population.s, population.kappa(penalties, fresh_gamma)[:, None])
    b = 1 / ((1 - fresh_gamma) + fresh_gamma * (fresh_u * (1 + fresh_h)) @ population.mass)
    signal = population.w * population.s
    variance = theory.gamma * risk[:, None] * population.mass * h**2
    slope = ((variance - signal * h * u) * fresh_u).sum(axis=1)
    discrepancy = b * ((variance + signal * h**2) * fresh_u**2).sum(axis=1)
    return RiskPath(penalties, risk, slope, discrepancy)


@dataclass(frozen=True, eq=False)
class FreshDraw:
    """Exact risks for one draw, with noise variance 1 and each ξ the best for that draw."""

    same: RiskPath
    affine: RiskPath
    mixed_xi: Array
    mixed_risk: Array


def simulate_fresh(setup: Setup, lambdas: ArrayLike, m: int, draw: int) -> FreshDraw:
    penalties = checks.vector(lambdas, "lambdas")
    exact = setup.fit(draw, np.ones((2, 1)))
    X = setup.rows(draw, setup.n)[0]
    fresh = setup.rows(draw, checks.whole(m, "m", 1), stream=1)[0]
    own_covariance, fresh_covariance = X.T @ X / setup.n, fresh.T @ fresh / m

    teachers = np.array([exact.fit.student(lam, 0.0)[0][:, 0] for lam in penalties])
    errors = teachers - setup.beta
    values, vectors = _eigh(fresh_covariance)
    dropped = (teachers @ vectors * shares(values, penalties[:, None])[1]) @ vectors.T
    s, same = setup.eigenvalues, exact.path(penalties)
    affine = RiskPath(penalties, same.teacher_risk, (errors * dropped) @ s, dropped**2 @ s)

    values, vectors = _eigh(own_covariance)
    difference = vectors.T @ (fresh_covariance - own_covariance) @ vectors
    mixed = [
        _best_mixed_loss(lam, values, vectors, difference, teacher, setup)
        for lam, teacher in zip(penalties, teachers, strict=True)
    ]
    return FreshDraw(same, affine, *np.transpose(mixed))


def _eigh(covariance: Array) -> tuple[Array, Array]:
    values, vectors = np.linalg.eigh(covariance)
    return np.maximum(values, 0.0), vectors


def _best_mixed_loss(
    lam: float, values: Array, vectors: Array, difference: Array, teacher: Array, setup: Setup
) -> tuple[float, float]:
    """The mixed-loss student is teacher − ξλ·(Σ̂ + λI + ξ(Σ̃ − Σ̂))⁻¹·teacher.

    Diagonalised against Σ̂ + λI, the matrix is 1 + ξθ: the loss is convex while that is positive.
    """
    root = 1 / np.sqrt(values + lam)
    theta, rotation = np.linalg.eigh(root[:, None] * difference * root)
    basis = (vectors * root) @ rotation
    pull = lam * (teacher @ basis)
    # Where no θ bounds an end, the student has all but reached its limit by 1e6 times the other.
    reach = 1e-6 * max(np.abs(theta).max(), 1e-300)
    low, high = -1 / max(theta[-1], reach), 1 / max(-theta[0], reach)

    def risk(xi: Array) -> Array:
        moves = (xi[:, None] * pull / (1 + xi[:, None] * theta)) @ basis.T
        return np.asarray(1 + (teacher - setup.beta - moves) ** 2 @ setup.eigenvalues)

    # The risk changes fastest near ξ = 0 and near the poles at both ends.
    spacing = 1 / (1 + np.exp(-np.linspace(-16, 16, 65)))
    xi = np.concatenate([low * spacing[::-1], [0.0], high * spacing])
    best = (0.0, np.inf)
    for _ in range(5):
        risks = risk(xi)
        index = int(risks.argmin())
        best = min(best, (float(xi[index]), float(risks[index])), key=lambda pair: pair[1])
        xi = np.linspace(xi[max(index - 1, 0)], xi[min(index + 1, len(xi) - 1)], 17)
    return best
