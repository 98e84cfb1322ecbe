"""The best that any λ can do, for a whole grid of γ and SNR at once."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from sdcore.checks import Array
from sdcore.path import best_weight
from sdcore.theory.population import Population

_STEP = 0.1  # of the table of sums, in log κ
_GOLDEN = (np.sqrt(5) - 1) / 2


def limit_penalties(population: Population) -> tuple[float, float]:
    """Penalties at which the risks have reached their limits for λ → 0 (if γ ≠ 1) and λ → ∞."""
    return 1e-16 * float(population.s[0]), 1e16 * float(population.s[-1])


def lowest_risk(
    population: Population,
    gammas: Array,
    snrs: Array,
    *,
    distilled: bool = False,
    noise: float = 1.0,
) -> Array:
    """The lowest limiting risk over 0 < λ < ∞, limits included. Shape (len(snrs), len(gammas)).

    The risks depend on λ only through κ, and the sums over the spectrum do not depend on γ or
    the SNR. So one table of sums serves every cell, and no cell needs to solve for κ.
    Each SNR multiplies the population's signal energy.
    """

    def risk(sums: Array, gamma: Array, snr: Array) -> Array:
        teacher, _, slope, discrepancy = population.terms(sums, gamma, snr, noise)
        return teacher - best_weight(slope, discrepancy) * slope if distilled else teacher

    snr = snrs[:, None]
    ends = population.kappa(np.array(limit_penalties(population))[:, None], gammas)
    knots = np.arange(np.log(population.s[0] * 1e-8), np.log(population.s[-1] * 1e8), _STEP)
    table = population.sums(np.exp(knots))

    # Below the κ of λ → 0 lie negative penalties: those points repeat the end instead.
    floor, stride = np.log(ends[0]), 2 if distilled else 4
    coarse = np.maximum(knots[::stride], floor[:, None])
    at_floor = population.sums(ends[0])
    sums = np.where(coarse > floor[:, None], table[:, None, ::stride], at_floor[:, :, None])
    scan = risk(sums, gammas[:, None], snr[:, :, None])
    # The distilled risk often has two or three dips of almost equal depth.
    dips = lowest_dips(scan, 3 if distilled else 1)
    start = coarse[np.arange(len(gammas)), dips]

    # Most sums are nearly straight in the logarithm. Under a shift, some vanish or change sign.
    positive = table.min(axis=1) > 0
    table[positive] = np.log(table[positive])
    interpolated = _cubic(knots, table)

    def sums_at(x: Array) -> Array:
        values = interpolated(x)
        return np.exp(values, out=values, where=positive[:, None, None, None])

    best, values = golden_section(
        lambda x: risk(sums_at(x), gammas, snr),
        np.maximum(start - stride * _STEP, floor),
        start + stride * _STEP,
    )
    best = np.take_along_axis(best, values.argmin(axis=0)[None], axis=0)[0]
    candidates = (population.sums(np.exp(best)), at_floor, population.sums(ends[1]))
    lowest = np.min([risk(sums, gammas, snr) for sums in candidates], axis=0)
    if distilled:
        return np.minimum(lowest, lowest_risk(population, gammas, snrs, noise=noise))
    return np.asarray(lowest)


def lowest_dips(scan: Array, count: int) -> NDArray[np.intp]:
    """The indices of the lowest local minima along the last axis, on a new first axis."""
    if count > 1:
        dip = np.ones(scan.shape, dtype=bool)
        dip[..., 1:] = scan[..., 1:] <= scan[..., :-1]
        dip[..., :-1] &= scan[..., :-1] < scan[..., 1:]
        return np.moveaxis(np.argpartition(np.where(dip, scan, np.inf), count)[..., :count], -1, 0)
    return scan.argmin(axis=-1)[None]


def _cubic(knots: Array, values: Array) -> Callable[[Array], Array]:
    """Interpolate each row of `values` through the four nearest knots."""
    windows = np.lib.stride_tricks.sliding_window_view(values, 4, axis=1)
    coefficients = np.einsum("ck,ryk->cry", np.linalg.inv(np.vander(np.arange(4.0))), windows)

    def evaluate(x: Array) -> Array:
        position = (x - knots[0]) / _STEP
        first = np.clip(position.astype(int) - 1, 0, len(knots) - 4)
        a, b, c, d = np.take(coefficients, first, axis=2)
        offset = position - first
        return np.asarray(((a * offset + b) * offset + c) * offset + d)

    return evaluate


def golden_section(
    function: Callable[[Array], Array], low: Array, high: Array
) -> tuple[Array, Array]:
    """Narrow every bracket to 1e-4 of its width. The error in the minimum is the square."""
    best = low + _GOLDEN * (high - low)
    value = function(best)
    for _ in range(20):
        trial = low + high - best
        trial_value = function(trial)
        better = trial_value < value
        best, worse = np.where(better, trial, best), np.where(better, best, trial)
        value = np.minimum(value, trial_value)
        low, high = np.where(worse < best, worse, low), np.where(worse < best, high, worse)
    return best, value
