"""Bytes in any usual encoding -> chunks of whole lines in UTF-8, each ending in a line feed."""

import codecs
import re
from collections.abc import Iterator
from typing import IO

from sdlab.errors import InputError
from sdlab.tables.formats.code_pages import choose_code_page, is_known_in_code_page, unusual_cells
from sdlab.tables.formats.contents import Request
from sdlab.tables.limits import LIMITS, MB, check_bytes
from sdlab.tables.notes import Note

PIECE_BYTES = 1 * MB
START_BYTES = MB // 8  # to tell the format by; ARFF files may open with pages of comments

_BYTE_ORDER_MARKS = (  # UTF-32's little-endian mark begins with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ESCAPED_AS_CP1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)
}
_OTHER_FORMATS = {
    "a PDF document": rb"%PDF",
    "an SQLite database": rb"SQLite format 3\0",
    "Feather data of version 1": rb"FEA1\0",
    # The library that reads SPSS and SAS crashes the process on some damaged files.
    "SPSS data": rb"\$FL[23]@|.{40,480}SPSS ?PORT",
    "SAS data": rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}LIB|\*\*COMPRESSED\*\*",
}
_CONTROLS = bytes([*range(1, 9), *range(14, 26), *range(28, 31)])


def first_text(start: bytes) -> str:
    """A file's first bytes, decoded well enough to tell a format."""
    return start.decode(_wide_encoding(start) or "utf-8-sig", "replace")


def first_lines(start: bytes) -> list[str]:
    """The filled, whole lines of `first_text`."""
    lines = re.split(r"[\r\n]+", first_text(start))
    if len(start) >= START_BYTES:  # the last line is cut short
        lines[-1] = lines[-1].rpartition(" ")[0]
    return [line.strip() for line in lines if line.strip()]


def numbered_lines(stream: IO[bytes], request: Request) -> Iterator[tuple[int, str]]:
    chunks = text_chunks(stream, request)
    return enumerate((line for chunk in chunks for line in chunk.decode().split("\n")[:-1]), 1)


def whole_text(stream: IO[bytes], request: Request, limit: int, what: str) -> str:
    """For a format in which one line may be the whole file."""
    data = stream.read(limit + 1)
    check_bytes(len(data), limit, what)
    if encoding := _known_encoding(data[:4096], request):
        data = b"".join(_recoded(iter([data]), encoding))
    elif not data.isascii():
        data = _Guesser(request).recode(data.removeprefix(codecs.BOM_UTF8))
    return data.decode("utf-8-sig")


def _known_encoding(start: bytes, request: Request) -> str | None:
    encoding = request.options.encoding or _wide_encoding(start)
    if encoding and not encoding.startswith("utf"):
        request.code_page = encoding
    return encoding


def text_chunks(stream: IO[bytes], request: Request) -> Iterator[bytes]:
    start = stream.read(4096)
    encoding = _known_encoding(start, request)
    pieces = _pieces(start, stream)
    guesser = _Guesser(request)

    chunks = _whole_lines(_recoded(pieces, encoding) if encoding else pieces)
    for number, chunk in enumerate(chunks):
        if number == 0:
            chunk = chunk.removeprefix(codecs.BOM_UTF8)
            _refuse_other_formats(chunk[:4096])
        yield chunk if encoding or chunk.isascii() else guesser.recode(chunk)


def _pieces(start: bytes, stream: IO[bytes]) -> Iterator[bytes]:
    piece = start + stream.read(PIECE_BYTES)
    while piece:
        yield piece
        piece = stream.read(PIECE_BYTES)


