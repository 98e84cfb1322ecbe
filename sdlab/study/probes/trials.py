"""Quick runs of other settings on the same table, and fair comparisons between them."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self, TypeVar

import numpy as np

from sdcore.checks import Array
from sdcore.fitting.grids import log_grid
from sdcore.validation.evidence import Comparison, Student, choose
from sdlab.errors import InputError
from sdlab.models.registry import KINDS
from sdlab.progress import Progress
from sdlab.settings import Settings, Step
from sdlab.study.measuring.outcomes import Outcomes, calibrated, validation_outcomes
from sdlab.study.measuring.scoring import Losses
from sdlab.study.preparing.fit import Fit
from sdlab.study.preparing.reading import Tables
from sdlab.study.runner import Runner
from sdlab.study.schemes import scheme_for
from sdlab.study.steps import fit_of
from sdlab.study.study import Study, penalties, winner
from sdlab.wording import share_of

T = TypeVar("T")

_LINEAR_CELLS = 1_000_000  # of the design of a trial of a straight line
_LINEAR_ROWS = (1500, 20_000)
_COARSE = 3  # penalties to a decade, on a sample
_TRIMMED = 0.02
_LARGE_GAIN = 0.5

Changes = Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class Trial:
    fit: Fit
    student: Student
    outcomes: Outcomes
    score: float
    """In validation, and in the user's terms."""
    is_sample: bool

    @classmethod
    def of(cls, fit: Fit, student: Student, is_sample: bool = False) -> Self:
        outcomes = validation_outcomes(fit, student)
        score = outcomes.score(calibrated(fit.design.target, outcomes))
        return cls(fit, student, outcomes, score, is_sample)

    @property
    def squared_errors(self) -> Array:
        """Of each row, on the scale that is fitted."""
        return np.asarray((self.outcomes.seen.residuals**2).sum(axis=1))

    @cached_property
    def losses(self) -> Array:
        """Of each row, in the user's terms."""
        return self.outcomes.losses(calibrated(self.fit.design.target, self.outcomes))


@dataclass(frozen=True, eq=False)
class Change:
    """Two trials under the same scheme, compared on the rows that both score."""

    before: Trial
    after: Trial

    def _paired(self, before: Array, after: Array) -> Losses:
        rows = self.before.outcomes.rows
        _, first, second = np.intersect1d(
            rows.index, self.after.outcomes.rows.index, assume_unique=True, return_indices=True
        )
        if not len(first):
            return Losses(np.zeros((2, 1)), np.ones(1), 0, 1)
        losses = np.array([before[first], after[second]])
        return Losses.of(rows.take(first), [(losses, slice(None))])

    @cached_property
    def in_units(self) -> Comparison:
        return self._paired(self.before.losses, self.after.losses).compare(0, 1)

    @cached_property
    def _risks(self) -> Losses:
        """On the scale that both fit. If they fit different scales, in the target's units."""
        before, after = self.before, self.after
        if type(before.fit.design.target) is not type(after.fit.design.target):
            return self._paired(before.losses, after.losses)
        return self._paired(before.squared_errors, after.squared_errors)

    @property
    def gain(self) -> float:
        """The share of the risk that the change removes."""
        return _share_gained(self._risks.compare(0, 1))

    def helps(self, share: float) -> bool:
        """Whether it clearly removes that share of the risk, and does no harm to the score."""
        risks = self._risks
        if self.gain < share or self.in_units.gain < 0:
            return False
        # A few huge gains make the standard error huge too. They must not hide a gain on all rows.
        others = risks.without_largest_gains(_TRIMMED).compare(0, 1)
        return risks.compare(0, 1).clear or (others.clear and _share_gained(others) >= _LARGE_GAIN)


def _share_gained(comparison: Comparison) -> float:
    return share_of(comparison.gain, comparison.plain_risk)


@dataclass(frozen=True)
class _KeepsPlans(Runner):
    """Planning reads every row of the table, and most trials leave the plan as it is."""

    plans: dict[Hashable, Any] = field(default_factory=dict)

    def step(self, name: str, key: Hashable, compute: Callable[[], T]) -> T:
        if name != "plan":
            return compute()
        if key not in self.plans:
            self.plans[key] = compute()
        plan: T = self.plans[key]
        return plan


@dataclass(frozen=True, eq=False)
class Trials:
    """Runs changes of `settings`. No trial looks at a held-out row."""

    tables: Tables
    settings: Settings
    fit: Fit
    student: Student
    """These two are what `settings` give, on `training_rows` rows or on a sample of them."""
    training_rows: int
    runner: Runner
    _done: dict[Settings, Trial] = field(default_factory=dict)

    @classmethod
    def for_study(
        cls, study: Study, tables: Tables, settings: Settings, progress: Progress
    ) -> Self:
        settings = settings.up_to(Step.CURVES)
        plans: dict[Hashable, Any] = {
            (tables.main, settings.up_to(Step.COLUMNS)): study.design.plan
        }
        runner = _KeepsPlans(lambda share, _: progress(share, "Trying other settings"), plans=plans)
        tables = replace(tables, test_file=None)
        return cls(tables, settings, study.fit, study.choice, len(study.design.train), runner)

    def after(self, changes: Changes) -> Self:
        """For further changes on top of these, which must have been run."""
        trial = self.run(changes)
        assert trial is not None
        settings = self.settings.changed(**changes).up_to(Step.CURVES)
        return replace(self, settings=settings, fit=trial.fit, student=trial.student)

    def run(self, changes: Changes, rows: int | None = None) -> Trial | None:
        """On at most `rows` rows; by default, on as many as are quick. None if they are refused."""
        try:
            settings = self.settings.changed(**changes).up_to(Step.CURVES)
            rows = rows or self._quick_rows(settings)
            is_sample = rows < self.training_rows
            if is_sample:
                settings = settings.changed(subsample=rows)
            if settings not in self._done:
                self._done[settings] = self._run(settings, is_sample)
            return self._done[settings]
        except InputError:
            return None

    def as_it_is(self) -> Trial:
        """`fit` and `student`, on all the rows that the fit has."""
        settings = self.settings.changed(subsample=self.fit.settings.subsample)
        if settings not in self._done:
            self._done[settings] = Trial.of(self.fit, self.student)
        return self._done[settings]

    def compare(self, changes: Changes, on_all_rows: bool = False) -> Change | None:
        """The settings as they are, against the changed ones, on the same rows."""
        after = self.run(changes, self.training_rows if on_all_rows else None)
        if after is None:
            return None
        before = self.run({}, len(after.fit.design.train)) if after.is_sample else self.as_it_is()
        return Change(before, after) if before else None

    def _quick_rows(self, settings: Settings) -> int:
        kind, scheme = KINDS[settings.model_kind], scheme_for(settings)
        if kind.uses_kernel:
            return scheme.kernel_trial_rows
        if kind.added_columns:
            return scheme.flexible_trial_rows
        return int(np.clip(_LINEAR_CELLS // len(self.fit.design.encoder.names), *_LINEAR_ROWS))

    def _run(self, settings: Settings, is_sample: bool) -> Trial:
        fit = self.fit
        if settings.up_to(Step.FIT) != fit.settings:
            fit = fit_of(self.tables, settings.changed(tune_rows=0), self.runner)
        lambdas = penalties(fit, settings)
        if is_sample and settings.lambdas is None:
            lambdas = log_grid(lambdas[0], lambdas[-1], _COARSE)
        path, best = choose(fit.validation(), lambdas)
        return Trial.of(fit, winner(fit.design, path, best), is_sample)
