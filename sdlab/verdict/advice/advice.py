"""A piece of advice, and what each kind of advice is given to work with."""

from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property
from typing import Any

from sdcore.validation.evidence import TIE
from sdlab.models.targets import Target
from sdlab.recommendation import Automatic
from sdlab.study.preparing.columns import left_out_columns
from sdlab.study.probes.dependence import Errors
from sdlab.study.probes.trials import Change, Trials
from sdlab.study.probes.units import Unit, find_unit
from sdlab.study.study import Study
from sdlab.wording import percent

NEAR_MISS = 0.1  # of the risk; a smaller gain that could be chance is not worth its figures


@dataclass(frozen=True)
class Advice:
    """A change of settings that has been run on this table."""

    text: str
    """What was seen, with the figure before and after."""
    settings: dict[str, Any]
    """The keywords to change."""
    action: str = field(repr=False)
    """A few words for a button."""
    objection: str = field(repr=False)
    """Completes "…, but" in the headline."""
    gain: float = field(default=0.0, repr=False)
    """The share of the risk that it removes, where it has to be ranked against a rival."""
    declining: dict[str, Any] = field(default_factory=dict, repr=False)
    """For advice on validation, the keywords that say that new rows will be like these."""


@dataclass(frozen=True)
class Quoted:
    """The figure that the headline gives under some settings, or an estimate of that figure."""

    score: float
    sample: int | None = None
    """The number of rows behind an estimate."""

    def brief(self, target: Target) -> str:
        return f"about {target.show(self.score)}" if self.sample else target.show(self.score)

    def text(self, target: Target) -> str:
        if self.sample:
            return f"{self.brief(target)} (an estimate from {self.sample:,} rows)"
        return self.brief(target)


class Outcome(Enum):
    HELPS = auto()
    COULD_BE_CHANCE = auto()
    """The gain is large enough to advise, but does not pass the test of luck."""
    ONLY_ON_A_SAMPLE = auto()
    """It beats ridge on the same sample, but not the ridge that has all the rows."""
    TOO_LITTLE = auto()
    NO_BETTER = auto()

    @classmethod
    def of(cls, change: Change, share: float) -> "Outcome":
        """`share` is the part of the risk that the change must remove to be advised."""
        if change.helps(share):
            return cls.HELPS
        if change.gain < TIE or change.in_units.gain < 0:
            return cls.NO_BETTER
        return cls.TOO_LITTLE if change.gain < max(share, NEAR_MISS) else cls.COULD_BE_CHANCE


@dataclass(frozen=True)
class Attempt:
    """A change to the model that has been run on this table, and how it came out."""

    what: str
    """Such as "the flexible model". It is the subject of `effect`."""
    effect: str
    settings: dict[str, Any]
    gain: float
    outcome: Outcome

    @property
    def is_near_miss(self) -> bool:
        return self.outcome is Outcome.COULD_BE_CHANCE


@dataclass(eq=False)
class Case:
    recommendation: Automatic
    trials: Trials
    found: list[Advice] = field(default_factory=list)
    """What the kinds before this one have advised."""
    attempts: list[Attempt] = field(default_factory=list)
    after_advice: Quoted | None = None
    """The figure once the first advice is taken, if `trials` include that advice."""

    @property
    def study(self) -> Study:
        return self.recommendation.study

    def record(self, what: str, settings: dict[str, Any], change: Change, outcome: Outcome) -> bool:
        """Note how a trial came out, and say whether it is worth advising."""
        self.attempts.append(Attempt(what, effect(self, change), settings, change.gain, outcome))
        return outcome is Outcome.HELPS

    def helpful(self, what: str, changes: dict[str, Any], share: float) -> Change | None:
        """Try the changes and record that. Gives them only if they clearly remove that share."""
        change = self.trials.compare(changes)
        if change and self.record(what, changes, change, Outcome.of(change, share)):
            return change
        return None

    @property
    def start(self) -> Quoted:
        """The figure that any change is measured from."""
        if self.after_advice:
            return self.after_advice
        in_headline = self.recommendation.training_score
        return Quoted(self.trials.as_it_is().score if in_headline is None else in_headline)

    def quoted(self, change: Change) -> Quoted:
        """The figure after the change. From a sample, it is `start` changed in proportion."""
        before, after, target = change.before, change.after, self.study.design.target
        if not after.is_sample:
            return Quoted(after.score)
        old, new, start = map(target.shortfall, (before.score, after.score, self.start.score))
        estimate = target.shortfall(new * start / old if old and start else new)
        return Quoted(max(estimate, 0.0), len(after.fit.design.train))

    @cached_property
    def errors(self) -> Errors | None:
        """None if the user has said how the rows belong together, or that they do not."""
        return None if self.study.fit.settings.scheme else Errors.of(self.study)

    def may_follow_trend(self, column: str) -> bool:
        """Not if the user has left that column out, or if the second table lacks it."""
        table, test = self.trials.tables.main, self.study.design.test
        if column in left_out_columns(table, self.trials.settings):
            return False
        return test is None or test.table.has_column(column)

    @cached_property
    def unit(self) -> Unit | None:
        return find_unit(self.errors) if self.errors else None


def effect(case: Case, change: Change) -> str:
    """Such as "takes the typical error from 3.72 to 2.56"."""
    target, before, after = case.study.design.target, case.start, case.quoted(change)
    measure, old = target.score_name + case.recommendation.on_training_rows, before.brief(target)
    if target.show(before.score) != target.show(after.score):
        return f"takes the {measure} from {old} to {after.text(target)}"
    if change.gain < TIE:
        return f"leaves the {measure} at {after.text(target)}"
    gain = f"removes {percent(change.gain)} of the {target.risk_name}"
    return f"{gain}, with the {measure} still at {after.text(target)}"
