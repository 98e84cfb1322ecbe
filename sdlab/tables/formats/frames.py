"""Data frames in memory: those of pandas, and whatever offers its columns as Arrow arrays."""

from collections.abc import Iterator
from typing import Any

import pandas as pd
import pyarrow as pa

from sdlab.errors import InputError
from sdlab.tables.formats.arrow_batches import arrow_columns, flat_columns
from sdlab.tables.formats.contents import NamedColumns, batch_rows
from sdlab.tables.notes import Note


def frame_columns(frame: Any, notes: list[Note]) -> NamedColumns:
    if isinstance(frame, pd.DataFrame):
        return _pandas_columns(frame, notes)
    if hasattr(type(frame), "collect_schema") and hasattr(type(frame), "collect"):
        frame = frame.collect()  # a LazyFrame of polars
    try:
        table = pa.RecordBatchReader.from_stream(frame).read_all()
    except (TypeError, pa.ArrowInvalid):  # a lone column offers a stream too, but not of rows
        raise InputError(
            f"The data is of type {type(frame).__name__}, which is not a table with named columns. "
            "Give a pandas or polars DataFrame, or an Arrow table."
        ) from None
    batches = table.to_batches(batch_rows(table.num_columns))
    return arrow_columns(table.schema, table.num_rows, batches, notes)


def _pandas_columns(frame: pd.DataFrame, notes: list[Note]) -> NamedColumns:
    are_nested = [_holds_lists(series) for _, series in frame.items()]
    flat = flat_columns([str(name) for name in frame.columns], are_nested, notes)

    def batches() -> Iterator[list[pa.Array]]:
        step = batch_rows(len(flat))
        for start in range(0, len(frame), step):
            part = frame.iloc[start : start + step, list(flat)]
            yield [_to_arrow(series) for _, series in part.items()]

    return NamedColumns(list(flat.values()), len(frame), batches())


def _holds_lists(series: pd.Series) -> bool:
    return series.dtype.kind in "OV" and any(
        map(pd.api.types.is_list_like, series.dropna().head(1))
    )


def _to_arrow(series: pd.Series) -> pa.Array:
    try:
        array = pa.array(series, from_pandas=True)
    except (pa.ArrowException, OverflowError, TypeError):  # numbers and words in one column
        array = pa.array([None if pd.isna(c) is True else str(c) for c in series], pa.string())
    return array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array
