"""What the kinds of advice on validation share: trying a scheme, and wording its figure."""

from typing import Any

from sdlab.study.judgement import EXACT
from sdlab.study.probes.trials import Change
from sdlab.tables.notes import quote
from sdlab.verdict.advice.advice import Advice, Case, Quoted

OBJECTION = "the rows depend on each other, so that figure may not hold for new rows"
TO_DECLINE = "If new rows will be like these, you can decline the advice on validation."
TREND_GAIN = 0.05
ALIKE = 0.05  # errors that differ by no more than this share are no reason for doubt


def switching_to(case: Case, scheme: dict[str, Any]) -> dict[str, Any]:
    """The changes that put `scheme` in the place of the one in use."""
    return scheme | {"ordered": False} if case.trials.settings.ordered else scheme


def try_scheme(case: Case, changes: dict[str, Any]) -> Change | None:
    """None also if the fit stays exact, since a column that leaks is then the fault to mend."""
    change = case.trials.compare(changes)
    if change is None:
        return None
    trial = change.after
    return change if trial.squared_errors.mean() > 100 * EXACT * trial.fit.target_variance else None


def differ(case: Case, usual: Quoted, other: Quoted) -> bool:
    before, after = map(case.study.design.target.shortfall, (usual.score, other.score))
    return abs(after - before) > ALIKE * before


def casts_doubt(case: Case, change: Change) -> bool:
    return differ(case, case.start, case.quoted(change))


def figure_under(case: Case, advice: Advice, scheme: dict[str, Any]) -> Quoted | None:
    """The figure of the advised model, if it is validated in that way."""
    changes = {name: value for name, value in advice.settings.items() if name != "subsample"}
    change = case.trials.compare(changes | scheme)
    return case.quoted(change) if change else None


def figures(case: Case, after: Quoted) -> str:
    """Such as "the typical error is 7.42, whereas leave-one-out gives 3.58"."""
    target, label = case.study.design.target, case.study.design.train.scheme.label
    return (
        f"the {target.score_name}{case.recommendation.on_training_rows} is {after.text(target)}, "
        f"whereas {label} gives {case.start.text(target)}"
    )


def on_validation(case: Case, text: str, changes: dict[str, Any], action: str) -> Advice:
    declining = switching_to(case, {"independent": True})
    return Advice(text, changes, action, OBJECTION, declining=declining)


def for_new_groups(
    case: Case, column: str, seen: str, even_if_alike: bool = False
) -> Advice | None:
    changes = switching_to(case, {"group": column})
    change = try_scheme(case, changes)
    if change is None or not (even_if_alike or casts_doubt(case, change)):
        return None
    rows = f"rows with a new {quote(column)}"
    text = f"{seen} If you will predict {rows}, {figures(case, case.quoted(change))}."
    return on_validation(case, text, changes, "Validate on new groups")


def for_later_rows(case: Case, column: str, seen: str) -> Advice | None:
    """With the trend in time, if forward validation clearly does better with it."""
    changes = switching_to(case, {"time": column})
    if (change := try_scheme(case, changes)) is None:
        return None
    how, trend = "", None
    if case.may_follow_trend(column):
        trend = case.trials.after(changes).compare({"trend": True})
    if trend and trend.helps(TREND_GAIN):
        changes, change = changes | {"trend": True}, Change(change.before, trend.after)
        how = ", and the model follows the trend in that column"
    if not casts_doubt(case, change):
        return None
    rows = f"rows with a later {quote(column)}"
    text = f"{seen} If you will predict {rows}{how}, {figures(case, case.quoted(change))}."
    return on_validation(case, text, changes, "Validate on later rows")
