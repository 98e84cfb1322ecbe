"""The columns to copy beside predictions, so that a reader can tell the rows apart."""

import numpy as np
import pandas as pd

from sdlab.models.model import Model
from sdlab.study.probes import panels
from sdlab.tables import Column, Table

_MOST_COLUMNS = 8
_TOLD_APART = 0.9  # of the rows, for a label to count as their name
_EXAMINED_ROWS = 5000


def identifying_columns(model: Model, table: Table) -> list[str]:
    """Whatever names a row, even if it is a feature, and then columns that the model does not use.

    A row is named by an identifier, by its time, and by its group or another label that few other
    rows of that time have.
    """
    filled = [c for c in table.columns if c.kind != "empty" and c.missing <= table.n_rows / 2]
    scheme = {str(model.settings.get(name, "")).casefold() for name in ("group", "time")}
    times = [column for column in filled if _gives_times(column)]
    labels = [column for column in filled if not column.numeric and column not in times]
    label = max(labels, key=lambda column: column.distinct, default=None)
    naming = [
        column
        for column in filled
        if column.kind in ("id", "row-name", "row-number")
        or column.name.casefold() in scheme
        or column in times[:2]
        or (column is label and _tell_apart(table, [label, *times[:2]]))
    ]
    used = {name.casefold() for name in model.encoder.sources}
    unused = [each for each in filled if each.name.casefold() not in used and each not in naming]
    return [column.name for column in [*naming, *unused][:_MOST_COLUMNS]]


def _gives_times(column: Column) -> bool:
    """New rows may all have the same time, so the values need not vary."""
    return column.dates is not None or panels.is_named_as_time(column)


def _tell_apart(table: Table, columns: list[Column]) -> bool:
    cells = pd.DataFrame({each.name: table.labels(each.name)[:_EXAMINED_ROWS] for each in columns})
    return bool(np.mean(~cells.duplicated()) >= _TOLD_APART)
