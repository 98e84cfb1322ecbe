"""Features with a target, groups, times or weights beside them, as scikit-learn takes them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from sdlab.errors import InputError
from sdlab.tables.formats.arrow_batches import declared_labels
from sdlab.tables.formats.contents import NamedColumns
from sdlab.tables.formats.frames import frame_columns, to_arrow
from sdlab.tables.notes import Note, quote
from sdlab.tables.text import column_label, unique_names

# The settings that take a column's values as well as its name, and what messages call them.
TAKE_VALUES = {
    "group": "the group",
    "time": "the time",
    "sample_weight": "the weight",
    "target": "the target",
}


@dataclass(frozen=True, eq=False)
class GivenApart:
    X: Any
    values: Mapping[str, pd.Series]
    """By setting. Each series is named as its column of the table will be."""


def are_values(given: object, X: object) -> bool:
    """As opposed to a column's name, or to the frame's own index, which stands for its name."""
    if isinstance(given, pd.Index) and isinstance(X, pd.DataFrame):
        levels = map(X.index.get_level_values, range(X.index.nlevels))
        if any(level.equals(given) and level.name == given.name for level in levels):
            return False
    return hasattr(given, "__len__") and not isinstance(given, str | tuple)


def given_apart(X: Any, given: Mapping[str, Any]) -> GivenApart:
    """`given` has the values for some of the settings in `TAKE_VALUES`."""
    values = {setting: _as_series(each, setting) for setting, each in given.items()}
    taken = [column_label(name) for name in _names_in(X)]
    for setting in reversed(TAKE_VALUES):  # the target has the first choice of a name
        if setting not in values:
            continue
        series = values[setting]
        own = None if series.name is None else column_label(series.name)
        if own is None or (own in taken and setting != "target" and not _is_column_of(X, series)):
            own = unique_names([*taken, "y" if setting == "target" else setting])[-1]
        values[setting] = series.rename(own)
        taken.append(own)
    return GivenApart(X, {setting: values[setting] for setting in TAKE_VALUES if setting in values})


def joined_columns(given: GivenApart, notes: list[Note]) -> NamedColumns:
    """A series takes the place of the column of its name, or else follows the other columns."""
    columns = frame_columns(given.X, None, notes)
    names = list(columns.names)
    if not any(names):
        names = [f"x_{number}" for number in range(1, len(names) + 1)]
    added: dict[int, pa.Array] = {}
    row_names = list(columns.row_names)
    for setting, series in given.values.items():
        if columns.n_rows != len(series):
            raise InputError(
                f"The features have {columns.n_rows:,} rows, and {TAKE_VALUES[setting]} has "
                f"{len(series):,} values. Give one value for each row, or one name.",
                setting,
            )
        name = str(series.name)
        if name not in names:
            names.append(name)
            if setting != "target":  # like an index, it is no part of an array to predict
                row_names.append(len(names) - 1)
        elif setting == "target":
            notes.append(Note(f"The target takes the place of the column {quote(name)}."))
        added[names.index(name)] = to_arrow(series, None)

    def batches() -> Iterator[list[pa.Array]]:
        start = 0
        for batch in columns.batches:
            stop = start + len(batch[0])
            yield [added[at][start:stop] if at in added else batch[at] for at in range(len(names))]
            start = stop

    kept = {at: labels for at, labels in columns.categories.items() if at not in added}
    return replace(
        columns,
        names=names,
        batches=batches(),
        categories=kept | declared_labels({at: each.type for at, each in added.items()}, None),
        row_names=row_names,
        are_features="target" in given.values,
    )


def _as_series(given: Any, setting: str) -> pd.Series:
    values = given.squeeze(axis=1) if isinstance(given, pd.DataFrame) else given
    if not isinstance(values, pd.Series | pd.Categorical | pd.Index):
        values = np.asarray(values, dtype=object if isinstance(values, list) else None)
        values = values[:, 0] if values.shape[1:] == (1,) else values
    if np.ndim(values) != 1:
        remedy = " For several outputs, use sdlab's estimators." if setting == "target" else ""
        raise InputError(
            f"{TAKE_VALUES[setting].capitalize()} has the shape {np.shape(values)}. Give one value "
            f"for each row.{remedy}"
        )
    series = pd.Series(values).infer_objects()
    if series.name is None:
        return series.rename(getattr(given, "name", None) or None)  # polars has "" for no name
    return series


def _names_in(X: Any) -> list[Any]:
    return list(getattr(X, "column_names" if isinstance(X, pa.Table) else "columns", ()))


def _is_column_of(X: Any, series: pd.Series) -> bool:
    """`frame.site` is, but `1 / frame.size` is not, though it has a column's name too."""
    if series.name not in _names_in(X):
        return False
    column = np.asarray(X[series.name])
    return column.ndim == 1 and bool(pd.Series(column).equals(pd.Series(np.asarray(series))))
