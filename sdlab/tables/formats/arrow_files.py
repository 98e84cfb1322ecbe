"""Arrow's own files and streams, which pandas and R call Feather."""

import struct
from collections.abc import Iterator
from typing import IO

import pyarrow as pa

from sdlab.tables.formats.arrow_batches import arrow_columns, learn_pandas_types, regrouped
from sdlab.tables.formats.contents import Format, NamedColumns, Request, batch_rows, library_errors
from sdlab.tables.limits import LIMITS, check_bytes, check_count

_FILE_START, _STREAM_START = b"ARROW1\0\0", b"\xff\xff\xff\xff"


def _read(stream: IO[bytes], request: Request) -> NamedColumns:
    check_bytes(stream.seek(0, 2), LIMITS.unpacked_bytes, "The file")
    stream.seek(0)
    data = stream.read()
    learn_pandas_types()
    is_file = data.startswith(_FILE_START)
    with library_errors("Arrow file"):
        unpacked = 0
        for message in _file_messages(data) if is_file else pa.MessageReader.open_stream(data):
            unpacked += _unpacked_size(message)
            check_bytes(unpacked, LIMITS.unpacked_bytes, "The unpacked file")
        table = (pa.ipc.open_file if is_file else pa.ipc.open_stream)(data).read_all()
        check_count(table.num_rows, LIMITS.rows, "rows")
        table.validate(full=True)
        step = batch_rows(table.num_columns)

    def batches() -> Iterator[pa.RecordBatch]:
        with library_errors("Arrow file"):
            yield from regrouped(table.to_batches(step), step, request.byte_limit)

    with library_errors("Arrow file"):  # a name may be invalid text
        return arrow_columns(table.schema, table.num_rows, batches, request.like, request.notes)


ARROW = Format(
    (".arrow", ".arrows", ".feather", ".ipc"),
    lambda start, _: start.startswith((_FILE_START, _STREAM_START)),
    _read,
)


class _Fields:
    """A table of FlatBuffers, in which Arrow writes its metadata. Fields go by their numbers.

    pyarrow does not tell how large a compressed batch is until it has unpacked it.
    """

    def __init__(self, data: bytes, pointer: int = 0) -> None:
        self._data = data
        self._start = self._follow(pointer)

    def _number(self, code: str, at: int) -> int:
        return int(struct.unpack_from("<" + code, self._data, at)[0])

    def _follow(self, pointer: int) -> int:
        return pointer + self._number("I", pointer)

    def place(self, field: int) -> int:
        """Where a field's value stands, or 0 if it is absent."""
        index, entry = self._start - self._number("i", self._start), 4 + 2 * field
        offset = self._number("H", index + entry) if entry < self._number("H", index) else 0
        return self._start + offset if offset else 0

    def table(self, field: int) -> "_Fields":
        return _Fields(self._data, self.place(field))

    def records(self, field: int, layout: str) -> list[tuple[int, ...]]:
        if not self.place(field):
            return []
        start = self._follow(self.place(field))
        size = self._number("I", start) * struct.calcsize(layout)
        return list(struct.iter_unpack(layout, self._data[start + 4 : start + 4 + size]))


def _file_messages(data: bytes) -> Iterator[pa.Message]:
    """The dictionaries and batches that the footer lists. See File.fbs in Arrow's format."""
    end = len(data) - len(b"ARROW1") - 4
    footer = _Fields(data[end - int.from_bytes(data[end : end + 4], "little") : end])
    dictionaries, batches = footer.records(2, "<qi4xq"), footer.records(3, "<qi4xq")
    for offset, _, _ in dictionaries + batches:
        yield pa.ipc.read_message(pa.py_buffer(data).slice(offset))


def _unpacked_size(message: pa.Message) -> int:
    """A compressed buffer opens with its full size. See Message.fbs in Arrow's format."""
    if message.type not in ("record batch", "dictionary") or message.body is None:
        return 0
    batch = _Fields(message.metadata.to_pybytes()).table(2)
    if message.type == "dictionary":
        batch = batch.table(1)
    buffers, is_compressed = batch.records(2, "<qq"), batch.place(3)
    if not is_compressed:
        return int(message.body.size)
    sizes = (struct.unpack_from("<q", message.body, at)[0] for at, length in buffers if length)
    return int(message.body.size + sum(max(size, 0) for size in sizes))
