"""The small table of a verdict: a few models side by side, in the user's terms."""

from dataclasses import dataclass, replace

import pandas as pd

from sdcore.validation.evidence import Student
from sdlab.study.curves import Curves, CurveScores
from sdlab.study.own_penalty import OwnPenalty, curves_through
from sdlab.study.performance import Performance
from sdlab.study.race import CANDIDATES
from sdlab.study.shift import Shift
from sdlab.study.study import Study
from sdlab.wording import number

OWN_NAMES = ("Your λ", "Your λ, distilled")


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


def entries_of(study: Study, own: OwnPenalty) -> list[Entry]:
    return _race_entries(study.shift) if study.shift else _training_entries(study, own)


def _training_entries(study: Study, own: OwnPenalty) -> list[Entry]:
    """The mean, the user's λ plain and distilled, and the best of each kind."""
    curves, finalists, distils = study.curves, study.finalists, bool(study.choice.xi)
    baseline = Entry(
        name=baseline_name(study).capitalize(),
        student=None,
        validated=curves.validated.baseline,
        tested=curves.held_out.scores.baseline if curves.held_out else None,
        risk=study.evidence.against_mean.plain_risk,
    )
    ridge = _entry("Best ridge", *curves_through(study, finalists.ridge.lam), False)
    distilled = _entry("Best distilled", *curves_through(study, finalists.distilled.lam), True)
    return [
        baseline,
        _entry(OWN_NAMES[0], own.curves, own.place, False),
        _entry(OWN_NAMES[1], own.curves, own.place, True),
        replace(ridge, recommended=not distils),
        replace(distilled, recommended=distils),
    ]


def _entry(name: str, curves: Curves, place: int, distilled: bool) -> Entry:
    def score(scores: CurveScores) -> float:
        return float((scores.distilled if distilled else scores.teacher)[place])

    evidence = curves.evidence
    student, _ = evidence.at(place)
    return Entry(
        name=name,
        student=student if distilled else Student(student.lam),
        validated=score(curves.validated),
        tested=score(curves.held_out.scores) if curves.held_out else None,
        risk=float((evidence.fair_risk if distilled else evidence.path.teacher_risk)[place]),
    )


def _race_entries(shift: Shift) -> list[Entry]:
    def entry(place: int, name: str, student: Student | None, recommended: bool) -> Entry:
        return Entry(
            name=name,
            student=student,
            validated=float(shift.race.validated.scores[place]),
            tested=float(shift.tested.scores[place]) if shift.tested else None,
            risk=float(shift.race.validated.risk[place]),
            recommended=recommended,
        )

    entries = [
        entry(place, CANDIDATES[name], shift.student(name), shift.race.team == (name,))
        for place, name in enumerate(shift.race.candidates)
    ]
    if shift.adapts:
        entries.append(entry(-1, "Average of the best three", None, True))
    return entries


def baseline_name(study: Study) -> str:
    return study.design.target.baseline_name(study.fit.decomposition.intercept)


def as_saved(entries: list[Entry], performance: Performance) -> list[Entry]:
    """A classifier is saved with probabilities, so the tick goes to a row of its own."""
    if performance.classes is None:
        return entries
    chosen = next(entry for entry in entries if entry.recommended)
    saved = replace(
        chosen,
        name=f"{chosen.name}, calibrated",
        validated=performance.validated.score,
        tested=performance.tested.score if performance.tested else None,
    )
    return [*(replace(entry, recommended=False) for entry in entries), saved]


def as_frame(study: Study, entries: list[Entry]) -> pd.DataFrame:
    """All cells are text. A tick marks the model that is saved."""
    target, students = study.design.target, [entry.student for entry in entries]
    columns = {"Model": [f"{e.name} ✓" if e.recommended else e.name for e in entries]}
    if study.shift is None:
        columns["λ"] = [number(each.lam, 2) if each else "" for each in students]
        columns["ξ"] = [number(each.xi, 2) if each and each.xi else "" for each in students]
    heading = "Tuning" if study.shift else target.measure.capitalize()
    columns[heading] = [target.show(entry.validated) for entry in entries]
    if target.off_by(entries[0].risk):
        columns["Off by"] = [target.off_by(entry.risk) for entry in entries]
    if entries[0].tested is not None:
        columns["Held out"] = [target.show(entry.tested or 0.0) for entry in entries]
    return pd.DataFrame(columns)


def legend(study: Study) -> str:
    """What the table's numbers are."""
    target = study.design.target
    if study.shift is None:
        where = f", by {study.fit.validation_label}."
    elif study.shift.tested:
        where = ": by validation within the tuning rows, and on the other held-out rows."
    else:
        where = ", within the tuning rows. Too few are left to check it, so it is optimistic."
    return f"{target.score_meaning}{where} {target.choice_note}".strip()
