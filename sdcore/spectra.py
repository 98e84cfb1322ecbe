"""Ready-made covariances and signals, in the eigenbasis of the covariance."""

import numpy as np

from sdcore import checks
from sdcore.checks import Array

COVARIANCES = ("isotropic", "ar1", "spiked", "power-law")
SIGNALS = ("isotropic", "top", "bottom")


def spectrum(
    kind: str,
    p: int = 200,
    *,
    rho: float = 0.25,
    spikes: int = 1,
    strength: float = 5.0,
    decay: float = 1.0,
) -> Array:
    """The p eigenvalues of Σ, largest first.

    "isotropic"  Σ = I
    "ar1"        Σ_ij = rho^|i−j|
    "spiked"     I plus `strength` along each of `spikes` orthonormal directions
    "power-law"  the i-th is proportional to i^−decay, and their mean is 1
    """
    checks.one_of(kind, "kind", COVARIANCES)
    values = np.ones(checks.whole(p, "p", 1))
    if kind == "ar1":
        if not -1 < checks.number(rho, "rho") < 1:
            raise ValueError(f"rho must lie strictly between -1 and 1, not {rho!r}")
        return _ar1(p, abs(rho))
    if kind == "spiked":
        if checks.whole(spikes, "spikes", 0) > p:
            raise ValueError(f"spikes must be at most p = {p}, not {spikes}")
        values[:spikes] += checks.positive(strength, "strength", allow_zero=True)
    if kind == "power-law":
        values = np.arange(1.0, p + 1) ** -checks.positive(decay, "decay", allow_zero=True)
        values /= values.mean()
    return values


def _ar1(p: int, rho: float) -> Array:
    """Σ⁻¹ is tridiagonal, so its eigenvectors are sines and only their angles need solving for."""
    k = np.arange(1, p + 1)
    low, high = (k - 1) * np.pi / (p + 1), k * np.pi / (p + 1)
    for _ in range(52):
        angle = (low + high) / 2
        phase = 2 * np.arctan2(rho * np.sin(angle), 1 - rho * np.cos(angle))
        above = (p + 1) * angle + phase > k * np.pi
        low, high = np.where(above, low, angle), np.where(above, angle, high)
    return (1 - rho**2) / ((1 - rho) ** 2 + 4 * rho * np.sin(high / 2) ** 2)


def signal_profile(kind: str, p: int = 200, *, fraction: float = 0.1, share: float = 0.9) -> Array:
    """The share of ‖β‖² along each eigenvector, in the order of `spectrum`. Sums to 1.

    "isotropic" spreads it evenly. "top" and "bottom" put `share` of it on that `fraction` of
    the eigenvectors (at least one), and spread the rest evenly over the others.
    """
    checks.one_of(kind, "kind", SIGNALS)
    checks.whole(p, "p", 1)
    if not 0 < checks.number(fraction, "fraction") <= 1:
        raise ValueError(f"fraction must be above 0 and at most 1, not {fraction!r}")
    if not 0 <= checks.number(share, "share") <= 1:
        raise ValueError(f"share must lie between 0 and 1, not {share!r}")
    chosen = max(1, round(fraction * p))
    if kind == "isotropic" or chosen == p:
        return np.full(p, 1 / p)
    profile = np.full(p, (1 - share) / (p - chosen))
    profile[:chosen] = share / chosen
    return profile if kind == "top" else profile[::-1].copy()
