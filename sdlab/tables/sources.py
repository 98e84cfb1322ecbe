"""Opening a file: telling its format from its first bytes, and unpacking zip and gz."""

import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import IO, Any, cast

from sdlab.errors import InputError
from sdlab.tables.limits import LIMITS, check_bytes
from sdlab.tables.notes import Note, control, counted, listing, quote
from sdlab.tables.text import choose

_TABLE_SUFFIXES = {".csv", ".tsv", ".tab", ".data", ".dat", ".xlsx", ".xlsm", ".xls", ".parquet"}
_TABLE_SUFFIXES |= {".pq", ".npz", ".gz"}
_DOCUMENT_WORDS = ("readme", "license", "licence", "index", "metadata", "codebook", "description")
_OTHER_ARCHIVES = (b"BZh91AY", b"\xfd7zXZ", b"7z\xbc\xaf", b"Rar!\x1a", b"\x28\xb5\x2f\xfd")
UNPACKING_ERRORS = (OSError, EOFError, zipfile.BadZipFile, zlib.error, lzma.LZMAError)


@dataclass
class Source:
    """An open, unpacked file. Only "text" may be a stream that cannot seek."""

    stream: IO[bytes]
    format: str = "text"  # or "workbook", "parquet", "npz"; "choice" if a member must be named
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
def open_source(
    source: bytes | Path, member: str | None, progress: Callable[[float], None]
) -> Iterator[Source]:
    """Open and unpack `source`. Damage met while it is open becomes an InputError."""
    with ExitStack() as stack:
        raw, size = _open_raw(source)
        stack.enter_context(raw)
        limit = LIMITS.streamed_bytes if isinstance(source, Path) else LIMITS.unpacked_bytes
        is_pipe = isinstance(source, Path) and isinstance(raw, io.BytesIO)
        opened = Source(raw, size=size, is_pipe=is_pipe)

        def on_read(count: int) -> None:
            progress(count / opened.size if opened.size else raw.tell() / max(size, 1))

        try:
            _unpack(opened, member, limit, stack)
            if member and not opened.members:
                raise InputError(f"The file is not a zip archive, so clear {control('member')}.")
            if opened.format == "text":
                check_bytes(opened.size, limit, "The unpacked file")
                opened.stream = io.BufferedReader(_Metered(opened.stream, limit, on_read))
            yield opened
        except UNPACKING_ERRORS as error:
            raise damaged("file") from error


def damaged(what: str) -> InputError:
    return InputError(
        f"The {what} is damaged, cut short or locked with a password. Download or save it again."
    )


def open_zip(stream: IO[bytes]) -> zipfile.ZipFile:
    try:
        archive = zipfile.ZipFile(stream)
        for entry in archive.infolist():
            archive.open(entry).close()  # finds passwords and unknown compression
    except (RuntimeError, ValueError, OverflowError) as error:
        raise damaged("zip archive") from error
    return archive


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


def _unpack(opened: Source, member: str | None, limit: int, stack: ExitStack) -> None:
    for depth in range(4):
        start = opened.stream.read(512)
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
        if not start.startswith((b"PK\3\4", b"PK\5\6", b"PAR1\x15", b"\xd0\xcf\x11\xe0")):
            return
        if depth:  # these formats are read out of order
            check_bytes(opened.size, LIMITS.unpacked_bytes, "The unpacked file")
            opened.stream = io.BytesIO(_read_whole(opened.stream))
        if not start.startswith(b"PK"):
            opened.format = "parquet" if start.startswith(b"PAR1") else "workbook"
            return
        if not _enter_zip(opened, None if opened.members else member, stack):
            return
    raise InputError("The file is an archive within archives. Unpack it first.")


def _enter_zip(opened: Source, member: str | None, stack: ExitStack) -> bool:
    """Step into the member to be read; False if the zip is itself the table, or needs a choice."""
    archive = stack.enter_context(open_zip(opened.stream))
    sizes = {entry.filename: entry.file_size for entry in archive.infolist()}
    if "xl/workbook.xml" in sizes or (sizes and all(name.endswith(".npy") for name in sizes)):
        check_bytes(sum(sizes.values()), LIMITS.unpacked_bytes, "The unpacked file")
        opened.format = "workbook" if "xl/workbook.xml" in sizes else "npz"
        opened.stream.seek(0)
        return False
    if "[Content_Types].xml" in sizes or "mimetype" in sizes:
        raise InputError("This kind of office document cannot be read. Save it as xlsx or CSV.")
    names = tuple(name for name, size in sizes.items() if size and not _is_hidden(name))
    if not names:
        raise InputError("The zip archive is empty. Choose one that holds a table.")
    chosen = _named_member(member, names) if member else _obvious_member(names, sizes)
    if not opened.members:
        opened.members, opened.member = names, chosen
    elif chosen is None:
        raise InputError("The file is an archive within an archive. Unpack it first.")
    if chosen is None:
        opened.format = "choice"
        return False
    if len(names) > 1 and not member:
        text = f"Read {quote(chosen)}, the main table of {counted(len(names), 'file')} in the zip."
        opened.notes.append(Note(f"{text} For another, set {control('member')}."))
    opened.stream, opened.size = stack.enter_context(archive.open(chosen)), sizes[chosen]
    return True


def member_needed(members: tuple[str, ...]) -> InputError:
    return InputError(
        f"The zip archive holds several tables: {listing(members, 12)}. "
        f"Choose one with {control('member')}."
    )


def _is_hidden(name: str) -> bool:
    return "__MACOSX/" in name or PurePosixPath(name).name.startswith((".", "~$"))


def _named_member(member: str, names: tuple[str, ...]) -> str:
    in_folders = [name for name in names if PurePosixPath(name).name == member]
    if member not in names and len(in_folders) == 1:
        return in_folders[0]
    return choose(member, names, "file in the zip", f"Set {control('member')}.")


def _obvious_member(names: tuple[str, ...], sizes: dict[str, int]) -> str | None:
    """The only table, or one that dwarfs the others."""
    data = [n for n in names if not PurePosixPath(n).name.lower().startswith(_DOCUMENT_WORDS)]
    tables = [n for n in data if PurePosixPath(n).suffix.lower() in _TABLE_SUFFIXES]
    texts = [n for n in data if PurePosixPath(n).suffix.lower() in (".txt", "")]
    largest, *others = sorted(tables or texts or data or names, key=lambda name: -sizes[name])
    return largest if not others or sizes[largest] >= 5 * sizes[others[0]] else None
