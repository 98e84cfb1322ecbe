"""Validate forward in a column of times, if the table is a panel or its errors follow time."""

from sdlab.study.probes import panels
from sdlab.study.probes.dependence import Errors
from sdlab.study.schemes.time import Time
from sdlab.tables.notes import quote
from sdlab.verdict.advice.advice import Advice, Case
from sdlab.verdict.advice.validation import for_later_rows

_MOST_COLUMNS = 3


def advise(case: Case) -> Advice | None:
    if case.errors is None:
        return None
    if case.unit and case.unit.time:
        seen = f"The table follows each {quote(case.unit.column)} through time."
        return for_later_rows(case, case.unit.time, seen)
    column = _column_that_errors_follow(case.errors)
    if column is None:
        return None
    return for_later_rows(
        case, column, f"Rows that are close in {quote(column)} have similar errors."
    )


def _column_that_errors_follow(errors: Errors) -> str | None:
    """A number counts only if the file is sorted by it, as a day of the week is no time line."""
    rows, study = errors.rows, errors.study
    columns = panels.other_columns(study.design, study.fit.settings.sample_weight)
    candidates = list(filter(panels.holds_dates, columns))[:_MOST_COLUMNS]
    for column in panels.numbered_times(rows, columns):
        if panels.is_in_order(panels.numbers_in(rows, [column])[0]):
            candidates.append(column)
    correlations = {each.name: errors.along(errors.keys(Time(each.name))) for each in candidates}
    best = max(correlations, key=correlations.__getitem__, default=None)
    return best if best is not None and correlations[best] > 0 else None
