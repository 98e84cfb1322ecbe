"""Bytes in any usual encoding -> chunks of whole lines in UTF-8, each ending in a line feed."""

import codecs
import re
from collections.abc import Iterator
from typing import IO

import charset_normalizer

from sdlab.errors import InputError
from sdlab.tables.limits import LIMITS, MB, check_bytes
from sdlab.tables.notes import Note, control

PIECE_BYTES = 1 * MB

_BYTE_ORDER_MARKS = (  # UTF-32's little-endian mark begins with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LATIN = ["cp1252", "cp1250", "cp1254", "cp1257", "mac_roman", "cp850"]
_OTHER = ["cp1251", "cp932", "cp949", "gb18030", "cp950", "euc_jp", "koi8_r", "cp866"]
_OTHER += ["cp1253", "cp1255", "cp1256", "cp874"]
_ESCAPED_AS_CP1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)
}
_CONTROLS = bytes([*range(1, 9), *range(14, 26), *range(28, 31)])


def text_chunks(stream: IO[bytes], encoding: str | None, notes: list[Note]) -> Iterator[bytes]:
    start = stream.read(4096)
    encoding = encoding or _wide_encoding(start)
    pieces = _pieces(start, stream)
    guesser = _Guesser(notes)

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
        f"Part of the file is not valid {encoding} text. Set {control('encoding')} to the one "
        "it was saved in, or save it again as UTF-8."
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
    if start.startswith(b"%PDF"):
        found = "a PDF document"
    elif controls > max(1, len(start) / 50) or start.count(0) > len(start) / 2:
        found = "binary data"
    elif re.match(rb"(?i)\s*<(\?xml|!doctype|html|table)", start):
        found = "HTML or XML"
    elif re.match(rb'\s*(\[\s*)?\{\s*"|\s*\[\s*\[', start):
        found = "JSON"
    else:
        return
    raise InputError(
        f"The file holds {found}, not a table that can be read. Save the table as CSV, "
        "an Excel workbook (xlsx) or Parquet."
    )


class _Guesser:
    """Chooses the encoding at the first chunk that is not ASCII, however late that comes."""

    def __init__(self, notes: list[Note]) -> None:
        self._notes = notes
        self._encoding: str | None = None

    def recode(self, chunk: bytes) -> bytes:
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

    def _recode_invalid(self, chunk: bytes) -> bytes:
        valid = chunk.decode(errors="ignore")
        invalid_bytes = len(chunk) - len(valid.encode())
        valid_letters = len(valid) - len(valid.encode("ascii", "ignore"))
        if self._encoding is None and valid_letters < invalid_bytes:
            self._encoding = _code_page(chunk)
            text = f"The file is not UTF-8, and was read as {self._encoding}."
            self._notes.append(Note(f"{text} If letters look wrong, set {control('encoding')}."))
            return self.recode(chunk)
        text = "The file is UTF-8 but for a few bytes, which were read as cp1252."
        note = Note(f"{text} If letters look wrong, set {control('encoding')}.", warning=True)
        if note not in self._notes:
            self._notes.append(note)
        return chunk.decode(errors="surrogateescape").translate(_ESCAPED_AS_CP1252).encode()


def _code_page(chunk: bytes) -> str:
    """The likeliest legacy encoding. Digits tell nothing, so only the words are weighed."""
    lines = b"\n".join([line for line in chunk.split(b"\n") if not line.isascii()][:2000])
    words = dict.fromkeys(word for word in re.split(rb'[\n\t,;"]', lines) if not word.isascii())
    sample = b" ".join(words)
    runs = re.findall(rb"[\x80-\xff]+", sample)
    # Accents stand alone among plain letters; other scripts come in runs.
    latin = sum(len(run) for run in runs if len(run) > 2) <= sum(map(len, runs)) / 3
    matches = charset_normalizer.from_bytes(
        sample, cp_isolation=_LATIN if latin else _OTHER, threshold=0.5
    )
    best = matches.best()
    western = [match for match in matches if "cp1252" in match.could_be_from_charset]
    if best is None or (western and western[0].chaos <= best.chaos) or (latin and len(runs) < 5):
        return "cp1252"
    return best.encoding
