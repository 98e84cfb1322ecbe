"""The limiting risks when test rows come from another distribution than the training rows.

With m = (β₀ − β) + u·β, the error that the teacher makes on average, the two-point equivalent is

    F⁰(λ₁, λ₂) = σ₀² + m₁ᵀΣ₀m₂ + F(λ₁, λ₂)·γ·mean(diag(Σ₀)/s · h₁h₂),

where F is that of `sdcore.theory.two_point`. This is derived and checked by simulation, not proved.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sdcore import checks
from sdcore.checks import Array
from sdcore.path import RiskPath
from sdcore.series import centred_shares, prediction_filters, residual_filters, shares
from sdcore.theory.asymptotics import Theory, limit_path
from sdcore.theory.population import Population, risk_terms
from sdcore.theory.two_point import powers_of_zeta


def shifted_path(
    lambdas: ArrayLike,
    *,
    gamma: float,
    covariance: ArrayLike,
    signal: ArrayLike,
    test_covariance: ArrayLike | None = None,
    test_signal: ArrayLike | None = None,
    noise_variance: float = 1.0,
    test_noise_variance: float | None = None,
) -> RiskPath:
    """The limiting risks and ξ* on test rows whose distribution is not the training one.

    Training rows have the covariance Σ and ``y = xᵀβ + noise``; test rows have Σ₀, β₀ and a noise
    of their own. Teacher and student minimise ``‖labels − Xβ‖²/n + λ‖β‖²`` on the training rows.
    With no shift this is `asymptotic_path`. The formula is derived and checked by simulation, not
    proved.

    Parameters
    ----------
    lambdas : float or array-like of shape (n_lambdas,)
        Positive penalties.
    gamma : float
        The ratio p/n of features to training rows.
    covariance : array-like of shape (p, p) or (p,)
        Σ, positive definite, or its diagonal if it has nothing else.
    signal : array-like of shape (p,)
        β itself, with its signs, in the coordinates of `covariance`.
    test_covariance : array-like of shape (p, p) or (p,), default=None
        Σ₀, positive semi-definite, or its diagonal. By default it is Σ.
    test_signal : array-like of shape (p,), default=None
        β₀. By default it is β.
    noise_variance : float, default=1.0
        σ² in the training rows.
    test_noise_variance : float, default=None
        σ₀². By default it is σ².

    Returns
    -------
    RiskPath
        Risks on the test distribution, with arrays of shape (n_lambdas,). Its ξ* is an oracle's,
        who knows that distribution; `RiskPath.risk_at` gives the risk of any other weight.

    Examples
    --------
    The signal doubles after training. The weight tuned before then does worse than the teacher.

    >>> import sdcore
    >>> model = {"gamma": 0.5, "covariance": [2.0, 1.0], "signal": [1.0, 0.5]}
    >>> before = sdcore.shifted_path(0.1, **model)
    >>> after = sdcore.shifted_path(0.1, **model, test_signal=[2.0, 1.0])
    >>> before.xi > 0, after.xi < 0, after.risk_at(before.xi) > after.teacher_risk
    (array([ True]), array([ True]), array([ True]))
    """
    penalties = checks.vector(lambdas, "lambdas")
    if not 1e-12 <= checks.positive(gamma, "gamma") <= 1e12:
        raise ValueError(f"gamma must lie between 1e-12 and 1e12, not {gamma:g}")
    beta = np.atleast_1d(checks.bounded(signal, "signal"))
    if beta.ndim != 1 or not beta.size:
        raise ValueError(f"signal must be a non-empty list of numbers, not shape {beta.shape}")
    test_beta = beta
    if test_signal is not None:
        test_beta = np.atleast_1d(checks.bounded(test_signal, "test_signal"))
    if test_beta.shape != beta.shape:
        raise ValueError(f"test_signal must have shape {beta.shape}, not {test_beta.shape}")
    noise = test_noise = checks.positive(noise_variance, "noise_variance", allow_zero=True)
    if test_noise_variance is not None:
        test_noise = checks.positive(test_noise_variance, "test_noise_variance", allow_zero=True)

    s, basis = _checked_covariance(covariance, "covariance", len(beta)), None
    if s.ndim == 2:
        s, basis = np.linalg.eigh(s)
        beta, test_beta = beta @ basis, test_beta @ basis
    if s.min() <= (0 if basis is None else checks.EPS * len(s) * s.max()):
        raise ValueError(
            f"covariance must be positive definite, but has the eigenvalue {s.min():.3g}; "
            "leave out the directions in which the features do not vary"
        )
    test = s
    if test_covariance is not None:
        test = _checked_covariance(test_covariance, "test_covariance", len(beta))
        values = np.linalg.eigvalsh(test) if test.ndim == 2 else test
        rounding = 1e-8 * np.abs(values).max() if test.ndim == 2 else 0.0
        if values.min() < -rounding:
            raise ValueError(
                "test_covariance must be positive semi-definite, "
                f"but has the eigenvalue {values.min():.3g}"
            )
        if basis is not None:
            test = _times(basis.T, test) @ basis
    shift = Shift(test, test_beta - beta, extra_noise=test_noise - noise)
    return limit_path(ShiftedPopulation.under(shift, s, beta), penalties, float(gamma), noise=noise)


def _checked_covariance(value: ArrayLike, name: str, p: int) -> Array:
    matrix = np.atleast_1d(checks.bounded(value, name))
    if matrix.shape not in ((p,), (p, p)):
        raise ValueError(
            f"{name} must have shape ({p},) or ({p}, {p}) to match signal, not {matrix.shape}"
        )
    if np.abs(matrix - matrix.T).max() > 1e-6 * np.abs(matrix).max():
        raise ValueError(f"{name} must be a symmetric matrix")
    return (matrix + matrix.T) / 2


def _times(rows: Array, covariance: Array) -> Array:
    return rows @ covariance if covariance.ndim == 2 else rows * covariance


@dataclass(frozen=True, eq=False)
class Shift:
    """What differs in the test rows, in Σ's eigenbasis."""

    covariance: Array
    """Σ₀, or its diagonal."""
    change: Array
    """β₀ − β."""
    unrelated: float = 0.0
    """The mean of vᵀΣ₀v, for a further part v of β₀ whose signs are random."""
    extra_noise: float = 0.0
    """σ₀² − σ²."""


