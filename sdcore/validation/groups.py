"""Leaving out one group of rows at a time: leave-one-out, with a small matrix for each group."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from sdcore.checks import Array, Index
from sdcore.fitting.decomposition import Decomposition, OutputMap
from sdcore.validation.estimates import Block, OneShotSource
from sdcore.validation.folds import Fold, Folds
from sdcore.validation.group_solvers import Filters, GroupRows, Singly, Together
from sdcore.validation.stretch import Stretch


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
        self._singles: list[Index] = []
        large: list[Fold] = []
        for size in np.unique(sizes).tolist():
            members = by_group[starts[sizes == size] + np.arange(size)[:, None]]
            way = _cheapest_way(size, fit)
            if way == "refit":
                large += [Fold(group) for group in members.T]
            elif way == "singly":
                self._singles += list(members.T)
            else:
                self._batches.append(members)
        self._large = None
        if large:
            scored = np.concatenate([fold.test for fold in large])
            own = stretch and replace(stretch, factors=stretch.factors[scored])
            self._large = Folds(fit, large, same_alpha=True, rescale=False, stretch=own)
        if self._batches or self._singles:
            self._take = fit.take_rows or _held_rows(fit)

    def with_outputs(self, change: OutputMap) -> Self:
        changed = super().with_outputs(change)
        changed._large = self._large and self._large.with_outputs(change)
        changed._take = lambda rows: (self._take(rows)[0], changed.fit.targets[rows])
        return changed

    def deferred(self, lambdas: Array, order: int, centre: Array | float) -> Iterator[Block]:
        corrected = self.stretch and self.stretch.correction(self.fit, lambdas, order, centre)
        filters = Filters.of(self.fit, lambdas, order, centre)

        def residuals(solve: Callable[[GroupRows], Array], members: Index) -> Array:
            U, y = self._take(members.ravel())
            rows = GroupRows.of(self.fit, U, y, members)
            e = rows.turned_back(solve(rows))
            return corrected(e, U, y, members) if corrected else e

        if self._batches:
            together = Together(filters)
            for members in self._batches:
                step = max(1, 4 * self._block_rows(lambdas, order) // len(members) ** 2)
                for start in range(0, members.shape[1], step):
                    part = members[:, start : start + step]
                    yield partial(residuals, together, part), part.ravel()
        if self._singles:
            singly = Singly(filters, max(map(len, self._singles)))
            for members in self._singles:
                yield partial(residuals, singly, members[:, None]), members
        if self._large:
            yield from self._large.deferred(lambdas, order, centre)


def _held_rows(fit: Decomposition) -> Callable[[Index], tuple[Array, Array]]:
    U, y = np.empty((fit.n, len(fit.mu))), np.empty((fit.n, len(fit.y_mean)))
    for find_left, targets, rows in fit.numbered_rows(1024):
        U[rows], y[rows] = find_left(), targets
    return lambda rows: (U[rows], y[rows])


def _cheapest_way(size: int, fit: Decomposition) -> str:
    """By rough counts of operations for one group, over a hundred penalties."""
    rank, others = len(fit.mu), fit.n - size
    refit = 26 * others**3 if fit.of_kernel and others <= rank else 30 * rank**3
    costs = {
        "refit": refit + 2e7,
        "together": 300 * size**2 * (rank + 10 * size + 50),
        "singly": 80 * size**2 * (rank + 2 * size + 2000) + 3e7,
    }
    return min(costs, key=costs.__getitem__)
