"""The small tables of a verdict: a few models side by side, in the user's terms."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sdcore.validation.evidence import Student
from sdlab.analysis.cautions import score_text
from sdlab.analysis.race import CANDIDATES
from sdlab.analysis.shift import Shift
from sdlab.analysis.study import Study
from sdlab.wording import number, percent


@dataclass(frozen=True)
class Entry:
    """`validated` and `tested` are typical errors, or accuracies."""

    name: str
    student: Student | None
    validated: float
    tested: float | None
    risk: float
    """In validation, on the scale that was fitted."""
    recommended: bool = False


def training_entries(study: Study, lam: float) -> list[Entry]:
    """The mean, the user's λ plain and distilled, and the best of each kind."""
    ridge, distilled, comparison = study.evidence.finalists()

    def entry(name: str, lam: float, distil: bool, recommended: bool = False) -> Entry:
        curves, at = study.curves_at(lam)
        validated, tested = (
            float((scores.distilled if distil else scores.teacher)[at]) if scores else None
            for scores in (curves.validated, None if study.shift else curves.tested)
        )
        student = Student(lam, float(curves.evidence.path.xi[at]) if distil else 0.0)
        risks = curves.evidence.fair_risk if distil else curves.evidence.path.teacher_risk
        return Entry(
            name,
            student,
            validated or 0.0,
            tested,
            float(risks[at]),
            recommended,
        )

    tested = study.curves.tested.mean if study.curves.tested and not study.shift else None
    return [
        Entry(
            baseline(study).capitalize(),
            None,
            study.curves.validated.mean,
            tested,
            study.evidence.against_mean.plain_risk,
        ),
        entry("Your λ", lam, False),
        entry("Your λ, distilled", lam, True),
        entry("Best ridge", ridge.lam, False, not comparison.clear),
        entry("Best distilled", distilled.lam, True, comparison.clear),
    ]


def race_entries(shift: Shift) -> list[Entry]:
    def entry(at: int, name: str, student: Student | None, recommended: bool) -> Entry:
        tested = float(shift.tested.plain[at]) if shift.tested else None
        return Entry(
            name,
            student,
            float(shift.validated.plain[at]),
            tested,
            float(shift.validated.risk[at]),
            recommended,
        )

    entries = [
        entry(at, CANDIDATES[name], shift.student(name), shift.team == (name,))
        for at, name in enumerate(shift.candidates)
    ]
    return entries + [entry(-1, "Average of the best three", None, True)] * shift.adapts


def baseline(study: Study) -> str:
    prepared = study.prepared
    if prepared.encoder.classes:
        return "the commonest class"
    if not prepared.decomposition.intercept:
        return "a logarithm of zero" if prepared.scale.is_log else "zero"
    return "the geometric mean" if prepared.scale.is_log else "the mean"


def off_by(risk: float) -> str:
    """The typical error of a logarithm, as a share of the value or, if large, as a factor."""
    factor = float(np.exp(min(risk**0.5, 50)))
    return percent(factor - 1) if factor < 2 else f"{number(factor, 2)}×"


def as_frame(study: Study, entries: list[Entry], race: bool = False) -> pd.DataFrame:
    """All cells are text. A tick marks what to use."""
    measure = "Accuracy" if study.prepared.encoder.classes else "Error"
    students = [entry.student for entry in entries]
    columns = {
        "Model": [entry.name + " ✓" * entry.recommended for entry in entries],
        "λ": [number(student.lam, 2) if student else "" for student in students],
        "ξ": [number(student.xi, 2) if student and student.xi else "" for student in students],
        "Tuning" if race else measure: [score_text(study, e.validated) for e in entries],
    }
    if study.prepared.scale.is_log:
        columns["Off by"] = [off_by(entry.risk) for entry in entries]
    if entries[0].tested is not None:
        columns["Held out"] = [score_text(study, entry.tested or 0.0) for entry in entries]
    return pd.DataFrame(columns).drop(columns=["λ", "ξ"] * race)
