"""Everything measured along λ for a prepared table, and the model to use."""

from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from sdcore import RiskPath, checks
from sdcore.checks import Array
from sdcore.threads import borrowed_threads
from sdcore.validation.estimates import effective_count, one_shot
from sdcore.validation.evidence import (
    ENDLESS,
    NEGLIGIBLE,
    TIE,
    Comparison,
    Evidence,
    Student,
    weigh_evidence,
)
from sdcore.validation.guards import GuardedPath, guarded_path
from sdlab.analysis.dependence import Dependence, find_dependence
from sdlab.analysis.prepared import PreparedTable, Progress, silent
from sdlab.analysis.scoring import absolute_errors, residuals_of, score
from sdlab.analysis.shift import Shift, tune_on
from sdlab.analysis.split import RowSet
from sdlab.errors import InputError
from sdlab.models.model import Model

T = TypeVar("T")

FLAT = 1e-3  # the share of the risk that may lie beyond an end that still counts as flat
EXACT = 1e-10  # a fit that leaves less than this share of the variance is exact
LUCK = 6  # over n: on pure noise, the best λ seldom removes more of the mean's risk than that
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
class PlainScores:
    """Along λ: the root mean squared error in the target's units or, for classes, the accuracy."""

    teacher: Array
    distilled: Array
    mean: float
    """Of the mean, or of the commonest class."""


@dataclass(frozen=True, eq=False)
class Curves:
    """What is measured at each λ of a grid."""

    evidence: Evidence
    """From the training rows, by their scheme of validation."""
    validated: PlainScores
    test: RiskPath | None
    tested: PlainScores | None


@dataclass(frozen=True, eq=False)
class Study:
    prepared: PreparedTable
    curves: Curves
    ridge: Student
    distilled: Student
    """The best candidate, whether or not it is recommended."""
    comparison: Comparison
    test_comparison: Comparison | None
    shift: Shift | None
    range_end: RangeEnd | None
    _kept: dict[str, tuple[object, Any]] = field(default_factory=dict, repr=False)

    @property
    def evidence(self) -> Evidence:
        return self.curves.evidence

    @property
    def lambdas(self) -> Array:
        return self.evidence.path.lambdas

    @property
    def accuracies(self) -> list[PlainScores]:
        """For classes: in validation, and on any held-out rows."""
        both = self.curves.validated, self.curves.tested
        return [scores for scores in both if scores and self.prepared.encoder.classes]

    @property
    def recommended(self) -> Student:
        """With tuning rows, that of the best of the models that are averaged."""
        if self.shift:
            return self.shift.student(self.shift.team[0])
        return self.evidence.recommend()

    @property
    def exact(self) -> bool:
        """Whether ridge leaves nothing unexplained, on the grid or beyond its end."""
        against, end = self.evidence.against_mean, self.range_end
        left = 1 - end.gain if end and not end.distilled else 1.0
        return left * against.distilled_risk <= EXACT * against.plain_risk

    @property
    def trained_risk(self) -> float:
        """In validation, of what the training rows recommend."""
        comparison = self.evidence.finalists()[2]
        return comparison.distilled_risk if comparison.clear else comparison.plain_risk

    @property
    def beats_the_mean(self) -> bool:
        """A paired test alone would be too timid, as the mean makes a few very large errors."""
        against, train = self.evidence.against_mean, self.prepared.train
        gain = against.plain_risk - self.trained_risk

        def past_luck(count: int) -> bool:
            return gain > against.plain_risk * max(min(LUCK / count, 0.75), TIE)

        if train.keys is None or train.in_time:
            return past_luck(against.independent)
        # A few large groups can agree on a gain. The factor is near Student's t for so few.
        agreed = gain > (2 + 5 / max(against.independent - 1, 1)) * against.error
        rows = effective_count(against.rows, train.weights, None)
        return past_luck(against.independent) or (agreed and past_luck(rows))

    @property
    def dependence(self) -> Dependence | None:
        """Signs that the rows depend on each other, if no scheme allows for that already."""
        if self.prepared.split.validation.kind != "rows":
            return None
        find = partial(find_dependence, self.prepared, self.evidence.recommend(), self.trained_risk)
        return self._latest("dependence", None, find)

    def oracle_accuracy(self) -> Array | None:
        """For classes, on the held-out rows, with each ξ chosen on those rows as in the paper."""
        prepared, test = self.prepared, self.curves.test
        if not (test and prepared.test and prepared.encoder.classes):
            return None
        students = [*map(Student, test.lambdas, test.xi)]
        residuals = residuals_of(prepared.scored_on(prepared.test), students)
        return score(prepared, prepared.test, residuals).plain

    def path(self, method: str) -> GuardedPath:
        if method == "loo":
            return self.evidence.path
        if (validation := self.prepared.split.validation).kind != "rows":
            raise InputError(
                f"GCV takes the rows as independent, so it cannot be combined with "
                f"{validation.label}. Estimate by validation (--method loo)."
            )
        return guarded_path(one_shot(self.prepared.decomposition, method), self.lambdas)

    def chosen_xi(self, method: str) -> Array:
        """The weights that held-out rows score: the tuning rows' if any, else the estimate's."""
        return self.shift.evidence.path.xi if self.shift else self.path(method).xi

    def curves_at(self, lam: float) -> tuple[Curves, int]:
        """Curves that pass through this λ, and its place on them."""
        found = np.flatnonzero(np.isclose(self.lambdas, checked_penalties(lam), rtol=1e-9, atol=0))
        if found.size:
            return self.curves, int(found[0])
        return self._latest("curves", lam, lambda: _measure(self.prepared, np.array([lam]))), 0

    def _latest(self, what: str, key: object, compute: Callable[[], T]) -> T:
        """`functools.cached_property` would make every visitor wait for one lock."""
        if what not in self._kept or self._kept[what][0] != key:
            self._kept[what] = key, compute()
        value: T = self._kept[what][1]
        return value

    def at(self, lam: float) -> tuple[Student, Comparison]:
        """What distilling a teacher with this λ gains, on rows that did not choose its ξ."""
        prepared = self.prepared
        if not (self.shift and prepared.tune):
            curves, index = self.curves_at(lam)
            student, comparison = curves.evidence.at(index)
            return Student(lam, student.xi), comparison
        student, comparison = weigh_evidence(prepared.scored_on(prepared.tune), lam).at(0)
        if self.shift.tested:
            comparison = _on_test_rows(prepared, Student(lam), student) or comparison
        return student, comparison

    def model(self, own: Student | None = None, calibrated: bool = True) -> Model:
        """The recommended model, or the user's `own`. Calibrating reads the rows twice."""
        prepared, student = self.prepared, own or self.recommended
        if self.shift and not own:
            return prepared.model(
                student, self.shift.linear, self.shift.errors if calibrated else None
            )
        if not calibrated:
            return prepared.model(student)
        source = (
            prepared.scored_on(prepared.tune) if prepared.tune else prepared.validation_source()
        )
        return prepared.model(student, errors=absolute_errors(residuals_of(source, [student])))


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
    grid = checked_penalties(prepared.decomposition.lambda_grid() if lambdas is None else lambdas)
    curves, shift = _measure(prepared, grid, progress, alone), None
    if prepared.tune:
        shift = tune_on(prepared, prepared.tune, grid, curves.evidence.recommend(), progress)
    ridge, distilled, comparison = (shift or curves.evidence).finalists()
    on_test = None if shift else _on_test_rows(prepared, ridge, distilled)

    # A win over a ridge that the range has cut short may be no win, so the ridge is checked first.
    trained = curves.evidence.finalists()
    end = _range_end(prepared, grid, trained[0], progress)
    if trained[2].clear and not (end and end.too_short):
        end = _range_end(prepared, grid, trained[1], progress)
    return Study(prepared, curves, ridge, distilled, comparison, on_test, shift, end)


