"""How the recommended model performs in the form in which it is saved.

For an amount, that is read off the curves. A classifier is saved with probabilities and predicts
the likeliest class, which need not be the one with the highest score, so it is scored again.
"""

from dataclasses import dataclass, replace

import numpy as np

from sdcore.checks import Array
from sdlab.models.targets import Classes, Target
from sdlab.study.final_model import calibrated, widening
from sdlab.study.outcomes import Outcomes, calibration_outcomes, outcomes_on_test_rows
from sdlab.study.ranking import Ranking, rank, rare_class
from sdlab.study.rows import Rows
from sdlab.study.study import Study


@dataclass(frozen=True)
class Figures:
    """On one set of rows."""

    score: float
    mean_score: float
    """Of predicting the training rows' mean, or their commonest class."""
    ranking: Ranking | None = None
    """Of the rare class, if there is one."""

    def is_no_better_than_the_mean(self, target: Target) -> bool:
        if self.ranking:
            return self.ranking.auc <= 0.5
        return not target.is_worse(self.mean_score, self.score)


@dataclass(frozen=True, eq=False)
class Performance:
    validated: Figures
    """On the training rows or, if there are tuning rows, within those."""
    tested: Figures | None
    classes: Classes | None = None
    """A classifier's target, with its calibration."""
    rare: int | None = None
    widening: float = 1.0
    """Of an amount's intervals, where its errors change with time."""


def performance_of(study: Study) -> Performance:
    target = study.design.target
    if isinstance(target, Classes):
        return _of_a_classifier(study, target)
    performance = _of_an_amount(study)
    if not study.design.train.scheme.held_out_are_new:
        return performance
    return replace(performance, widening=widening(calibration_outcomes(study)))


def _of_an_amount(study: Study) -> Performance:
    design, curves, shift = study.design, study.curves, study.shift
    target = design.target
    if shift:
        validated = Figures(
            float(shift.race.validated.scores[-1]), _mean_score(study, shift.race.rows)
        )
        if not (shift.tested and design.test):
            return Performance(validated, None)
        tested = Figures(float(shift.tested.scores[-1]), _mean_score(study, design.test))
        return Performance(validated, tested)

    baseline_is_the_mean = target.score_follows_from_risk and study.fit.decomposition.intercept
    mean_score = (
        curves.validated.baseline if baseline_is_the_mean else _mean_score(study, design.train)
    )
    validated = Figures(study.score_of_choice(curves.validated), mean_score)
    if not (curves.held_out and design.test):
        return Performance(validated, None)
    tested = Figures(study.score_of_choice(curves.held_out.scores), _mean_score(study, design.test))
    return Performance(validated, tested)


def _mean_score(study: Study, rows: Rows) -> float:
    design, weights = study.design, rows.weights
    mean = np.average(design.values(design.train), weights=design.train.weights)
    return float(np.sqrt(np.average((design.values(rows) - mean) ** 2, weights=weights)))


def _of_a_classifier(study: Study, plain: Classes) -> Performance:
    design, in_validation = study.design, calibration_outcomes(study)
    target = calibrated(plain, in_validation)
    accuracy = in_validation.score(target)
    if study.shift:  # a calibration would flatter itself on the few rows that it was fitted to
        accuracy = float(study.shift.race.validated.scores[-1])
    trained = study.score_of_choice(study.curves.validated) if study.shift else accuracy
    rare = rare_class(design.values(design.train), design.train.weights, trained)

    def figures(outcomes: Outcomes) -> Figures:
        values, weights = outcomes.seen.values, outcomes.seen.weights
        commonest = float(np.average(values == target.commonest, weights=weights))
        ranking = None
        if rare is not None:
            ranking = rank(probabilities(target, outcomes)[:, rare], values == rare, weights)
        return Figures(outcomes.score(target), commonest, ranking)

    is_tested = study.shift is None or study.shift.tested is not None
    on_test_rows = outcomes_on_test_rows(study) if is_tested else None
    tested = figures(on_test_rows) if on_test_rows else None
    return Performance(replace(figures(in_validation), score=accuracy), tested, target, rare)


def probabilities(target: Classes, outcomes: Outcomes) -> Array:
    """(rows, classes). Where no row could calibrate them, all classes are as likely."""
    outputs = target.outputs_of(outcomes.seen)
    if target.calibration is None:
        return np.full_like(outputs, 1 / len(target.labels))
    return target.calibration.probabilities(outputs)
