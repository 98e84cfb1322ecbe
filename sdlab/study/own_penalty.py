"""What distilling does for a teacher with the user's own λ."""

from dataclasses import dataclass

import numpy as np

from sdcore.validation.evidence import Comparison, Student, weigh_evidence
from sdlab.study.curves import Curves, measure
from sdlab.study.study import Study, compare_on_test_rows


@dataclass(frozen=True, eq=False)
class OwnPenalty:
    student: Student
    """Its ξ is from the tuning rows if there are any, and else from the training rows."""
    comparison: Comparison
    """With its teacher, on rows that did not choose that ξ."""
    curves: Curves
    place: int
    """Of this λ on those curves."""


def curves_through(study: Study, lam: float) -> tuple[Curves, int]:
    """Curves that have this λ, and its place on them. Off the grid, that takes a new pass."""
    if (place := study.curves.place_of(lam)) is not None:
        return study.curves, place
    return measure(study.fit, np.array([lam])), 0


def at_penalty(study: Study, lam: float) -> OwnPenalty:
    curves, place = curves_through(study, lam)
    if study.shift is None or study.design.tune is None:
        student, comparison = curves.evidence.at(place)
        return OwnPenalty(Student(lam, student.xi), comparison, curves, place)
    student, comparison = weigh_evidence(study.fit.scored_on(study.design.tune), lam).at(0)
    if study.shift.tested:
        comparison = compare_on_test_rows(study.fit, Student(lam), student) or comparison
    return OwnPenalty(student, comparison, curves, place)
