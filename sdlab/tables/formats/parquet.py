"""Parquet files."""

from collections.abc import Iterator
from typing import IO

import pyarrow as pa
import pyarrow.parquet

from sdlab.tables.formats.contents import Format, NamedColumns, Request, batch_rows, library_errors
from sdlab.tables.formats.frames import floats_or_text
from sdlab.tables.limits import LIMITS, check_bytes
from sdlab.tables.notes import Note, listing


def _read(stream: IO[bytes], request: Request) -> NamedColumns:
    with library_errors("Parquet file"):
        meta = pyarrow.parquet.read_metadata(stream)
        texts = [column.path for column in meta.schema if column.physical_type == "BYTE_ARRAY"]
        file = pyarrow.parquet.ParquetFile(
            stream, metadata=meta, read_dictionary=texts, pre_buffer=False
        )
        schema = file.schema_arrow
        flat = {at: f.name for at, f in enumerate(schema) if not pa.types.is_nested(f.type)}
        if nested := [field.name for field in schema if pa.types.is_nested(field.type)]:
            text = f"Left out {listing(nested)}: lists or records."
            request.notes.append(Note(text, warning=True))
        sizes = [meta.row_group(group).total_byte_size for group in range(meta.num_row_groups)]
    check_bytes(max(sizes, default=0), LIMITS.unpacked_bytes, "The unpacked file")

    def batches() -> Iterator[list[pa.Array]]:
        unpacked, step = 0, min(batch_rows(len(schema)), 65_536)
        with library_errors("Parquet file"):
            for batch in file.iter_batches(step, use_threads=False):
                batch.validate(full=True)
                unpacked += batch.nbytes
                check_bytes(unpacked, request.byte_limit, "The unpacked file")
                yield [floats_or_text(batch.column(at)) for at in flat]

    names, index = list(flat.values()), _pandas_index(schema)
    row_names = [at for at, name in enumerate(names) if name in index]
    return NamedColumns(names, meta.num_rows, batches(), row_names=row_names)


def _pandas_index(schema: pa.Schema) -> list[str]:
    """The columns that were a data frame's index."""
    try:
        return list(schema.pandas_metadata["index_columns"])
    except (TypeError, KeyError, ValueError):
        return []


PARQUET = Format((".parquet", ".pq"), lambda start, _: start.startswith(b"PAR1\x15"), _read)
