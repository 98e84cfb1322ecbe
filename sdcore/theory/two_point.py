"""Limiting residual moments of any order, from the two-point equivalent

    F(λ₁, λ₂) = (σ² + Σ w s u₁u₂) / (1 − γ·mean(h₁h₂)),    h = s/(s+κ), u = κ/(s+κ).

F is expanded in ζ, which moves κ just as η moves λ in `sdcore.series`, and then ζ is expanded
in η. Both series keep their relative precision as λ → 0 and as λ → ∞.
"""

import numpy as np

from sdcore.checks import Array
from sdcore.series import centred_shares, prediction_filters, residual_filters, shares
from sdcore.theory.population import Population


def two_point_moments(
    population: Population,
    gamma: float,
    noise: float,
    lambdas: Array,
    order: int,
    centre: Array | float,
) -> Array:
    mass = gamma * population.mass
    kappa = population.kappa(lambdas, gamma)
    h, u, t = centred_shares(population.s, kappa, centre)
    kept, dropped = prediction_filters(h, u, t, order), residual_filters(h, u, t, order)

    moments = (dropped * (population.w * population.s)) @ dropped.transpose(0, 2, 1)
    moments[:, 0, 0] += noise
    overlap = (kept * mass) @ kept.transpose(0, 2, 1)
    overlap[:, 0, 0] = 0.0
    b = 1 / ((1 - gamma) + (u * (1 + h)) @ mass)
    for j in range(order + 1):
        for k in range(order + 1):
            lower = moments[:, j::-1, k::-1]
            carried = np.einsum("ljk,ljk->l", overlap[:, : j + 1, : k + 1], lower)
            moments[:, j, k] = b * (moments[:, j, k] + carried)

    powers = powers_of_zeta(kept @ mass, lambdas, kappa, centre)
    return powers.transpose(0, 2, 1) @ moments @ powers


def powers_of_zeta(trace: Array, lambdas: Array, kappa: Array, centre: Array | float) -> Array:
    """The coefficient of ηʲ in ζᵐ at [:, m, j], given the series `trace` of γ·mean(h) in ζ.

    The equation for κ reads g(η − ζ + Δηζ) = (1 + ηu₀)·B(ζ), with g = λ/κ, Δ = ū − u₀ and
    B = (1 − ζh̄)(trace − trace₀), where h̄ and ū are the centre's shares at κ.
    """
    count, terms = trace.shape
    g = lambdas / kappa
    u0, h_bar = shares(centre, lambdas)[1], shares(centre, kappa)[0]
    delta = h_bar * kappa * trace[:, 0] / (centre + lambdas)
    series = trace.copy()
    series[:, 0] = 0.0
    series[:, 2:] -= h_bar[:, None] * trace[:, 1:-1]

    powers = np.zeros((count, terms, terms))
    powers[:, 0, 0] = 1.0
    zeta = powers[:, 1]
    zeta[:, 1] = g / (g + series[:, 1])
    for j in range(2, terms):
        powers[:, 2:, j] = np.einsum("lmi,li->lm", powers[:, 1:-1, 1:j], zeta[:, j - 1 : 0 : -1])
        known = np.einsum("lm,lm->l", series, powers[:, :, j] + u0[:, None] * powers[:, :, j - 1])
        zeta[:, j] = (g * delta * zeta[:, j - 1] - known) / (g + series[:, 1])
    return powers