def _measure(
    prepared: PreparedTable, grid: Array, progress: Progress = silent, alone: bool = False
) -> Curves:
    source = prepared.validation_source(progress)
    with borrowed_threads() if alone else nullcontext(1) as workers:
        evidence = weigh_evidence(source, grid, workers)
    xi, endless = evidence.path.xi, ENDLESS * source.centre
    by_row = bool(prepared.encoder.classes) or prepared.scale.is_log

    def plain(values: Array, rows: RowSet) -> PlainScores:
        mean = _commonest_share(prepared, rows) if prepared.encoder.classes else values[-1]
        return PlainScores(values[: len(grid)], values[len(grid) : -1], float(mean))

    def everyone(xi: Array) -> list[Student]:
        return [*map(Student, grid), *map(Student, grid, xi), Student(endless)]

    risks = evidence.path.teacher_risk, evidence.fair_risk, [evidence.against_mean.plain_risk]
    validated = np.sqrt(np.concatenate(risks))
    if by_row:
        validated = score(prepared, prepared.train, residuals_of(source, everyone(xi))).plain
    if prepared.test is None:
        return Curves(evidence, plain(validated, prepared.train), None, None)

    if prepared.tune:
        xi = prepared.scored_on(prepared.tune).path(grid).xi
    scoring = prepared.scored_on(prepared.test, progress, "Scoring")
    whole = scoring.path(np.append(grid, endless))
    test = RiskPath(grid, whole.teacher_risk[:-1], whole.slope[:-1], whole.discrepancy[:-1])
    tested = np.sqrt(np.concatenate([test.teacher_risk, test.risk_at(xi), whole.teacher_risk[-1:]]))
    if by_row:
        tested = score(prepared, prepared.test, residuals_of(scoring, everyone(xi))).plain
    return Curves(evidence, plain(validated, prepared.train), test, plain(tested, prepared.test))


def _commonest_share(prepared: PreparedTable, rows: RowSet) -> float:
    """The accuracy of always naming the commonest class of the training rows."""
    trained, own = (
        prepared.encoder.target(each.table, each.index) for each in (prepared.train, rows)
    )
    commonest = np.bincount(trained, prepared.train.weights).argmax()
    return float(np.average(own == commonest, weights=rows.weights))


def _on_test_rows(prepared: PreparedTable, plain: Student, other: Student) -> Comparison | None:
    if prepared.test is None:
        return None
    residuals = residuals_of(prepared.scored_on(prepared.test), [plain, other])
    return score(prepared, prepared.test, residuals).compare(0, 1)


def _range_end(
    prepared: PreparedTable, grid: Array, used: Student, progress: Progress
) -> RangeEnd | None:
    """Look ten decades past the end, to tell a flat end from a range that is too short."""
    ends = (used.lam == grid.min(), -1), (used.lam == grid.max(), 1)
    steps = np.ravel([sign * np.arange(0, 10.5, 0.5) for at_end, sign in ends if at_end])
    if not steps.size:
        return None
    source = prepared.validation_source(progress, "Looking past the range")
    beyond = guarded_path(source, used.lam * 10.0**steps)
    risk = beyond.distilled_risk if used.xi else beyond.teacher_risk
    scale = max(risk[0], NEGLIGIBLE * prepared.target_variance)
    enough = int(np.argmax(risk - risk.min() <= FLAT / 2 * scale))
    gain, low = float((risk[0] - risk.min()) / scale), steps[max(enough, 1)] < 0
    if grid.min() == grid.max() and gain <= FLAT:
        return None
    return RangeEnd(bool(used.xi), bool(low), float(beyond.lambdas[enough]), gain)
