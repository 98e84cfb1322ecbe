"""Row-by-row results of particular models: risks, errors in the user's terms, and comparisons."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from sdcore.checks import Array, Index
from sdcore.validation.estimates import RowSource, effective_count
from sdcore.validation.evidence import Comparison, Student, UnitSums, standard_error
from sdlab.analysis.prepared import PreparedTable
from sdlab.analysis.split import RowSet

Residuals = Iterable[tuple[Array, Index | slice]]
"""Blocks of (models, outputs, rows), with no weights, each with the places of its rows."""


@dataclass(frozen=True, eq=False)
class Scores:
    """One value for each of several models, all on the same rows."""

    risk: Array
    plain: Array
    """In the user's terms: the root mean squared error in the target's units, or the accuracy."""
    _sums: Array
    _weights: Array
    _rows: int
    _independent: int

    def compare(self, simpler: int, other: int) -> Comparison:
        risks = float(self.risk[simpler]), float(self.risk[other])
        weights = self._weights / self._weights.sum()
        sums = (self._sums[simpler] - self._sums[other]) / self._weights.sum()
        deviations = sums - weights * sums.sum()
        error = float(standard_error(deviations @ deviations, len(weights), 1))
        return Comparison(*risks, error, self._rows, self._independent)


def residuals_of(source: RowSource, students: Sequence[Student]) -> Residuals:
    lambdas, place = np.unique([student.lam for student in students], return_inverse=True)
    xi = np.array([student.xi for student in students])[:, None, None]
    for find, rows in source.deferred(lambdas, 1, source.centre):
        e = find()[place]
        residuals = e[:, 0] - xi * e[:, 1]
        yield residuals if source.roots is None else residuals / source.roots[rows], rows


def predictions(
    prepared: PreparedTable, rows: RowSet, blocks: Residuals
) -> Iterator[tuple[Array, np.ndarray, np.ndarray, Index | slice]]:
    """For each block: its residuals, what each model says, the truth, and the rows' places.

    What is said is a number in the target's units, or the index of a class.
    """
    targets, scale = prepared.encoder.target(rows.table, rows.index), prepared.scale
    for residuals, at in blocks:
        truth = targets[at]
        if prepared.encoder.classes:
            one_hot = truth == np.arange(residuals.shape[1])[:, None]
            said = (one_hot - residuals).argmax(axis=1)
        else:
            said = scale.back(scale.forward(truth) - residuals[:, 0])
        yield residuals, said, truth, at


def score(prepared: PreparedTable, rows: RowSet, blocks: Residuals) -> Scores:
    units, weights = rows.units, rows.weights
    pool = UnitSums(np.arange(len(rows)) if units is None else units)
    classes, count, plain = bool(prepared.encoder.classes), 0, np.zeros(())
    for residuals, said, truth, at in predictions(prepared, rows, blocks):
        own = np.ones(len(truth)) if weights is None else weights[at]
        pool.add((residuals**2).sum(axis=1) * own, own, at)
        plain = plain + (said == truth if classes else (said - truth) ** 2) @ own
        count += len(truth)
    sums, totals = pool.result()
    plain = plain / totals.sum()
    independent = effective_count(count, weights, None if rows.in_time else units)
    risk = sums.sum(axis=1) / totals.sum()
    return Scores(risk, plain if classes else np.sqrt(plain), sums, totals, count, independent)


def absolute_errors(blocks: Residuals) -> Array:
    """Of the first model's first output."""
    return np.concatenate([np.abs(residuals[0, 0]) for residuals, _ in blocks])
