"""JSON with one flat object for each row: in an array, or one after another as in JSON Lines."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from typing import IO, Any

import pyarrow as pa

from sdlab.errors import InputError
from sdlab.tables.formats.contents import Format, NamedColumns, Request
from sdlab.tables.formats.decoding import first_text, whole_text
from sdlab.tables.formats.python_cells import mixed_cells, nested_cells
from sdlab.tables.formats.vectors import flattened
from sdlab.tables.limits import LIMITS, check_count
from sdlab.tables.notes import quote

_CELLS_AT_ONCE = 400_000  # as Python objects
# Between rows, comments and the fences of text pasted from Markdown count as blank.
_BLANKS = re.compile(r"(?:[ \t\r\n]++|(?://|```)[^\r\n]*+)*+")
_START = re.compile(_BLANKS.pattern + r'(?:(?:\[\s*)?\{\s*["}]|\[\s*\]\s*$)')
_REMEDY = 'Save one flat object for each row, as in [{"x": 1, "y": 2}, …], or save it as CSV.'

_Record = dict[str, Any]


def _read(stream: IO[bytes], request: Request) -> NamedColumns:
    names: dict[str, None] = {}  # in the order in which they first appear
    nested: set[str] = set()
    parts: list[tuple[int, dict[str, pa.Array]]] = []
    held: list[_Record] = []
    n_rows = 0

    def set_aside() -> None:
        arrays = {}
        for name in {name for record in held for name in record}:
            cells = [record.get(name) for record in held]
            if _holds_nested(cells):
                nested.add(name)
            arrays[name] = nested_cells(cells) if name in nested else _to_arrow(cells)
        parts.append((len(held), arrays))
        held.clear()

    for record in _records(whole_text(stream, request, LIMITS.json_bytes, "The JSON file")):
        n_rows += 1
        held.append(record)
        if not record.keys() <= names.keys():
            names |= dict.fromkeys(record)
            check_count(len(names), LIMITS.columns, "columns")
        if n_rows * len(names) > LIMITS.table_cells:
            raise _too_large(n_rows, len(names))
        if len(held) * max(len(names), 1) >= _CELLS_AT_ONCE:
            check_count(n_rows, LIMITS.rows, "rows")
            set_aside()
    set_aside()
    batches = ([part.get(name, pa.nulls(size)) for name in names] for size, part in parts if size)
    lists = {
        at: [part[name] for _, part in parts if name in part]
        for at, name in enumerate(names)
        if name in nested
    }
    columns = NamedColumns(list(map(_text, names)), n_rows, batches)
    columns = flattened(columns, lists, request.like, request.notes)
    if nested and (not columns.names or (n_rows == 1 and not request.like)):
        raise InputError(f"The JSON file nests its values in lists or objects. {_REMEDY}")
    return columns


def _too_large(rows: int, keys: int) -> InputError:
    return InputError(
        f"The JSON file's first {rows:,} rows have {keys:,} different keys, which makes more than "
        f"the limit of {LIMITS.table_cells:,} cells. Use fewer rows, and the same keys in each."
    )


JSON = Format(
    (".json", ".jsonl", ".ndjson"),
    lambda start, _: bool(_START.match(first_text(start))),
    _read,
    seeks=False,
)


def _records(text: str) -> Iterator[_Record]:
    try:
        for start, value in _values(text):
            if not isinstance(value, dict):
                raise json.JSONDecodeError("Expecting an object with the row's names", text, start)
            yield value
    except json.JSONDecodeError as error:
        raise InputError(
            f"The JSON cannot be read at line {error.lineno:,}, character {error.colno:,}: "
            f"{error.msg.removesuffix(' at')}. Mend it there, or download the file again."
        ) from error
    except RecursionError:
        raise _too_deep() from None


def _values(text: str) -> Iterator[tuple[int, Any]]:
    """Each value of the outer array, or of the file, and where it starts. One is held at a time."""
    decoder = json.JSONDecoder(object_pairs_hook=_without_repeats, parse_int=_whole_number)

    def after_blanks(at: int) -> int:
        blanks = _BLANKS.match(text, at)
        return blanks.end() if blanks else at

    at = after_blanks(0)
    in_array = text.startswith("[", at)
    if in_array:
        at = after_blanks(at + 1)
    while at < len(text) and not text.startswith("]", at):
        value, end = decoder.raw_decode(text, at)
        yield at, value
        at = after_blanks(end)
        if text.startswith(",", at):
            at = after_blanks(at + 1)
    if in_array:
        if at == len(text):
            raise json.JSONDecodeError("The array is never closed", text, at)
        at = after_blanks(at + 1)
    if at < len(text):
        raise json.JSONDecodeError("Expecting the end of the file", text, at)


def _without_repeats(pairs: list[tuple[str, Any]]) -> _Record:
    record = dict(pairs)
    if len(record) < len(pairs):
        ((name, _),) = Counter(name for name, _ in pairs).most_common(1)
        raise InputError(
            f"An object in the JSON file has the name {quote(name)} twice. Rename one of the two."
        )
    return record


def _whole_number(digits: str) -> int | str:
    """Python refuses to convert thousands of digits, and no column could hold them as a number."""
    return int(digits) if len(digits) < 200 else digits


def _holds_nested(cells: list[Any]) -> bool:
    level, depth = cells, 0
    while level := [cell for cell in level if isinstance(cell, list | dict)]:
        depth += 1
        if depth > LIMITS.json_depth:
            raise _too_deep()
        level = [
            item for cell in level for item in (cell if isinstance(cell, list) else cell.values())
        ]
    return depth > 0


def _too_deep() -> InputError:
    return InputError(
        f"A value in the JSON file is nested deeper than the limit of {LIMITS.json_depth} levels. "
        + _REMEDY
    )


def _to_arrow(cells: list[Any]) -> pa.Array:
    kinds = set(map(type, cells)) - {type(None)}
    if len(kinds) <= 1 or kinds == {int, float}:
        with suppress(pa.ArrowException, OverflowError, UnicodeError):
            return pa.array(cells)
    return mixed_cells([_text(cell) if isinstance(cell, str) else cell for cell in cells])


def _text(text: str) -> str:
    """JSON can spell half of a surrogate pair, which is not text."""
    return text.encode(errors="replace").decode()
