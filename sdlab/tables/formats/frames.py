"""Data in memory: pandas' frames, NumPy's arrays, and whatever offers its columns to Arrow."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from sdlab.errors import InputError
from sdlab.tables.formats.arrow_batches import arrow_columns, as_declared, declared_labels
from sdlab.tables.formats.contents import NamedColumns, batch_rows
from sdlab.tables.formats.python_cells import mixed_cells, nested_cells
from sdlab.tables.formats.vectors import flattened
from sdlab.tables.notes import Note, listing, quote
from sdlab.tables.options import ReadHints
from sdlab.tables.text import column_label, index_label


def frame_columns(frame: Any, like: ReadHints | None, notes: list[Note]) -> NamedColumns:
    if isinstance(frame, np.ndarray | list):
        frame = _as_frame(frame, like)
    elif _is_wrapped_array(frame, like):
        frame = _without_names(frame)
    if isinstance(frame, pd.DataFrame):
        return _pandas_columns(frame, like, notes)
    if hasattr(type(frame), "collect_schema") and hasattr(type(frame), "collect"):
        frame = frame.collect()  # a LazyFrame of polars
    try:
        table = pa.RecordBatchReader.from_stream(frame).read_all()
    except (TypeError, pa.ArrowInvalid):  # a lone column offers a stream too, but not of rows
        raise _no_table(frame) from None
    batches = table.to_batches(batch_rows(table.num_columns))
    return arrow_columns(table.schema, table.num_rows, lambda: batches, like, notes)


def _no_table(data: Any) -> InputError:
    types = data.schema if hasattr(type(data), "collect_schema") else {}
    if names := [name for name, kind in types.items() if "Int128" in str(kind)]:  # or UInt128
        return InputError(
            f"{listing(names)} has 128-bit integers (Int128), which Arrow cannot hold. Cast that "
            "to Int64, Float64 or String."
        )
    if hasattr(data, "toarray"):
        return InputError(
            "The data is a sparse matrix. Give X.toarray(), or fit it with one of sdlab's "
            "estimators, which keep it sparse."
        )
    return InputError(
        f"The data is of type {type(data).__name__}, which is not a table. Give a pandas or polars "
        "DataFrame, an Arrow table, or an array with a row for each case."
    )


def _is_wrapped_array(frame: Any, like: ReadHints | None) -> bool:
    """Whether its columns are merely numbered, for a model whose columns were not."""
    is_numbered = isinstance(frame, pd.DataFrame) and isinstance(frame.columns, pd.RangeIndex)
    return bool(like and is_numbered and set(like.names).isdisjoint(map(str, frame.columns)))


def _as_frame(array: np.ndarray | list[Any], like: ReadHints | None) -> pd.DataFrame:
    """Unless the rows have named fields, the columns have no names."""
    if isinstance(array, np.ndarray) and array.ndim not in (1, 2):
        raise InputError(f"The array has the shape {array.shape}. Give one of rows and columns.")
    frame = pd.DataFrame(array)
    if not isinstance(frame.columns, pd.RangeIndex):
        return frame
    is_flat = len(frame) and np.ndim(array[0]) == 0
    if is_flat and like and len(like.names) > 2:
        frame = frame.T  # one row
    return _without_names(frame)


def _without_names(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.infer_objects().set_axis([""] * frame.shape[1], axis=1)


def _pandas_columns(frame: pd.DataFrame, like: ReadHints | None, notes: list[Note]) -> NamedColumns:
    names, series = list(map(column_label, frame.columns)), [each for _, each in frame.items()]
    width = len(names)
    for level in map(frame.index.get_level_values, range(frame.index.nlevels)):
        name, is_time = index_label(level), isinstance(level, pd.DatetimeIndex | pd.PeriodIndex)
        is_wanted = (level.name is not None or is_time) and (not like or name in like.names)
        if is_wanted and name not in names:
            names.append(name)
            series.append(pd.Series(level))
    for name in names:
        _check_text(name, "A column's name")
    nested = {at: nested_cells(each) for at, each in enumerate(series) if _holds_lists(each)}

    def batches() -> Iterator[list[pa.Array]]:
        step = batch_rows(len(names))
        for start in range(0, len(frame), step):
            part = slice(start, start + step)
            yield [
                nested[at][part] if at in nested else to_arrow(each.iloc[part], like)
                for at, each in enumerate(series)
            ]

    labelled = pd.CategoricalDtype | pd.IntervalDtype
    types = {
        at: to_arrow(each.iloc[:1], None, as_stored=True).type
        for at, each in enumerate(series)
        if isinstance(each.dtype, labelled)
    }
    columns = NamedColumns(
        names, len(frame), batches(), declared_labels(types, like), range(width, len(names))
    )
    return flattened(columns, {at: [array] for at, array in nested.items()}, like, notes)


def _holds_lists(series: pd.Series) -> bool:
    return series.dtype.kind in "OV" and any(
        map(pd.api.types.is_list_like, series.dropna().head(1))
    )


def to_arrow(series: pd.Series, like: ReadHints | None, as_stored: bool = False) -> pa.Array:
    try:
        array = pa.array(series, from_pandas=True)
    except (pa.ArrowException, OverflowError, TypeError, UnicodeError):
        cells = [None if pd.isna(cell) is True else cell for cell in series]
        what = f"A cell of {quote(column_label(series.name))}"
        for cell in cells:
            _check_text(str(cell), what)
        return mixed_cells(cells)
    array = array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array
    return array if as_stored else as_declared(array, like)


def _check_text(text: str, what: str) -> None:
    if not text.isascii() and text.encode(errors="ignore").decode() != text:
        raise InputError(
            f"{what} holds {text[:40]!a}, which has a lone surrogate and so is no valid text. "
            "Read the data again with its right encoding."
        )
