"""Parquet files."""

from collections.abc import Iterator
from typing import IO

import pyarrow as pa
import pyarrow.parquet

from sdlab.tables.formats.contents import Format, NamedColumns, Request, batch_rows, library_errors
from sdlab.tables.formats.frames import arrow_columns
from sdlab.tables.limits import LIMITS, check_bytes


def _read(stream: IO[bytes], request: Request) -> NamedColumns:
    with library_errors("Parquet file"):
        meta = pyarrow.parquet.read_metadata(stream)
        texts = [column.path for column in meta.schema if column.physical_type == "BYTE_ARRAY"]
        file = pyarrow.parquet.ParquetFile(
            stream, metadata=meta, read_dictionary=texts, pre_buffer=False
        )
        schema = file.schema_arrow
        sizes = [meta.row_group(group).total_byte_size for group in range(meta.num_row_groups)]
    check_bytes(max(sizes, default=0), LIMITS.unpacked_bytes, "The unpacked file")

    def batches() -> Iterator[pa.RecordBatch]:
        unpacked, step = 0, min(batch_rows(len(schema)), 65_536)
        with library_errors("Parquet file"):
            for batch in file.iter_batches(step, use_threads=False):
                batch.validate(full=True)
                unpacked += batch.nbytes
                check_bytes(unpacked, request.byte_limit, "The unpacked file")
                yield batch

    return arrow_columns(schema, meta.num_rows, batches(), request.notes)


PARQUET = Format((".parquet", ".pq"), lambda start, _: start.startswith(b"PAR1\x15"), _read)
