"""From the settings to a role for each column."""

from collections.abc import Iterable
from dataclasses import replace

from sdlab.errors import InputError
from sdlab.settings import Settings
from sdlab.settings.values import split_list
from sdlab.study.schemes import scheme_for
from sdlab.tables import Note, Plan, Table, plan_columns
from sdlab.tables.formats.vectors import vectors_among
from sdlab.tables.notes import listing, quote
from sdlab.tables.text import fold

ROLE_SETTINGS = {"category": "categories", "number": "numbers", "logarithm": "log_features"}
"""The setting that lists the columns of each role. A later one outranks an earlier one."""


def plan_for(table: Table, settings: Settings) -> Plan:
    features = None if settings.features is None else column_names(table, settings.features)
    roles = {
        name: role
        for role, setting in ROLE_SETTINGS.items()
        for name in column_names(table, getattr(settings, setting))
    }
    left_out = left_out_columns(table, settings)
    purposes, notes = _purposes(table, settings), _overruled(table, settings, roles)
    for name, purpose in purposes.items():
        is_trend = purpose == "time" and asks_for_trend(table, settings)
        if is_trend and name not in left_out:
            roles[name] = "logarithm" if roles.get(name) == "logarithm" else "number"
            continue
        roles[name] = "skip"
        text = f"{quote(name)} gives each row's {purpose}, and so is not a feature."
        if is_trend:
            text = f"{quote(name)} is left out, so the model follows no trend in it."
            notes.append(Note(text, warning=True, settings=_lists_that_leave_out(settings)))
        elif purpose == "time":
            notes.append(Note(f"{text} To follow a trend, keep that column.", settings=("trend",)))
        elif name in (features or ()):
            notes.append(Note(text, warning=True))

    plan = plan_columns(
        table,
        settings.target,
        features=features,
        drop=column_names(table, settings.drop),
        overrides=roles,
        incomplete=settings.incomplete,
        task=settings.task,
    )
    columns = [
        replace(column, reason=f"gives each row's {purposes[column.name]}")
        if column.name in purposes and column.role == "skip"
        else column
        for column in plan.columns
    ]
    return replace(plan, columns=tuple(columns), notes=(*plan.notes, *notes))


def asks_for_trend(table: Table, settings: Settings) -> bool:
    """To list the column of times among the features is to ask for a trend too."""
    if settings.trend or settings.time is None:
        return settings.trend
    return table.column(settings.time).name in column_names(table, settings.features or ())


def left_out_columns(table: Table, settings: Settings) -> frozenset[str]:
    """The columns that the user keeps out of the features. That wins over any role."""
    left_out = set(column_names(table, settings.drop))
    if settings.features is not None:
        left_out |= set(table.names) - set(column_names(table, settings.features))
    return frozenset(left_out)


def _lists_that_leave_out(settings: Settings) -> tuple[str, ...]:
    return tuple(name for name in ("features", "drop") if name in settings.given())


def _overruled(table: Table, settings: Settings, roles: Iterable[str]) -> list[Note]:
    """A note on the columns that have been given a role, and are left out all the same."""
    target = None if settings.target is None else table.column(settings.target).name
    left_out = left_out_columns(table, settings) - {target}
    names = [name for name in roles if name in left_out]
    if not names:
        return []
    return [
        Note(f"Left out {listing(names)} as you asked. That wins over any other use of a column.")
    ]


def column_names(table: Table, given: Iterable[str]) -> list[str]:
    """The table's own spellings. A lone name that has commas may be typed without quotes.

    A vector's name stands for all its positions.
    """
    given = tuple(given)
    if given and not set(given) <= set(table.names):
        for name in table.names:
            if split_list(name) == given or name == str(given):
                return [name]
        vectors = {fold(name): each for name, each in vectors_among(table.names).items()}
        given = tuple(
            each
            for name in given
            for each in ([name] if table.has_column(name) else vectors.get(fold(name), [name]))
        )
    return list(dict.fromkeys(table.column(name).name for name in given))


def _purposes(table: Table, settings: Settings) -> dict[str, str]:
    """The columns that describe the rows, each with what it gives them."""
    scheme = scheme_for(settings)
    named = [
        (settings.sample_weight, "weight", "sample_weight"),
        (scheme.column, scheme.column_holds, scheme.name),
    ]
    target = None if settings.target is None else table.column(settings.target).name
    purposes = {}
    for name, purpose, setting in named:
        if name is None:
            continue
        if table.column(name).name == target:
            raise InputError(
                f"{quote(name)} is the target, so it cannot also give each row's {purpose}. "
                "Choose another column.",
                setting,
            )
        purposes[table.column(name).name] = purpose
    return purposes
