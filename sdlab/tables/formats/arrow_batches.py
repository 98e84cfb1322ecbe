"""Arrow's record batches, from a file or from a frame, as named columns."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import suppress

import numpy as np
import pandas as pd
import pyarrow as pa

from sdlab.tables.formats.contents import NamedColumns
from sdlab.tables.formats.vectors import flattened, shortest_and_longest
from sdlab.tables.limits import LIMITS, MB, check_bytes
from sdlab.tables.notes import Note
from sdlab.tables.options import ReadHints

_MOST_JOINED_BYTES = 64 * MB
_PERIODS, _BINS = "pandas.period", "pandas.interval"


def arrow_columns(
    schema: pa.Schema,
    n_rows: int,
    batches: Callable[[], Iterable[pa.RecordBatch]],
    like: ReadHints | None,
    notes: list[Note],
) -> NamedColumns:
    """`batches` is called once more if there are lists, whose lengths decide the columns."""
    nested: dict[int, list[pa.Array]] = {
        at: [] for at, kind in enumerate(schema.types) if _is_nested(kind)
    }
    for batch in batches() if nested else ():
        for at, samples in nested.items():
            samples.append(shortest_and_longest(batch.column(at)))
    index, categorical = _pandas_roles(schema)
    declared = declared_labels(dict(enumerate(schema.types)), like)
    if like is None or like.believes_types:  # Parquet keeps a category of numbers only by this
        declared |= {at: () for at, name in enumerate(schema.names) if name in categorical}
    columns = NamedColumns(
        schema.names,
        n_rows,
        ([as_declared(array, like) for array in batch.columns] for batch in batches()),
        declared,
        [at for at, name in enumerate(schema.names) if name in index],
    )
    return flattened(columns, nested, like, notes)


def declared_labels(
    types: Mapping[int, pa.DataType], like: ReadHints | None
) -> dict[int, Collection[str]]:
    """For `NamedColumns.categories`. The labels themselves come with each batch."""
    if like and not like.believes_types:
        return {}
    return {
        at: ()
        for at, kind in types.items()
        if pa.types.is_dictionary(kind) or _extension(kind) == _BINS
    }


def as_declared(array: pa.Array, like: ReadHints | None) -> pa.Array:
    """With pandas' periods as their first moments, and its bins as labels such as (0, 5]."""
    if pa.types.is_dictionary(array.type):
        labels = as_declared(array.dictionary, like)
        if pa.types.is_string_view(labels.type):  # Arrow cannot pick rows from these
            labels = labels.cast(pa.large_string())
        if labels.type != array.type.value_type:
            return pa.DictionaryArray.from_arrays(array.indices, labels)
    elif like is None or like.believes_types:
        if _extension(array.type) == _PERIODS:
            return pa.array(array.to_pandas().dt.start_time)
        if _extension(array.type) == _BINS:
            bins = [None if pd.isna(each) else str(each) for each in array.to_pandas()]
            return pa.array(bins, pa.string())
    return array


def learn_pandas_types() -> None:
    """Arrow reads periods and bins as bare numbers until pandas has handed it one of them."""
    pa.array(pd.array([], "period[D]"))


def _extension(kind: pa.DataType) -> str:
    return str(getattr(kind, "extension_name", ""))


def regrouped(
    batches: Iterable[pa.RecordBatch], rows: int, byte_limit: int
) -> Iterator[pa.RecordBatch]:
    """A file's batches, checked, with small ones joined into about this many rows."""
    held: list[pa.RecordBatch] = []
    unpacked = held_bytes = held_rows = 0
    for batch in batches:
        batch.validate(full=True)
        size = sum(map(_unpacked_bytes, batch.columns))
        unpacked, held_bytes, held_rows = unpacked + size, held_bytes + size, held_rows + len(batch)
        check_bytes(unpacked, byte_limit, "The unpacked file")
        check_bytes(size, LIMITS.unpacked_bytes, "The unpacked file")
        held.append(batch)
        if 2 * held_rows > rows or held_bytes > _MOST_JOINED_BYTES:
            yield from _joined(held)
            held, held_bytes, held_rows = [], 0, 0
    yield from _joined(held)


def _joined(batches: list[pa.RecordBatch]) -> list[pa.RecordBatch]:
    if len(batches) > 1:
        with suppress(pa.ArrowInvalid, pa.ArrowNotImplementedError):  # as for some dictionaries
            return list(pa.Table.from_batches(batches).combine_chunks().to_batches())
    return batches


def _unpacked_bytes(array: pa.Array) -> int:
    """Views may all point at one long text. Each has 16 bytes, and opens with its length."""
    if pa.types.is_dictionary(array.type):
        labels = _unpacked_bytes(array.dictionary)  # which every batch may share
        check_bytes(labels, LIMITS.unpacked_bytes, "The unpacked file")
        return int(array.indices.nbytes)
    if len(array) and (pa.types.is_string_view(array.type) or pa.types.is_binary_view(array.type)):
        views = np.frombuffer(array.buffers()[1], np.uint32, 4 * len(array), 16 * array.offset)
        return int(views[::4][array.is_valid().to_numpy(zero_copy_only=False)].sum())
    return 0 if _is_nested(array.type) else int(array.nbytes)


def _is_nested(kind: pa.DataType) -> bool:
    """An extension type, such as a tensor, is as nested as the type in which it is stored."""
    return _extension(kind) != _BINS and pa.types.is_nested(getattr(kind, "storage_type", kind))


def _pandas_roles(schema: pa.Schema) -> tuple[list[str], list[str]]:
    """The columns that were a data frame's index, and those that were categorical."""
    try:
        saved = schema.pandas_metadata
        labelled = [c["field_name"] for c in saved["columns"] if c["pandas_type"] == "categorical"]
        return list(saved["index_columns"]), labelled
    except (TypeError, KeyError, ValueError):
        return [], []
