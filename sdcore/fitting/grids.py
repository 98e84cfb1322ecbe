"""Which penalties are worth trying.

`mu` are the variances of a table's directions, and `energies` y's sums of squares along each and,
last, in the `spare` directions that no fit can reach.
"""

import numpy as np

from sdcore.checks import Array
from sdcore.series import shares


def log_grid(low: float, high: float, per_decade: int) -> Array:
    """Evenly spaced in the logarithm, both ends included."""
    return np.geomspace(low, high, max(2, round(per_decade * np.log10(high / low)) + 1))


def penalty_range(mu: Array, energies: Array, spare: int) -> tuple[float, float]:
    """Whole decades from where the penalty has no effect to where it has taken everything."""
    if not mu.size:
        return 1e-3, 1e3
    # A few nearly collinear columns would add many decades in which nothing moves. So very weak
    # directions count only if, by GCV, they hold more of y than noise would put there.
    weakest = max(mu.min(), 1e-4 * float(np.median(mu)))
    low, high = _lowest(weakest, mu, energies, spare), 1e3 * mu.max()
    if weakest > mu.min():
        tried = log_grid(min(low, 1e-3 * mu.min()), high, 3)
        u = shares(mu, tried[:, None])[1]
        outside = energies[-1] if spare else 0.0
        risk = (u**2 @ energies[:-1] + outside) / (spare + u.sum(axis=1)) ** 2
        if risk.min() < (1 - 2 / (spare + len(mu))) * risk[tried >= 10 * low].min():
            low = min(low, _lowest(max(mu.min(), tried[risk.argmin()]), mu, energies, spare))
    ends = 10.0 ** np.round(np.log10([low, high]))
    return float(ends[0]), float(ends[1])


def _lowest(weakest: float, mu: Array, energies: Array, spare: int) -> float:
    low = 1e-3 * weakest
    if not (spare and energies[:-1].any()):
        return low
    # With little noise the best penalty, about γσ²/‖β‖², lies lower still.
    size = energies[:-1] @ (mu / (mu + low) ** 2)
    best = len(mu) * energies[-1] / spare / size
    return float(np.clip(best / 10, 1e-8 * weakest, low))
