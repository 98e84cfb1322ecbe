"""What a table's columns show of its layout: which give times, and which mark a unit in a panel.

A unit is whatever was measured several times, such as a country or a patient. In a panel, most
units are measured at the same times.
"""

import re

import numpy as np

from sdcore.checks import Array
from sdlab.study.preparing.design import Design
from sdlab.study.preparing.rows import Rows
from sdlab.tables import Column

FEWEST_UNITS = 5
_YEARS = (1800, 2200)
_TIME_NAME = re.compile(
    r"(^|[\W_])(t|time|timestamp|date|year|yr|quarter|month|week|day|period|wave|visit)([\W_]|$)",
    re.IGNORECASE,
)


def other_columns(design: Design, weight_column: str | None) -> list[Column]:
    """All but the target and the rows' weights."""
    table = design.train.table
    taken = {table.column(name).name for name in (design.plan.target, weight_column) if name}
    return [column for column in table.columns if column.name not in taken]


def number_features(design: Design) -> list[Column]:
    """The features that hold numbers and are used as they are: no dates, labels or logarithms."""
    roles = design.plan.roles
    return [
        column
        for column in map(design.train.table.column, design.plan.features)
        if roles[column.name] == "number" and column.numeric and not column.dates
    ]


def holds_dates(column: Column) -> bool:
    """Dates that can be put in order. Times of day alone cannot."""
    return bool(
        column.dates and column.dates.order not in ("open", "clock") and column.distinct > 1
    )


def is_named_as_time(column: Column) -> bool:
    return bool(_TIME_NAME.search(column.name))


def numbers_in(rows: Rows, columns: list[Column]) -> Array:
    """(columns, rows)"""
    names = [column.name for column in columns]
    return np.hstack([piece.numbers(names) for piece in rows.table.pieces(rows.index)])


def numbered_times(rows: Rows, columns: list[Column]) -> list[Column]:
    """The columns of numbers that are named as times are, or that hold years."""
    numeric = [each for each in columns if each.numeric and not each.dates and each.distinct > 2]
    if not numeric:
        return []
    values = numbers_in(rows, numeric)
    are_years = ((_YEARS[0] <= values) & (values <= _YEARS[1]) & (values % 1 == 0)).all(axis=1)
    return [
        column
        for column, holds_years in zip(numeric, are_years, strict=True)
        if holds_years or is_named_as_time(column)
    ]


def is_in_order(values: Array) -> bool:
    """Whether the numbers only rise, or only fall."""
    steps = np.diff(values[~np.isnan(values)])
    return bool(steps.any() and ((steps >= 0).all() or (steps <= 0).all()))


def stand_together(keys: Array) -> bool:
    """Whether rows with the same key follow each other, as in a file that is sorted by unit."""
    known = keys[~np.isnan(keys)]
    count, runs = len(np.unique(known)), 1 + np.count_nonzero(np.diff(known))
    return bool(FEWEST_UNITS <= count <= len(known) / 2 and runs <= 1.1 * count)


def panel_time(rows: Rows, columns: list[Column], units: Array) -> str | None:
    """The column of times, if any, at which each of these units has one row or none."""
    unit_count = len(np.unique(units))
    if unit_count < FEWEST_UNITS:
        return None
    for column in [*filter(holds_dates, columns), *numbered_times(rows, columns)]:
        times = rows.table.ranks(column.name)[rows.index]
        pairs = len(np.unique(units + 1j * times))
        is_dense = pairs >= unit_count * len(np.unique(times)) / 4
        if pairs >= 0.98 * len(rows) and is_dense and len(rows) >= 2 * unit_count:
            return column.name
    return None
