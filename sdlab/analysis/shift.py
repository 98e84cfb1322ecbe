"""Tuning λ and ξ on a few labelled rows from where the model will be used."""

from dataclasses import dataclass

import numpy as np

from sdcore import RiskPath
from sdcore.checks import Array
from sdcore.estimates import Holdout
from sdcore.evidence import Comparison, Evidence, Student, weigh_evidence
from sdlab.analysis.prepared import PreparedTable, Progress
from sdlab.analysis.scoring import compare, students_at
from sdlab.analysis.split import FEWEST_SCORING_ROWS, RowSet

REDRAWS = 30
_MOST_REDRAWN_ROWS = 1000  # with more, the choice of rows hardly matters


@dataclass(frozen=True, eq=False)
class Shift:
    evidence: Evidence
    """From the tuning rows."""
    ridge: Student
    distilled: Student
    comparison: Comparison
    scored_apart: bool
    """Whether rows that did no tuning made the comparison. If not, it is cross-fitted."""
    redrawn: tuple[float, float] | None
    """The mean risks of ridge and the distilled model over other choices of tuning rows."""


def _tuned(path: RiskPath) -> tuple[int, int]:
    return int(path.teacher_risk.argmin()), int(path.distilled_risk.argmin())


def tune_on(
    prepared: PreparedTable,
    tune: RowSet,
    lambdas: Array,
    scored: tuple[Holdout, RiskPath] | None,
    progress: Progress,
) -> Shift:
    """`scored` is the source and the path of `prepared.test`, if there are such rows."""
    evidence = weigh_evidence(prepared.scored_on(tune), lambdas)
    path, scoring = evidence.path, prepared.test
    if scoring is None or scored is None or len(scoring) < FEWEST_SCORING_ROWS:
        return Shift(evidence, *evidence.finalists(), False, None)

    source, test = scored
    students = students_at(path, *_tuned(path))
    comparison = compare(source, *students)
    redrawn = None
    if len(tune) <= _MOST_REDRAWN_ROWS:
        held = RowSet(tune.table, np.union1d(tune.index, scoring.index))
        total = len(tune) * _moments(path) + len(scoring) * _moments(test)
        risks_by_draw = []
        for draw in range(REDRAWS):
            progress(draw / REDRAWS, "Trying other tuning rows")
            rows = held.sample(len(tune), prepared.split.seed + 1 + draw)
            own = prepared.scored_on(rows).path(lambdas)
            rest = RiskPath(lambdas, *(total - len(tune) * _moments(own)) / len(scoring))
            ridge, best = _tuned(own)
            risks_by_draw.append((rest.teacher_risk[ridge], rest.risk_at(own.xi)[best]))
        means = np.mean(risks_by_draw, axis=0)
        redrawn = float(means[0]), float(means[1])
    return Shift(evidence, *students, comparison, True, redrawn)


def _moments(path: RiskPath) -> Array:
    return np.array([path.teacher_risk, path.slope, path.discrepancy])
