"""Leave-one-out for many outputs, with no product over the directions for each penalty.

The filters of all the penalties are mixes of a few dozen. So a row's residuals are the product of
two small matrices: `mix`, from penalties to that basis, and `coordinates`, from it to the outputs.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sdcore import checks
from sdcore.checks import Array, Index
from sdcore.fitting.decomposition import Decomposition, Deferred
from sdcore.path import RiskPath
from sdcore.series import centred_shares, divide, geometric, residual_filters
from sdcore.validation.estimates import (
    TERM_PAIRS,
    Block,
    LeaveOneOut,
    OneShotSource,
    along_rows,
    outside_the_span,
)
from sdcore.validation.lowrank import low_rank
from sdcore.validation.many_outputs import ManyOutputs

_SMALLEST_DENOMINATOR = 1e-4  # against the typical u; the basis's rounding is divided by it
_ROTATED = 1.5  # past this many outputs for each direction, a rotation is worth its cost
_BLOCK_CELLS = 130_000
_ROWS_READ = 256
_ROWS_SUMMED = 8


def for_many_outputs(source: OneShotSource) -> ManyOutputs:
    """The fastest way to the numbers of that source."""
    if isinstance(source, LeaveOneOut) and source.stretch is None:
        return FactoredLeaveOneOut(source)
    return ManyOutputs(source)


@dataclass(frozen=True, eq=False)
class _Rows:
    """Some rows of U, and what `outside_the_span` says of them."""

    U: Array
    unexplained: Array
    room: Array
    full: NDArray[np.bool_]

    def __getitem__(self, rows: slice) -> "_Rows":
        return _Rows(self.U[rows], self.unexplained[rows], self.room[rows], self.full[rows])


@dataclass(frozen=True, eq=False)
class _Basis:
    filters: Array
    """(kinds, 2, penalties, directions). The kinds are for rows of leverage 1, then for others."""
    mixes: Array
    """(kinds, 2, basis, penalties). The basis ends with the part of y outside the directions."""
    vectors: Array
    z: Array

    def mix(self, rows: _Rows) -> Array:
        """(rows, 2, basis, penalties): the series division of `LeaveOneOut`, done on the mixes."""
        leading, second = _denominators(self.filters, rows).mT[:, :, None]
        mixes = self.mixes[np.where(rows.full, 0, 1)] if len(self.mixes) > 1 else self.mixes
        scale, mix = np.ascontiguousarray(1 / leading), np.empty((len(leading), *mixes.shape[1:]))
        np.multiply(mixes[:, 0], scale, out=mix[:, 0])
        np.multiply(mix[:, 0], np.ascontiguousarray(-second), out=mix[:, 1])
        mix[:, 1] += mixes[:, 1]
        mix[:, 1] *= scale
        return mix

    def coordinates(self, U: Array, z: Array, unexplained: Array) -> Array:
        """(rows, basis, outputs)"""
        filtered = (U[:, None] * self.vectors).reshape(-1, U.shape[1])
        coordinates = (filtered @ z).reshape(len(U), len(self.vectors), -1)
        coordinates[:, -1] = unexplained
        return coordinates

    def block_rows(self, outputs: int) -> int:
        """Enough for an efficient product with z, and else few enough to stay in the cache."""
        count, directions = self.vectors.shape
        per_row = count * (directions + outputs + 4 * self.mixes.shape[-1])
        return max(_BLOCK_CELLS // per_row, -(-min(256, directions) // count), 1)


class FactoredLeaveOneOut(ManyOutputs):
    def path(self, lambdas: ArrayLike) -> RiskPath:
        penalties = checks.vector(lambdas, "lambdas")
        if (basis := _basis(self.fit, penalties)) is None:
            return super().path(penalties)
        totals = np.sum([find().sum(axis=-1) for find, _ in self._products(basis)], axis=0)
        return RiskPath(penalties, *totals / self.fit.n)

    def row_products(self, lambdas: Array) -> Iterator[Block]:
        basis = _basis(self.fit, lambdas)
        return super().row_products(lambdas) if basis is None else self._products(basis)

    def _products(self, basis: _Basis) -> Iterator[Block]:
        # Sums over outputs are the same after a rotation that leaves z one column per direction.
        z, rotation = basis.z, None
        if z.shape[1] > _ROTATED * len(z):
            rotation, triangle = np.linalg.qr(z.T)
            z = triangle.T
        size = basis.block_rows(z.shape[1])

        def products(find_left: Deferred, y: Array, span: slice) -> Array:
            rows = _read(self.fit, find_left, y, span)
            turned = rows.unexplained if rotation is None else rows.unexplained @ rotation
            result = np.empty((3, basis.mixes.shape[-1], len(y)))
            for start in range(0, len(y), size):
                at = slice(start, start + size)
                coordinates = basis.coordinates(rows.U[at], z, turned[at])
                gram = coordinates @ coordinates.mT
                gram[:, -1, -1] = np.vecdot(rows.unexplained[at], rows.unexplained[at])
                mix = basis.mix(rows[at])
                image = gram[:, None] @ mix
                for term, (j, k) in zip(result, TERM_PAIRS, strict=True):
                    term[:, at] = np.einsum("rbl,rbl->rl", image[:, j], mix[:, k]).T
            return result

        for block in self.fit.numbered_rows(_ROWS_READ):
            yield partial(products, *block), block[2]

    def output_moments(self, lambdas: Array) -> Array:
        basis = _basis(self.fit, lambdas)
        if basis is None:
            return super().output_moments(lambdas)
        fit, size = self.fit, max(_ROWS_SUMMED, basis.block_rows(self.fit.outputs))
        totals = np.zeros((3, fit.outputs, len(lambdas)))
        step = max(8, _BLOCK_CELLS // (2 * size * len(lambdas)))
        buffer = np.empty((2, size, step, len(lambdas)))
        for block in fit.numbered_rows(size):
            rows = _read(fit, *block)
            mix = basis.mix(rows).swapaxes(0, 1)
            coordinates = basis.coordinates(rows.U, basis.z, rows.unexplained).mT
            for start in range(0, fit.outputs, step):
                some = coordinates[:, start : start + step]
                e = np.matmul(some, mix, out=buffer[:, : len(some), : some.shape[1]])
                for total, (j, k) in zip(totals, TERM_PAIRS, strict=True):
                    total[start : start + step] += np.einsum("rol,rol->ol", e[j], e[k])
        return totals.mT / fit.n

    def paired_residuals(self, lambdas: Array, outputs: Index) -> tuple[Array, Index]:
        fit = self.fit
        distinct, place = np.unique(lambdas, return_inverse=True)
        filters, z = _filters(fit, distinct), fit.z.T[outputs]
        e = np.empty((2, len(outputs), fit.n))
        for find_left, y, span in fit.numbered_rows(4 * _ROWS_READ):
            rows = _read(fit, find_left, y, span)
            numerators = np.empty((2, len(outputs), len(y)))
            for kind, chosen in ((0, rows.full), (-1, ~rows.full)):
                if chosen.any():
                    at = slice(None) if chosen.all() else chosen
                    numerators[..., at] = along_rows(filters[kind][:, place] * z, rows.U[at])
            numerators[0] += rows.unexplained.T[outputs]
            e[..., span] = divide(numerators[None], _denominators(filters, rows)[None, :, place])[0]
        return e, np.arange(fit.n)


def _read(fit: Decomposition, find_left: Deferred, y: Array, span: slice) -> _Rows:
    U = find_left()
    if not fit.spare:
        return _Rows(U, np.broadcast_to(0.0, y.shape), np.zeros(len(U)), np.ones(len(U), bool))
    unexplained, room, full = outside_the_span(fit, U, np.vecdot(U, U), y, span)
    unexplained[full] = room[full] = 0.0
    return _Rows(U, unexplained, room, full)


def _filters(fit: Decomposition, lambdas: Array) -> Array:
    """Those of `LeaveOneOut`, as (kinds, 2, penalties, directions). See `_Basis`."""
    h, u, t = centred_shares(fit.mu, lambdas, fit.centre)
    kinds = [geometric(u, t, 2), *([residual_filters(h, u, t, 1)] if fit.spare else [])]
    return np.stack([kind.swapaxes(0, 1) for kind in kinds])


def _denominators(filters: Array, rows: _Rows) -> Array:
    """1 − leverage as a series: (2, penalties, rows)."""
    squares = rows.U**2
    series = along_rows(filters[-1], squares)
    if len(filters) > 1 and rows.full.any():
        series[..., rows.full] = along_rows(filters[0], squares[rows.full])
    series[0] += rows.room
    return series


def _saves_time(outputs: int, directions: int, penalties: int) -> bool:
    """From timings. Few penalties need as large a basis as they have filters."""
    if not directions or outputs < 8:
        return False
    repays_the_mixes = outputs * (directions + 150) >= 8000
    return repays_the_mixes and (penalties >= 40 or outputs > _ROTATED * directions)


def _basis(fit: Decomposition, lambdas: Array) -> _Basis | None:
    """None where a basis would save no time, or cost digits."""
    if not _saves_time(fit.outputs, len(fit.mu), len(lambdas)):
        return None
    filters, any_full = _filters(fit, lambdas), False
    least = _SMALLEST_DENOMINATOR * np.sqrt((filters[0, 0] ** 2).mean(axis=1, keepdims=True))
    for find_left, y, span in fit.numbered_rows(_ROWS_READ):
        rows = _read(fit, find_left, y, span)
        any_full |= bool(rows.full.any())
        if (along_rows(filters[0, 0], rows.U**2) + rows.room < least).any():
            return None
    if not any_full:
        filters = filters[-1:]

    # What must keep its digits is each filter times z, for every output whatever its unit.
    tiny = np.finfo(float).tiny
    size = np.abs(fit.z)
    size = (size / size.max(axis=0, initial=tiny)).max(axis=1, initial=tiny)
    listed = filters.reshape(-1, len(fit.mu)) * size
    mix, vectors = low_rank(listed, len(listed) - 1) or (np.eye(len(listed)), listed)
    mixes = np.pad(mix, ((0, 0), (0, 1))).reshape(*filters.shape[:3], -1)
    mixes[:, 0, :, -1] = 1.0
    return _Basis(
        filters, mixes.mT.copy(), np.pad(vectors, ((0, 1), (0, 0))), fit.z / size[:, None]
    )
