"""Opening a file: telling its format from its first bytes, and unpacking zip and gz."""

import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any, cast

from sdlab.errors import InputError
from sdlab.tables.formats.archives import is_hidden, named_member, obvious_member, open_zip
from sdlab.tables.formats.arff import ARFF
from sdlab.tables.formats.arrays import NPY, NPZ
from sdlab.tables.formats.arrow_files import ARROW
from sdlab.tables.formats.contents import Format, damaged
from sdlab.tables.formats.decoding import START_BYTES
from sdlab.tables.formats.delimited import DELIMITED
from sdlab.tables.formats.json_records import JSON
from sdlab.tables.formats.libsvm import LIBSVM
from sdlab.tables.formats.parquet import PARQUET
from sdlab.tables.formats.stata import STATA
from sdlab.tables.formats.workbook import WORKBOOK
from sdlab.tables.limits import LIMITS, check_bytes
from sdlab.tables.notes import Note, counted, quote

FORMATS = (  # the first that recognises a file reads it
    WORKBOOK,
    PARQUET,
    ARROW,
    NPZ,
    NPY,
    STATA,
    JSON,
    ARFF,
    LIBSVM,
    DELIMITED,
)
_TABLE_SUFFIXES = {
    ".gz",
    ".sav",
    ".sas7bdat",
    ".xpt",
    *(suffix for form in FORMATS for suffix in form.suffixes),
}
_OTHER_ARCHIVES = (b"BZh91AY", b"\xfd7zXZ", b"7z\xbc\xaf", b"Rar!\x1a", b"\x28\xb5\x2f\xfd")
_UNPACKING_ERRORS = (OSError, EOFError, zipfile.BadZipFile, zlib.error, lzma.LZMAError)


@dataclass
class OpenedFile:
    """An open, unpacked file. The stream can seek if the format needs that."""

    stream: IO[bytes]
    format: Format | None = None  # None if the user must first choose a member
    size: int = 0  # unpacked, where that is known
    is_pipe: bool = False  # and so cannot be opened a second time
    members: tuple[str, ...] = ()
    member: str | None = None
    notes: list[Note] = field(default_factory=list)


class _Metered(io.RawIOBase):
    """Counts what is unpacked, since an archive's own figure may be absent or wrong."""

    def __init__(self, stream: IO[bytes], limit: int, on_read: Callable[[int], None]) -> None:
        self._stream, self._limit, self._on_read = stream, limit, on_read
        self._count = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._stream.read(len(buffer))
        buffer[: len(data)] = data
        self._count += len(data)
        check_bytes(self._count, self._limit, "The unpacked file")
        self._on_read(self._count)
        return len(data)


@contextmanager
def open_file(
    source: bytes | Path, member: str | None, progress: Callable[[float], None]
) -> Iterator[OpenedFile]:
    """Open and unpack `source`. Damage met while it is open becomes an InputError."""
    with ExitStack() as stack:
        raw, size = _open_raw(source)
        stack.enter_context(raw)
        limit = LIMITS.streamed_bytes if isinstance(source, Path) else LIMITS.unpacked_bytes
        is_pipe = isinstance(source, Path) and isinstance(raw, io.BytesIO)
        opened = OpenedFile(raw, size=size, is_pipe=is_pipe)

        def on_read(count: int) -> None:
            progress(count / opened.size if opened.size else raw.tell() / max(size, 1))

        try:
            _unpack(opened, member, limit, stack)
            if member and not opened.members:
                raise InputError(
                    "The file is not a zip archive, so do not choose a member of it.", "member"
                )
            if opened.format and not opened.format.seeks:
                check_bytes(opened.size, limit, "The unpacked file")
                opened.stream = io.BufferedReader(_Metered(opened.stream, limit, on_read))
            yield opened
        except _UNPACKING_ERRORS as error:
            raise damaged("file") from error


