"""What is measured on the held-out rows that do no tuning."""

from dataclasses import dataclass

import numpy as np

from sdcore import RiskPath
from sdcore.checks import Array
from sdcore.validation.evidence import Comparison, Student
from sdlab.progress import Progress, silent
from sdlab.study.measuring.curves import CurveScores
from sdlab.study.measuring.scoring import residuals_of, score, without_features
from sdlab.study.preparing.fit import Fit


@dataclass(frozen=True, eq=False)
class HeldOut:
    path: RiskPath
    """Its own ξ is an oracle's."""
    xi: Array
    """The weights that are scored, which were chosen without these rows."""
    scores: CurveScores

    @property
    def distilled_risk(self) -> Array:
        return self.path.risk_at(self.xi)


def on_held_out_rows(
    fit: Fit, lambdas: Array, xi: Array, progress: Progress = silent
) -> HeldOut | None:
    design, rows = fit.design, fit.design.test
    if rows is None:
        return None
    source = fit.scored_on(rows, progress, "Scoring")
    baseline = without_features(source)
    whole = source.path(np.append(lambdas, baseline.lam))
    path = RiskPath(lambdas, whole.teacher_risk[:-1], whole.slope[:-1], whole.discrepancy[:-1])
    if design.target.score_follows_from_risk:
        risks = np.concatenate([path.teacher_risk, path.risk_at(xi), whole.teacher_risk[-1:]])
        scores = design.target.score(risks, 1.0)
    else:
        students = [*map(Student, lambdas), *map(Student, lambdas, xi), baseline]
        scores = score(design, rows, residuals_of(source, students), baseline=-1).scores
    return HeldOut(path, xi, CurveScores.of(scores))


def compare_on_held_out_rows(fit: Fit, plain: Student, other: Student) -> Comparison | None:
    if (test := fit.design.test) is None:
        return None
    return score(fit.design, test, residuals_of(fit.scored_on(test), [plain, other])).compare(0, 1)
