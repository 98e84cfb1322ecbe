"""Two ways to solve for the residuals of a group that is left out, as power series.

`Together` takes many small groups of one size at once. `Singly` takes one larger group, and gives
its matrices to LAPACK. Both give (size, terms, penalties, outputs, groups).
"""

from dataclasses import dataclass
from itertools import product
from typing import Self

import numpy as np

from sdcore.checks import Array, Index
from sdcore.fitting.decomposition import Decomposition
from sdcore.series import centred_shares, geometric, residual_filters
from sdcore.validation.estimates import FULL_LEVERAGE, along_rows
from sdcore.validation.lowrank import FilterBank, GramBank
from sdcore.validation.panels import PanelSolver

_CROWDED = 0.99  # while a group's leverages sum to less, no mix of its rows has leverage 1
# Of one group's matrices, for the penalties that are taken at once. About half of them are held.
_MATRIX_CELLS = 80_000_000


@dataclass(frozen=True, eq=False)
class Filters:
    """Each is (penalties, terms, directions). Their first terms are equal."""

    fit: Decomposition
    usual: Array
    reduced: Array
    """For rows of leverage 1, as in `LeaveOneOut`."""

    @classmethod
    def of(cls, fit: Decomposition, lambdas: Array, order: int, centre: Array | float) -> Self:
        h, u, t = centred_shares(fit.mu, lambdas, centre)
        reduced = geometric(u, t, order + 1)
        return cls(fit, residual_filters(h, u, t, order) if fit.spare else reduced, reduced)


@dataclass(frozen=True, eq=False)
class GroupRows:
    """Groups of one size. They come last in most arrays, to vectorise over."""

    U: Array  # (size, groups, directions)
    unexplained: Array  # (size, outputs, groups)
    room: Array  # (size, size, groups): the part of the identity that lies outside the span
    turn: Array | None  # (groups, size, size)
    full: np.ndarray  # (size, groups): whether the leverage is 1, where there is room elsewhere

    @classmethod
    def of(cls, fit: Decomposition, U: Array, y: Array, members: Index) -> Self:
        """`members` is (size, groups)."""
        size, count = members.shape
        U, y = (a.reshape(size, count, a.shape[1]) for a in (U, y))
        room, turn = np.zeros((size, size, count)), None
        full = np.zeros((size, count), dtype=bool)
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
            full = np.abs(values.T) < FULL_LEVERAGE
        unexplained = (y - U @ fit.z if fit.spare else np.zeros(y.shape)).mT
        if full.any():
            full &= np.abs(unexplained).max(axis=1) <= FULL_LEVERAGE * np.sqrt(fit.y_energy)
        return cls(U, unexplained, room, turn, full)

    def turned_back(self, solved: Array) -> Array:
        """A solver's result as (penalties, terms, outputs, rows)."""
        if self.turn is None:
            e = solved.transpose(2, 1, 3, 0, 4)
        else:
            e = np.einsum("gab,bjlog->ljoag", self.turn, solved, optimize=len(self.turn) == 1)
        return e.reshape(*e.shape[:3], -1)


class Together:
    def __init__(self, filters: Filters) -> None:
        fit, self._reduced = filters.fit, filters.reduced.swapaxes(0, 1)
        # Without spare directions a denominator may be tiny, and needs the plain product's digits.
        rows = fit.n if fit.spare else 0
        self._z = np.ascontiguousarray(fit.z.T)
        self._numerators = FilterBank(filters.usual, fit.z, rows)
        self._products = FilterBank(filters.usual, np.ones((len(fit.mu), 1)), rows)

    def __call__(self, rows: GroupRows) -> Array:
        U, (size, count) = rows.U, rows.full.shape
        numerator = self._numerators(U, rows.unexplained)
        matrix = np.empty((size, size, *self._products.shape, count))
        for a in range(size):
            self._products(U[a] * U[: a + 1], rows.room[a, : a + 1, None], out=matrix[a, : a + 1])
        if not rows.full.any():
            return _solve_series(numerator, matrix, symmetric=True)

        for a in range(size):
            matrix[:a, a] = matrix[a, :a]
        reduced = self._reduced[:, :, None]
        for a in np.flatnonzero(rows.full.any(axis=1)).tolist():
            at = rows.full[a]
            numerator[a][..., at] = along_rows(reduced * self._z, U[a, at])
            for b in range(size):
                matrix[a, b][..., at] = along_rows(reduced, U[a, at] * U[b, at])
        return _solve_series(numerator, matrix)


class Singly:
    """Only the leading matrix is formed. The later terms act on vectors, through U."""

    def __init__(self, filters: Filters, largest: int) -> None:
        self._filters, step = filters, max(1, _MATRIX_CELLS // largest**2)
        spans = (slice(start, start + step) for start in range(0, len(filters.usual), step))
        self._banks = [(span, GramBank(filters.usual[span, 0], filters.fit.mu)) for span in spans]

    def __call__(self, rows: GroupRows) -> Array:
        parts = [self._solved(rows, span, bank) for span, bank in self._banks]
        return np.concatenate(parts, axis=1).transpose(3, 0, 1, 2)[..., None]

    def _solved(self, rows: GroupRows, span: slice, bank: GramBank) -> Array:
        """(terms, penalties, outputs, size)"""
        U, full, z = rows.U[:, 0], rows.full[:, 0], self._filters.fit.z.T
        usual, reduced = self._filters.usual[span, :, None], self._filters.reduced[span, :, None]
        room = np.where(full, 0.0, rows.room[..., 0])

        def leading_matrices(left: slice, right: slice) -> Array:
            entries = bank(U[left], U[right])
            entries += room[left, right]
            return entries

        solve = PanelSolver(leading_matrices, len(U))

        def applied(term: int, coordinates: Array) -> Array:
            values = along_rows(usual[:, term] * coordinates, U)
            if full.any():
                values[..., full] = along_rows(reduced[:, term] * coordinates, U[full])
            return values

        terms: list[np.ndarray] = []
        for j in range(usual.shape[1]):
            numerator = applied(j, z)
            if j == 0:
                numerator += np.where(full, 0.0, rows.unexplained[..., 0].T)
            for i in range(1, j + 1):
                numerator -= applied(i, along_rows(terms[j - i], U.T))
            terms.append(solve(numerator.mT).mT)
        return np.array(terms)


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
