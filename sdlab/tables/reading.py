"""From a file to a `Table`."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from sdlab.errors import InputError
from sdlab.tables.body import Body, Rows, are_floats
from sdlab.tables.cells import CellReader, Cells
from sdlab.tables.codes import na_among_codes
from sdlab.tables.columns import Position, describe
from sdlab.tables.delimited import Grid, read_delimited
from sdlab.tables.notes import Note, control, counted, listing
from sdlab.tables.options import ReadHints, ReadOptions
from sdlab.tables.settle import Settler, Style
from sdlab.tables.sources import Source, member_needed, open_source
from sdlab.tables.store import Store
from sdlab.tables.table import Table
from sdlab.tables.text import fold, tidy, unique_names
from sdlab.tables.totals import leave_out_totals, point_out_totals
from sdlab.tables.typed import read_frame, read_npz, read_parquet
from sdlab.tables.workbook import Workbook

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
    with open_source(source, member, lambda _: None) as opened:
        if opened.format != "workbook":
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
    if like:
        options = replace(options, missing=tuple(dict.fromkeys(like.missing + options.missing)))
    reached = 0.0

    def advance(share: float) -> None:
        nonlocal reached
        reached = max(reached, 0.9 * min(share, 1))
        report(reached)

    def read(all_as_text: bool) -> tuple[_Builder, list[str]]:
        builder = _Builder(options, like, may_spool=isinstance(source, Path))
        with open_source(source, options.member, advance) as opened:
            return builder, builder.read(opened, all_as_text)

    builder, names = read(all_as_text=False)
    if builder.needs_text:
        del builder
        builder, names = read(all_as_text=True)
    table = builder.finish(name, names)
    report(1.0)
    return table


def table_from_frame(frame: pd.DataFrame, name: str, like: ReadHints | None = None) -> Table:
    """A data frame as a table. Its index is ignored. `like` is as for `read_table`."""
    options = ReadOptions(missing=like.missing) if like else _AUTOMATIC
    builder = _Builder(options, like, may_spool=False)
    return builder.finish(name, read_frame(frame, builder.store, builder.reader))


class _Builder:
    def __init__(self, options: ReadOptions, like: ReadHints | None, may_spool: bool) -> None:
        self.options, self.like = options, like
        self.store, self.reader = Store(may_spool), CellReader(options)
        self.notes: list[Note] = []
        self.separator, self.has_header = "", True
        self.if_narrow = "Choose a file with more."
        self.needs_text = False  # see `RegularParser`

    def read(self, opened: Source, all_as_text: bool) -> list[str]:
        """Fill the store, and return the names as they are written."""
        self.notes += opened.notes
        if opened.format == "choice":
            raise member_needed(opened.members)
        if opened.format == "workbook":
            self.if_narrow = f"If the table is on another sheet, set {control('sheet')}."
            return self._fill(Workbook(opened.stream).read(self.options, self.like, self.notes))
        if self.options.sheet:
            raise InputError(f"The file is not a workbook, so clear {control('sheet')}.")
        if opened.format == "parquet":
            return read_parquet(opened.stream, self.store, self.reader, self.notes)
        if opened.format == "npz":
            return read_npz(opened.stream, self.store, self.reader, needs_y=self.like is None)
        self.if_narrow = (
            f"If it has more, set {control('separator')}, and see that whole lines are not "
            "within quotation marks."
        )
        all_as_text |= opened.is_pipe
        grid = read_delimited(opened.stream, self.options, self.like, self.notes, all_as_text)
        names = self._fill(grid)
        self.needs_text = any(set(self.store.proofs[column]) != {"."} for column in grid.direct)
        return names

    def _fill(self, grid: Grid) -> list[str]:
        layout = grid.layout
        self._check_width(len(layout.names))
        self.separator, self.has_header = grid.separator, layout.has_header
        body = Body(layout, self.options.missing, grid.separator == " ", self.like is not None)
        with closing(grid.blocks):  # a refusal also stops the threads that parse ahead
            for rows in body.filter(grid.blocks):
                cells = [self._cells(rows, at) for at in range(len(rows.columns))]
                self.store.add(rows.lines, cells)
        self.notes += layout.notes + body.notes
        return layout.names

    def _cells(self, rows: Rows, column: int) -> Cells:
        if are_floats(rows.columns[column]):
            return Cells(rows.columns[column].to_numpy(zero_copy_only=False))
        if rows.stored is None:
            return self.reader.read(rows.columns[column])
        # A sheet's true numbers have no decimal mark, and must not be parsed from their text.
        typed = np.isnan(rows.stored[column])
        cells = self.reader.read(pc.if_else(typed, rows.columns[column], pa.scalar(None, "string")))
        cells.values = np.where(typed, cells.values, rows.stored[column])
        return cells

    def _check_width(self, width: int) -> None:
        if width < (1 if self.like else 2):
            raise InputError(
                "The table has only one column, and a model needs a target and a feature. "
                + self.if_narrow
            )

    def finish(self, name: str, written: list[str]) -> Table:
        if not self.store.n_rows:
            raise InputError(
                "The file has no rows of data. If its only line is data and not names, "
                f"set {control('header')} to none."
            )
        names = self._name_columns([tidy(text) for text in written])
        self._check_width(len(names))
        styles = Settler(
            self.store, self.options.decimal, self.reader.missing_numbers, self.separator, self.like
        ).settle(names)
        first, place = min(names), "line" if self.separator else "row"
        self._handle_totals(names, place)
        na_labels = tuple(n for slot, n in names.items() if self._keep_na(slot, n, styles[slot]))
        columns = tuple(
            describe(
                self.store,
                slot,
                names[slot],
                styles[slot],
                Position(slot == first, self.has_header and not written[slot].strip(), place),
            )
            for slot in names
        )
        if not self.options.decimal and any(c.numeric and c.decimal == "," for c in columns):
            self.notes.append(Note("Numbers are written with a decimal comma."))
        hints = ReadHints(
            tuple(names.values()),
            tuple(column.decimal for column in columns),
            self.has_header,
            self.options.missing,
            na_labels=na_labels,
            multiples=tuple(name for slot, name in names.items() if styles[slot].factors),
        )
        slots = {name: slot for slot, name in names.items()}
        pa.default_memory_pool().release_unused()
        return Table(name, columns, tuple(self.notes), hints, self.store, slots)

    def _handle_totals(self, names: dict[int, str], place: str) -> None:
        if self.like:
            goal = fold(self.like.target or "")
            target = next((slot for slot, name in names.items() if fold(name) == goal), None)
            self.notes += point_out_totals(self.store, list(names), place, target)
            return
        self.notes += leave_out_totals(self.store, list(names), place)

    def _keep_na(self, slot: int, name: str, style: Style) -> bool:
        """Make NA a label if it was one in training or, without training, if it looks like one."""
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
        if not self.has_header and self.like and not self.like.has_header:
            return self._name_as_in_training(self.like, range(len(written)), span)
        names = dict(zip(span, unique_names(written[span.start : span.stop]), strict=True))
        if renamed := [names[slot] for slot in span if written[slot] not in ("", names[slot])]:
            self.notes.append(Note(f"Names that repeat were numbered: {listing(renamed)}."))
        return {slot: names[slot] for slot in used} if self.has_header else names

    def _is_empty(self, slot: int) -> bool:
        return not any(self.store.words(slot)) and not self.store.has_numbers(slot)

    def _name_as_in_training(self, like: ReadHints, whole: range, span: range) -> dict[int, str]:
        """Without a header, columns are known by position, and the target may be left out."""
        features = [name for name in like.names if name != like.target]
        for slots in (whole, span):
            for names in (like.names, features):
                if len(slots) == len(names):
                    if names is features:
                        text = "The file has no header and one column fewer than in training, "
                        self.notes.append(Note(text + "so it was taken to lack the target."))
                    return dict(zip(slots, names, strict=True))
        raise InputError(
            f"The file has no header and {counted(len(span), 'column')}, but the training file had "
            f"{len(like.names):,}. Give the same columns in the same order, with or without the "
            "target, or add a header with names such as column_2."
        )
