"""Delimited text, block by block: Arrow parses regular blocks and Python the others."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice
from typing import IO

import numpy as np
import pyarrow as pa
import pyarrow.csv

from sdlab.tables.body import Rows, rows_from_records
from sdlab.tables.decoding import text_chunks
from sdlab.tables.layout import Layout, find_layout
from sdlab.tables.limits import LIMITS, MB
from sdlab.tables.notes import Note
from sdlab.tables.options import SEPARATOR_NAMES, ReadHints, ReadOptions
from sdlab.tables.records import Record, find_separator, split_lines, split_records, squeeze
from sdlab.tables.text import fold

BLOCK_BYTES = 4 * MB
BYTES_PER_COLUMN = 24_000  # wide blocks need to be larger, as each column has a fixed cost
_LARGEST_BLOCK = 24 * MB
_CELLS_AT_ONCE = 400_000  # as Python strings
_NO_SEPARATOR = "\x1f"


@dataclass
class Grid:
    """A sheet or text file whose layout is known and whose rows are yet to be read."""

    layout: Layout
    blocks: Iterator[Rows]
    separator: str = ""


def read_delimited(
    stream: IO[bytes], options: ReadOptions, like: ReadHints | None, notes: list[Note]
) -> Grid:
    chunks = text_chunks(stream, options.encoding, notes)
    above = options.header - 1 if isinstance(options.header, int) else 0
    start, lines = b"", 0
    for chunk in chunks:
        start, lines = start + chunk, lines + chunk.count(b"\n")
        if lines >= above + 30 or len(start) > LIMITS.line_bytes:
            break
    declared = re.match(rb'(?i)"?sep=([\t -/:-@|~])"?[,;\t]*(?=\n)', start)  # Excel's convention
    if declared:
        start = start[declared.end() :]
    separator = (
        options.separator
        or (declared and declared[1].decode())
        or _separator(start.split(b"\n", above)[-1].lstrip(b"\n"), like)
    )
    records = split_records(split_lines(start, separator), separator)
    layout = find_layout(records, options, like, spaced=separator == " ")
    if separator in SEPARATOR_NAMES and separator != "," and not options.separator:
        layout.notes.insert(0, Note(f"The columns are separated by {SEPARATOR_NAMES[separator]}s."))
    data = start.split(b"\n", layout.first_line - 1)[-1]
    return Grid(layout, _blocks(chain([data], chunks), separator, layout), separator)


def _separator(head: bytes, like: ReadHints | None) -> str:
    if not head.strip(b" \t\n,;"):
        return ";" if b";" in head else ","
    first = head.lstrip().split(b"\n", 1)[0].decode().strip('"')
    if like and fold(first) in map(fold, like.names):
        return _NO_SEPARATOR  # a lone column, whose cells may hold commas or spaces
    if like and not like.has_header and len(like.names) == 2 and like.decimals.count(","):
        return next((mark for mark in ";\t| " if mark in first), _NO_SEPARATOR)
    return find_separator(head) or _NO_SEPARATOR


def _blocks(chunks: Iterator[bytes], separator: str, layout: Layout) -> Iterator[Rows]:
    width, line = len(layout.names), layout.first_line
    size = min(max(BLOCK_BYTES, BYTES_PER_COLUMN * width), _LARGEST_BLOCK)
    unfinished = b""
    for block, final in _gathered(chunks, size):
        block = unfinished + (squeeze(block) if separator == " " else block)
        unfinished = b""
        if rows := _parse_regular(block, separator, width, line):
            line += len(rows.lines)
            yield rows
            continue
        lines, first = block.decode().split("\n")[:-1], line
        records = split_records(lines, separator, first, width, final)
        batch: list[Record]
        while batch := list(islice(records, max(1, _CELLS_AT_ONCE // width))):
            line = batch[-1].line + batch[-1].height
            yield rows_from_records(batch, width)
        unfinished = "".join(text + "\n" for text in lines[line - first :]).encode()


def _gathered(chunks: Iterator[bytes], size: int) -> Iterator[tuple[bytes, bool]]:
    """Blocks of about `size` bytes, and whether each is the last."""
    held: list[bytes] = []
    for chunk in chunks:
        if sum(map(len, held)) >= size:
            block, held = b"".join(held), []
            yield block, False
        held.append(chunk)
    yield b"".join(held), True


def _parse_regular(block: bytes, separator: str, width: int, line: int) -> Rows | None:
    """The block, if each of its lines is one record of the right width."""
    if b'"' in block:
        last = block[block.rfind(b"\n", 0, -1) + 1 : -1].decode()
        closed = any(split_records([last], separator, final=False))
        if not closed or (separator != " " and f'{separator} "'.encode() in block):
            return None
        if block.startswith(b' "') or b'\n "' in block:
            return None
    names = [str(column) for column in range(width)]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(block),
            pyarrow.csv.ReadOptions(
                column_names=names, use_threads=False, block_size=len(block) + 1
            ),
            pyarrow.csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.string()),
                null_values=[""],
                strings_can_be_null=True,
                check_utf8=False,
            ),
        )
    except pa.ArrowInvalid:
        return None
    is_end = np.frombuffer(block, np.uint8) == ord("\n")
    if not 0 < table.num_rows == np.count_nonzero(is_end):
        return None
    (batch,) = table.combine_chunks().to_batches()
    rows = Rows(line + np.arange(table.num_rows), batch.columns)
    if rows.columns[0].null_count:  # Arrow pads an empty line with empty cells
        empty = np.diff(np.flatnonzero(is_end), prepend=-1) == 1
        rows.ragged = dict.fromkeys(rows.lines[empty].tolist(), 0)
    return rows
