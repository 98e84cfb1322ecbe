"""Leaving out one group of rows at a time: leave-one-out, with a small matrix for each group."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from sdcore.checks import Array, Index
from sdcore.fitting.decomposition import Decomposition, OutputMap
from sdcore.series import centred_shares, geometric, residual_filters
from sdcore.validation.estimates import FULL_LEVERAGE, Block, OneShotSource, along_rows
from sdcore.validation.folds import Fold, Folds
from sdcore.validation.lowrank import FilterBank
from sdcore.validation.stretch import Stretch

_CROWDED = 0.99  # while a group's leverages sum to less, no mix of its rows has leverage 1


def group_numbers(groups: ArrayLike, rows: int) -> Index:
    """Labels of any type as 0, 1, 2, …"""
    labels = np.asarray(groups)
    if labels.shape != (rows,):
        raise ValueError(f"groups must have shape ({rows},), one for each row, not {labels.shape}")
    try:
        if (labels != labels).any() or (labels.dtype == object and None in labels):
            raise TypeError
        return np.unique(labels, return_inverse=True)[1]
    except TypeError:
        raise ValueError("groups must be labels of one type, with none missing") from None


class LeaveGroupsOut(OneShotSource):
    """Equals refits of teacher and student on the other groups, with `alpha` = n·λ.

    `groups` numbers the rows' groups. All of U is held in memory, unless the fit has `take_rows`.
    """

    def __init__(self, fit: Decomposition, groups: Index, stretch: Stretch | None = None) -> None:
        super().__init__(fit, stretch)
        _, self.units, sizes = np.unique(groups, return_inverse=True, return_counts=True)
        if len(sizes) < 2:
            raise ValueError("groups must hold at least two different labels")
        by_group, starts = np.argsort(self.units, kind="stable"), np.cumsum(sizes) - sizes
        self._batches: list[Index] = []
        large: list[Fold] = []
        for size in np.unique(sizes).tolist():
            members = by_group[starts[sizes == size] + np.arange(size)[:, None]]
            if _refit_is_cheaper(size, len(fit.mu)):
                large += [Fold(group) for group in members.T]
            else:
                self._batches.append(members)
        self._large = None
        if large:
            scored = np.concatenate([fold.test for fold in large])
            own = stretch and replace(stretch, factors=stretch.factors[scored])
            self._large = Folds(fit, large, same_alpha=True, rescale=False, stretch=own)
        if self._batches:
            self._take = fit.take_rows or _held_rows(fit)

    def with_outputs(self, change: OutputMap) -> Self:
        changed = super().with_outputs(change)
        changed._large = self._large and self._large.with_outputs(change)
        changed._take = lambda rows: (self._take(rows)[0], changed.fit.targets[rows])
        return changed

    def deferred(self, lambdas: Array, order: int, centre: Array | float) -> Iterator[Block]:
        fit = self.fit
        h, u, t = centred_shares(fit.mu, lambdas, centre)
        reduced = geometric(u, t, order + 1)  # see LeaveOneOut
        filters = residual_filters(h, u, t, order) if fit.spare else reduced
        ones, y_size = np.ones((len(fit.mu), 1)), np.sqrt(fit.y_energy)
        # Without spare directions a denominator may be tiny, and needs the plain product's digits.
        rows = fit.n if fit.spare else 0
        numerators, products = FilterBank(filters, fit.z, rows), FilterBank(filters, ones, rows)

        corrected = self.stretch and self.stretch.correction(fit, lambdas, order, centre)

        def residuals(members: Index) -> Array:
            U, y = self._take(members.ravel())
            e = left_out(U, y, members)
            return corrected(e, U, y, members) if corrected else e

        def left_out(U: Array, y: Array, members: Index) -> Array:
            """`members` is (size, groups). Groups come last in every array, to vectorise over."""
            size, count = members.shape
            U, y = (a.reshape(size, count, a.shape[1]) for a in (U, y))
            room, turn = np.zeros((size, size, count)), None
            if fit.spare:
                own = U.swapaxes(0, 1)
                roots = fit.roots_of(members) * (fit.intercept / fit.n) ** 0.5
                room = np.eye(size)[..., None] - (own @ own.mT).T - roots * roots[:, None]
            if fit.spare and (size - np.trace(room)).max() > _CROWDED:
                # Turned so that its part outside the span is diagonal, a group's rows can have
                # leverage 1 one by one, as in LeaveOneOut.
                values, turn = np.linalg.eigh(room.T)
                U, y = ((turn.mT @ a.swapaxes(0, 1)).swapaxes(0, 1).copy() for a in (U, y))
                room = np.eye(size)[..., None] * np.abs(values.T)
            unexplained = (y - U @ fit.z).mT * bool(fit.spare)

            numerator = numerators(U, unexplained)
            matrix = np.empty((size, size, *products.shape, count))
            for a in range(size):
                products(U[a] * U[: a + 1], room[a, : a + 1, None], out=matrix[a, : a + 1])
            if turn is None:
                e = _solve_series(numerator, matrix, symmetric=True).transpose(2, 1, 3, 0, 4)
                return e.reshape(*e.shape[:3], -1)

            full = np.abs(values.T) < FULL_LEVERAGE
            full &= np.abs(unexplained).max(axis=1) <= FULL_LEVERAGE * y_size
            for a in range(size):
                matrix[:a, a] = matrix[a, :a]
            for a in np.flatnonzero(full.any(axis=1)).tolist():
                at, by_term = full[a], reduced.swapaxes(0, 1)
                numerator[a][..., at] = along_rows(self._weights(by_term), U[a, at])
                for b in range(size):
                    matrix[a, b][..., at] = along_rows(by_term[:, :, None], U[a, at] * U[b, at])
            e = np.einsum("gab,bjlog->ljoag", turn, _solve_series(numerator, matrix))
            return e.reshape(*e.shape[:3], -1)

        for members in self._batches:
            step = max(1, 4 * self._block_rows(lambdas, order) // len(members) ** 2)
            for start in range(0, members.shape[1], step):
                part = members[:, start : start + step]
                yield partial(residuals, part), part.ravel()
        if self._large:
            yield from self._large.deferred(lambdas, order, centre)


def _held_rows(fit: Decomposition) -> Callable[[Index], tuple[Array, Array]]:
    U, y = np.empty((fit.n, len(fit.mu))), np.empty((fit.n, len(fit.y_mean)))
    for find_left, targets, rows in fit.numbered_rows(1024):
        U[rows], y[rows] = find_left(), targets
    return lambda rows: (U[rows], y[rows])


def _refit_is_cheaper(size: int, rank: int) -> bool:
    """Rough counts of operations for one group, over a hundred penalties."""
    return 30 * rank**3 + 2e7 < 300 * size**2 * (rank + 10 * size + 50)


def _solve_series(numerator: Array, matrix: Array, symmetric: bool = False) -> Array:
    """`series.divide` for matrices, whose rows and columns come before the terms. Overwrites both.

    The leading term is positive definite but for the scale of its rows, so elimination needs no
    pivots. Of a `symmetric` matrix, only the lower triangle is read.
    """
    size, lead = len(matrix), matrix[:, :, 0]
    for k in range(size - 1):
        if symmetric:
            lead[k, k + 1 :] = lead[k + 1 :, k]
        lead[k + 1 :, k] /= lead[k, k]
        for a in range(k + 1, size):
            columns = slice(k + 1, a + 1 if symmetric else size)
            lead[a, columns] -= lead[a, k] * lead[k, columns]
    for j in range(numerator.shape[1]):
        e = numerator[:, j]
        for i, b in product(range(1, j + 1), range(size)):
            above = matrix[b, :b, i] if symmetric else matrix[:b, b, i]
            e[:b] -= above * numerator[b, j - i]
            e[b:] -= matrix[b:, b, i] * numerator[b, j - i]
        for k in range(size - 1):
            e[k + 1 :] -= lead[k + 1 :, k] * e[k]
        for k in reversed(range(size)):
            e[k] /= lead[k, k]
            e[:k] -= lead[:k, k] * e[k]
    return numerator
