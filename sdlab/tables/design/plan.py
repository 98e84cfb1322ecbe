"""Which rows and columns of a table go into the model, and why."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal, cast

import numpy as np

from sdlab.errors import InputError
from sdlab.tables.design.column_notes import column_notes, lost_words
from sdlab.tables.design.leaks import find_copies
from sdlab.tables.limits import LIMITS
from sdlab.tables.notes import Note, counted, filled_gaps, left_out, listing, quote
from sdlab.tables.parsing.storing.table import Piece, Table
from sdlab.tables.parsing.typing.columns import Column
from sdlab.tables.parsing.typing.durations import SECONDS, unit_note

Role = Literal["number", "logarithm", "category", "skip", "target"]
Task = Literal["regression", "classification"]

ROLES = ("number", "logarithm", "category", "skip", "target")
NUMERIC_ROLES = ("number", "logarithm")
FEATURE_ROLES = (*NUMERIC_ROLES, "category")

_FEWEST_ROWS = 3
FEW_CLASSES = 10  # a target with no more whole numbers than this may well hold classes
_LEFT_OUT = {
    "date": "dates or times",
    "text": "free text, or too many different labels",
    "row-number": "row numbers",
    "row-name": "row names",
    "id": "an identifier",
    "constant": "the same value in every row",
    "empty": "no values",
}


@dataclass(frozen=True)
class ColumnPlan:
    name: str
    role: Role
    reason: str  # what is done to the column, and why
    missing: int = 0  # among the rows that have a target


@dataclass(frozen=True, eq=False)
class Plan:
    target: str
    task: Task
    columns: tuple[ColumnPlan, ...]  # one for each column of the table
    rows: np.ndarray  # mask of the rows to use
    notes: tuple[Note, ...]  # the table's own notes are not repeated here
    incomplete: str = "fill"

    @property
    def features(self) -> tuple[str, ...]:
        return tuple(c.name for c in self.columns if c.role in FEATURE_ROLES)

    @property
    def roles(self) -> dict[str, Role]:
        return {column.name: column.role for column in self.columns}

    @property
    def n_rows(self) -> int:
        return int(np.count_nonzero(self.rows))


def plan_columns(
    table: Table,
    target: str | None = None,
    *,
    features: Iterable[str] | None = None,
    drop: Iterable[str] = (),
    overrides: Mapping[str, str] | None = None,
    incomplete: str = "fill",
    task: str = "auto",
) -> Plan:
    """Give each column a role. No override brings back what `drop` or `features` leaves out."""
    _check_choice("rule for gaps", incomplete, ("fill", "drop"), "incomplete")
    _check_choice("task", task, ("auto", "regression", "classification"), "task")
    wanted = None if features is None else {table.column(name).name for name in features}
    roles = {}
    for name, role in (overrides or {}).items():
        _check_choice("role", role, ROLES)
        roles[table.column(name).name] = role
    roles |= {table.column(name).name: "skip" for name in drop}
    notes: list[Note] = []
    goal = _choose_target(table, target, wanted, roles, notes)
    if roles.get(goal.name) == "logarithm":
        raise InputError(
            f"{quote(goal.name)} is the target, and not a feature. Fit the target's logarithm.",
            "log_target",
        )
    task = _choose_task(goal, task, roles.get(goal.name))
    rows = ~_gaps(table, goal, "number" if task == "regression" else "category")
    if lost := table.n_rows - int(rows.sum()):
        notes.append(Note(f"Dropped {counted(lost, 'row')} with no value of the target."))

    columns = _plan_all(table, goal, task, rows, wanted, roles, incomplete)
    used = [column for column in columns if column.role in FEATURE_ROLES]
    _check_rows(rows, goal.name)
    if not used:
        reasons = [f"{quote(c.name)} ({c.reason})" for c in columns if c.role == "skip"]
        raise InputError(
            f"{left_out(table.notes)}No column is left to predict {quote(goal.name)} from: "
            f"{'; '.join(reasons[:6])}. "
            "Use a file with more columns, or choose the features.",
            "features",
        )
    as_numbers = [column.name for column in used if column.role in NUMERIC_ROLES]
    if task == "regression":
        as_numbers.insert(0, goal.name)
    notes += lost_words(table, as_numbers)
    if task == "regression" and goal.may_be_durations:
        notes.append(unit_note(goal.name, SECONDS, is_written=True))
    rows = _handle_gaps(table, used, rows, incomplete, notes)
    chosen = wanted is not None
    if skipped := [c.name for c in columns if c.role == "skip" and c.name not in roles]:
        notes += [] if chosen else [Note(f"Left out {_with_reasons(columns, skipped)}.")]
    if ticks := [
        c.name for c in used if c.role == "category" and table.column(c.name).kind == "tick"
    ]:
        notes.append(Note(f"Read {listing(ticks)} as yes or no: a blank cell means no."))
    notes += column_notes(table, [goal.name, *(c.name for c in used)], [] if chosen else skipped)
    notes += find_copies(table, goal.name, task, {c.name: c.role for c in used}, rows)
    rows.flags.writeable = False
    return Plan(goal.name, cast(Task, task), columns, rows, tuple(notes), incomplete)


def _check_choice(what: str, value: str, choices: tuple[str, ...], *settings: str) -> None:
    if value not in choices:
        raise InputError(
            f"The {what} cannot be {quote(str(value))}. Give {listing(choices)}.", *settings
        )


def _check_rows(rows: np.ndarray, target: str) -> None:
    if rows.sum() < _FEWEST_ROWS:
        raise InputError(
            f"The file has only {counted(int(rows.sum()), 'row')} with a value of {quote(target)}, "
            f"and at least {_FEWEST_ROWS} are needed. Add rows, or choose another target.",
            "target",
        )


def _choose_target(
    table: Table,
    target: str | None,
    wanted: set[str] | None,
    roles: dict[str, str],
    notes: list[Note],
) -> Column:
    named = {name for name, role in roles.items() if role == "target"}
    named |= set() if target is None else {table.column(target).name}
    if len(named) > 1:
        raise InputError(f"There can be only one target, not {listing(sorted(named))}.")
    if named:
        name = named.pop()
        if roles.get(name) == "skip" or name in (wanted or ()):
            raise InputError(
                f"{quote(name)} is the target, so it cannot also be a feature or be dropped. "
                "Take it off that list, or choose another target.",
                "drop" if roles.get(name) == "skip" else "features",
                "target",
            )
        return table.column(name)
    free = [c for c in table.columns if c.name not in (wanted or ()) and c.name not in roles]
    usable = [c for c in free if c.kind in ("number", "category") and 2 * c.missing <= table.n_rows]
    usable = usable or [c for c in free if c.numeric and c.distinct > 1]
    if not usable:
        raise InputError(
            "No column has numbers or categories that vary, so there is nothing to predict. "
            "Name the target, or check the separator and the header line.",
            "target",
            "separator",
            "header",
        )
    text = f"The target is {quote(usable[-1].name)}, the last usable column."
    notes.append(Note(f"{text} To predict another, choose it as the target.", settings=("target",)))
    return usable[-1]


def _choose_task(goal: Column, task: str, role: str | None) -> str:
    name = quote(goal.name)
    if goal.distinct < 2:
        remedy = "Choose another target."
        if goal.kind == "tick":
            remedy = 'Write a value such as "no" or 0 in the gaps, or choose another target.'
        raise InputError(f"The target {name} has {_why_unusable(goal)}. {remedy}", "target")
    if task == "auto" and role is None and goal.may_be_durations:
        task = "regression"
    elif task == "auto" and role is None and _are_classes_in_digits(goal):
        task = "classification"
    elif task == "auto":
        if not goal.numeric and goal.kind != "category" and role is None:
            sentences = [f"The target {name} holds {_LEFT_OUT[goal.kind]}."]
            sentences += [note.text for note in goal.notes]
            sentences += [
                "Otherwise, choose another target." if goal.notes else "Choose another target."
            ]
            settings = [setting for note in goal.notes for setting in note.settings]
            raise InputError(" ".join(sentences), *settings, "target")
        numeric = role == "number" or (goal.numeric and role != "category")
        task = "regression" if numeric else "classification"
    if task == "classification":
        _check_categories(goal)
    return task


def _are_classes_in_digits(goal: Column) -> bool:
    """A few whole numbers that the file declares as text, such as "0" and "1"."""
    is_bare = goal.numeric and not goal.unit and not goal.has_fractions
    return goal.is_text and is_bare and goal.distinct <= FEW_CLASSES


def _why_unusable(column: Column) -> str:
    if column.distinct == 1 and column.missing:
        return "only one value, apart from gaps"
    return _LEFT_OUT["constant" if column.distinct == 1 else column.kind]


def _check_categories(column: Column) -> None:
    if column.distinct > LIMITS.categories:
        raise InputError(
            f"{quote(column.name)} has {column.distinct:,} different values, and the limit for "
            f"categories is {LIMITS.categories:,}. Merge its rarer values, or leave it out.",
            "drop",
        )


def _gaps(table: Table, column: Column, role: str) -> np.ndarray:
    """Where a column has no value in this role. Refuses a role that it cannot take."""
    if role == "category":
        find = Piece.marked if column.kind == "tick" else Piece.gaps
        return np.concatenate([find(piece, column.name) for piece in table.pieces()])
    if column.dates and column.dates.order == "open":
        raise InputError(
            f"The dates in {quote(column.name)} could have the day or the month first. "
            "Write them as 2024-01-31, or leave the column out.",
            "drop",
        )
    gaps = np.isnan(table.numbers(column.name))
    if gaps.all():
        raise InputError(
            f"{quote(column.name)} holds no numbers. Use it as a category, or leave it out.",
            "categories",
            "drop",
        )
    return gaps


def _plan_all(
    table: Table,
    goal: Column,
    task: str,
    rows: np.ndarray,
    wanted: set[str] | None,
    roles: dict[str, str],
    incomplete: str,
) -> tuple[ColumnPlan, ...]:
    plans = {}
    for column in table.columns:
        name, role = column.name, roles.get(column.name)
        if column is goal:
            what = "numbers" if task == "regression" else f"{goal.distinct:,} classes"
            plans[name] = ColumnPlan(name, "target", f"what the model predicts: {what}")
        elif role == "skip" or (wanted is not None and name not in wanted):
            plans[name] = ColumnPlan(name, "skip", "left out by your choice")
        else:
            forced = role is not None or wanted is not None
            plans[name] = _plan_one(table, column, rows, role, forced, incomplete)
    if wanted is None and all(plan.role in ("skip", "target") for plan in plans.values()):
        # With nothing else to go on, 1, 2, 3, ... is the user's x.
        for column in table.columns:
            if (
                column.kind in ("row-number", "row-name")
                and column is not goal
                and column.name not in roles
            ):
                plans[column.name] = _plan_one(table, column, rows, None, True, incomplete)
    return tuple(plans.values())


def _plan_one(
    table: Table, column: Column, rows: np.ndarray, role: str | None, forced: bool, incomplete: str
) -> ColumnPlan:
    name = column.name
    if not forced and column.kind in _LEFT_OUT:
        return ColumnPlan(name, "skip", _why_unusable(column))
    if column.kind == "empty":
        raise InputError(
            f"{quote(name)} has no values, so it cannot be a feature. Leave it out.", "drop"
        )
    if role == "logarithm" and (column.dates or not column.numeric):
        raise InputError(
            f"{quote(name)} does not hold amounts, so it has no logarithm. Use it as it is.",
            "log_features",
        )
    if column.kind == "tick" and role not in NUMERIC_ROLES:
        missing = int(np.count_nonzero(_gaps(table, column, "category") & rows))
        return ColumnPlan(name, "category", "yes or no: a blank cell means no", missing)
    role = role or ("number" if column.numeric or column.dates else "category")
    missing = 0
    if column.missing or (role in NUMERIC_ROLES) != column.numeric:
        missing = int(np.count_nonzero(_gaps(table, column, role) & rows))
    if not forced and missing > rows.sum() / 2:
        reason = f"mostly empty: {missing / rows.sum():.0%} missing"
        return ColumnPlan(name, "skip", reason, missing)
    if role == "category":
        _check_categories(column)
        reason = f"one-hot encoded, {counted(column.distinct, 'label')}"
        filling = "no label"
    elif role == "logarithm":
        reason = "the logarithm of a number"
        filling = "the mean"
    else:
        reason = "a number" if column.dates is None else "days since 1970"
        filling = "the mean"
    if missing:
        fate = f"given {filling}" if incomplete == "fill" else "dropped with the row"
        reason += f"; {counted(missing, 'gap')} {fate}"
    return ColumnPlan(name, cast(Role, role), reason, missing)


def _handle_gaps(
    table: Table, used: list[ColumnPlan], rows: np.ndarray, incomplete: str, notes: list[Note]
) -> np.ndarray:
    gappy = sorted((column for column in used if column.missing), key=lambda c: -c.missing)
    if not gappy:
        return rows
    names = [column.name for column in gappy]
    if incomplete == "fill":
        notes.append(Note(filled_gaps(sum(column.missing for column in gappy), names)))
        return rows
    complete = rows.copy()
    for column in gappy:
        complete &= ~_gaps(table, table.column(column.name), column.role)
    if complete.sum() < _FEWEST_ROWS:
        raise InputError(
            f"Dropping incomplete rows leaves {counted(int(complete.sum()), 'row')}. "
            f"The most gaps are in {listing(names)}. Fill the gaps, or leave such columns out.",
            "incomplete",
            "drop",
        )
    lost = int(rows.sum() - complete.sum())
    notes.append(
        Note(
            f"Dropped {counted(lost, 'row')} with gaps in {listing(names)}.", lost > rows.sum() / 2
        )
    )
    return complete


def _with_reasons(columns: tuple[ColumnPlan, ...], names: list[str]) -> str:
    groups: dict[str, list[str]] = {}
    wanted = set(names)
    for column in columns:
        if column.name in wanted:
            groups.setdefault(column.reason.split(":")[0], []).append(column.name)
    return "; ".join(f"{listing(group)} ({reason})" for reason, group in groups.items())
