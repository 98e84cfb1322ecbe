"""Excel workbooks: xlsx through calamine, and xls through xlrd."""

import datetime
import io
import re
from collections.abc import Generator, Iterator
from contextlib import suppress
from functools import partial
from typing import IO

import numpy as np
import xlrd  # type: ignore[import-untyped]
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from sdlab.errors import InputError
from sdlab.tables.formats.archives import open_zip
from sdlab.tables.formats.contents import (
    FloatChooser,
    Format,
    Grid,
    Layout,
    Record,
    Request,
    RowBlock,
    library_errors,
    rows_from_records,
)
from sdlab.tables.limits import LIMITS, MB, check_count
from sdlab.tables.notes import Note, counted, listing, quote
from sdlab.tables.numerals import LARGEST, number_label
from sdlab.tables.text import choose

_LAST_EXCEL_DAY = 2_957_000
_FILLED_CELL = re.compile(rb"""c\s[^<>]*?\br=["']([A-Za-z]{1,7})(\d{1,10})["'][^<>]*(?<!/)>""")
_ROW_OF_UNPLACED_CELLS = re.compile(rb'<row r="(\d{1,10})"[^<>]*>(<c(?! r=)(?:[^<]|<(?!/?row))*+)')


_Merge = tuple[int, int, int]  # a column, and its first and last row, as indices into the cells


class _Xlsx:
    def __init__(self, stream: IO[bytes]) -> None:
        self._book = CalamineWorkbook.from_filelike(stream)
        self.visible = {
            sheet.name: sheet.visible == SheetVisibleEnum.Visible
            for sheet in self._book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
        }

    def shape(self, name: str) -> tuple[int, int]:
        sheet = self._book.get_sheet_by_name(name)
        return sheet.height, sheet.width

    def cells(self, name: str) -> tuple[int, list[list], list[_Merge]]:
        """The number of the first row, the rows, and the cells merged within one column."""
        sheet = self._book.get_sheet_by_name(name)
        top, left = sheet.start or (0, 0)
        merges = [
            (column - left, first - top, last - top)
            for (first, column), (last, last_column) in sheet.merged_cell_ranges or ()
            if column == last_column
        ]
        return top + 1, sheet.to_python(), merges


