"""The rows below the header, freed of blank rows, repeated headers and closing remarks."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import compress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from sdlab.errors import InputError
from sdlab.tables.formats.contents import Layout, Record, RowBlock, are_floats
from sdlab.tables.limits import LIMITS, check_count
from sdlab.tables.notes import Note, counted, quote
from sdlab.tables.numerals import STATUS_WORDS
from sdlab.tables.parsing.layout.row_profile import RowProfile
from sdlab.tables.parsing.layout.totals import TOTAL
from sdlab.tables.text import fold

_LONGEST_FOOTER = 40
_REMARK = re.compile(rf"(?i) *(#|[(\[]?({STATUS_WORDS})\b)")
_PAGE = re.compile(r"(?i)\b(page|seite|página|continued)\b")
_STATISTIC = re.compile(
    r"(average|avg|mean|median|mittelwert|moyenne|count|total .*"
    r"|sd|std|std?\.? ?dev|standard deviation|variance):?"
)


class StrayRowFilter:
    """Filters blocks of rows. `notes` is complete once they have all been drawn.

    With `keep_gaps`, a row of empty cells within the table is kept, to get its prediction.
    """

    def __init__(self, layout: Layout, missing: Sequence[str], spaced: bool, keep_gaps: bool):
        self._layout, self._missing = layout, missing
        self._spaced, self._keep_gaps = spaced, keep_gaps
        self._width = len(layout.names)
        self._finds_repeats = layout.has_header and bool(layout.numeric) and self._width > 1
        self._short = self._first_short = self._repeats = self._comments = self._checked_to = 0
        self._remarks, self._first_remark = 0, ""
        self._last_row: Record | None = None  # of the last block
        self._after_blank = 0  # the first repeat of the header that follows an empty line
        self.notes: list[Note] = []

    def filter(self, blocks: Iterable[RowBlock]) -> Iterator[RowBlock]:
        held: list[tuple[RowBlock, np.ndarray]] = []  # enough to hold any footer
        seen = 0
        for block in blocks:
            seen += len(block.lines)
            check_count(seen, LIMITS.rows, "rows")
            if title := self._title_of_second_table(block):
                block = block.keep(block.lines < title)
                held = [(rows.keep(rows.lines < title), b[rows.lines < title]) for rows, b in held]
            block = self._without_remarks(self._without_interruptions(block))
            blank = _rows_equal_to(block, [""] * self._width)
            kept = ~blank
            if self._keep_gaps:
                kept |= ~np.isin(block.lines, list(block.ragged)) | (self._width == 1)
            block, blank = block.keep(kept), blank[kept]
            held.append((block, blank))
            if title:
                break
            if np.count_nonzero(~blank) > _LONGEST_FOOTER:
                yield from self._checked(rows for rows, _ in held[:-1])
                del held[:-1]
        end = self._last_line(held)
        yield from self._checked(rows.keep(rows.lines <= end) for rows, _ in held)
        self._report()

    def _title_of_second_table(self, block: RowBlock) -> int:
        """The line of a new title that the header follows again, or 0. A new page has none."""
        layout, earlier = self._layout, self._last_row
        if not self._finds_repeats:
            return 0
        filled = np.flatnonzero(~_rows_equal_to(block, [""] * self._width))
        self._last_row = block.record(int(filled[-1])) if len(filled) else earlier
        header = (layout.header_rows or [layout.names])[0]
        for at in np.flatnonzero(_rows_equal_to(block, header)):
            place = np.searchsorted(filled, at)
            if not (above := block.record(int(filled[place - 1])) if place else earlier):
                continue
            row, line = RowProfile(above, self._missing), int(block.lines[at])
            if row.numbers or len(row.filled) > max(1, self._width // 3):
                if line > row.line + 1:
                    self._after_blank = self._after_blank or line
            elif not (row.is_comment or row.text in layout.titles or _PAGE.search(row.text)):
                text = f"A second table starts at line {row.line:,}: {quote(row.text)}. Only the "
                text += f"first was read. To read the second, make line {line:,} the header."
                self.notes.append(Note(text, warning=True, settings=("header",)))
                return row.line
        return 0

    def _without_interruptions(self, block: RowBlock) -> RowBlock:
        drop = np.zeros(len(block.lines), bool)
        if self._finds_repeats:
            for cells in self._layout.header_rows or [self._layout.names]:
                repeats = _rows_equal_to(block, cells)
                drop |= repeats
            self._repeats += int(repeats.sum())
        if block.ragged and not are_floats(block.columns[0]):
            marked = pc.starts_with(block.columns[0], "# ").fill_null(False)
            if self._spaced:
                marked = pc.starts_with(block.columns[0], "#").fill_null(False)
            comments = marked.to_numpy(False) & np.isin(block.lines, list(block.ragged))
            self._comments += int(comments.sum())
            drop |= comments
        return block.keep(~drop)

    def _without_remarks(self, block: RowBlock) -> RowBlock:
        """Drop words that follow a whole row. Cells that were pushed along are still refused."""
        if not block.surplus or self._width == 1:
            return block
        last = block.columns[-1].to_pylist()
        labels = set(compress(last, ~np.isin(block.lines, list(block.ragged))))
        for line, cells in block.surplus.items():
            row, own = RowProfile(Record(line, cells), self._missing), cells[self._width - 1]
            numeric = [at for at in self._layout.numeric if at < self._width]
            numbers, words = row.tally(numeric)
            ends = self._width - 1 in numeric or own in labels or _REMARK.match(cells[self._width])
            if numbers and not words and ends and row.has_remark_from(self._width):
                last[np.searchsorted(block.lines, line)] = own or None
                del block.ragged[line]
                self._remarks += 1
                remark = quote(" ".join(cells[self._width :]).strip())
                self._first_remark = self._first_remark or f"{remark} on line {line:,}"
        block.columns[-1] = pa.array(last, pa.string())
        return block

    def _last_line(self, held: list[tuple[RowBlock, np.ndarray]]) -> int:
        """The line of the last row of data, found by walking up from the end."""
        tail = [
            (rows, int(at))
            for rows, blank in held
            for at in np.flatnonzero(~blank)[-_LONGEST_FOOTER - 1 :]
        ][-_LONGEST_FOOTER - 1 :]
        footer: list[RowProfile] = []
        while len(tail) > 1:
            rows, at = tail[-1]
            row = RowProfile(rows.record(at), self._missing)
            if not self._is_remark(row, rows):
                break
            if self._keep_gaps and self._has_values(row, rows):
                if not any(TOTAL.fullmatch(fold(word)) for word in row.words.values()):
                    text = f"Line {row.line:,} may be a summary or a remark, but it has values and "
                    self.notes.append(Note(f"{text}was kept: {quote(row.text)}.", warning=True))
                break  # a total gets its warning later, with any others in the table
            footer.append(row)
            tail.pop()
        if footer:
            text = f"Skipped {counted(len(footer), 'line')} of totals or remarks below the table, "
            text += f"from line {footer[-1].line:,}: {quote(footer[-1].text)}."
            self.notes.append(Note(text, warning=any(row.numbers for row in footer)))
        end = int(tail[-1][0].lines[tail[-1][1]]) if tail else 0
        return end if footer else self._last_gap([rows for rows, _ in held], end)

    def _last_gap(self, held: list[RowBlock], end: int) -> int:
        """Spreadsheets pad a table with many rows of bare separators, but just one is a row."""
        gaps = [n for rows in held for n in rows.lines[rows.lines > end] if n not in rows.ragged]
        if len(gaps) > 1 and self._width > 1 and end:
            self.notes.append(Note(f"Skipped {counted(len(gaps), 'empty row')} at the end."))
            return end
        return int(max(gaps, default=end))

    def _has_values(self, row: RowProfile, rows: RowBlock) -> bool:
        if row.line not in rows.ragged:
            return len(row.filled) > 1
        return bool(row.numbers) and rows.ragged[row.line] < self._width and not self._spaced

    def _is_remark(self, row: RowProfile, rows: RowBlock) -> bool:
        if not row.filled or row.cells[0].startswith(("```", "\x1a")):
            return True
        first = row.filled[0]
        if first not in row.words or self._width == 1:
            return False
        label, numeric = row.words[first], self._layout.numeric
        if pc.sum(pc.equal(rows.columns[first], row.cells[first])).as_py() > 1:
            return False  # one of the column's categories
        numbers, words = row.tally(numeric)
        if TOTAL.fullmatch(fold(label)):
            return True
        if _STATISTIC.fullmatch(fold(label)) and len(row.words) == 1:
            return True
        if first in numeric and fold(label) in ("min", "max"):  # elsewhere they may be people
            return True
        ragged = row.line in rows.ragged
        if numbers:  # "Rows: 59", or prose with a year in it
            few = len(row.filled) <= 2 and (ragged or self._width > 3)
            return label.endswith(":") or (first in numeric and (few or (ragged and words > 1)))
        lone = len(row.filled) == 1
        if self._keep_gaps:  # any doubtful row is kept, to get its prediction
            prose = ":" in label or (" " in label and (ragged or bool(words)))
            return prose and (lone or ragged)
        return ragged or words > 1 or label.endswith(":") or (lone and bool(numeric))

    def _checked(self, blocks: Iterable[RowBlock]) -> Iterator[RowBlock]:
        for rows in blocks:
            self._refuse_second_table(rows)
            for line, cells in rows.ragged.items():
                if not cells:  # an empty line, which is a gap in a lone column
                    continue
                if cells > self._width or self._spaced:
                    raise InputError(
                        f"Line {line:,} has {counted(cells, 'cell')}, but the table has "
                        f"{counted(self._width, 'column')}. Mend that line (a cell that contains "
                        "the separator needs quotation marks), or set the separator or the "
                        "header line.",
                        "separator",
                        "header",
                    )
                self._short += 1
                self._first_short = self._first_short or line
            if len(rows.lines):
                yield rows

    def _refuse_second_table(self, rows: RowBlock) -> None:
        """Other names, just after a blank line, where every column should have a number."""
        numeric = [column for column in self._layout.numeric if column < self._width]
        if len(numeric) < 2 or not len(rows.lines):
            return
        gaps = np.flatnonzero(np.diff(rows.lines, prepend=self._checked_to or rows.lines[0]) > 1)
        self._checked_to = int(rows.lines[-1])
        near = np.unique(np.minimum(np.append(gaps, gaps + 1), len(rows.lines) - 1))
        cells = rows.columns[numeric[-1]].take(near).cast(pa.string())
        worded = pc.match_substring_regex(cells, r"^ *\pL")
        for at in near[worded.fill_null(False).to_numpy(False)][:20]:
            row = RowProfile(rows.record(at), self._missing)
            if not row.numbers and len({row.words.get(c) for c in numeric} - {None}) > 1:
                raise InputError(
                    f"A second table seems to start at line {row.line:,}: {quote(row.text)}. Keep "
                    "one table to a file or, to read the second, make that line the header.",
                    "header",
                )

    def _report(self) -> None:
        if self._short:
            text = f"Found {counted(self._short, 'line')} with too few cells, first at line "
            text += f"{self._first_short:,}. The last cells were taken to be the missing ones."
            self.notes.append(Note(text, warning=True))
        if self._remarks:
            text = f"Kept {counted(self._remarks, 'row')} with a remark after the last cell, such "
            self.notes.append(Note(f"{text}as {self._first_remark}, and dropped the remark.", True))
        if self._repeats:
            text = f"Skipped {counted(self._repeats, 'repeat')} of the header."
            if self._after_blank:
                text += f" If another table starts at line {self._after_blank:,}, remove it."
            self.notes.append(Note(text, warning=bool(self._after_blank)))
        if self._comments:
            self.notes.append(Note(f"Skipped {counted(self._comments, 'comment line')}."))


def _rows_equal_to(rows: RowBlock, cells: Sequence[str]) -> np.ndarray:
    """The rows that hold just these cells. The first column or two usually rule out all."""
    same = np.ones(len(rows.lines), bool)
    for column, cell in zip(rows.columns, cells, strict=True):
        at = np.flatnonzero(same)
        if not len(at):
            break
        texts = column if len(at) == len(same) else column.take(at)
        if are_floats(column):
            same[at] = not cell.strip() and texts.is_null().to_numpy(zero_copy_only=False)
            continue
        trimmed = pc.utf8_trim(texts.fill_null(""), " \t\0\x1a\xa0\u3000\ufeff")
        same[at] = pc.equal(trimmed, cell.strip()).to_numpy(zero_copy_only=False)
    return same
