"""Excel workbooks, through calamine."""

import datetime
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

import numpy as np
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from sdlab.errors import InputError
from sdlab.tables.body import Rows, rows_from_records
from sdlab.tables.delimited import Grid
from sdlab.tables.layout import find_layout
from sdlab.tables.limits import LIMITS, MB, check_count
from sdlab.tables.notes import Note, control, listing, quote
from sdlab.tables.numerals import LARGEST, number_label
from sdlab.tables.options import ReadHints, ReadOptions
from sdlab.tables.records import Record
from sdlab.tables.sources import damaged, open_zip
from sdlab.tables.text import choose

_FILLED_CELL = re.compile(rb"""c\s[^<>]*?\br=["']([A-Za-z]{1,7})(\d{1,10})["'][^<>]*(?<!/)>""")
_ROW_OF_UNPLACED_CELLS = re.compile(rb'<row r="(\d{1,10})"[^<>]*>(<c(?! r=)(?:[^<]|<(?!/?row))*+)')


@contextmanager
def _calamine_errors() -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in Rust is not an Exception
        raise damaged("workbook") from error


class Workbook:
    def __init__(self, stream: IO[bytes]) -> None:
        if stream.read(2) == b"PK":
            _check_extent(stream)
        stream.seek(0)
        with _calamine_errors():
            self._book = CalamineWorkbook.from_filelike(stream)
        sheets = [s for s in self._book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        self.sheets = tuple(sheet.name for sheet in sheets)
        self._visible = [s.name for s in sheets if s.visible == SheetVisibleEnum.Visible]
        if not sheets:
            raise InputError("The workbook has no sheet of cells. Choose one that holds a table.")

    def default_sheet(self) -> str:
        """The first visible sheet that is not dwarfed by another, as a cover or notes would be."""
        names = self._visible or list(self.sheets)
        if len(names) == 1:
            return names[0]
        with _calamine_errors():
            sheets = map(self._book.get_sheet_by_name, names)
            sizes = [sheet.height * max(sheet.width - 1, 0) for sheet in sheets]
        return next(n for n, size in zip(names, sizes, strict=True) if 4 * size >= max(sizes))

    def read(self, options: ReadOptions, like: ReadHints | None, notes: list[Note]) -> Grid:
        name = self._named_sheet(options.sheet) if options.sheet else self.default_sheet()
        if len(self.sheets) > 1 and not options.sheet:
            others = listing([sheet for sheet in self.sheets if sheet != name])
            text = f"Read the sheet {quote(name)}. For another ({others}), set {control('sheet')}."
            notes.append(Note(text))
        with _calamine_errors():
            sheet = self._book.get_sheet_by_name(name)
            top = sheet.start[0] + 1 if sheet.start else 1
            cells = sheet.to_python()
        if not cells:
            raise InputError(f"The sheet {quote(name)} is empty. Set {control('sheet')}.")
        layout = find_layout(_records(cells, top), options, like)
        return Grid(layout, _blocks(cells[layout.first_line - top :], layout.first_line))

    def _named_sheet(self, wanted: str) -> str:
        numbers = {str(number): name for number, name in enumerate(self.sheets, 1)}
        if wanted not in self.sheets and wanted in numbers:
            return numbers[wanted]
        return choose(wanted, self.sheets, "sheet", f"Set {control('sheet')}.")


def _check_extent(stream: IO[bytes]) -> None:
    """Calamine allocates a sheet's whole rectangle, so one far-off cell could exhaust memory."""
    with open_zip(stream) as archive:
        for name in archive.namelist():
            if not name.lower().endswith(".xml") or name.startswith("xl/sharedStrings"):
                continue
            rows = columns = 0
            with archive.open(name) as part:
                text = b""
                while piece := part.read(4 * MB):
                    text = text[-500:] + piece
                    if found := _FILLED_CELL.findall(text):
                        letters, digits = zip(*found, strict=True)
                        rows = max(rows, *map(int, set(digits)))
                        columns = max(columns, *map(_column_number, set(letters)))
                    for row, cells in _ROW_OF_UNPLACED_CELLS.findall(text):
                        rows, columns = max(rows, int(row)), max(columns, cells.count(b"<c"))
                    what = "cells in a sheet, up to its furthest filled cell"
                    check_count(rows * columns, LIMITS.sheet_cells, what)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(letters.upper()[::-1]))


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return number_label(cell)
    if isinstance(cell, datetime.timedelta):
        return number_label(cell / datetime.timedelta(days=1))
    return str(cell)


def _records(cells: list[list], first_line: int) -> Iterator[Record]:
    return (Record(line, list(map(_text, row))) for line, row in enumerate(cells, first_line))


def _blocks(cells: list[list], first_line: int) -> Iterator[Rows]:
    width = len(cells[0]) if cells else 1
    step = max(100, 400_000 // width)
    for start in range(0, len(cells), step):
        part = cells[start : start + step]
        rows = rows_from_records(list(_records(part, first_line + start)), width)
        stored = np.array([[c if type(c) in (int, float) else np.nan for c in r] for r in part])
        rows.stored = np.where(np.abs(stored) <= LARGEST, stored, np.nan).T
        yield rows
