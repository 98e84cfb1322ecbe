"""Arrow's record batches, from a file or from a frame, as named columns."""

from collections.abc import Iterable, Iterator
from contextlib import suppress

import numpy as np
import pyarrow as pa

from sdlab.tables.formats.contents import NamedColumns
from sdlab.tables.limits import LIMITS, MB, check_bytes
from sdlab.tables.notes import Note, listing

_MOST_JOINED_BYTES = 64 * MB


def arrow_columns(
    schema: pa.Schema, n_rows: int, batches: Iterable[pa.RecordBatch], notes: list[Note]
) -> NamedColumns:
    """The columns of an Arrow table that hold one value in each row."""
    flat = flat_columns(schema.names, list(map(_is_nested, schema.types)), notes)
    names, index = list(flat.values()), _pandas_index(schema)
    return NamedColumns(
        names,
        n_rows,
        ([_without_views(batch.column(at)) for at in flat] for batch in batches),
        row_names=[at for at, name in enumerate(names) if name in index],
    )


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
    return bool(pa.types.is_nested(getattr(kind, "storage_type", kind)))


def left_out_nested(names: list[str]) -> Note:
    return Note(f"Left out {listing(names)}: lists or records.", warning=True)


def flat_columns(names: list[str], are_nested: list[bool], notes: list[Note]) -> dict[int, str]:
    if nested := [name for at, name in enumerate(names) if are_nested[at]]:
        notes.append(left_out_nested(nested))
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
