"""Validate forward in the file's order, if neighbours are related and no column says why."""

from sdlab.study import panels
from sdlab.study.dependence import Errors
from sdlab.study.schemes.time import FileOrder
from sdlab.verdict.advice import curved
from sdlab.verdict.advice.advice import Advice, Case
from sdlab.verdict.advice.validation import OBJECTION, figures, try_scheme

GIVEN_AWAY = 2.0  # where errors do not agree, the file's order must raise the risk by this factor


def advise(case: Case) -> Advice | None:
    errors = case.errors
    if errors is None or case.found or not (sign := _sign(errors)):
        return None
    if _is_sorted_by_a_feature(errors) and curved.advise(case):
        return None  # a straight line through a curve leaves such errors too
    changes = {"ordered": True}
    if (trial := try_scheme(case, changes)) is None:
        return None
    text = (
        f"Neighbouring rows of the file {sign}. If you will predict rows that come later, "
        f"{figures(case, trial)}."
    )
    return Advice(text, changes, "Validate on later rows", OBJECTION)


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
