"""Any source of residuals, in memory that does not grow with penalties × outputs × directions."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from operator import itemgetter
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from sdcore import checks
from sdcore.checks import Array, Index
from sdcore.fitting.decomposition import OutputMap
from sdcore.path import RiskPath
from sdcore.validation.estimates import TERM_PAIRS, Block, OneShotSource

_SMALL_CELLS = 40_000


class ManyOutputs(OneShotSource):
    """The same numbers as `source` gives, from a few penalties at a time."""

    def __init__(self, source: OneShotSource) -> None:
        super().__init__(source.fit)
        self.source, self.roots, self.units = source, source.roots, source.units
        self.units_are_groups = source.units_are_groups

    def with_outputs(self, change: OutputMap) -> Self:
        return type(self)(self.source.with_outputs(change))

    def deferred(self, lambdas: Array, order: int, centre: Array | float) -> Iterator[Block]:
        return self.source.deferred(lambdas, order, centre)

    def path(self, lambdas: ArrayLike) -> RiskPath:
        penalties, source = checks.vector(lambdas, "lambdas"), self._summed
        parts = [source.moments(few, 1, self.centre) for few in _in_batches(penalties, source)]
        return RiskPath.from_moments(penalties, np.concatenate(parts))

    def row_products(self, lambdas: Array) -> Iterator[Block]:
        source = self._summed
        batches = _in_batches(lambdas, source)
        if len(batches) == 1:
            yield from source.row_products(lambdas)
            return
        products, rows = zip(
            *(in_row_order(source.row_products(few)) for few in batches), strict=True
        )
        joined = np.concatenate(products, axis=1)
        for start in range(0, len(rows[0]), size := 1 + _SMALL_CELLS // (3 * len(lambdas))):
            yield joined[..., start : start + size].copy, rows[0][start : start + size]

    @cached_property
    def _summed(self) -> OneShotSource:
        """A sum over outputs depends on YYᵀ alone, which n rotated columns of Y keep."""
        if self.fit.outputs <= self.fit.n:
            return self.source
        rotation = np.linalg.qr(self.fit.targets.T).Q
        return self.source.with_outputs(lambda values: values @ rotation)

    def output_moments(self, lambdas: Array) -> Array:
        """Each output's mean e₀², e₀e₁ and e₁², as (3, penalties, outputs)."""
        means = []
        for few in _in_batches(lambdas, self.source):
            totals, count = np.zeros((3, len(few), self.fit.outputs)), 0
            for e in self.residuals(few, 1, self.centre):
                totals += [np.vecdot(e[:, j], e[:, k]) for j, k in TERM_PAIRS]
                count += e.shape[-1]
            means.append(totals / count)
        return np.concatenate(means, axis=1)

    def paired_residuals(self, lambdas: Array, outputs: Index) -> tuple[Array, Index]:
        """e₀ and e₁ of each listed output at its own λ, as (2, pairs, rows); and those rows."""
        e = np.zeros(0)
        for lam in np.unique(lambdas):
            pairs = np.flatnonzero(lambdas == lam)
            part = self.source.with_outputs(itemgetter((..., outputs[pairs])))
            values, rows = in_row_order(part.deferred(np.array([lam]), 1, self.centre))
            if not e.size:
                e = np.empty((2, len(outputs), len(rows)))
            e[:, pairs] = values[0]
        return e, rows

    def student_residuals(self, lam: Array | float, xi: Array | float) -> tuple[Array, Index]:
        """Labels less validation predictions, as (rows, outputs) with no weights; and those rows.

        λ and ξ are one number, or one for each output.
        """
        outputs = np.arange(self.fit.outputs)
        (teacher, step), rows = self.paired_residuals(np.broadcast_to(lam, len(outputs)), outputs)
        residuals = teacher.T - xi * step.T
        return residuals if self.roots is None else residuals / self.roots[rows, None], rows


def _in_batches(lambdas: Array, source: OneShotSource) -> list[Array]:
    """So few that their filters, applied to every output, take no more memory than U does."""
    fit = source.fit
    filters = max(fit.n, _SMALL_CELLS // (1 + len(fit.mu)))
    size = max(1, filters // (2 * fit.outputs))
    return np.array_split(lambdas, -(-len(lambdas) // size))


def in_row_order(blocks: Iterable[Block]) -> tuple[Array, Index]:
    """The blocks joined along their last axis, and their rows, rising.

    A row that several folds score comes once for each, in the order of those folds.
    """
    parts = [(find(), np.r_[rows]) for find, rows in blocks]
    values, rows = (np.concatenate(each, axis=-1) for each in zip(*parts, strict=True))
    order = np.argsort(rows, kind="stable")
    return values[..., order], rows[order]
