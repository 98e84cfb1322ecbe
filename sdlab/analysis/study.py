"""Everything measured along λ for a fitted table, and the model to use."""

from contextlib import nullcontext
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sdcore import RiskPath, checks
from sdcore.checks import Array
from sdcore.estimates import one_shot
from sdcore.evidence import NEGLIGIBLE, Comparison, Evidence, Student, weigh_evidence
from sdcore.threads import borrowed_threads
from sdlab.analysis.prepared import PreparedTable, Progress, silent
from sdlab.analysis.scoring import accuracy, compare
from sdlab.analysis.shift import Shift, tune_on
from sdlab.errors import InputError

FLAT = 1e-3  # the share of the risk that may lie beyond an end that still counts as flat
PENALTY_LIMITS = (1e-30, 1e30)
MOST_PENALTIES = 2000


@dataclass(frozen=True)
class RangeEnd:
    """The best λ, for ridge or the distilled model, is the smallest or the largest tried."""

    distilled: bool
    low: bool
    better_lam: float
    gain: float
    """The share of the risk that `better_lam`, beyond that end, would remove."""

    @property
    def too_short(self) -> bool:
        return self.gain > FLAT


@dataclass(frozen=True, eq=False)
class Study:
    prepared: PreparedTable
    evidence: Evidence
    """By leave-one-out, on which the verdict rests whatever curve is shown."""
    ridge: Student
    distilled: Student
    """The best candidate, whether or not it is recommended."""
    comparison: Comparison
    test: RiskPath | None
    test_comparison: Comparison | None
    shift: Shift | None
    range_end: RangeEnd | None
    accuracies: dict[str, Array]
    """For classes: teacher and student along λ, by "leave-one-out" and on "held-out rows"."""

    @property
    def lambdas(self) -> Array:
        return self.evidence.path.lambdas

    @property
    def recommended(self) -> Student:
        return self.distilled if self.comparison.clear else self.ridge

    def path(self, method: str) -> RiskPath:
        if method == "loo":
            return self.evidence.path
        return one_shot(self.prepared.decomposition, method).path(self.lambdas)

    def chosen_xi(self, method: str) -> Array:
        """The weights that held-out rows score: the tuning rows' if any, else the estimate's."""
        return self.shift.evidence.path.xi if self.shift else self.path(method).xi

    def at(self, lam: float) -> tuple[Student, Comparison]:
        """What distilling a teacher with this λ gains, on rows that did not choose its ξ."""
        prepared, evidence = self.prepared, self.shift.evidence if self.shift else self.evidence
        found = np.flatnonzero(np.isclose(self.lambdas, checked_penalties(lam), rtol=1e-9, atol=0))
        if not found.size:
            source = (
                prepared.scored_on(prepared.tune) if prepared.tune else prepared.leave_one_out()
            )
            evidence = weigh_evidence(source, lam)
        i = int(found[0]) if found.size else 0
        student = Student(lam, float(evidence.path.xi[i]))
        if self.shift and self.shift.scored_apart and prepared.test:
            return student, compare(prepared.scored_on(prepared.test), Student(lam), student)
        return evidence.at(i)


def checked_penalties(lambdas: ArrayLike) -> Array:
    values, (low, high) = np.atleast_1d(checks.as_floats(lambdas, "lambdas")), PENALTY_LIMITS
    if not ((values >= low) & (values <= high)).all() or not 0 < values.size <= MOST_PENALTIES:
        raise InputError(
            f"Each λ must be a positive number from {low:g} to {high:g}, and there can be "
            f"1 to {MOST_PENALTIES:,} of them (--lam, --lambdas)."
        )
    return values


def study_of(
    prepared: PreparedTable,
    lambdas: ArrayLike | None = None,
    progress: Progress = silent,
    alone: bool = False,
) -> Study:
    """`alone` says that no other work needs BLAS's threads, so blocks of rows may have them."""
    if lambdas is None:
        lambdas = prepared.decomposition.lambda_grid()
    grid = checked_penalties(lambdas)
    with borrowed_threads() if alone else nullcontext(1) as workers:
        evidence = weigh_evidence(prepared.leave_one_out(progress, "Leave-one-out"), grid, workers)
    path = evidence.path

    scoring = prepared.scored_on(prepared.test, progress, "Scoring") if prepared.test else None
    test = scoring.path(grid) if scoring else None
    scored = (scoring, test) if scoring and test else None
    shift = tune_on(prepared, prepared.tune, grid, scored, progress) if prepared.tune else None
    if shift:
        ridge, distilled, comparison = shift.ridge, shift.distilled, shift.comparison
    else:
        ridge, distilled, comparison = evidence.finalists()
    on_test = compare(scoring, ridge, distilled) if scoring and not shift else None

    accuracies = {}
    if prepared.encoder.classes:
        xi = shift.evidence.path.xi if shift else path.xi
        for name, source, rows, weights in (
            (
                "leave-one-out",
                prepared.leave_one_out(progress, "Accuracy"),
                prepared.train,
                path.xi,
            ),
            ("held-out rows", scoring, prepared.test, xi),
        ):
            if source and rows:
                labels = prepared.encoder.target(rows.table, rows.index)
                accuracies[name] = accuracy(source, grid, weights, labels)

    # A win over a ridge that the range has cut short may be no win, so the ridge is checked first.
    end = _range_end(prepared, grid, ridge, progress)
    if comparison.clear and not (end and end.too_short):
        end = _range_end(prepared, grid, distilled, progress)
    return Study(
        prepared, evidence, ridge, distilled, comparison, test, on_test, shift, end, accuracies
    )


def _range_end(
    prepared: PreparedTable, grid: Array, used: Student, progress: Progress
) -> RangeEnd | None:
    """Look ten decades past the end, to tell a flat end from a range that is too short."""
    if grid.min() < used.lam < grid.max() or grid.min() == grid.max():
        return None
    low = used.lam == grid.min()
    stage = "Looking past the range"
    source = (
        prepared.scored_on(prepared.tune)
        if prepared.tune
        else prepared.leave_one_out(progress, stage)
    )
    beyond = source.path(used.lam * np.logspace(0, -10 if low else 10, 21))
    risk = beyond.distilled_risk if used.xi else beyond.teacher_risk
    scale = max(risk[0], NEGLIGIBLE * prepared.target_variance)
    enough = int(np.argmax(risk - risk.min() <= FLAT / 2 * scale))
    gain = float((risk[0] - risk.min()) / scale)
    return RangeEnd(bool(used.xi), bool(low), float(beyond.lambdas[enough]), gain)
