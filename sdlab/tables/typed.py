"""Sources whose columns already have types: Parquet, NumPy's npz and data frames."""

import math
from typing import IO

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet

from sdlab.errors import InputError
from sdlab.tables.cells import CellReader, Cells, stored_numbers
from sdlab.tables.limits import LIMITS, check_bytes
from sdlab.tables.notes import Note, listing
from sdlab.tables.sources import damaged, open_zip
from sdlab.tables.store import Store

_BLOCK_CELLS = 2_000_000


def _block_rows(width: int) -> int:
    return max(500, _BLOCK_CELLS // max(width, 1))


def _add(store: Store, columns: list[Cells]) -> None:
    if columns and len(columns[0].values):
        store.add(store.n_rows + 1 + np.arange(len(columns[0].values)), columns)


def _arrow_cells(array: pa.Array, reader: CellReader) -> Cells:
    if pa.types.is_dictionary(array.type):  # not decoded, as a long label may repeat many times
        used, index = np.unique(array.indices.cast("int64").fill_null(-1), return_inverse=True)
        return _arrow_cells(array.dictionary.take(pa.array(used, mask=used < 0)), reader).take(
            index
        )
    kind = array.type
    if pa.types.is_duration(kind):
        return stored_numbers(array.to_numpy(zero_copy_only=False) / np.timedelta64(1, "D"))
    if pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind):
        return stored_numbers(array.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False))
    try:
        texts = array.cast(pa.string())
        texts.validate(full=True)
    except pa.ArrowException:
        texts = pa.array([None if c is None else str(c) for c in array.to_pylist()], pa.string())
    return reader.read(texts)


def read_parquet(
    stream: IO[bytes], store: Store, reader: CellReader, notes: list[Note]
) -> list[str]:
    """Fill `store`, and return the names."""
    try:
        meta = pyarrow.parquet.read_metadata(stream)
        texts = [column.path for column in meta.schema if column.physical_type == "BYTE_ARRAY"]
        file = pyarrow.parquet.ParquetFile(stream, metadata=meta, read_dictionary=texts)
        schema = file.schema_arrow
        store.check_size(meta.num_rows, len(schema))
        flat = [at for at, field in enumerate(schema) if not pa.types.is_nested(field.type)]
        if nested := [field.name for field in schema if pa.types.is_nested(field.type)]:
            notes.append(Note(f"Left out {listing(nested)}: lists or records.", warning=True))
        sizes = [meta.row_group(group).total_byte_size for group in range(meta.num_row_groups)]
        check_bytes(max(sizes, default=0), LIMITS.unpacked_bytes, "The unpacked file")
        unpacked = 0
        for batch in file.iter_batches(min(_block_rows(len(schema)), 65_536), use_threads=False):
            batch.validate(full=True)
            unpacked += batch.nbytes
            check_bytes(unpacked, store.byte_limit, "The unpacked file")
            _add(store, [_arrow_cells(batch.column(at), reader) for at in flat])
        return [schema.names[at] for at in flat]
    except (pa.ArrowException, UnicodeError) as error:
        raise damaged("Parquet file") from error


def read_frame(frame: pd.DataFrame, store: Store, reader: CellReader) -> list[str]:
    store.check_size(*frame.shape)
    step = _block_rows(frame.shape[1])
    for start in range(0, len(frame), step):
        part = frame.iloc[start : start + step]
        _add(store, [_series_cells(series, reader) for _, series in part.items()])
    return [str(name) for name in frame.columns]


def _series_cells(series: pd.Series, reader: CellReader) -> Cells:
    try:
        array = pa.array(series, from_pandas=True)
    except (pa.ArrowException, OverflowError):  # numbers and words in one column
        array = pa.array([None if pd.isna(c) else str(c) for c in series], pa.string())
    if isinstance(array, pa.ChunkedArray):
        array = array.combine_chunks()
    return _arrow_cells(array, reader)


def read_npz(stream: IO[bytes], store: Store, reader: CellReader, needs_y: bool) -> list[str]:
    arrays = _load_arrays(stream)
    X, y = arrays.get("x"), arrays.get("y")
    if X is None or (y is None and needs_y):
        raise InputError("An npz file must hold X and y. Save it with numpy.savez(file, X=X, y=y).")
    if X.ndim != 2 or X.dtype.kind not in "biuf":
        raise InputError(f"X must be a matrix of real numbers, not {X.dtype} of shape {X.shape}.")
    if y is not None and (y.shape not in ((len(X),), (len(X), 1)) or y.dtype.kind not in "biufUS"):
        raise InputError(
            f"y must hold one number or label for each of the {len(X):,} rows of X, "
            f"but is {y.dtype} of shape {y.shape}."
        )
    store.check_size(len(X), X.shape[1] + 1)
    step = _block_rows(X.shape[1])
    for start in range(0, len(X), step):
        with np.errstate(all="ignore"):  # signalling NaNs, and long doubles too large for float64
            part = np.array(X[start : start + step].T, np.float64, order="C")
        columns = [stored_numbers(column) for column in part]
        if y is not None:
            columns.append(_target_cells(y[start : start + step].ravel(), reader))
        _add(store, columns)
    return [f"x_{number}" for number in range(1, X.shape[1] + 1)] + ["y"] * (y is not None)


def _target_cells(y: np.ndarray, reader: CellReader) -> Cells:
    if y.dtype.kind in "iuf":
        return stored_numbers(y.astype(np.float64))
    encoded = [c if isinstance(c, bytes) else str(c).encode(errors="replace") for c in y.tolist()]
    return reader.read(pa.array([label.decode(errors="replace") for label in encoded]))


def _load_arrays(stream: IO[bytes]) -> dict[str, np.ndarray]:
    arrays = {}
    with open_zip(stream) as archive:
        for entry in archive.infolist():
            name = entry.filename.removesuffix(".npy").lower()
            if name in ("x", "y"):
                with archive.open(entry) as part:
                    arrays[name] = _load_array(part, entry.file_size)
    return arrays


def _load_array(part: IO[bytes], size: int) -> np.ndarray:
    npy = np.lib.format
    try:
        old = npy.read_magic(part) == (1, 0)
        shape, _, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(part)
        # NumPy allocates what the header claims before it reads anything.
        if not dtype.hasobject and math.prod(shape) * dtype.itemsize <= size:
            part.seek(0)
            return npy.read_array(part, allow_pickle=False)
    except Exception as error:  # the header is Python source, and fails in as many ways
        raise damaged("npz file") from error
    if dtype.hasobject:
        raise InputError(
            "The npz file holds pickled Python objects, which are not safe to load. "
            "Save X as numbers, and y as numbers or as y.astype(str)."
        )
    raise damaged("npz file")
