"""Weka's ARFF files, dense or sparse."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import IO, NamedTuple

import pyarrow as pa

from sdlab.errors import InputError
from sdlab.tables.formats.contents import Format, NamedColumns, Request, declared_numbers
from sdlab.tables.formats.declared_dates import DeclaredDates
from sdlab.tables.formats.decoding import first_lines, numbered_lines
from sdlab.tables.limits import LIMITS, check_count
from sdlab.tables.notes import Note, counted, quote

_CELLS_AT_ONCE = 400_000  # as Python strings
_QUOTED = r"""'(?:\\.|[^'\\])*+'|"(?:\\.|[^"\\])*+\""""
_ATTRIBUTE = re.compile(rf"(?i)@attribute\s+({_QUOTED}|[^\s{{]++)\s*(\S.*)")
_UNCOMMENTED = re.compile(rf"(?:(?<![^\s,{{])(?:{_QUOTED})|(?<=[^\s,}}])%|[^%])*+")
_CELL = re.compile(rf"\s*+((?:\d+\s+)?(?:{_QUOTED})\s*+|[^,]*+)(?:,|$)")
_WORD = re.compile(rf"{_QUOTED}|[^\s,]+")
_WEIGHT = re.compile(r",\s*\{[\d. eE+-]*\}$")


class _Attribute(NamedTuple):
    name: str
    kind: str  # "number", "category", "date" or "text"
    omitted: str | None  # its value in a sparse row that leaves it out
    labels: tuple[str, ...] = ()
    date_format: str = ""  # as Java's SimpleDateFormat takes it


def _recognises(start: bytes, _: object) -> bool:
    first = next((line for line in first_lines(start) if not line.startswith("%")), "")
    return bool(re.match(r"(?i)@(relation|attribute)(\s|$)", first))


def _read(stream: IO[bytes], request: Request) -> NamedColumns:
    stripped = ((at, _without_comment(line)) for at, line in numbered_lines(stream, request))
    lines = ((at, line) for at, line in stripped if line)
    attributes = []
    for number, line in lines:
        if line.lower() == "@data":
            break
        if line.lower().startswith("@attribute"):
            attributes.append(_attribute(number, line))
            check_count(len(attributes), LIMITS.columns, "columns")
        elif not line.startswith("@"):
            raise _invalid(number, line, "it stands above @data, but declares nothing")
    if not attributes:
        raise InputError("The ARFF file has no @attribute lines. Choose one that holds a table.")

    dates = {}
    if not (request.like and request.like.first_edition):
        dates = {
            at: DeclaredDates(a.name, a.date_format)
            for at, a in enumerate(attributes)
            if a.date_format
        }

    def batches() -> Iterator[list[pa.Array]]:
        weights = Note("The weights of the ARFF file's rows were left out.", warning=True)
        while batch := list(islice(lines, max(1, _CELLS_AT_ONCE // len(attributes)))):
            if weights not in request.notes and any(_WEIGHT.search(line) for _, line in batch):
                request.notes.append(weights)
            rows = [_row(at, _WEIGHT.sub("", line), attributes) for at, line in batch]
            columns = list(map(_column, zip(*rows, strict=True), attributes))
            for at, declared in dates.items():
                columns[at] = declared.read(columns[at])
            yield columns
        request.notes += [note for declared in dates.values() for note in declared.notes()]

    categories = {at: a.labels for at, a in enumerate(attributes) if a.kind == "category"}
    return NamedColumns([attribute.name for attribute in attributes], 0, batches(), categories)


ARFF = Format((".arff",), _recognises, _read, seeks=False)


def _invalid(number: int, line: str, why: str) -> InputError:
    return InputError(
        f"Line {number:,} of the ARFF file, {quote(line)}, cannot be read: {why}. "
        "Mend that line, or save the table as CSV."
    )


def _without_comment(line: str) -> str:
    found = _UNCOMMENTED.match(line) if "%" in line else None
    return (found[0] if found else line).strip()


def _value(cell: str) -> str | None:
    cell = cell.strip()
    if len(cell) > 1 and cell[0] == cell[-1] and cell[0] in "'\"":
        return re.sub(r"\\(.)", lambda found: " " if found[1] in "nrt" else found[1], cell[1:-1])
    return None if cell in ("", "?") else cell


def _attribute(number: int, line: str) -> _Attribute:
    found = _ATTRIBUTE.match(line)
    if found is None:
        raise _invalid(number, line, "an attribute needs a name and a type")
    name, kind = _value(found[1]) or "", found[2].lower()
    if kind.startswith("{"):
        values = list(map(_value, _CELL.findall(found[2].strip("{}"))))
        return _Attribute(name, "category", values[0], labels=tuple(filter(None, values)))
    if kind.startswith(("numeric", "real", "integer")):
        return _Attribute(name, "number", "0")
    if kind.startswith("date"):
        return _Attribute(name, "date", None, date_format=_value(found[2][len("date") :]) or "")
    if kind.startswith("string"):
        return _Attribute(name, "text", None)
    raise _invalid(number, line, "its type is not numeric, nominal, string or date")


def _row(number: int, line: str, attributes: list[_Attribute]) -> list[str | None]:
    width = len(attributes)
    if line.startswith("{") and line.endswith("}"):
        row = [attribute.omitted for attribute in attributes]
        for cell in filter(None, _CELL.findall(line[1:-1])):
            found = re.fullmatch(r"([0-9]{1,9})\s+(.*)", cell)
            if found is None or int(found[1]) >= width:
                raise _invalid(number, line, f"{quote(cell)} is not an attribute's index and value")
            row[int(found[1])] = _value(found[2])
        return row
    cells = _CELL.findall(line + ",")[:-1] if "'" in line or '"' in line else line.split(",")
    if len(cells) != width:  # Weka takes any run of commas and blanks for one separator
        cells = _WORD.findall(line)
    if len(cells) != width:
        found_instead = f"it has {counted(len(cells), 'cell')} for {counted(width, 'attribute')}"
        raise _invalid(number, line, found_instead)
    return list(map(_value, cells))


def _column(cells: tuple[str | None, ...], attribute: _Attribute) -> pa.Array:
    return declared_numbers(cells) if attribute.kind == "number" else pa.array(cells, pa.string())
