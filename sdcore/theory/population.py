"""A covariance and a signal, and the sums over them that the asymptotic theory needs."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from sdcore import checks
from sdcore.checks import Array


def checked_model(eigenvalues: ArrayLike, signal_energy: ArrayLike) -> tuple[Array, Array]:
    s = checks.vector(eigenvalues, "eigenvalues")
    w = checks.vector(signal_energy, "signal_energy", allow_zero=True)
    if w.shape != s.shape:
        raise ValueError(
            f"signal_energy needs one value for each of the {s.size} eigenvalues, not {w.size}"
        )
    return s, w


@dataclass(frozen=True, eq=False)
class Population:
    """Distinct eigenvalues `s`, the `mass` of directions at each, and the signal energy `w`."""

    s: Array
    mass: Array
    w: Array

    @classmethod
    def of(cls, eigenvalues: ArrayLike, signal_energy: ArrayLike) -> Self:
        s, w = checked_model(eigenvalues, signal_energy)
        distinct, group = np.unique(s, return_inverse=True)
        return cls(distinct, np.bincount(group) / s.size, np.bincount(group, w).astype(float))

    def kappa(self, lambdas: Array | float, gamma: Array | float) -> Array:
        """The effective penalty: κ(1 − γ·mean(s/(s+κ))) = λ. Broadcasts over λ and γ."""
        lam, ratio = (a.ravel() for a in np.broadcast_arrays(lambdas, gamma))
        kappa = upper_kappa(lam, ratio, self.mass @ self.s)
        moving = np.arange(kappa.size)
        while moving.size:
            k, g = kappa[moving], ratio[moving]
            u = k[:, None] / (self.s + k[:, None])
            dropped = u @ self.mass
            u *= u
            slope = (1 - g) + g * (2 * dropped - u @ self.mass)
            new = (lam[moving] + g * (u @ (self.mass * self.s))) / slope
            kappa[moving] = new
            # Convergence is quadratic: after a step of 1e-9 the error is below rounding.
            moving = moving[k - new > 1e-9 * k]
        return kappa.reshape(np.broadcast_shapes(np.shape(lambdas), np.shape(gamma)))

    def sums(self, kappa: Array) -> Array:
        """Six positive functions of κ, along a new first axis. With h = s/(s+κ), u = 1 − h:

        mean(1 − h²), mean(h²u), mean(h²u²), Σ w s u², Σ w s hu², Σ w s h²u².
        """
        flat, signal = kappa.reshape(-1, 1), self.w * self.s
        sums = np.empty((6, len(flat)))
        step = max(1, 12_000 // len(self.s))  # blocks that stay in the processor's cache
        for start in range(0, len(flat), step):
            k = flat[start : start + step]
            inverse = 1 / (self.s + k)
            h, u = self.s * inverse, k * inverse
            hu = h * u
            hhuu = hu * hu
            sums[:, start : start + step] = (
                u @ self.mass + hu @ self.mass,
                (hu * h) @ self.mass,
                hhuu @ self.mass,
                (u * u) @ signal,
                (hu * u) @ signal,
                hhuu @ signal,
            )
        return sums.reshape(6, *kappa.shape)

    def terms(
        self, sums: Array, gamma: Array | float, signal: Array | float, noise: float
    ) -> tuple[Array, Array, Array, Array]:
        """R, b, and the slope and discrepancy per unit of relative change in κ.

        `signal` multiplies the population's signal energy.
        """
        return risk_terms(sums, gamma, signal, noise)


def upper_kappa(lam: Array | float, gamma: Array, mean: Array | float) -> Array:
    """The κ of an isotropic Σ. By Jensen's inequality it lies above that of any Σ with this mean,
    and Newton's method descends from there."""
    linear = lam + (gamma - 1) * mean
    outer = (np.abs(linear) + np.hypot(linear, 2 * np.sqrt(lam * mean))) / 2
    return np.where(linear >= 0, outer, lam * mean / outer)


def risk_terms(
    sums: Array | Sequence[Array], gamma: Array | float, signal: Array | float, noise: float
) -> tuple[Array, Array, Array, Array]:
    left, hhu, hhuu, bias, bias_h, bias_hh = sums
    b = 1 / ((1 - gamma) + gamma * left)
    t3, t4 = gamma * hhu, gamma * hhuu
    risk = b * (signal * bias + noise)
    slope = b * (t3 * risk - signal * bias_h)
    discrepancy = b * (signal * (bias_hh - 2 * b * t3 * bias_h) + risk * (t4 + 2 * b * t3**2))
    return risk, b, slope, discrepancy
