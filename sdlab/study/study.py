"""Everything that is measured for a fit, and the model that it points to."""

from dataclasses import dataclass

import numpy as np

from sdcore import RiskPath
from sdcore.checks import Array
from sdcore.validation.evidence import Comparison, Evidence, Student
from sdlab.progress import Progress, silent
from sdlab.settings import Settings
from sdlab.study.curves import Curves, CurveScores, measure
from sdlab.study.design import Design
from sdlab.study.fit import Fit
from sdlab.study.range_end import RangeEnd, find_range_end
from sdlab.study.scoring import residuals_of, score
from sdlab.study.shift import Shift, adapt
from sdlab.study.unseen import unseen_columns


@dataclass(frozen=True)
class Finalists:
    ridge: Student
    distilled: Student
    """The best distilled model, whether or not it is recommended."""
    comparison: Comparison


@dataclass(frozen=True, eq=False)
class Study:
    fit: Fit
    curves: Curves
    choice: Student
    """What the training rows recommend."""
    range_end: RangeEnd | None
    shift: Shift | None
    on_test_rows: Comparison | None
    """Of the two finalists, if rows are held out and none of them tunes."""

    @property
    def design(self) -> Design:
        return self.fit.design

    @property
    def evidence(self) -> Evidence:
        return self.curves.evidence

    @property
    def finalists(self) -> Finalists:
        """From the tuning rows if there are any, and else from the training rows."""
        return Finalists(*(self.shift or self.evidence).finalists())

    @property
    def recommended(self) -> Student:
        """With tuning rows, that of the best of the models that are averaged."""
        return self.shift.student(self.shift.race.team[0]) if self.shift else self.choice

    def score_of_choice(self, scores: CurveScores) -> float:
        """Among scores along λ, that of the model which the training rows recommend."""
        along = scores.distilled if self.choice.xi else scores.teacher
        return float(along[np.argmax(self.curves.lambdas == self.choice.lam)])

    def applied_xi(self, estimated: RiskPath) -> Array:
        """The weights that held-out rows score: the tuning rows' if any, else the estimate's."""
        return self.shift.evidence.path.xi if self.shift else estimated.xi


def penalties(fit: Fit, settings: Settings) -> Array:
    if settings.lambdas is not None:
        return np.array(settings.lambdas)
    if settings.lambda_range is not None:
        low, high = settings.lambda_range
        return fit.decomposition.lambda_grid((low, high))
    return fit.decomposition.lambda_grid()


def study_fit(fit: Fit, lambdas: Array, progress: Progress = silent, cores: bool = False) -> Study:
    design, curves = fit.design, measure(fit, lambdas, progress, cores)
    trained = Finalists(*curves.evidence.finalists())
    wins = trained.comparison.clear and not unseen_columns(design)
    choice = trained.distilled if wins else trained.ridge

    shift = on_test_rows = None
    if design.tune is not None:
        shift = adapt(fit, design.tune, lambdas, choice)
    else:
        on_test_rows = compare_on_test_rows(fit, trained.ridge, trained.distilled)
    range_end = find_range_end(fit, curves.evidence, progress)
    return Study(fit, curves, choice, range_end, shift, on_test_rows)


def compare_on_test_rows(fit: Fit, plain: Student, other: Student) -> Comparison | None:
    if (test := fit.design.test) is None:
        return None
    return score(fit.design, test, residuals_of(fit.scored_on(test), [plain, other])).compare(0, 1)