@dataclass(frozen=True, eq=False)
class ShiftedPopulation(Population):
    """A population whose `terms` are those on the test rows. It has one entry for each direction,
    in rising order of variance."""

    beta: Array
    shift: Shift

    @classmethod
    def under(cls, shift: Shift, eigenvalues: Array, beta: Array) -> "ShiftedPopulation":
        order, test = np.argsort(eigenvalues), shift.covariance
        test = test[np.ix_(order, order)] if test.ndim == 2 else test[order]
        shift = Shift(test, shift.change[order], shift.unrelated, shift.extra_noise)
        mass = np.full(len(order), 1 / len(order))
        return cls(eigenvalues[order], mass, beta[order] ** 2, beta[order], shift)

    @property
    def training(self) -> Population:
        return Population(self.s, self.mass, self.w)

    @property
    def exposure(self) -> Array:
        """Each direction's weight in the mean of diag(Σ₀)/s."""
        test = self.shift.covariance
        return self.mass * (np.diag(test) if test.ndim == 2 else test) / self.s

    def mean_error(self, h: Array, u: Array) -> Array:
        """m = β₀ − hβ, from whichever of h and u is small, and so has all its digits."""
        change = self.shift.change
        return np.where(u < 0.5, change + u * self.beta, (change + self.beta) - h * self.beta)

    def sums(self, kappa: Array) -> Array:
        """The training sums, and six more. With d = hu·β and G_k = mean(diag(Σ₀)/s·h²uᵏ):

        G₀, G₁, G₂, mᵀΣ₀m, mᵀΣ₀d, dᵀΣ₀d.
        """
        flat, test, exposure = kappa.reshape(-1, 1), self.shift.covariance, self.exposure
        more = np.empty((6, len(flat)))
        step = max(1, 12_000 // len(self.s))
        for start in range(0, len(flat), step):
            h, u = shares(self.s, flat[start : start + step])
            hu = h * u
            m, d = self.mean_error(h, u), hu * self.beta
            weighted = _times(d, test)
            more[:, start : start + step] = (
                (h * h) @ exposure,
                (h * hu) @ exposure,
                (hu * hu) @ exposure,
                np.vecdot(_times(m, test), m) + self.shift.unrelated,
                np.vecdot(m, weighted),
                np.vecdot(d, weighted),
            )
        return np.concatenate([super().sums(kappa), more.reshape(6, *kappa.shape)])

    def terms(
        self, sums: Array, gamma: Array | float, signal: Array | float, noise: float
    ) -> tuple[Array, Array, Array, Array]:
        """`signal` multiplies the energy of β and β₀ alike."""
        risk, b, slope, discrepancy = shifted_terms(sums, gamma, signal, noise)
        return risk + self.shift.extra_noise, b, slope, discrepancy


def shifted_terms(
    sums: Array | Sequence[Array], gamma: Array | float, signal: Array | float, noise: float
) -> tuple[Array, Array, Array, Array]:
    """For test rows with the noise of the training rows."""
    risk, b, slope, discrepancy = risk_terms(sums[:6], gamma, signal, noise)
    g0, g1, g2, mm, md, dd = sums[6:]
    return (
        noise + signal * mm + gamma * risk * g0,
        b,
        gamma * (slope * g0 + risk * g1) - signal * md,
        gamma * (discrepancy * g0 + 2 * slope * g1 + risk * g2) + signal * dd,
    )


@dataclass(eq=False)
class ShiftedTheory(Theory):
    population: ShiftedPopulation

    def moments(self, lambdas: Array, order: int, centre: Array | float) -> Array:
        population, shift = self.population, self.population.shift
        before = Theory(population.training, self.gamma, self.noise).moments(lambdas, order, centre)
        kappa = population.kappa(lambdas, self.gamma)
        h, u, t = centred_shares(population.s, kappa, centre)
        kept = prediction_filters(h, u, t, order)
        to_eta = powers_of_zeta(self.gamma * kept @ population.mass, lambdas, kappa, centre).mT
        errors = residual_filters(h, u, t, order) * population.beta
        errors[:, 0] = population.mean_error(h, u)
        kept, errors = to_eta @ kept, to_eta @ errors

        moments = _times(errors, shift.covariance) @ errors.mT
        moments[:, 0, 0] += self.noise + shift.extra_noise + shift.unrelated
        overlap = self.gamma * (kept * population.exposure) @ kept.mT
        for j, k in np.ndindex(order + 1, order + 1):
            lower = before[:, j::-1, k::-1]
            moments[:, j, k] += np.einsum("ljk,ljk->l", overlap[:, : j + 1, : k + 1], lower)
        return moments
