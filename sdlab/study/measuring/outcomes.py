"""One model's results, row by row, on rows that it was not fitted to."""

from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from sdcore.checks import Array
from sdcore.validation.estimates import RowSource
from sdcore.validation.evidence import Student
from sdlab.models.targets import OutOfSample, Target
from sdlab.study.measuring.scoring import (
    Residuals,
    linear_residuals,
    residuals_of,
    without_features,
)
from sdlab.study.preparing.fit import Fit, Linear
from sdlab.study.preparing.rows import Rows

AnyTarget = TypeVar("AnyTarget", bound=Target)

_KEPT_CELLS = 4_000_000  # of more rows times outputs, evenly spaced rows are kept


@dataclass(frozen=True, eq=False)
class Outcomes:
    rows: Rows
    seen: OutOfSample

    @property
    def widening(self) -> float:
        """The factor by which intervals are wider than these errors alone would make them."""
        return self.rows.scheme.widening(self.rows.keys, np.abs(self.seen.residuals[:, 0]))

    def predictions(self, target: Target) -> np.ndarray:
        return target.predictions(target.outputs_of(self.seen))

    def losses(self, target: Target) -> Array:
        return target.losses(self.predictions(target), self.seen.values)

    def score(self, target: Target) -> float:
        weights = np.ones(len(self.rows)) if self.seen.weights is None else self.seen.weights
        return float(target.score(self.losses(target) @ weights, float(weights.sum())))


def validation_outcomes(fit: Fit, student: Student) -> Outcomes:
    """The outcomes on the training rows, by their scheme of validation."""
    return _student_outcomes(fit, fit.design.train, fit.validation(), student)


def held_out_outcomes(fit: Fit, rows: Rows, student: Student) -> Outcomes:
    return _student_outcomes(fit, rows, fit.scored_on(rows), student)


def linear_outcomes(fit: Fit, rows: Rows, linear: Linear) -> Outcomes:
    """The outcomes of a model that is no single student, such as an average of several."""
    rows, residuals = _gathered(fit, rows, linear_residuals(fit, rows, [linear]), models=1)
    return outcomes_from(fit, rows, residuals[0])


def calibrated(target: AnyTarget, outcomes: Outcomes) -> AnyTarget:
    """The target, with the intervals or the probabilities that those outcomes give it."""
    return target.calibrated(outcomes.seen, outcomes.widening)


def _student_outcomes(fit: Fit, rows: Rows, source: RowSource, student: Student) -> Outcomes:
    blocks = residuals_of(source, [student, without_features(source)])
    rows, (residuals, without) = _gathered(fit, rows, blocks, models=2)
    values = fit.design.values(rows)
    intercepts = np.subtract(fit.design.target.outputs(values), without, out=without)
    seen = OutOfSample(values, residuals, intercepts, fit.decomposition.y_mean, rows.weights)
    return Outcomes(rows, seen)


def outcomes_from(fit: Fit, rows: Rows, residuals: Array) -> Outcomes:
    """`residuals` are (rows, outputs), and come from fits on all the training rows."""
    final = fit.decomposition.y_mean
    intercepts = np.broadcast_to(final, residuals.shape)
    seen = OutOfSample(fit.design.values(rows), residuals, intercepts, final, rows.weights)
    return Outcomes(rows, seen)


def _gathered(fit: Fit, rows: Rows, blocks: Residuals, models: int) -> tuple[Rows, Array]:
    """The rows that the blocks score, and their residuals as (models, rows, outputs)."""
    outputs = len(fit.decomposition.y_mean)
    stride = -(-len(rows) * outputs // _KEPT_CELLS)
    kept_rows = replace(rows, index=rows.index[::stride])
    residuals = np.empty((models, len(kept_rows), outputs))
    is_scored = np.zeros(len(kept_rows), bool)
    for block, own in blocks:
        places = np.arange(*own.indices(len(rows))) if isinstance(own, slice) else own
        is_kept = places % stride == 0
        kept_places = places[is_kept] // stride
        residuals[:, kept_places] = block[..., is_kept].mT
        is_scored[kept_places] = True
    if is_scored.all():  # on a long table, a copy would be most of the memory in use
        return kept_rows, residuals
    return kept_rows.take(is_scored), residuals[:, is_scored]
