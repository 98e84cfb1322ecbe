"""The best penalty in every cell of a `Grid`.

As in `sdcore.theory.landscape`, the search is over κ, in a table of sums. Here each cell has a
table of its own, so only the few knots around each dip are interpolated.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from sdcore.checks import Array
from sdcore.theory.grid import Grid
from sdcore.theory.landscape import golden_section, lowest_dips

_WINDOW = np.arange(-3, 4)
_TO_POLYNOMIAL = np.linalg.inv(np.vander(_WINDOW.astype(float)))
_FLAT = 1e-12  # of the risk: on a flat end, rounding alone can put the lowest point inside


@dataclass(frozen=True, eq=False)
class Lowest:
    risk: Array
    penalty: Callable[[], Array]
    """Computes the λ, which a map does not need. It is 0 or ∞ where that limit is best."""


def best_ridge(grid: Grid, *, for_a_tie: bool = False) -> Lowest:
    """To tell a tie with the best student from a win, it needs more digits than a colour does."""
    return _lowest(replace(grid, teacher_only=True), step=0.2 if for_a_tie else 0.35, dips=1)


def best_student(grid: Grid) -> Lowest:
    """Its risk often has two or three dips of almost equal depth."""
    return _lowest(grid, step=0.25, dips=3)


def _lowest(grid: Grid, step: float, dips: int) -> Lowest:
    """`step` lies between the knots, in log κ."""

    def risk(sums: Sequence[Array]) -> Array:
        found = grid.risk(sums)
        return np.broadcast_to(found, (*found.shape[:-2], *grid.shape))

    smallest, largest = grid.limit_penalties
    lowest_kappa = grid.kappa(smallest)  # below it lie negative penalties
    at_low, at_high = (risk(grid.sums(kappa)) for kappa in (lowest_kappa, np.full((1, 1), largest)))
    floor, knots = np.log(lowest_kappa), _knots(grid, step)
    table = grid.table(np.exp(knots))
    with np.errstate(all="ignore"):  # below the floor, the formula means nothing
        scan = np.where(knots[:, None, None] > floor, risk(table), at_low)

    middle = np.maximum(lowest_dips(np.moveaxis(scan, 0, -1), dips), np.searchsorted(knots, floor))
    middle = np.clip(middle, -_WINDOW[0], len(knots) - 1 - _WINDOW[-1])
    centre, polynomials = knots[middle], _polynomials(table, middle)

    def risk_near_the_dips(log_kappa: Array) -> Array:
        offset, sums = (log_kappa - centre) / step, polynomials[0]
        for coefficient in polynomials[1:]:
            sums = sums * offset + coefficient
        return risk(list(sums))

    bracket = np.maximum(centre - step, floor), np.maximum(centre, floor) + step
    best, values = golden_section(risk_near_the_dips, *bracket)
    kappa = np.exp(np.take_along_axis(best, values.argmin(axis=0)[None], axis=0)[0])
    inside, at_an_end = risk(grid.sums(kappa)), np.minimum(at_low, at_high)
    is_inside = inside < (1 - _FLAT) * at_an_end
    end = np.where(at_low <= at_high, 0.0, np.inf)
    return Lowest(
        np.where(is_inside, inside, at_an_end),
        lambda: np.where(is_inside, grid.penalty(kappa), end),
    )


def _polynomials(table: list[Array], middle: NDArray[np.intp]) -> Array:
    """Through each sum at the knots around `middle`: (power, sum, dip, row, column)."""
    places = (middle + _WINDOW[:, None, None, None]).reshape(-1, *middle.shape[1:])
    windows = np.array([np.take_along_axis(each, places, axis=0) for each in table])
    by_knot = windows.reshape(len(table), len(_WINDOW), *middle.shape)
    return np.tensordot(_TO_POLYNOMIAL, by_knot, axes=(1, 1))


def _knots(grid: Grid, step: float) -> Array:
    """From well below the eigenvalues and the best ridge's usual penalty, to well above both."""
    energy = (grid.signal / grid.s).sum(axis=-1) * grid.snr
    usual = grid.gamma * grid.noise / np.maximum(energy, np.finfo(float).tiny)
    smallest, largest = grid.s.min(), grid.s.max()
    low = np.clip(1e-3 * usual.min(), 1e-8 * smallest, 1e-4 * smallest)
    high = np.clip(1e4 * usual.max(), 1e5 * largest, 1e8 * largest)
    return np.arange(np.log(low), np.log(high), step)
