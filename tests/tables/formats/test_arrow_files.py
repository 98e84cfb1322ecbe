"""Arrow's own files, and Parquet's encodings."""

import io
from dataclasses import replace

import pyarrow as pa
import pyarrow.parquet
import pytest

from sdlab.errors import InputError
from sdlab.tables import LIMITS
from tests.tables.helpers import NAMES, ROWS, assert_is_clean_table, read

TABLE = pa.table(list(map(list, zip(*ROWS, strict=True))), NAMES)
WRITERS = [pa.ipc.new_file, pa.ipc.new_stream]


def as_arrow(table, writer=pa.ipc.new_file, compression=None, rows=None):
    buffer, options = io.BytesIO(), pa.ipc.IpcWriteOptions(compression=compression)
    with writer(buffer, table.schema, options=options) as file:
        file.write_table(table, rows)
    return buffer.getvalue()


def as_parquet(table, **choices):
    pyarrow.parquet.write_table(table, buffer := io.BytesIO(), **choices)
    return buffer.getvalue()


@pytest.fixture
def one_megabyte(monkeypatch):
    for module in (
        "formats.arrow_files",
        "formats.arrow_batches",
        "formats.parquet",
        "parsing.storing.store",
    ):
        monkeypatch.setattr(f"sdlab.tables.{module}.LIMITS", replace(LIMITS, unpacked_bytes=2**20))


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize("compression", [None, "lz4", "zstd"])
def test_files_and_streams_in_small_batches(writer, compression):
    table = TABLE.set_column(1, "colour", TABLE["colour"].dictionary_encode())
    read_back = read(as_arrow(table, writer, compression, rows=2))
    assert_is_clean_table(read_back)
    assert len(list(read_back.pieces())) == 1


@pytest.mark.parametrize("method", ["write_ipc", "write_ipc_stream", "write_parquet"])
def test_what_polars_writes(method):
    polars = pytest.importorskip("polars")
    frame = polars.from_arrow(TABLE)
    for written in frame, frame.cast({"colour": polars.Categorical}):
        getattr(written, method)(buffer := io.BytesIO(), compression="zstd")
        assert_is_clean_table(read(buffer.getvalue()))


@pytest.mark.parametrize("writer", WRITERS)
def test_the_size_of_a_compressed_file_is_known_before_unpacking(writer, one_megabyte, monkeypatch):
    labels = pa.array(["a" * 2**21, "b"]).dictionary_encode()
    tables = pa.table({"x": pa.repeat(0, 2**18)}), pa.table({"x": labels})
    files = [as_arrow(table, writer, "zstd") for table in tables]
    monkeypatch.delattr(pa.ipc, "open_file")
    monkeypatch.delattr(pa.ipc, "open_stream")
    for file in files:
        with pytest.raises(InputError, match="larger than the limit of 1 MB"):
            read(file)


def test_a_long_text_that_is_stored_once_counts_each_time(one_megabyte):
    views = pa.array(["a" * 2**16], pa.string_view())
    views = pa.Array.from_buffers(
        views.type,
        50,
        [None, pa.py_buffer(views.buffers()[1].to_pybytes()[:16] * 50), views.buffers()[2]],
    )
    delta = {"use_dictionary": False, "column_encoding": "DELTA_BYTE_ARRAY"}
    texts = pa.table({"x": views.cast(pa.string())})
    for file in as_arrow(pa.table({"x": views})), as_parquet(texts, **delta):
        with pytest.raises(InputError, match="larger than the limit of 1 MB"):
            read(file)


@pytest.mark.parametrize("page_version", ["1.0", "2.0"])
@pytest.mark.parametrize(
    "encodings",
    [
        ("PLAIN", "PLAIN", "PLAIN"),
        ("BYTE_STREAM_SPLIT", "DELTA_BYTE_ARRAY", "DELTA_BINARY_PACKED"),
        ("PLAIN", "DELTA_LENGTH_BYTE_ARRAY", "BYTE_STREAM_SPLIT"),
    ],
)
def test_parquet_in_every_encoding(encodings, page_version):
    choices = {"use_dictionary": False, "data_page_version": page_version, "row_group_size": 4}
    by_column = dict(zip(NAMES, encodings, strict=True))
    assert_is_clean_table(read(as_parquet(TABLE, column_encoding=by_column, **choices)))


@pytest.mark.parametrize(
    "content",
    [as_parquet(TABLE[:0]), as_arrow(TABLE[:0]), "@attribute a real\n" * 3 + "@data\n"],
    ids=["Parquet", "Arrow", "ARFF"],
)
def test_a_table_with_names_and_no_rows_says_so(content):
    with pytest.raises(InputError, match="has 3 columns but no rows"):
        read(content)


@pytest.mark.parametrize("writer", WRITERS)
def test_a_file_cut_short_is_damaged(writer):
    with pytest.raises(InputError, match="Arrow file is damaged"):
        read(as_arrow(TABLE, writer)[:-30])
