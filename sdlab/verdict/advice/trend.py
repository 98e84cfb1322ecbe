"""Keep the column of times as a feature, if forward validation does better with it."""

from sdlab.tables.notes import quote
from sdlab.verdict.advice.advice import Advice, Case, effect
from sdlab.verdict.advice.validation import TREND_GAIN


def advise(case: Case) -> Advice | None:
    trials = case.trials
    if trials.settings.time is None:
        return None
    column = trials.tables.main.column(trials.settings.time).name
    if column in trials.fit.design.plan.features or not case.may_follow_trend(column):
        return None
    change = case.helpful(f"a trend in {quote(column)}", {"trend": True}, TREND_GAIN)
    if change is None:
        return None
    text = (
        f"The target has a trend in {quote(column)}. Keeping that column as a feature "
        f"{effect(case, change)}."
    )
    objection = "it does better if it follows the trend"
    return Advice(text, {"trend": True}, "Follow the trend", objection)
