"""How a model performs in the form in which it is saved."""

from dataclasses import dataclass

import numpy as np

from sdcore.checks import Array
from sdlab.models.targets import Classes, Target
from sdlab.study.measuring.outcomes import Outcomes
from sdlab.study.measuring.ranking import Ranking, rank
from sdlab.study.preparing.design import Design
from sdlab.study.preparing.rows import Rows


@dataclass(frozen=True)
class Figures:
    """A model's figures on one set of rows."""

    score: float
    mean_score: float
    """The score of predicting the training rows' mean, or their commonest class."""
    ranking: Ranking | None = None
    """How well it ranks the rare class, if there is one."""

    def is_no_better_than_the_mean(self, target: Target) -> bool:
        if self.ranking:
            return self.ranking.auc <= 0.5
        return not target.is_worse(self.mean_score, self.score)


@dataclass(frozen=True, eq=False)
class Performance:
    validated: Figures
    """The figures on the rows that chose the model, each scored by a fit that did not see it."""
    tested: Figures | None
    classes: Classes | None = None
    """A classifier's target, with its calibration."""
    rare: int | None = None
    widening: float = 1.0
    """The factor by which an amount's intervals are widened, where its errors change with time."""


def score_of_the_mean(design: Design, rows: Rows) -> float:
    """The typical error, on those rows, of always predicting the training rows' mean."""
    mean = np.average(design.values(design.train), weights=design.train.weights)
    return float(np.sqrt(np.average((design.values(rows) - mean) ** 2, weights=rows.weights)))


def class_figures(target: Classes, outcomes: Outcomes, rare: int | None) -> Figures:
    values, weights = outcomes.seen.values, outcomes.seen.weights
    commonest = float(np.average(values == target.commonest, weights=weights))
    ranking = None
    if rare is not None:
        ranking = rank(probabilities(target, outcomes)[:, rare], values == rare, weights)
    return Figures(outcomes.score(target), commonest, ranking)


def probabilities(target: Classes, outcomes: Outcomes) -> Array:
    """(rows, classes)"""
    return target.expected(target.outputs_of(outcomes.seen))