def _open_raw(source: bytes | Path) -> tuple[IO[bytes], int]:
    if not isinstance(source, Path):
        check_bytes(len(source), LIMITS.upload_bytes, "The upload")
        return io.BytesIO(source), len(source)
    try:
        stream = source.open("rb")
        if stream.seekable():
            return stream, source.stat().st_size
        with stream:  # a pipe
            data = _read_whole(stream)
        return io.BytesIO(data), len(data)
    except OSError as error:
        raise InputError(
            f"Cannot open {str(source)!r}: {error.strerror}. Check the file's name and folder."
        ) from error


def _read_whole(stream: IO[bytes]) -> bytes:
    return io.BufferedReader(_Metered(stream, LIMITS.unpacked_bytes, lambda _: None)).read()


def _unpack(opened: OpenedFile, member: str | None, limit: int, stack: ExitStack) -> None:
    for depth in range(4):
        start = opened.stream.read(START_BYTES)
        opened.stream.seek(0)
        if start.startswith(b"\x1f\x8b"):
            if depth == 0 and opened.size > 18:  # the trailer holds the size, modulo 2³²
                opened.stream.seek(-4, io.SEEK_END)
                declared = int.from_bytes(opened.stream.read(), "little")
                if declared < 1100 * opened.size:  # or else the file is cut short
                    check_bytes(declared, limit, "The unpacked file")
                opened.stream.seek(0)
            unpacked = stack.enter_context(gzip.GzipFile(fileobj=opened.stream))
            opened.stream, opened.size = cast(IO[bytes], unpacked), 0
            continue
        if start.startswith(_OTHER_ARCHIVES) or start[257:263] in (b"ustar\0", b"ustar "):
            raise InputError("Only zip and gz archives can be read. Unpack this one first.")
        is_zip = start.startswith((b"PK\3\4", b"PK\5\6"))
        opened.format = None if is_zip else _format_of(start, ())
        if depth and (opened.format is None or opened.format.seeks):
            check_bytes(opened.size, LIMITS.unpacked_bytes, "The unpacked file")
            opened.stream = io.BytesIO(_read_whole(opened.stream))
        if not is_zip or not _enter_zip(opened, None if opened.members else member, stack):
            return
    raise InputError("The file is an archive within archives. Unpack it first.")


def _format_of(start: bytes, zipped: Sequence[str]) -> Format:
    return next(form for form in FORMATS if form.recognises(start, zipped))


def _enter_zip(opened: OpenedFile, member: str | None, stack: ExitStack) -> bool:
    """Step into the member to be read; False if the zip is itself the table, or needs a choice."""
    archive = stack.enter_context(open_zip(opened.stream))
    sizes = {entry.filename: entry.file_size for entry in archive.infolist()}
    if (form := _format_of(b"", list(sizes))) is not DELIMITED:
        check_bytes(sum(sizes.values()), LIMITS.unpacked_bytes, "The unpacked file")
        opened.format = form
        opened.stream.seek(0)
        return False
    if "word/document.xml" in sizes or "ppt/presentation.xml" in sizes:
        raise InputError(
            "The file is a Word or PowerPoint document, and not a table. Paste its table into a "
            "spreadsheet, and save that as xlsx or CSV."
        )
    if "[Content_Types].xml" in sizes or "mimetype" in sizes:
        raise InputError("This kind of office document cannot be read. Save it as xlsx or CSV.")
    names = tuple(name for name, size in sizes.items() if size and not is_hidden(name))
    if not names:
        raise InputError("The zip archive is empty. Choose one that holds a table.")
    chosen = (
        named_member(member, names) if member else obvious_member(names, sizes, _TABLE_SUFFIXES)
    )
    if not opened.members:
        opened.members, opened.member = names, chosen
    elif chosen is None:
        raise InputError("The file is an archive within an archive. Unpack it first.")
    if chosen is None:
        return False
    if len(names) > 1 and not member:
        text = f"Read {quote(chosen)}, the main table of {counted(len(names), 'file')} in the zip."
        opened.notes.append(
            Note(f"{text} For another, choose it as the member.", settings=("member",))
        )
    opened.stream, opened.size = stack.enter_context(archive.open(chosen)), sizes[chosen]
    return True
