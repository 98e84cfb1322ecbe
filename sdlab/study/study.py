"""What the training rows show: the curves along λ, and the model that they choose."""

from dataclasses import dataclass

import numpy as np

from sdcore import RiskPath
from sdcore.checks import Array
from sdcore.validation.evidence import Evidence, Student
from sdlab.progress import Progress, silent
from sdlab.settings import Settings
from sdlab.study.measuring.curves import Curves, CurveScores, measure
from sdlab.study.measuring.range_end import RangeEnd, find_range_end
from sdlab.study.measuring.sorted_rows import is_sorted_by_target
from sdlab.study.measuring.unseen import unseen_columns
from sdlab.study.preparing.design import Design
from sdlab.study.preparing.fit import Fit
from sdlab.study.schemes.time import FileOrder
from sdlab.tables.notes import listing, quote


@dataclass(frozen=True, eq=False)
class Study:
    fit: Fit
    curves: Curves
    choice: Student
    """The model that the training rows choose, by `winner`."""
    range_end: RangeEnd | None

    @property
    def design(self) -> Design:
        return self.fit.design

    @property
    def evidence(self) -> Evidence:
        return self.curves.evidence

    def score_of_choice(self, scores: CurveScores) -> float:
        """Among scores along λ, this is the score of the model that the training rows choose."""
        along = scores.distilled if self.choice.xi else scores.teacher
        return float(along[np.argmax(self.curves.lambdas == self.choice.lam)])

    def curves_through(self, lam: float) -> tuple[Curves, int]:
        """Curves that have this λ, and its place on them. Off the grid, that takes a new pass."""
        if (place := self.curves.place_of(lam)) is not None:
            return self.curves, place
        return measure(self.fit, np.array([lam])), 0


def winner(design: Design, path: RiskPath, best: Student) -> Student:
    """The rule for a win, for a study and for each trial of other settings.

    `best` is plain ridge, or a distilled model that beats it by more than luck can explain.
    """
    if best.xi and why_no_win_counts(design):
        return Student(float(path.lambdas[path.teacher_risk.argmin()]))
    return best


def why_no_win_counts(design: Design) -> str:
    """Completes "because", where distilling would only repair harm that the validation does."""
    if unseen := list(unseen_columns(design)):
        return f"most scored rows have a label in {listing(unseen)} that their fit has never seen"
    if is_validated_along_its_target(design):
        return f"the file is sorted by {quote(design.target.name)}, and validated in that order"
    return ""


def is_validated_along_its_target(design: Design) -> bool:
    return isinstance(design.train.scheme, FileOrder) and is_sorted_by_target(design)


def penalties(fit: Fit, settings: Settings) -> Array:
    if settings.lambdas is not None:
        return np.array(settings.lambdas)
    if settings.lambda_range is not None:
        low, high = settings.lambda_range
        return fit.decomposition.lambda_grid((low, high))
    return fit.decomposition.lambda_grid()


def study_fit(fit: Fit, lambdas: Array, progress: Progress = silent, cores: bool = False) -> Study:
    curves = measure(fit, lambdas, progress, cores)
    evidence = curves.evidence
    choice = winner(fit.design, evidence.path, evidence.recommend())
    return Study(fit, curves, choice, find_range_end(fit, evidence, progress))
