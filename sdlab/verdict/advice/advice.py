"""A piece of advice, and what each kind of advice is given to work with."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from sdlab.study.columns import column_names
from sdlab.study.dependence import Errors
from sdlab.study.study import Study
from sdlab.study.trials import Change, Trial, Trials
from sdlab.study.units import Unit, find_unit
from sdlab.wording import percent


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


@dataclass(eq=False)
class Case:
    study: Study
    score: float
    """The figure in the verdict's headline."""
    trials: Trials
    found: list[Advice] = field(default_factory=list)
    """What the kinds before this one have advised."""

    @cached_property
    def errors(self) -> Errors | None:
        """None if a scheme already allows for rows that depend on each other."""
        return None if self.study.fit.settings.scheme else Errors.of(self.study)

    def may_follow_trend(self, column: str) -> bool:
        """Not if the user has left that column out, or if the second table lacks it."""
        table, test = self.trials.tables.main, self.study.design.test
        if column in column_names(table, self.trials.settings.drop):
            return False
        return test is None or test.table.has_column(column)

    @cached_property
    def unit(self) -> Unit | None:
        return find_unit(self.errors) if self.errors else None


def on_which_rows(case: Case, trial: Trial) -> str:
    """Empty if the trial's figure is like the one in the headline."""
    if trial.is_sample:
        return f" on a sample of {len(trial.fit.design.train):,} rows"
    return " on the training rows" if case.study.shift else ""


def effect(case: Case, change: Change) -> str:
    """Such as "takes the typical error from 3.72 to 2.56"."""
    target, before = case.study.design.target, change.before
    is_headline = before.fit is case.study.fit and case.study.shift is None
    old, new = (
        target.show(case.score if is_headline else before.score),
        target.show(change.after.score),
    )
    where = on_which_rows(case, change.after)
    if old == new:
        gain = f"removes {percent(change.gain)} of the {target.risk_name}"
        return f"{gain}, with the {target.score_name} still at {old}{where}"
    return f"takes the {target.score_name} from {old} to {new}{where}"
