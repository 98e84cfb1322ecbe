"""What the kinds of advice on validation share: trying a scheme, and wording its figure."""

from typing import Any

from sdlab.study.judgement import EXACT
from sdlab.study.trials import Trial
from sdlab.tables.notes import quote
from sdlab.verdict.advice.advice import Advice, Case, on_which_rows

OBJECTION = "the rows depend on each other, so that figure may not hold for new rows"
TREND_GAIN = 0.05


def switching_to(case: Case, scheme: dict[str, Any]) -> dict[str, Any]:
    """The changes that put `scheme` in the place of the one in use."""
    return scheme | {"ordered": False} if case.trials.settings.ordered else scheme


def try_scheme(case: Case, changes: dict[str, Any]) -> Trial | None:
    """None also if the fit stays exact, since a column that leaks is then the fault to mend."""
    trial = case.trials.run(changes)
    if trial is None or trial.squared_errors.mean() <= 100 * EXACT * trial.fit.target_variance:
        return None
    return trial


def figures(case: Case, trial: Trial) -> str:
    """Such as "the typical error is 7.42, whereas leave-one-out gives 3.58"."""
    study = case.study
    target, label = study.design.target, study.design.train.scheme.label
    before = case.score if study.shift is None else case.trials.as_it_is().score
    return (
        f"the {target.score_name} is {target.show(trial.score)}{on_which_rows(case, trial)}, "
        f"whereas {label} gives {target.show(before)}"
    )


def for_new_groups(case: Case, column: str, seen: str) -> Advice | None:
    changes = switching_to(case, {"group": column})
    if (trial := try_scheme(case, changes)) is None:
        return None
    text = f"{seen} If you will predict rows with a new {quote(column)}, {figures(case, trial)}."
    return Advice(text, changes, "Validate on new groups", OBJECTION)


def for_later_rows(case: Case, column: str, seen: str) -> Advice | None:
    """With the trend in time, if forward validation clearly does better with it."""
    changes = switching_to(case, {"time": column})
    if (trial := try_scheme(case, changes)) is None:
        return None
    how, trend = "", None
    if case.may_follow_trend(column):
        trend = case.trials.after(changes).compare({"trend": True})
    if trend and trend.helps(TREND_GAIN):
        changes, trial = changes | {"trend": True}, trend.after
        how = ", and the model follows the trend in that column"
    rows = f"rows with a later {quote(column)}"
    text = f"{seen} If you will predict {rows}{how}, {figures(case, trial)}."
    return Advice(text, changes, "Validate on later rows", OBJECTION)
