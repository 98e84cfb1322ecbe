"""Parquet files."""

from collections.abc import Iterator
from typing import IO

import pyarrow as pa
import pyarrow.parquet

from sdlab.errors import InputError
from sdlab.tables.formats.arrow_batches import arrow_columns, learn_pandas_types, regrouped
from sdlab.tables.formats.contents import Format, NamedColumns, Request, batch_rows, library_errors
from sdlab.tables.limits import LIMITS, check_bytes


def _read(stream: IO[bytes], request: Request) -> NamedColumns:
    if stream.read(4) == b"PARE":
        raise InputError("The Parquet file is encrypted. Save a copy without encryption.")
    learn_pandas_types()
    with library_errors("Parquet file"):
        meta = pyarrow.parquet.read_metadata(stream)
        groups = [meta.row_group(at) for at in range(meta.num_row_groups)]
        texts = [
            at for at, column in enumerate(meta.schema) if column.physical_type == "BYTE_ARRAY"
        ]
        chunks = [group.column(at) for group in groups for at in texts]
        # A dictionary holds a long label once, however often it repeats. Arrow cannot make one
        # of text in a delta encoding.
        deltas = [chunk for chunk in chunks if any("DELTA" in name for name in chunk.encodings)]
        paths = {meta.schema.column(at).path for at in texts} - {c.path_in_schema for c in deltas}
        file = pyarrow.parquet.ParquetFile(
            stream, metadata=meta, read_dictionary=sorted(paths), pre_buffer=False
        )
        schema = pyarrow.parquet.ParquetFile(stream, metadata=meta).schema_arrow  # as declared
        largest_group = max((group.total_byte_size for group in groups), default=0)
        longest_delta = max((chunk.total_uncompressed_size for chunk in deltas), default=0)
    check_bytes(largest_group, LIMITS.unpacked_bytes, "The unpacked file")
    step = min(batch_rows(len(schema)), 65_536)
    # In a delta encoding, each row may repeat a text as long as the whole column is on disk.
    safe_step = max(1, min(step, LIMITS.unpacked_bytes // max(longest_delta, 1)))

    def batches() -> Iterator[pa.RecordBatch]:
        with library_errors("Parquet file"):
            parts = file.iter_batches(safe_step, use_threads=False)
            yield from regrouped(parts, step, request.byte_limit)

    with library_errors("Parquet file"):
        return arrow_columns(schema, meta.num_rows, batches, request.like, request.notes)


def _recognises(start: bytes, _: object) -> bool:
    return start.startswith(b"PAR1\x15") or (start.startswith(b"PARE") and b"\0" in start[:8])


PARQUET = Format((".parquet", ".pq"), _recognises, _read)