def _wide_encoding(start: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 40:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _wrong_encoding(encoding: str) -> InputError:
    return InputError(
        f"Part of the file is not valid {encoding} text. Save it again as UTF-8, or set the "
        "encoding to the one it was saved in.",
        "encoding",
    )


def _recoded(pieces: Iterator[bytes], encoding: str) -> Iterator[bytes]:
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        for piece in pieces:
            yield decoder.decode(piece).encode()
        yield decoder.decode(b"", final=True).encode()
    except UnicodeError:
        raise _wrong_encoding(encoding) from None


def _whole_lines(pieces: Iterator[bytes]) -> Iterator[bytes]:
    rest = b""
    for piece in pieces:
        text = rest + piece
        # Returns at the very end may be the start of a line end that the next piece completes.
        last = len(text.rstrip(b"\r")) if not text.endswith(b"\r\r\r") else len(text)
        cut = max(text.rfind(b"\n", 0, last), text.rfind(b"\r", 0, last)) + 1
        rest = text[cut:]
        if cut:
            yield _line_feeds(text[:cut])
        elif len(rest) > LIMITS.line_bytes:
            _refuse_other_formats(rest[:4096])
            check_bytes(len(rest), LIMITS.line_bytes, "One line of the file")
    if rest:
        yield _line_feeds(rest.rstrip(b"\r") + b"\n")


def _line_feeds(text: bytes) -> bytes:
    if b"\r" not in text:
        return text
    # Python's csv module on Windows often leaves \r\r\n.
    return text.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _refuse_other_formats(start: bytes) -> None:
    controls = len(start) - len(start.translate(None, _CONTROLS))
    if named := [name for name, mark in _OTHER_FORMATS.items() if re.match(mark, start, re.DOTALL)]:
        found = named[0]
    elif controls > max(1, len(start) / 50) or start.count(0) > len(start) / 2:
        found = "binary data"
    elif re.match(rb"(?i)\s*<(\?xml|!doctype|html|table)", start):
        found = "HTML or XML"
    elif re.match(rb'\s*(\[\s*)?\{\s*"|\s*\[\s*\[', start):
        found = "JSON that is not a list of records"
    else:
        return
    raise InputError(
        f"The file holds {found}, not a table that can be read. Save the table as CSV, "
        "an Excel workbook (xlsx) or Parquet."
    )


class _Guesser:
    """Chooses the encoding at the first chunk that is not ASCII, however late that comes."""

    def __init__(self, request: Request) -> None:
        self._request, self._notes = request, request.notes
        self._encoding: str | None = None

    def recode(self, chunk: bytes) -> bytes:
        if self._encoding is None and is_known_in_code_page(chunk, self._request.like):
            self._choose(chunk)
        if self._encoding in (None, "utf-8"):
            try:
                chunk.decode()
            except UnicodeDecodeError:
                return self._recode_invalid(chunk)
            self._encoding = "utf-8"
            return chunk
        if self._encoding == "cp1252":
            return chunk.decode("cp1252", "replace").encode()
        try:
            return chunk.decode(str(self._encoding)).encode()
        except UnicodeDecodeError:
            raise _wrong_encoding(str(self._encoding)) from None

    def _choose(self, chunk: bytes) -> None:
        self._encoding, note = choose_code_page(chunk, self._request.like)
        self._request.code_page = self._encoding
        self._notes.append(note)

    def _recode_invalid(self, chunk: bytes) -> bytes:
        sample, like = b" ".join(unusual_cells(chunk)), self._request.like
        valid = sample.decode(errors="ignore")
        invalid_bytes = len(sample) - len(valid.encode())
        valid_letters = len(valid) - len(valid.encode("ascii", "ignore"))
        trained = bool(like and like.encoding)  # then a few valid letters are likelier chance
        if self._encoding is None and valid_letters < invalid_bytes * (4 if trained else 1):
            self._choose(chunk)
            return self.recode(chunk)
        text = "The file is UTF-8 but for a few bytes, which were read as cp1252."
        note = Note(
            f"{text} If letters look wrong, set the encoding.", warning=True, settings=("encoding",)
        )
        if note not in self._notes:
            self._notes.append(note)
        return chunk.decode(errors="surrogateescape").translate(_ESCAPED_AS_CP1252).encode()
