"""A file that is sorted by unit has no order in time: ask about later times or new units."""

from sdlab.study.measuring.unseen import unseen_columns
from sdlab.study.probes import panels
from sdlab.study.schemes.groups import Groups
from sdlab.tables.notes import quote
from sdlab.verdict.advice.advice import Advice, Case
from sdlab.verdict.advice.validation import for_later_rows, for_new_groups


def advise_later_rows(case: Case) -> Advice | None:
    if (unit := _unit(case)) is None:
        return None
    design = case.study.design
    columns = panels.other_columns(design, case.study.fit.settings.sample_weight)
    keys = Groups(unit).keys(design.train.table, design.plan)[design.train.index]
    time = panels.panel_time(design.train, [each for each in columns if each.name != unit], keys)
    seen = f"The file is sorted by {quote(unit)}, so its order is not that of time."
    return None if time is None else for_later_rows(case, time, seen)


def advise_new_groups(case: Case) -> Advice | None:
    if (unit := _unit(case)) is None:
        return None
    seen = (
        f"Most scored rows have a {quote(unit)} that their fit has never seen, so that column "
        "only misleads the model."
    )
    return for_new_groups(case, unit, seen)


def _unit(case: Case) -> str | None:
    design = case.study.design
    if not case.study.fit.settings.ordered:
        return None
    for name in unseen_columns(design):
        keys = Groups(name).keys(design.train.table, design.plan)
        if panels.stand_together(keys[design.train.index]):
            return name
    return None
