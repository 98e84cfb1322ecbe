"""Delimited text, block by block: Arrow parses the well-formed blocks, and Python the rest."""

import re
from collections.abc import Generator, Iterator
from itertools import chain, islice
from typing import IO

from sdcore.threads import in_order, usable_cores
from sdlab.tables.formats.arrow_parser import ArrowParser
from sdlab.tables.formats.contents import (
    FloatChooser,
    Format,
    Grid,
    Layout,
    Record,
    Request,
    RowBlock,
    rows_from_records,
)
from sdlab.tables.formats.decoding import text_chunks
from sdlab.tables.formats.splitting import find_separator, single_spaces, split_lines, split_records
from sdlab.tables.limits import LIMITS, MB
from sdlab.tables.notes import Note
from sdlab.tables.options import SEPARATOR_NAMES, ReadHints
from sdlab.tables.text import fold

BLOCK_BYTES = 4 * MB
BYTES_PER_COLUMN = 24_000  # wide blocks need to be larger, as each column has a fixed cost
_LARGEST_BLOCK = 24 * MB
_CELLS_AT_ONCE = 400_000  # as Python strings
_NO_SEPARATOR = "\x1f"


def _read(stream: IO[bytes], request: Request) -> Grid:
    options = request.options
    chunks = text_chunks(stream, request)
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
        or _separator(start.split(b"\n", above)[-1].lstrip(b"\n"), request.like)
    )

    def blocks(layout: Layout, choose_floats: FloatChooser) -> Generator[RowBlock, None, None]:
        if separator in SEPARATOR_NAMES and separator != "," and not options.separator:
            text = f"The columns are separated by {SEPARATOR_NAMES[separator]}s."
            layout.notes.insert(0, Note(text))
        data = start.split(b"\n", layout.first_line - 1)[-1]
        parser = ArrowParser(separator, len(layout.names), choose_floats)
        return _blocks(chain([data], chunks), separator, layout, parser)

    advice = Note(
        "If it has more, see that whole lines are not within quotation marks, and set the "
        "separator.",
        settings=("separator",),
    )
    return Grid(split_records(split_lines(start, separator), separator), blocks, advice, separator)


DELIMITED = Format((".csv", ".tsv", ".tab", ".data", ".dat"), lambda *_: True, _read, seeks=False)


def _separator(head: bytes, like: ReadHints | None) -> str:
    if not head.strip(b" \t\n,;"):
        return ";" if b";" in head else ","
    first = head.lstrip().split(b"\n", 1)[0].decode().strip('"')
    if like and fold(first) in map(fold, like.names):
        return _NO_SEPARATOR  # a lone column, whose cells may hold commas or spaces
    if like and not like.has_header and len(like.names) == 2 and like.decimals.count(","):
        return next((mark for mark in ";\t| " if mark in first), _NO_SEPARATOR)
    return find_separator(head) or _NO_SEPARATOR


def _blocks(
    chunks: Iterator[bytes], separator: str, layout: Layout, parser: ArrowParser
) -> Generator[RowBlock, None, None]:
    width, line = len(layout.names), layout.first_line
    size = min(max(BLOCK_BYTES, BYTES_PER_COLUMN * width), _LARGEST_BLOCK)
    unfinished = b""
    for block, final, rows in _parsed(_gathered(chunks, size), separator, parser):
        if unfinished:  # the block starts within a quoted cell, so it was parsed in vain
            block, unfinished = unfinished + block, b""
            rows = parser.parse(block)
        if rows:
            yield rows.starting_at(line)
            line += len(rows.lines)
            continue
        lines, first = block.decode().split("\n")[:-1], line
        records = split_records(lines, separator, first, width, final)
        batch: list[Record]
        while batch := list(islice(records, max(1, _CELLS_AT_ONCE // width))):
            line = batch[-1].line + batch[-1].height
            yield rows_from_records(batch, width)
        unfinished = "".join(text + "\n" for text in lines[line - first :]).encode()


def _parsed(
    blocks: Iterator[tuple[bytes, bool]], separator: str, parser: ArrowParser
) -> Iterator[tuple[bytes, bool, RowBlock | None]]:
    """Adds what Arrow makes of each block. After the first, it works on up to two at a time."""

    def parse(item: tuple[bytes, bool]) -> tuple[bytes, bool, RowBlock | None]:
        block = single_spaces(item[0]) if separator == " " else item[0]
        return block, item[1], parser.parse(block)

    block, final, rows = parse(next(blocks))
    if rows and not final:
        parser.choose_float_columns(rows)
    yield block, final, rows
    yield from in_order(parse, blocks, min(2, usable_cores()))


def _gathered(chunks: Iterator[bytes], size: int) -> Iterator[tuple[bytes, bool]]:
    """Blocks of about `size` bytes, and whether each is the last. The first is a small sample."""
    held: list[bytes] = []
    wanted = size // 8
    for chunk in chunks:
        if sum(map(len, held)) >= wanted:
            block, held, wanted = b"".join(held), [], size
            yield block, False
        held.append(chunk)
    yield b"".join(held), True