class _Xls:
    """Calamine reads xls too, but it can stall on a damaged file."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._open = partial(
            xlrd.open_workbook, file_contents=stream.read(), logfile=io.StringIO(), ragged_rows=True
        )
        self._book = self._open()
        self.visible = {sheet.name: not sheet.visibility for sheet in self._book.sheets()}

    def shape(self, name: str) -> tuple[int, int]:
        sheet = self._book.sheet_by_name(name)
        return sheet.nrows, sheet.ncols

    def cells(self, name: str) -> tuple[int, list[list], list[_Merge]]:
        sheet = self._book.sheet_by_name(name)
        rows = ([self._value(cell) for cell in row] for row in sheet.get_rows())
        return 1, [row + [""] * (sheet.ncols - len(row)) for row in rows], self._merges(name)

    def _merges(self, name: str) -> list[_Merge]:
        """xlrd gives them only with the formats, which swell a sheet and can fail on their own."""
        with suppress(Exception), self._open(formatting_info=True, on_demand=True) as book:
            ranges = book.sheet_by_name(name).merged_cells
            return [(left, top, stop - 1) for top, stop, left, right in ranges if right == left + 1]
        return []

    def _value(self, cell: xlrd.sheet.Cell) -> object:
        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < _LAST_EXCEL_DAY:
            moment = xlrd.xldate_as_datetime(cell.value, self._book.datemode)
            return moment.time() if cell.value < 1 else moment
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        return "" if cell.ctype == xlrd.XL_CELL_ERROR else cell.value


class Workbook:
    def __init__(self, stream: IO[bytes]) -> None:
        is_xlsx = stream.read(2) == b"PK"
        if is_xlsx:
            _check_extent(stream)
        stream.seek(0)
        with library_errors("workbook"):
            self._book = _Xlsx(stream) if is_xlsx else _Xls(stream)
        self.sheets = tuple(self._book.visible)
        if not self.sheets:
            raise InputError("The workbook has no sheet of cells. Choose one that holds a table.")

    def default_sheet(self) -> str:
        """The first visible sheet that is not dwarfed by another, as a cover or notes would be."""
        names = [name for name in self.sheets if self._book.visible[name]] or list(self.sheets)
        if len(names) == 1:
            return names[0]
        with library_errors("workbook"):
            sizes = [rows * max(columns - 1, 0) for rows, columns in map(self._book.shape, names)]
        return next(n for n, size in zip(names, sizes, strict=True) if 4 * size >= max(sizes))

    def read(self, request: Request) -> Grid:
        options = request.options
        name = self._named_sheet(options.sheet) if options.sheet else self.default_sheet()
        if len(self.sheets) > 1 and not options.sheet:
            others = listing([sheet for sheet in self.sheets if sheet != name])
            text = f"Read the sheet {quote(name)}. To read another ({others}), choose that sheet."
            request.notes.append(Note(text, settings=("sheet",)))
        with library_errors("workbook"):
            top, cells, merges = self._book.cells(name)
        if not cells:
            raise InputError(f"The sheet {quote(name)} is empty. Choose another sheet.", "sheet")

        def blocks(layout: Layout, _: FloatChooser) -> Generator[RowBlock, None, None]:
            if filled := _fill_down(cells, merges, layout.first_line - top):
                text = f"Gave {counted(filled, 'merged cell')} the value at the top of the merge."
                layout.notes.append(Note(text))
            rows = cells[layout.first_line - top :]
            first = (pair for row in rows[:100] for pair in enumerate(row))
            layout.durations = {at for at, cell in first if type(cell) is datetime.timedelta}
            return _blocks(rows, layout.first_line)

        advice = Note("If the table is on another sheet, choose that sheet.", settings=("sheet",))
        return Grid(_records(cells, top), blocks, advice)

    def _named_sheet(self, wanted: str) -> str:
        numbers = {str(number): name for number, name in enumerate(self.sheets, 1)}
        if wanted not in self.sheets and wanted in numbers:
            return numbers[wanted]
        return choose(wanted, self.sheets, "sheet", "sheet")


WORKBOOK = Format(
    (".xlsx", ".xlsm", ".xls"),
    lambda start, zipped: start.startswith(b"\xd0\xcf\x11\xe0") or "xl/workbook.xml" in zipped,
    lambda stream, request: Workbook(stream).read(request),
)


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


def _fill_down(cells: list[list], merges: list[_Merge], first_row: int) -> int:
    """Fill the merges that start at or below `first_row`, and count the cells filled."""
    filled = 0
    for column, first, last in merges:
        inside = first_row <= first < len(cells) and 0 <= column < len(cells[first])
        if not inside or cells[first][column] == "":
            continue
        for row in range(first + 1, min(last + 1, len(cells))):
            if cells[row][column] != "":
                break
            cells[row][column] = cells[first][column]
            filled += 1
    return filled


def _number(cell: object) -> float:
    if isinstance(cell, datetime.timedelta):
        return cell / datetime.timedelta(days=1)
    return cell if type(cell) is float or type(cell) is int else np.nan


def _text(cell: object) -> str:
    is_number = isinstance(cell, float | datetime.timedelta)
    return number_label(_number(cell)) if is_number else str(cell)


def _records(cells: list[list], first_line: int) -> Iterator[Record]:
    return (Record(line, list(map(_text, row))) for line, row in enumerate(cells, first_line))


def _blocks(cells: list[list], first_line: int) -> Generator[RowBlock, None, None]:
    width = len(cells[0]) if cells else 1
    step = max(100, 400_000 // width)
    for start in range(0, len(cells), step):
        part = cells[start : start + step]
        rows = rows_from_records(list(_records(part, first_line + start)), width)
        stored = np.array([list(map(_number, row)) for row in part])
        rows.stored = np.where(np.abs(stored) <= LARGEST, stored, np.nan).T
        yield rows
