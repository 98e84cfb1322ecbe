"""Splitting lines into cells, and finding the separator that does so."""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby, islice

from sdlab.errors import InputError
from sdlab.tables.date_patterns import DATE
from sdlab.tables.formats.contents import Record
from sdlab.tables.numerals import parse_flagged, parse_numeral
from sdlab.tables.options import SEPARATOR_NAMES
from sdlab.tables.text import tidy

_LONGEST_CELL_LINES = 1000
_CUT_QUOTE = re.compile(r'^[^"]*"[ ,;|\t]|[ ,;|\t]"[^"]*$|"[ ,;|\t]"')


def single_spaces(chunk: bytes) -> bytes:
    """Lines that are separated by runs of spaces and tabs, with single spaces instead."""
    chunk = chunk.replace(b"\t", b" ")
    while b"  " in chunk:
        chunk = chunk.replace(b"  ", b" ")
    return chunk.replace(b"\n ", b"\n").replace(b" \n", b"\n").removeprefix(b" ")


def split_lines(chunk: bytes, separator: str) -> list[str]:
    return (single_spaces(chunk) if separator == " " else chunk).decode().split("\n")[:-1]


def split_records(
    lines: Sequence[str], separator: str, first_line: int = 1, width: int = 0, final: bool = True
) -> Iterator[Record]:
    """The records of `lines`. Unless they are `final`, stop before one that may be unfinished.

    A quote that is never closed must not swallow the rows below it: its line is split as if the
    quote were a letter, and is refused if it then lacks the known `width`.
    """
    at = 0
    while at < len(lines):
        line = lines[at]
        if '"' not in line:
            yield Record(first_line + at, line.split(separator) if line else [])
            at += 1
            continue
        stop = min(len(lines), at + _LONGEST_CELL_LINES)
        cells, height = _quoted_record(lines, at, stop, separator)
        if at + height > len(lines) and not final:
            return
        if at + height > stop or not cells or _swallows(lines[at : at + height], separator, width):
            cells, height = line.split(separator), 1
            if width and len(cells) > width:
                raise InputError(
                    f"Line {first_line + at:,} opens a quotation mark that is not closed properly, "
                    "or holds a very long cell. Mend or remove that line."
                )
        yield Record(first_line + at, cells, height)
        at += height


def _quoted_record(lines: Sequence[str], at: int, stop: int, separator: str) -> tuple[list, int]:
    """The cells and height of the record at a line. It passes `stop` if a quote stays open."""
    feed = (lines[index] + "\n" if index < stop else "\n" for index in range(at, stop + 1))
    reader = csv.reader(feed, delimiter=separator, skipinitialspace=True)
    try:
        return next(reader), reader.line_num
    except csv.Error:
        return [], 1


def _swallows(lines: Sequence[str], separator: str, width: int) -> bool:
    """Whether the lines of a supposed multi-line record are really rows with stray quotes."""
    if len(lines) == 1:
        return False
    if width > 2 and all(line.count(separator) == width - 1 for line in lines):
        return True
    try:
        list(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        return True
    return False


def find_separator(head: bytes) -> str | None:
    """The separator that gives most lines one width without cutting through numbers."""
    lines = head.split(b"\n", 400)[:-1]
    sizes = accumulate(map(len, lines))
    head = b"".join(
        line + b"\n" for at, line in enumerate(lines) if next(sizes) < 200_000 or at < 8
    )
    fits = {}
    for separator in SEPARATOR_NAMES:
        records = islice(split_records(split_lines(head, separator), separator), 200)
        rows = [record.cells for record in records if "".join(record.cells).strip()]
        rows = [row for row in rows if not row[0].startswith("#")] or rows
        widths = Counter(len(row) for row in rows if len(row) > 1)
        if not widths:
            continue
        width = max(widths, key=lambda width: (widths[width], width))
        if widths.total() < 0.3 * len(rows) or (separator == " " and widths[width] < len(rows) / 2):
            continue
        run = max(len(list(g)) for same, g in groupby(len(row) == width for row in rows) if same)
        body = [row for row in rows if len(row) == width][-12:]
        whole = sum(_is_glued(row, separator) for row in body) <= len(body) / 2
        fits[separator] = widths.total() / len(rows), whole, (widths[width] + run) / len(rows)
    if not fits:
        return None
    enough = 0.6 * max(share for share, _, _ in fits.values())
    merits = {separator: fit[1:] for separator, fit in fits.items() if fit[0] >= enough}
    # Any line of prose splits at spaces, so they must beat a tab or semicolon clearly.
    rival = max((merit for s, merit in merits.items() if s not in " ,"), default=(False, 0.0))
    if " " in merits and rival[0] and rival[1] >= 0.7 * merits[" "][1]:
        del merits[" "]
    return max(merits, key=merits.__getitem__)


def _is_glued(row: list[str], separator: str) -> bool:
    """Whether some cell looks like several, which another separator would have parted."""
    for raw in row[:20]:
        cell = tidy(raw[:200])
        if separator == " " and re.search(r"[,;|]$", cell) and len(cell) > 1:
            return True
        if separator != " " and _CUT_QUOTE.search(raw[:200]):
            return True  # half of a quoted cell
        if parse_numeral(cell) or parse_flagged(cell) or re.match(DATE, cell):
            continue
        for other in SEPARATOR_NAMES.keys() - {separator}:
            parts = [part for part in raw[:200].split(other) if part.strip()]
            numbers = sum(parse_numeral(tidy(part)) is not None for part in parts)
            if len(parts) > 1 and numbers > (len(parts) / 2 if other in " ," else 0):
                return True
        if separator == " " and cell.count(",") > 1:
            return True
    return False
