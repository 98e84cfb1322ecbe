"""Validate by leaving out whole units, such as patients or countries."""

from sdlab.tables.notes import quote
from sdlab.verdict.advice.advice import Advice, Case
from sdlab.verdict.advice.validation import for_new_groups


def advise(case: Case) -> Advice | None:
    if (unit := case.unit) is None:
        return None
    sign = "have similar errors" if unit.errors_agree else "give each other away"
    return for_new_groups(case, unit.column, f"Rows with the same {quote(unit.column)} {sign}.")
