"""One model's results, row by row, on rows that it was not fitted to."""

from dataclasses import dataclass, replace

import numpy as np

from sdcore.checks import Array
from sdcore.validation.estimates import RowSource
from sdcore.validation.evidence import Student
from sdlab.models.targets import OutOfSample, Target
from sdlab.study.fit import Fit
from sdlab.study.rows import Rows
from sdlab.study.scoring import Residuals, linear_residuals, residuals_of, without_features
from sdlab.study.study import Study

_KEPT_CELLS = 4_000_000  # of more rows times outputs, evenly spaced rows are kept


@dataclass(frozen=True, eq=False)
class Outcomes:
    rows: Rows
    seen: OutOfSample

    def predictions(self, target: Target) -> np.ndarray:
        return target.predictions(target.outputs_of(self.seen))

    def losses(self, target: Target) -> Array:
        return target.losses(self.predictions(target), self.seen.values)

    def score(self, target: Target) -> float:
        weights = np.ones(len(self.rows)) if self.seen.weights is None else self.seen.weights
        return float(target.score(self.losses(target) @ weights, float(weights.sum())))


def validation_outcomes(fit: Fit, student: Student) -> Outcomes:
    """On the training rows, by their scheme."""
    return _student_outcomes(fit, fit.design.train, fit.validation(), student)


def held_out_outcomes(fit: Fit, rows: Rows, student: Student) -> Outcomes:
    return _student_outcomes(fit, rows, fit.scored_on(rows), student)


def calibration_outcomes(study: Study, own: Student | None = None) -> Outcomes:
    """On the rows most like those to come: the tuning rows, or else the training rows.

    They are of the recommended model, unless the user's `own` is given.
    """
    fit, tune = study.fit, study.design.tune
    if study.shift and own is None:
        race = study.shift.race
        return _with_final_intercept(fit, race.rows, race.residuals)
    student = own or study.choice
    return held_out_outcomes(fit, tune, student) if tune else validation_outcomes(fit, student)


def outcomes_on_test_rows(study: Study) -> Outcomes | None:
    """Of the recommended model, on the held-out rows that did no tuning."""
    fit, test = study.fit, study.design.test
    if test is None:
        return None
    if study.shift is None:
        return held_out_outcomes(fit, test, study.choice)
    blocks = linear_residuals(fit, test, [study.shift.linear])
    rows, residuals = _gathered(fit, test, blocks, models=1)
    return _with_final_intercept(fit, rows, residuals[0])


def _student_outcomes(fit: Fit, rows: Rows, source: RowSource, student: Student) -> Outcomes:
    blocks = residuals_of(source, [student, without_features(source)])
    rows, (residuals, without) = _gathered(fit, rows, blocks, models=2)
    values = fit.design.values(rows)
    intercepts = np.subtract(fit.design.target.outputs(values), without, out=without)
    seen = OutOfSample(values, residuals, intercepts, fit.decomposition.y_mean, rows.weights)
    return Outcomes(rows, seen)


def _with_final_intercept(fit: Fit, rows: Rows, residuals: Array) -> Outcomes:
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
