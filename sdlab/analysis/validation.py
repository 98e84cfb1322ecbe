"""How rows depend on each other, and so how they are validated and held out."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from sdcore.checks import Array, Index
from sdcore.fitting.decomposition import Decomposition
from sdcore.validation.estimates import LeaveOneOut, RowSource
from sdcore.validation.folds import Fold, Folds, forward
from sdcore.validation.groups import LeaveGroupsOut
from sdlab.errors import InputError
from sdlab.tables import Plan, Table
from sdlab.tables.notes import quote

STREAMED_FOLDS = 20


@dataclass(frozen=True)
class Scheme:
    menu: str
    flag: str
    label: str
    """Names it in a sentence. {} stands for the column."""
    keys: Callable[[Table, Plan, str], Array] | None
    """For each row of a table, its group's number or its time; NaN if it has none."""
    source: Callable[[Decomposition, Array, bool], RowSource]
    """From the training rows' decomposition, their keys, and whether they are streamed."""
    in_time: bool = False

    @property
    def needs_column(self) -> bool:
        return "{}" in self.label


def _group_numbers(table: Table, plan: Plan, column: str) -> Array:
    """In the order of first appearance. Labels are hashed, so that a long file's fit in memory."""
    parts = (piece.labels(table.column(column).name) for piece in table.pieces())
    hashes = np.concatenate(
        [np.append(_hashed(np.array(keys, object)), np.uint64(0))[at] for at, _, keys in parts]
    )
    return np.where(hashes == 0, np.nan, pd.factorize(hashes)[0])


def _equal_rows(table: Table, plan: Plan, column: str) -> Array:
    parts = []
    for piece in table.pieces():
        hashes = np.zeros(piece.size, np.uint64)
        for own in map(table.column, plan.features):
            if own.numeric:
                cells = _hashed(np.nan_to_num(piece.numbers([own.name])[0] + 0.0, nan=np.inf))
            else:
                at, _, keys = piece.labels(own.name)
                cells = _hashed(np.array([*keys, ""], object))[at]
            hashes = _hashed(hashes) ^ cells
        parts.append(hashes)
    return np.asarray(pd.factorize(np.concatenate(parts))[0], dtype=float)


def _hashed(values: np.ndarray) -> np.ndarray:
    return np.asarray(pd.util.hash_array(values, categorize=False))


def _times(table: Table, plan: Plan, name: str) -> Array:
    column = table.column(name)
    if column.dates.order == "open" if column.dates else not column.numeric:
        fault = "could have the day or the month first" if column.dates else "are not times"
        raise InputError(
            f"The values of {quote(column.name)} {fault}. Write them as numbers or as 2024-01-31, "
            "or go by the order of the file (--ordered)."
        )
    return table.numbers(name)


def _by_groups(fit: Decomposition, keys: Array, streamed: bool) -> RowSource:
    groups = np.unique(keys, return_inverse=True)[1]
    if not streamed:
        return LeaveGroupsOut(fit, groups)
    # A group's rows may lie far apart in the file, so each group cannot be gathered by itself.
    fold, count = groups % STREAMED_FOLDS, min(STREAMED_FOLDS, int(groups.max()) + 1)
    folds = [Fold(np.flatnonzero(fold == number)) for number in range(count)]
    return Folds(fit, folds, groups, same_alpha=True)


def _forward(fit: Decomposition, keys: Array, streamed: bool) -> RowSource:
    return forward(fit, keys)


SCHEMES = {
    "rows": Scheme("Independent", "", "leave-one-out", None, lambda fit, *_: LeaveOneOut(fit)),
    "group": Scheme("In groups", "--group", "leaving out each {}", _group_numbers, _by_groups),
    "time": Scheme(
        "In time, by a column", "--time", "predicting forward in {}", _times, _forward, True
    ),
    "ordered": Scheme(
        "In time, in the file's order",
        "--ordered",
        "predicting forward in the file's order",
        lambda table, *_: np.arange(float(table.n_rows)),
        _forward,
        True,
    ),
    "group_duplicates": Scheme(
        "Duplicated",
        "--group-duplicates",
        "leaving out equal rows together",
        _equal_rows,
        _by_groups,
    ),
}


@dataclass(frozen=True)
class Validation:
    """A key of `SCHEMES`, with its column if it needs one; and the column of row weights."""

    kind: str = "rows"
    column: str | None = None
    weight: str | None = None

    @classmethod
    def of(cls, weight: str | None, **given: str | bool | None) -> Self:
        """From a column, or a switch, for each scheme. At most one may be set."""
        chosen = [(kind, value) for kind, value in given.items() if value not in (None, False)]
        if len(chosen) > 1:
            raise InputError(f"Choose {chosen[0][0]} or {chosen[1][0]}: they cannot be combined.")
        kind, value = chosen[0] if chosen else ("rows", None)
        return cls(kind, value if isinstance(value, str) else None, weight)

    @property
    def scheme(self) -> Scheme:
        return SCHEMES[self.kind]

    @property
    def label(self) -> str:
        return self.scheme.label.format(quote(self.column or ""))

    def skipped(self, table: Table, target: str | None) -> dict[str, str]:
        """The roles of the columns that it names, for `plan_columns`: they are not features."""
        names = [table.column(name).name for name in (self.column, self.weight) if name is not None]
        if target is not None and table.column(target).name in names:
            raise InputError(
                f"{quote(target)} is the target, so it cannot also give the rows' groups, times "
                "or weights. Choose another column."
            )
        return dict.fromkeys(names, "skip")

    def keys(self, table: Table, plan: Plan) -> Array | None:
        return self.scheme.keys(table, plan, self.column or "") if self.scheme.keys else None

    def weights(self, table: Table) -> Array | None:
        if self.weight is None:
            return None
        weights, column = table.numbers(self.weight), table.column(self.weight)
        if not column.numeric:
            raise InputError(
                f"{quote(column.name)} does not hold numbers, so it cannot give weights. "
                "Choose another column (--sample-weight)."
            )
        if (negative := weights < 0).any():
            raise InputError(
                f"{quote(column.name)} has the weight {weights[negative][0]:g} on line "
                f"{table.lines()[negative][0]:,}. Weights cannot be negative: mend it, or mark "
                "it as missing (--missing)."
            )
        return weights


def whole_units(keys: Array, count: int, order: Index | None = None) -> np.ndarray:
    """A mask of about `count` rows that parts no equal keys, and is neither all nor none.

    Keys are taken in rising order, or by their rank in `order`. At least two must differ.
    """
    _, units, sizes = np.unique(keys, return_inverse=True, return_counts=True)
    order = np.arange(len(sizes)) if order is None else order
    last = int(np.abs(np.cumsum(sizes[order])[:-1] - count).argmin())
    return np.isin(units, order[: last + 1])
