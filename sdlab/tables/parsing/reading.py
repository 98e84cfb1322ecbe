"""From a file to a `Table`."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

import numpy as np
import pyarrow as pa

from sdlab.errors import InputError
from sdlab.tables.formats.archives import member_needed
from sdlab.tables.formats.contents import Grid, NamedColumns, Request, RowBlock, are_floats
from sdlab.tables.formats.frames import frame_columns
from sdlab.tables.formats.given_apart import GivenApart, joined_columns
from sdlab.tables.formats.opening import OpenedFile, open_file
from sdlab.tables.formats.workbook import WORKBOOK, Workbook
from sdlab.tables.notes import Note, counted, left_out, listing, quote
from sdlab.tables.numerals import parse_numeral
from sdlab.tables.options import ReadHints, ReadOptions
from sdlab.tables.parsing.layout.header import find_layout
from sdlab.tables.parsing.layout.stray_rows import StrayRowFilter
from sdlab.tables.parsing.layout.totals import leave_out_totals, point_out_totals
from sdlab.tables.parsing.storing.store import Store
from sdlab.tables.parsing.storing.table import Table
from sdlab.tables.parsing.storing.written import WrittenCells
from sdlab.tables.parsing.typing.cells import CellReader, Cells
from sdlab.tables.parsing.typing.columns import describe_column
from sdlab.tables.parsing.typing.identifiers import Kind, Position
from sdlab.tables.parsing.typing.missing_marks import MissingMarks
from sdlab.tables.parsing.typing.na_labels import na_among_codes
from sdlab.tables.parsing.typing.number_styles import NumberStyle, StyleResolver
from sdlab.tables.parsing.typing.shared_codes import settle_codes
from sdlab.tables.parsing.typing.stored_types import StoredTypes, is_text
from sdlab.tables.text import fold, tidy, unique_names

_AUTOMATIC = ReadOptions()


@dataclass(frozen=True)
class Parts:
    """The choices within a file, and the ones that `read_table` takes.

    `member` is None if the file is no archive, or if no member is the obvious one.
    """

    members: tuple[str, ...] = ()
    member: str | None = None
    sheets: tuple[str, ...] = ()
    sheet: str | None = None


def list_parts(source: bytes | Path, name: str, member: str | None = None) -> Parts:
    """The members of an archive and the sheets of a workbook (which may be its `member`).

    As in `read_table`, the format is told from the content and not from `name`.
    """
    with open_file(source, member, lambda _: None) as opened:
        if opened.format is not WORKBOOK:
            return Parts(opened.members, opened.member)
        book = Workbook(opened.stream)
        return Parts(opened.members, opened.member, book.sheets, book.default_sheet())


def read_table(
    source: bytes | Path,
    name: str,
    options: ReadOptions = _AUTOMATIC,
    *,
    progress: Callable[[float], None] | None = None,
    like: ReadHints | None = None,
) -> Table:
    """Read a table, or raise an InputError. Bytes stay in memory; a long Path is spooled.

    `progress` is called with shares that rise from 0 to 1.

    For a file that a fitted `Encoder` will be applied to, pass `like=encoder.hints`. The header,
    decimal marks and missing-value marks are then taken as in training wherever this file does
    not show its own; one row or one column is enough; and rows of empty cells are kept.
    """
    report = progress or (lambda _: None)
    options = _with_trained_marks(options, like)
    reached = 0.0

    def advance(share: float) -> None:
        nonlocal reached
        reached = max(reached, 0.9 * min(share, 1))
        report(reached)

    def read(all_as_text: bool) -> _Builder:
        builder = _Builder(options, like, may_spool=isinstance(source, Path))
        with open_file(source, options.member, advance) as opened:
            builder.read(opened, all_as_text)
        return builder

    builder = read(all_as_text=False)
    if builder.must_reread_as_text:
        del builder  # frees its memory first
        builder = read(all_as_text=True)
    table = builder.finish(name)
    report(1.0)
    return table


def table_from_frame(
    frame: object, name: str, like: ReadHints | None = None, *, options: ReadOptions = _AUTOMATIC
) -> Table:
    """A pandas or polars frame, an Arrow table or an array, as a table.

    An index of pandas that has a name or holds times becomes a column of row names.

    `like` is as for `read_table`. Of the `options`, only `missing` and `decimal` apply to a frame.
    """
    builder = _Builder(_with_trained_marks(options, like), like, may_spool=False)
    if isinstance(frame, GivenApart):
        builder.add_columns(joined_columns(frame, builder.notes))
    else:
        builder.add_columns(frame_columns(frame, like, builder.notes))
    return builder.finish(name)


def _with_trained_marks(options: ReadOptions, like: ReadHints | None) -> ReadOptions:
    if like is None:
        return options
    return replace(options, missing=tuple(dict.fromkeys(like.missing + options.missing)))


def _by_position(like: ReadHints) -> tuple[list[str], list[str], list[str]]:
    """What columns without names may be: the features, those with the target, or all of them."""
    columns = [n for n in like.names if n not in like.row_names or n in like.numbers]
    return [name for name in columns if name != like.target], columns, list(like.names)


class _Builder:
    """Fills a store with a file's cells, and then makes a table of it."""

    def __init__(self, options: ReadOptions, like: ReadHints | None, may_spool: bool) -> None:
        self.options, self.like = options, like
        self.marks = MissingMarks(options.missing)
        self.store, self.reader = Store(may_spool), CellReader(options.decimal, self.marks)
        self._first_edition = like is not None and like.first_edition
        self._kept_labels: dict[int, list[str]] = {}
        self.notes: list[Note] = []
        self.written_names: list[str] = []
        self.separator, self.has_header = "", True
        self.if_one_column = Note("Choose a file with more.")
        self._float_columns: set[int] = set()
        self._code_page = ""
        self._subheaders: tuple[str, ...] = ()
        self._is_array = False  # and so can have no header
        self._declared: dict[int, Kind] = {}
        self._are_features = False
        self._first_test_row: int | None = None
        self._stored_types = StoredTypes()
        self._durations: set[int] = set()
        self._spelt: set[int] = set()  # the columns in which training had labels such as 01
        self._written = WrittenCells(like.copied if like else ())

    def read(self, opened: OpenedFile, all_as_text: bool) -> None:
        self.notes += opened.notes
        if opened.format is None:
            raise member_needed(opened.members)
        if self.options.sheet and opened.format is not WORKBOOK:
            raise InputError("The file is not a workbook, so do not choose a sheet.", "sheet")
        request = Request(self.options, self.like, self.notes, self.store.byte_limit)
        contents = opened.format.read(opened.stream, request)
        if isinstance(contents, Grid):
            self._add_grid(contents, all_as_text or opened.is_pipe)
        else:
            self.add_columns(contents)
        self._code_page = request.code_page

    def add_columns(self, columns: NamedColumns) -> None:
        self.store.check_size(columns.n_rows, len(columns.names))
        self._take_names(columns.names)
        self._first_test_row = columns.first_test_row
        self.has_header = any(columns.names)
        self._is_array, self._are_features = not self.has_header, columns.are_features
        self._declared |= dict.fromkeys(columns.categories, "category")
        self._declared |= dict.fromkeys(columns.row_names, "row-name")
        if not self._first_edition:
            for slot, labels in columns.categories.items():
                self._kept_labels[slot] = self.reader.labels_at_risk(labels)
        for batch in columns.batches:
            if batch and len(batch[0]):
                self._stored_types.add(batch)
                rows = self.store.n_rows + 1 + np.arange(len(batch[0]))
                self._written.add(rows, batch)
                self.store.add(rows, [self._stored_cells(*column) for column in enumerate(batch)])
        if not (self.store.n_rows and columns.names):
            lacks = f"{counted(len(columns.names), 'column')} but no rows"
            if not columns.names:
                lacks = "no columns" if columns.n_rows else "no rows"
            raise InputError(
                f"{left_out(self.notes)}The table has {lacks}. Check the step that made it, such "
                "as a filter that nothing passed."
            )

    def _take_names(self, names: list[str]) -> None:
        self.written_names = names
        self._written.choose_among(names)
        if (like := self.like) and like.spelt:
            if not any(names):
                names = next((each for each in _by_position(like) if len(each) == len(names)), [])
            spelt = set(map(fold, like.spelt))
            self._spelt = {at for at, name in enumerate(names) if fold(name) in spelt}
            if not names:  # empty margins hide which column is which, until all rows are read
                self._spelt = set(range(len(self.written_names)))

    def _stored_cells(self, column: int, array: pa.Array) -> Cells:
        labels = array.dictionary if pa.types.is_dictionary(array.type) else array
        keeps_spelling = column in self._spelt if self.like else is_text(labels.type)
        if labels is not array and is_text(labels.type) and column in self._kept_labels:
            self._kept_labels[column] = self.reader.labels_at_risk(labels.drop_null().to_pylist())
        if kept := self._kept_labels.get(column):
            return self.reader.read_labels(array.cast(pa.string()), kept, keeps_spelling)
        return self.reader.read_stored(array, keeps_spelling)

    def _add_grid(self, grid: Grid, all_as_text: bool) -> None:
        spaced = grid.separator == " "
        layout = find_layout(grid.first_records, self.options, self.like, spaced)
        self._take_names(layout.names)
        self.has_header, self._subheaders = layout.has_header, layout.subheaders
        self.separator, self.if_one_column = grid.separator, grid.if_one_column
        self._check_width(len(layout.names))
        strays = StrayRowFilter(layout, self.options.missing, spaced, self.like is not None)
        blocks = grid.blocks(layout, (lambda _: set()) if all_as_text else self._choose_floats)
        with closing(blocks):  # a refusal also stops the threads that parse ahead
            for rows in strays.filter(blocks):
                cells = [self._cells(rows, at) for at in range(len(rows.columns))]
                self.store.add(rows.lines, cells)
                self._written.add(rows.lines, rows.columns)
        self.notes += layout.notes + strays.notes
        self._durations = layout.durations

    def _choose_floats(self, first_block: RowBlock) -> set[int]:
        """The columns that open with bare numbers and prove their decimal point.

        One whose name is a number stays text, as that is how a repeated header is found.
        """
        for at, name in enumerate(self.written_names):
            if self._written.keeps(at) or at in self._spelt:
                continue
            cells = self.reader.read_plain(first_block.columns[at])
            if cells and "." in cells.proven_marks and not parse_numeral(tidy(name)):
                self._float_columns.add(at)
        return self._float_columns

    @property
    def must_reread_as_text(self) -> bool:
        """Whether a column that came as floats went on to prove a decimal comma too."""
        return any(set(self.store.proven_marks[column]) != {"."} for column in self._float_columns)

    def _cells(self, rows: RowBlock, column: int) -> Cells:
        if are_floats(rows.columns[column]):
            return Cells(rows.columns[column].to_numpy(zero_copy_only=False))
        texts, keeps_spelling = rows.columns[column], column in self._spelt
        if rows.stored is None:
            return self.reader.read(texts, keeps_spelling)
        return self.reader.read_beside(rows.stored[column], texts, keeps_spelling)

    def _check_width(self, width: int) -> None:
        if width < (1 if self.like else 2):
            text = "The table has only one column, and a model needs a target and a feature. "
            if cause := left_out(self.notes):
                raise InputError(cause + text.strip())
            raise InputError(text + self.if_one_column.text, *self.if_one_column.settings)

    def finish(self, name: str) -> Table:
        written = self.written_names
        if not self.store.n_rows:
            raise InputError(
                "The file has no rows of data. If its only line is data and not names, "
                "set the header to none.",
                "header",
            )
        names = self._name_columns([tidy(text) for text in written])
        self._check_width(len(names))
        if self._first_edition:
            self.store.forget_digits()
        resolver = StyleResolver(
            self.store, self.options, self.separator, self.like, self.marks, self._stored_types
        )
        styles = resolver.resolve(names)
        self.notes += self.marks.notes(trained=self.like.missing if self.like else ())
        first, place = min(names), "line" if self.separator else "row"
        self._handle_totals(names, place)
        for slot, column in names.items():
            declared = slot in self._durations or self._stored_types.is_duration(slot)
            resolver.settle_durations(slot, column, styles[slot], declared)
        na_labels = tuple(n for slot, n in names.items() if self._keep_na(slot, n, styles[slot]))
        positions = {slot: self._position(slot, first, place) for slot in names}
        described = {
            slot: describe_column(self.store, slot, name, styles[slot], positions[slot])
            for slot, name in names.items()
        }
        columns = settle_codes(self.store, described, self._stored_types)
        if not self.options.decimal and any(c.numeric and c.decimal == "," for c in columns):
            self.notes.append(Note("Numbers are written with a decimal comma."))
        hints = ReadHints(
            tuple(names.values()),
            tuple(column.decimal for column in columns),
            self.has_header,
            self.options.missing,
            na_labels=na_labels,
            multiples=tuple(name for slot, name in names.items() if styles[slot].factors),
            encoding=self._code_page,
            subheaders=self._subheaders,
            row_names=tuple(n for at, n in names.items() if positions[at].declared == "row-name"),
            spelt=tuple(column.name for column in columns if column.is_text),
            units=tuple((column.name, column.unit) for column in columns if column.unit),
        )
        slots = {name: slot for slot, name in names.items()}
        pa.default_memory_pool().release_unused()
        return Table(
            name,
            columns,
            tuple(self.notes),
            hints,
            self.store,
            slots,
            self._first_test_row,
            self._written.by_name(names),
        )

    def _position(self, slot: int, first: int, place: str) -> Position:
        own, following, *_ = map(tidy, [*self.written_names[slot : slot + 2], ""])
        unnamed = self.has_header and not own
        return Position(
            slot == first,
            unnamed,
            following,
            place,
            self._declared.get(slot),
            self._stored_types.value_type(slot),
            self._stored_types.precisions(slot),
            self._stored_types.is_text(slot),
            self._are_features,
        )

    def _handle_totals(self, names: dict[int, str], place: str) -> None:
        if self.like:
            goal = fold(self.like.target or "")
            target = next((slot for slot, name in names.items() if fold(name) == goal), None)
            self.notes += point_out_totals(self.store, list(names), place, target)
            return
        self.notes += leave_out_totals(self.store, list(names), place)

    def _keep_na(self, slot: int, name: str, style: NumberStyle) -> bool:
        """Make NA a label if it was one in training or, without training, if it looks like one."""
        if "NA" in self._kept_labels.get(slot, ()):
            return True
        if self.like:
            keep = fold(name) in map(fold, self.like.na_labels)
        else:
            style.na_note = na_among_codes(self.store, slot, name)
            keep = style.na_note is not None
        if keep:
            self.store.keep_na(slot)
        return keep

    def _name_columns(self, written: list[str]) -> dict[int, str]:
        """The name of each column of the store that is kept. Margins of empty cells are not."""
        used = [slot for slot, name in enumerate(written) if name or not self._is_empty(slot)]
        if not used:
            raise InputError("The file has no values. Choose one that holds a table.")
        span = range(used[0], used[-1] + 1)
        if not self.has_header and self.like and (not self.like.has_header or self._is_array):
            return self._name_as_in_training(self.like, range(len(written)), span)
        names = dict(zip(span, unique_names(written[span.start : span.stop]), strict=True))
        if renamed := [names[slot] for slot in span if written[slot] not in ("", names[slot])]:
            self.notes.append(Note(f"Names that repeat were numbered: {listing(renamed)}."))
        return {slot: names[slot] for slot in used} if self.has_header else names

    def _is_empty(self, slot: int) -> bool:
        return not any(self.store.words(slot)) and not self.store.has_numbers(slot)

    def _name_as_in_training(self, like: ReadHints, whole: range, span: range) -> dict[int, str]:
        """Without a header, columns are known by position, and the target may be left out."""
        features, columns, everything = _by_position(like)
        for slots, names in product((whole, span), (features, columns, everything)):
            if len(slots) != len(names):
                continue
            if names is not features and like.has_header and like.target:
                text = f"The columns have no names, and one was taken for {quote(like.target)}."
                self.notes.append(Note(f"{text} If they are all features, one is too many.", True))
            elif len(names) < len(columns):
                text = "The file has no header and one column fewer than in training, "
                self.notes.append(Note(text + "so it was taken to lack the target."))
            return dict(zip(slots, names, strict=True))
        raise InputError(
            f"The table has no header and {counted(len(span), 'column')}, but training had "
            f"{len(columns):,}, counting the target. Give the same columns in the same order, with "
            f"or without the target, or give them their names, such as {quote(like.names[0])}."
        )
