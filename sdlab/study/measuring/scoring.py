"""The one place where models are scored: from their residuals to risks, scores and comparisons."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from math import ceil
from typing import Self

import numpy as np

from sdcore.checks import Array, Index
from sdcore.validation.estimates import RowSource
from sdcore.validation.evidence import ENDLESS, Comparison, Student, UnitSums, standard_error
from sdlab.study.preparing.design import Design
from sdlab.study.preparing.fit import Fit, Linear
from sdlab.study.preparing.rows import Rows

Residuals = Iterable[tuple[Array, Index | slice]]
"""Blocks of (models, outputs, rows), with no weights, each with the places of its rows."""

_MEDIAN_CELLS = 2_000_000  # of more rows times models, a median is taken over evenly spaced rows


@dataclass(frozen=True, eq=False)
class Losses:
    """Of several models on the same rows, summed over each set of rows that are not independent."""

    sums: Array
    """(models, sets)"""
    weights: Array
    """(sets,)"""
    rows: int
    independent: int

    @classmethod
    def of(cls, rows: Rows, blocks: Iterable[tuple[Array, Index | slice]]) -> Self:
        """From blocks of (models, rows), each with the places of its rows among `rows`."""
        units, weights, count = rows.units, _weights_of(rows), 0
        pool = UnitSums(np.arange(len(rows)) if units is None else units)
        for losses, places in blocks:
            pool.add(losses * weights[places], weights[places], places)
            count += losses.shape[-1]
        return cls(*pool.result(), count, rows.independent_count(count))

    @property
    def means(self) -> Array:
        return np.asarray(self.sums.sum(axis=1) / self.weights.sum())

    def without_largest_gains(self, share: float) -> Self:
        """Without that share of the sets, at least one, on which the second model gains most."""
        count = len(self.weights)
        kept = np.argsort(self.sums[0] - self.sums[1])[: max(1, count - ceil(share * count))]
        return replace(self, sums=self.sums[:, kept], weights=self.weights[kept])

    def compare(self, simpler: int, other: int) -> Comparison:
        total = self.weights.sum()
        gains = (self.sums[simpler] - self.sums[other]) / total
        deviations = gains - self.weights / total * gains.sum()
        error = float(standard_error(deviations @ deviations, len(self.weights), 1))
        means = self.means
        return Comparison(
            float(means[simpler]), float(means[other]), error, self.rows, self.independent
        )


@dataclass(frozen=True, eq=False)
class Scores:
    """One value for each of several models, all on the same rows."""

    risks: Losses
    """On the scale that is fitted."""
    scores: Array
    """In the user's terms: the typical error in the target's units, or the accuracy."""
    misses: Array | None = None
    """The median miss as a share of the true value, if the target `fits_proportions`."""

    @property
    def risk(self) -> Array:
        return self.risks.means

    def miss(self, place: int) -> float | None:
        return None if self.misses is None else float(self.misses[place])

    def compare(self, simpler: int, other: int) -> Comparison:
        return self.risks.compare(simpler, other)


def score(design: Design, rows: Rows, blocks: Residuals, baseline: int | None = None) -> Scores:
    """`baseline` is the place, if any, of the model that has only its intercept."""
    target, values, weights = design.target, design.values(rows), _weights_of(rows)
    total_loss, misses = np.zeros(()), _Misses(weights)

    def squared_errors() -> Iterable[tuple[Array, Index | slice]]:
        nonlocal total_loss
        for residuals, places in blocks:
            predicted = target.predictions(target.outputs(values[places]) - residuals.mT)
            if baseline is not None:
                predicted[baseline] = target.baseline(predicted[baseline])
            total_loss = total_loss + target.losses(predicted, values[places]) @ weights[places]
            if target.fits_proportions:
                misses.add(residuals[:, 0], places)
            yield (residuals**2).sum(axis=1), places

    risks = Losses.of(rows, squared_errors())
    return Scores(risks, target.score(total_loss, float(risks.weights.sum())), misses.medians())


class _Misses:
    """Gathers the residuals of logarithms, as shares by which a prediction misses the truth."""

    def __init__(self, weights: Array) -> None:
        self._weights = weights
        self._kept: list[tuple[Array, Array]] = []

    def add(self, residuals: Array, places: Index | slice) -> None:
        stride = ceil(len(self._weights) * len(residuals) / _MEDIAN_CELLS)
        shares = np.abs(np.expm1(np.minimum(-residuals[:, ::stride], 50.0)))
        self._kept.append((shares, self._weights[places][::stride]))

    def medians(self) -> Array | None:
        if not self._kept:
            return None
        shares, weights = map(np.hstack, zip(*self._kept, strict=True))
        return np.array(
            [np.quantile(own, 0.5, weights=weights, method="inverted_cdf") for own in shares]
        )


def without_features(source: RowSource) -> Student:
    """A penalty so large that only the intercept is left."""
    return Student(ENDLESS * source.centre)


def residuals_of(source: RowSource, students: Sequence[Student]) -> Residuals:
    lambdas, place = np.unique([student.lam for student in students], return_inverse=True)
    xi = np.array([student.xi for student in students])[:, None, None]
    for find, rows in source.deferred(lambdas, 1, source.centre):
        e = find()[place]
        yield unweighted(source, e[:, 0] - xi * e[:, 1], rows), rows


def unweighted(source: RowSource, residuals: Array, rows: Index | slice) -> Array:
    """A source multiplies each residual by the root of its row's weight."""
    return residuals if source.roots is None else residuals / source.roots[rows]


def linear_residuals(fit: Fit, rows: Rows, models: Sequence[Linear]) -> Residuals:
    start = 0
    for X, y in fit.scored_on(rows).blocks():
        residuals = np.array([(y - X @ weights - intercept).T for weights, intercept in models])
        yield residuals, slice(start, start + len(y))
        start += len(y)


def _weights_of(rows: Rows) -> Array:
    weights = rows.weights
    return np.broadcast_to(1.0, len(rows)) if weights is None else weights
