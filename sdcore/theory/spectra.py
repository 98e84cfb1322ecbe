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
    """The eigenvalues of a ready-made covariance Σ, largest first.

    Parameters
    ----------
    kind : {"isotropic", "ar1", "spiked", "power-law"}
        "isotropic" is the identity. The parameters below describe the other three.
    p : int, default=200
        The number of features.
    rho : float, default=0.25
        For "ar1": Σ_ij = rho^|i−j|.
    spikes : int, default=1
        For "spiked": how many orthonormal directions stand out from the identity.
    strength : float, default=5.0
        For "spiked": what is added along each of them.
    decay : float, default=1.0
        For "power-law": the i-th eigenvalue is proportional to i^−decay, and their mean is 1.

    Returns
    -------
    ndarray of shape (p,)

    Examples
    --------
    >>> import sdcore
    >>> sdcore.spectrum("ar1", 2, rho=0.5)
    array([1.5, 0.5])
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
    """The share of ‖β‖² along each eigenvector, in the order of `spectrum`.

    Parameters
    ----------
    kind : {"isotropic", "top", "bottom"}
        Spread evenly, or aligned with the eigenvectors of the largest or the smallest eigenvalues.
    p : int, default=200
        The number of features.
    fraction : float, default=0.1
        The fraction of the eigenvectors that an aligned signal favours. At least one is favoured.
    share : float, default=0.9
        The share of the signal on the favoured ones. The rest is spread evenly over the others.

    Returns
    -------
    ndarray of shape (p,)
        Sums to 1. Multiply it by r² to get a `signal_energy`.

    Examples
    --------
    >>> import sdcore
    >>> sdcore.signal_profile("top", 4, fraction=0.25, share=0.7)
    array([0.7, 0.1, 0.1, 0.1])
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
