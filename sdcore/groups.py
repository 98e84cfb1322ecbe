"""Leaving out one group of rows at a time: leave-one-out, with a small matrix for each group."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from sdcore.checks import Array, Index
from sdcore.decomposition import Decomposition
from sdcore.estimates import FULL_LEVERAGE, Block, OneShotSource, along_rows
from sdcore.folds import Fold, Folds
from sdcore.series import centred_shares, geometric, residual_filters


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

    def __init__(self, fit: Decomposition, groups: Index) -> None:
        super().__init__(fit)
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
        self._large = Folds(fit, large, same_alpha=True, rescale=False) if large else None
        if self._batches:
            self._take = fit.take_rows or _held_rows(fit)

    def deferred(self, lambdas: Array, order: int, centre: Array | float) -> Iterator[Block]:
        fit = self.fit
        h, u, t = centred_shares(fit.mu, lambdas, centre)
        reduced = geometric(u, t, order + 1)  # see LeaveOneOut
        filters = residual_filters(h, u, t, order) if fit.spare else reduced
        weights, y_size = self._weights(filters), np.sqrt(fit.y_energy)

        def residuals(members: Index) -> Array:
            """`members` is (size, groups). Groups come last in every array, to vectorise over."""
            size, count = members.shape
            U, y = (a.reshape(size, count, a.shape[1]) for a in self._take(members.ravel()))
            if fit.spare:
                # Turned so that its part outside the span is diagonal, a group's rows can have
                # leverage 1 one by one, as in LeaveOneOut.
                roots, own = fit.roots_of(members).T[:, :, None], U.swapaxes(0, 1)
                inside = own @ own.mT + roots * roots.mT * (fit.intercept / fit.n)
                room, turn = np.linalg.eigh(np.eye(size) - inside)
                U, room = np.ascontiguousarray((turn.mT @ own).swapaxes(0, 1)), room.T
                unexplained = (turn.mT @ y.swapaxes(0, 1)).swapaxes(0, 1) - U @ fit.z
                tight = np.abs(room) < FULL_LEVERAGE
                full = tight & (np.abs(unexplained).max(axis=-1) <= FULL_LEVERAGE * y_size)

            numerator = np.empty((size, *weights.shape[:-1], count))
            matrix = np.empty((size, size, *filters.shape[:-1], count))
            for a in range(size):
                numerator[a] = along_rows(weights, U[a])
                for b in range(a + 1):
                    matrix[a, b] = matrix[b, a] = along_rows(filters, U[a] * U[b])
            for a in range(size if fit.spare else 0):
                numerator[a, :, 0] += unexplained[a].T
                matrix[a, a, :, 0] += np.abs(room[a])
                if (at := full[a]).any():
                    numerator[a][..., at] = along_rows(self._weights(reduced), U[a, at])
                    for b in range(size):
                        matrix[a, b][..., at] = along_rows(reduced, U[a, at] * U[b, at])

            e = _solve_series(numerator, matrix[:, :, :, :, None])
            e = np.einsum("gab,bljog->ljoag", turn, e) if fit.spare else np.moveaxis(e, 0, -2)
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


def _solve_series(numerator: Array, matrix: Array) -> Array:
    """`series.divide` for matrices, whose rows and columns are the first axes. Overwrites both.

    The leading term is positive definite, so elimination needs no pivots.
    """
    size, lead = len(matrix), matrix[:, :, :, 0]
    for k in range(size - 1):
        lead[k + 1 :, k] /= lead[k, k]
        lead[k + 1 :, k + 1 :] -= lead[k + 1 :, k, None] * lead[k, k + 1 :]
    for j in range(numerator.shape[2]):
        e = numerator[:, :, j]
        for i in range(1, j + 1):
            for b in range(size):
                e -= matrix[:, b, :, i] * numerator[b, :, j - i]
        for k in range(size - 1):
            e[k + 1 :] -= lead[k + 1 :, k] * e[k]
        for k in reversed(range(size)):
            e[k] /= lead[k, k]
            e[:k] -= lead[:k, k] * e[k]
    return numerator
