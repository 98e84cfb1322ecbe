"""The basis in which every student is written.

Along a direction of variance μ the teacher keeps the share h = μ/(μ+λ) and drops u = λ/(μ+λ).
Any student, after any number of rounds, keeps h + h·u·q for a polynomial q in u. Its residual is
then e₀ + q₀e₁ + q₁e₂ + …, where e₀ is the teacher's and e_j belongs to the filter h·u·tʲ⁻¹.

Here t = u − u₀, and u₀ is u at a chosen variance, the centre. Plain powers of u become parallel
as λ grows; powers of t stay distinct at both ends. e₀ and e₁ do not depend on the centre.
The e_j are the Taylor coefficients in η of the teacher's residual at λ(1 − ηh₀)/(1 + ηu₀).
"""

import numpy as np

from sdcore.checks import Array


def shares(variance: Array | float, penalty: Array) -> tuple[Array, Array]:
    """h and u. Each is computed directly: 1 − h has no digits left at a small penalty."""
    total = variance + penalty
    return variance / total, penalty / total


def centred_shares(
    mu: Array, penalties: Array, centre: Array | float
) -> tuple[Array, Array, Array]:
    """h, u and t, each of shape (len(penalties), len(mu))."""
    h, u = shares(mu, penalties[:, None])
    h0, u0 = shares(centre, penalties)
    return h, u, u * h0[:, None] - h * u0[:, None]


def geometric(first: Array, ratio: Array, terms: int) -> Array:
    """first·ratioʲ for j < terms, along a new axis 1."""
    series = np.empty((len(first), terms, *first.shape[1:]))
    series[:, 0] = first
    for j in range(1, terms):
        series[:, j] = series[:, j - 1] * ratio
    return series


def residual_filters(h: Array, u: Array, t: Array, order: int) -> Array:
    """What e₀ … e_order leave of each direction on the training rows: u, −hu, −hut, …"""
    return np.concatenate([u[:, None], geometric(-h * u, t, order)], axis=1)


def prediction_filters(h: Array, u: Array, t: Array, order: int) -> Array:
    """The filters whose predictions e₀ … e_order subtract: h, hu, hut, …"""
    return np.concatenate([h[:, None], geometric(h * u, t, order)], axis=1)


def divide(numerator: Array, denominator: Array) -> Array:
    """Divide power series whose terms run along axis 1. Overwrites `numerator`."""
    for j in range(numerator.shape[1]):
        for i in range(1, j + 1):
            numerator[:, j] -= denominator[:, i] * numerator[:, j - i]
        numerator[:, j] /= denominator[:, 0]
    return numerator
