"""Data frames in memory: those of pandas, and whatever offers its columns as Arrow arrays."""

from collections.abc import Iterable, Iterator
from typing import Any

import pandas as pd
import pyarrow as pa

from sdlab.errors import InputError
from sdlab.tables.formats.contents import NamedColumns, batch_rows
from sdlab.tables.notes import Note, listing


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


def arrow_columns(
    schema: pa.Schema, n_rows: int, batches: Iterable[pa.RecordBatch], notes: list[Note]
) -> NamedColumns:
    """The columns of an Arrow table that hold one value in each row."""
    flat = _flat_columns(schema.names, [pa.types.is_nested(f.type) for f in schema], notes)
    names, index = list(flat.values()), _pandas_index(schema)
    return NamedColumns(
        names,
        n_rows,
        ([_without_views(batch.column(at)) for at in flat] for batch in batches),
        row_names=[at for at, name in enumerate(names) if name in index],
    )


def _flat_columns(names: list[str], are_nested: list[bool], notes: list[Note]) -> dict[int, str]:
    if nested := [name for at, name in enumerate(names) if are_nested[at]]:
        notes.append(Note(f"Left out {listing(nested)}: lists or records.", warning=True))
    return {at: name for at, name in enumerate(names) if not are_nested[at]}


def _without_views(array: pa.Array) -> pa.Array:
    """Arrow cannot pick rows from string views, in which polars keeps a categorical's labels."""
    if pa.types.is_dictionary(array.type) and pa.types.is_string_view(array.type.value_type):
        labels = array.dictionary.cast(pa.large_string())
        return pa.DictionaryArray.from_arrays(array.indices, labels)
    return array


def _pandas_index(schema: pa.Schema) -> list[str]:
    """The columns that were a data frame's index."""
    try:
        return list(schema.pandas_metadata["index_columns"])
    except (TypeError, KeyError, ValueError):
        return []


def _pandas_columns(frame: pd.DataFrame, notes: list[Note]) -> NamedColumns:
    are_nested = [_holds_lists(series) for _, series in frame.items()]
    flat = _flat_columns([str(name) for name in frame.columns], are_nested, notes)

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
