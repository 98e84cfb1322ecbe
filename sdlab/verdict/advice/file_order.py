"""A caution if neighbours in the file are related, and no column says why.

It is no advice, since a file that is merely listed by some label has such neighbours too.
"""

from dataclasses import replace

from sdlab.study.probes import panels
from sdlab.study.probes.dependence import Errors, cost_of_the_order
from sdlab.study.schemes.time import FileOrder
from sdlab.verdict.advice import curved
from sdlab.verdict.advice.advice import Advice, Case
from sdlab.verdict.advice.validation import casts_doubt, figure_under, figures, try_scheme
from sdlab.verdict.question import Question

GIVEN_AWAY = 2.0  # where errors do not agree, the file's order must raise the risk by this factor
WORSE_THAN_SHUFFLED = 1.1  # the factor on the risk of the same folds on shuffled rows
IN_ORDER = {"ordered": True}


def caution(case: Case) -> Question | None:
    errors = case.errors
    if errors is None or not (sign := _sign(errors)):
        return None
    if _is_sorted_by_a_feature(errors) and curved.advise(replace(case, attempts=[])):
        return None  # a straight line through a curve leaves such errors too
    change = try_scheme(case, IN_ORDER)
    if change is None or not casts_doubt(case, change):
        return None
    if cost_of_the_order(change.after.fit) < WORSE_THAN_SHUFFLED:
        return None
    text = (
        f"Neighbouring rows of the file {sign}. If new rows will follow on from the end of the "
        f"file, {figures(case, case.quoted(change))}. Say whether they will follow on, or be like "
        "these rows."
    )
    answers = {"They will follow on": IN_ORDER, "They will be like these": {"independent": True}}
    return Question(text, warning=True, settings=("ordered", "independent"), answers=answers)


def with_figure_in_order(case: Case, advice: Advice) -> Advice:
    """For as long as the caution stands."""
    if (in_order := figure_under(case, advice, IN_ORDER)) is None:
        return advice
    target = case.study.design.target
    figure = f"the {target.score_name} is then {in_order.text(target)}"
    return replace(advice, text=f"{advice.text} In the file's order, {figure}.")


def _sign(errors: Errors) -> str:
    correlation = errors.in_file_order()
    if correlation > 0 or (correlation and errors.is_wide):
        return "have related errors"
    if not (errors.is_wide and errors.targets_in_file_order() > 0):
        return ""
    return "give each other away" if errors.risk_factor(FileOrder()) >= GIVEN_AWAY else ""


def _is_sorted_by_a_feature(errors: Errors) -> bool:
    """By one that measures something. A few repeated values may as well be batches or years."""
    table, rows = errors.rows.table, errors.rows
    features = [
        column
        for column in map(table.column, errors.study.design.plan.features)
        if column.numeric and column.distinct > len(rows) / 10 and column.kind == "number"
    ]
    return bool(features) and any(map(panels.is_in_order, panels.numbers_in(rows, features)))
