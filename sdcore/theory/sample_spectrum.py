"""Where the sample covariance has its eigenvalues, in the limit: the Marchenko–Pastur law for Σ.

At a penalty λ = −μ inside the spectrum, the equation for κ has a complex root −x + iy. Walking
along x needs no complex search: y solves γ·mean(s²/((s − x)² + y²)) = 1, and μ follows from κ.
"""

import numpy as np

from sdcore.checks import Array
from sdcore.theory.population import Population

_POINTS = 300
_MOST_SPIKES = 20


def sample_eigenvalues(population: Population, gamma: float, count: int = 2000) -> Array:
    """That many evenly spaced quantiles of the eigenvalues that are not zero, rising."""
    s, mass = population.s, population.mass
    kappa = _edge(population, gamma)
    shifted = s + kappa[:, None]
    mu = -(kappa * (1 - gamma * (s / shifted @ mass))).real
    # The imaginary part of the log-determinant of XXᵀ/n − μ counts the eigenvalues below μ.
    angle = gamma * (np.angle(shifted) @ mass) + (1 - gamma) * np.angle(kappa) - (mu / kappa).imag
    zeros = max(1 - gamma, 0.0)
    below = np.maximum.accumulate((angle[mu > 0] / np.pi - zeros) / (1 - zeros))
    return np.exp(np.interp((np.arange(count) + 0.5) / count, below, np.log(mu[mu > 0])))


def _edge(population: Population, gamma: float) -> Array:
    """Values of κ along the real line of μ, in rising order of μ."""
    s, weights = population.s, gamma * population.mass * population.s**2
    root = np.sqrt(gamma)
    # Every root lies within √γ·s of some s. The grid is logarithmic on either side of x = 0.
    unit = s[0] * max(abs(1 - root), 0.01) / 2
    low, high = min(s[0] * (1 - root), s[-1] * (1 - root)), s[-1] * (1 + root)
    x = unit * np.sinh(np.linspace(np.arcsinh(low / unit), np.arcsinh(high / unit), _POINTS))
    # A strong direction that stands alone can make an island narrower than the grid's step.
    reach = np.sqrt(weights[-_MOST_SPIKES:, None]) * np.linspace(-1.2, 1.2, 7)
    x = np.unique(np.concatenate([x, (s[-_MOST_SPIKES:, None] + reach).ravel()]))
    x = x[x != 0]

    # Newton's method on the reciprocal, which is concave in y², rises to the root from below.
    distance = (s - x[:, None]) ** 2
    squared = np.maximum((weights - distance).max(axis=1), 0)
    for _ in range(12):
        inverse = 1 / (distance + squared[:, None])
        total = inverse @ weights
        squared = np.maximum(squared + total * (total - 1) / (inverse**2 @ weights), 0)
    return np.asarray(-x + 1j * np.sqrt(squared))
