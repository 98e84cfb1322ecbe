"""Rows that belong to units, such as patients or places: will new rows have known units or new?"""

from dataclasses import replace

from sdlab.study.probes import panels
from sdlab.study.probes.units import is_named_as_unit
from sdlab.tables.notes import quote
from sdlab.verdict.advice import codes
from sdlab.verdict.advice.advice import Advice, Case, effect
from sdlab.verdict.advice.validation import differ, figure_under, for_new_groups


def advise_known(case: Case) -> Advice | None:
    """For a column of codes, such as postcodes, which the model takes for amounts."""
    unit = case.unit
    if unit is None or case.found or is_named_as_unit(unit.column):
        return None
    design = case.study.design
    column = design.train.table.column(unit.column)
    if column not in panels.number_features(design) or not codes.may_be_codes(column, case.trials):
        return None
    name, changes = quote(unit.column), codes.as_categories(case.trials, [unit.column])
    change = case.helpful(f"treating {name} as categories", changes, codes.GAIN)
    if change is None:
        return None
    text = (
        f"Each {name} has an effect of its own. If new rows will have a {name} that these rows "
        f"have, treating its values as categories {effect(case, change)}."
    )
    objection = f"it does better with {name} as categories, unless new rows have a new {name}"
    return Advice(text, changes, "Treat them as categories", objection, change.gain)


def advise_new(case: Case) -> Advice | None:
    if (unit := case.unit) is None:
        return None
    sign = "have similar errors" if unit.errors_agree else "give each other away"
    seen = f"Rows with the same {quote(unit.column)} {sign}."
    # Beside the figure for known units, that for new ones matters even if it is today's.
    beside_known = any("categories" in advice.settings for advice in case.found)
    return for_new_groups(case, unit.column, seen, even_if_alike=beside_known)


def with_figure_for_new(case: Case, advice: Advice) -> Advice:
    """A straight line may do as well on new units, while a richer model learns the known ones."""
    if (unit := case.unit) is None:
        return advice
    known, new = (figure_under(case, advice, scheme) for scheme in ({}, {"group": unit.column}))
    if known is None or new is None or not differ(case, known, new):
        return advice
    target = case.study.design.target
    figure = f"the {target.score_name} is then {new.text(target)}"
    return replace(
        advice, text=f"{advice.text} For rows with a new {quote(unit.column)}, {figure}."
    )
