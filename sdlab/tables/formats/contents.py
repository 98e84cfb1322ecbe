"""What a format is given, and the two shapes in which it can hand over a file's cells."""

import re
from collections.abc import Callable, Collection, Generator, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from typing import IO, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from sdlab.errors import InputError
from sdlab.tables.notes import Note, quote
from sdlab.tables.numerals import number_label
from sdlab.tables.options import ReadHints, ReadOptions

NUMBERS_BESIDE_TEXT = pa.struct({"number": pa.float64(), "text": pa.string()})
_BATCH_CELLS = 2_000_000
_DECIMAL = re.compile(r"[-+]?[0-9]*\.[0-9]+")


class Record(NamedTuple):
    """One row of a file, split into cells."""

    line: int  # where it starts, from 1
    cells: list[str]
    height: int = 1  # in lines


@dataclass
class RowBlock:
    """Rows by column, as text or as floats already, with null for an empty cell."""

    lines: np.ndarray
    columns: list[pa.Array]
    ragged: dict[int, int] = field(default_factory=dict)  # line -> cells, if not the usual number
    stored: np.ndarray | None = None  # cells that a sheet holds as numbers, by column; else NaN
    surplus: dict[int, list[str]] = field(default_factory=dict)  # line -> cells, if too many

    def keep(self, mask: np.ndarray) -> "RowBlock":
        if mask.all():
            return self
        lines, arrow_mask = self.lines[mask], pa.array(mask)
        dropped = set(self.lines[~mask].tolist())
        return RowBlock(
            lines,
            [column.filter(arrow_mask) for column in self.columns],
            {line: cells for line, cells in self.ragged.items() if line not in dropped},
            None if self.stored is None else self.stored[:, mask],
            {line: cells for line, cells in self.surplus.items() if line not in dropped},
        )

    def starting_at(self, line: int) -> "RowBlock":
        ragged = {at + line: cells for at, cells in self.ragged.items()}
        return replace(self, lines=self.lines + line, ragged=ragged)

    def record(self, at: int) -> Record:
        cells = [column[at].as_py() for column in self.columns]
        texts = [number_label(cell) if isinstance(cell, float) else cell or "" for cell in cells]
        return Record(int(self.lines[at]), texts)


def are_floats(column: pa.Array) -> bool:
    return bool(pa.types.is_floating(column.type))


def rows_from_records(records: Sequence[Record], width: int) -> RowBlock:
    ragged, surplus, padded = {}, {}, []
    for line, cells, _ in records:
        if len(cells) != width:
            if len(cells) < width or "".join(cells[width:]).strip():
                ragged[line] = len(cells)
                if len(cells) > width:
                    surplus[line] = cells
            # What lies past the last column joins it, so that the row is not taken for blank.
            cells = [*cells[: width - 1], " ".join(cells[width - 1 :]), *[""] * width][:width]
        padded.append(cells)
    columns = [
        pa.array([cell or None for cell in column], pa.string())
        for column in zip(*padded, strict=True)
    ]
    return RowBlock(np.array([record.line for record in records]), columns, ragged, None, surplus)


@dataclass
class Layout:
    """Where the table stands in a `Grid`."""

    names: list[str]  # as written; "" where there is none
    first_line: int  # of the data
    numeric: list[int]  # some columns that hold numbers, to tell data from remarks
    has_header: bool = True
    notes: list[Note] = field(default_factory=list)
    subheaders: tuple[str, ...] = ()  # see `ReadHints`
    header_rows: list[list[str]] = field(default_factory=list)  # if the names take two rows
    titles: list[str] = field(default_factory=list)  # the lines above the names
    durations: set[int] = field(default_factory=set)  # the columns that a sheet holds as such


# Given the first block of a long file, names the columns whose later cells may come as floats.
FloatChooser = Callable[[RowBlock], set[int]]


@dataclass
class Grid:
    """Lines or a sheet, in which the table has yet to be found among titles and remarks."""

    first_records: Iterable[Record]
    blocks: Callable[[Layout, FloatChooser], Generator[RowBlock, None, None]]  # the rows of data
    if_one_column: Note  # advice
    separator: str = ""  # of text


@dataclass
class NamedColumns:
    """A table whose format states its names and types.

    A batch has an array for each name: of a flat type, or from `numbers_beside_text`.
    """

    names: list[str]
    n_rows: int  # 0 if it is not known in advance
    batches: Iterable[list[pa.Array]]
    categories: Mapping[int, Collection[str]] = field(default_factory=dict)  # declared labels
    row_names: Collection[int] = ()
    first_test_row: int | None = None  # from 0, if the file holds out its last rows
    are_features: bool = False  # if the caller said so, by giving the target apart


@dataclass
class Request:
    """How to read a file. A format adds to `notes` what the user should know."""

    options: ReadOptions
    like: ReadHints | None
    notes: list[Note]
    byte_limit: int  # of unpacked data
    code_page: str = ""  # set by `text_chunks`, if the text is not Unicode


@dataclass(frozen=True)
class Format:
    suffixes: tuple[str, ...]  # only to pick the table among the files of a zip archive
    recognises: Callable[[bytes, Sequence[str]], bool]  # by its first bytes, or a zip's names
    read: Callable[[IO[bytes], Request], Grid | NamedColumns]
    seeks: bool = True  # if so, a compressed file is first unpacked into memory


def batch_rows(width: int) -> int:
    return max(500, _BATCH_CELLS // max(width, 1))


def numbers_beside_text(numbers: Sequence[float | None], texts: Sequence[str | None]) -> pa.Array:
    """A column in which each cell is either a number or text. Only the text will be parsed."""
    parts = [pa.array(numbers, pa.float64()), pa.array(texts, pa.string())]
    return pa.StructArray.from_arrays(parts, fields=list(NUMBERS_BESIDE_TEXT))


def declared_numbers(cells: Sequence[str | None]) -> pa.Array:
    """For formats that always write a decimal point. As text, a stray cell gets reported."""
    texts = pa.array(cells, pa.string())
    if pc.all(pc.match_substring_regex(texts, r"^[-+]?\d+$")).as_py():
        with suppress(pa.ArrowInvalid):
            return pc.ascii_ltrim(texts, "+").cast(pa.int64())
        return numbers_beside_text([None] * len(cells), cells)  # text keeps every digit
    with suppress(pa.ArrowInvalid):
        return texts.cast(pa.float64())
    numbers = [float(cell) if cell and _DECIMAL.fullmatch(cell) else None for cell in cells]
    others = [cell if number is None else None for cell, number in zip(cells, numbers, strict=True)]
    return numbers_beside_text(numbers, others)


@contextmanager
def library_errors(what: str) -> Iterator[None]:
    """Calls the file damaged, unless the library that parses it fails for another known cause."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except pa.ArrowNotImplementedError as error:
        raise InputError(
            f"The {what} uses something that pyarrow {pa.__version__} cannot read: "
            f"{quote(str(error))}. Upgrade pyarrow, or save the table as CSV."
        ) from error
    except MemoryError as error:
        raise InputError(
            f"The {what} asks for more memory than there is. Keep fewer rows or columns or, if it "
            "is small, download it again."
        ) from error
    except BaseException as error:  # a panic in Rust is not an Exception
        raise damaged(what) from error


def damaged(what: str) -> InputError:
    return InputError(
        f"The {what} is damaged, cut short or locked with a password. Download or save it again."
    )
