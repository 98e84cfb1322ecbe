"""Finding the table in the first lines of a file: titles, names, units, and then data."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise, takewhile
from statistics import median

from sdlab.errors import InputError
from sdlab.tables.date_patterns import DATE
from sdlab.tables.formats.contents import Layout, Record
from sdlab.tables.limits import LIMITS, check_count
from sdlab.tables.notes import Note, counted, quote
from sdlab.tables.options import ReadHints, ReadOptions
from sdlab.tables.parsing.layout.numeric_names import foreign_labels, has_numeric_names
from sdlab.tables.parsing.layout.row_profile import RowProfile
from sdlab.tables.parsing.layout.two_headers import (
    TwoHeaders,
    as_in_training,
    with_row_above,
    with_row_below,
    wrapped,
)
from sdlab.tables.text import fold

_SAMPLE_ROWS = 200
_SAMPLE_CELLS = 60_000
_MOST_SUBHEADERS = 6


def find_layout(
    records: Iterable[Record], options: ReadOptions, like: ReadHints | None, spaced: bool = False
) -> Layout:
    """`spaced` says that runs of spaces part the cells, so that no cell can be empty."""
    rows = _first_rows(records, options)
    if isinstance(options.header, int) and not (rows and rows[0].line == options.header):
        raise InputError(
            f"Line {options.header:,} is empty or past the end, so it cannot hold the column "
            "names. Choose another header line.",
            "header",
        )
    if not rows:
        raise InputError("The file is empty. Choose one that holds a table.")
    sample = _Sample(_without_remarks(rows, options), spaced)
    if options.header is not None:
        header = None if options.header == "none" else rows[0]
    elif like and (pair := as_in_training(rows, like.names)):
        return sample.with_two_headers(pair, like.subheaders)
    else:
        header = _known_header(rows, like)
        if header is None and not (like and not like.has_header):
            header = sample.find_header()
        if header and not like and (pair := sample.find_second_header(header)):
            return sample.with_two_headers(pair, None)
    if header is None:
        return sample.without_header(guessed=options.header is None and like is None)
    return sample.with_header(header, like.subheaders if like else None)


def _first_rows(records: Iterable[Record], options: ReadOptions) -> list[RowProfile]:
    start = options.header if isinstance(options.header, int) else 1
    rows, cells = [], 0
    for record in records:
        check_count(len(record.cells), LIMITS.columns, "columns")
        if record.line >= start and (row := RowProfile(record, options.missing)).filled:
            rows.append(row)
            cells += len(row.filled)
            if len(rows) == _SAMPLE_ROWS or (cells > _SAMPLE_CELLS and len(rows) >= 30):
                break
    return rows


def _without_remarks(rows: list[RowProfile], options: ReadOptions) -> list[RowProfile]:
    """Cut to the header's width, if only some rows are longer, and by words after a number.

    Otherwise remarks on most rows would pass for a column, and the header for one name short.
    """
    start = next((at for at, row in enumerate(rows) if len(row.numbers) > len(row.words) / 2), 0)
    width = len(rows[start - 1].cells)
    data = [row for row in rows[start:] if row.numbers and not row.is_comment]
    longer = [row for row in data if row.reach > width]
    exact = [
        row for row in data if row.reach == len(row.cells) == width and width - 1 in row.numbers
    ]
    if not start or width < 2 or not exact or not longer or rows[start - 1].reach < width:
        return rows
    if not all(width - 1 not in row.words and row.has_remark_from(width) for row in longer):
        return rows
    return [
        RowProfile(Record(row.line, row.cells[:width], row.height), options.missing)
        if row in longer
        else row
        for row in rows
    ]


def _known_header(rows: list[RowProfile], like: ReadHints | None) -> RowProfile | None:
    if like is None:
        return None
    known = set(map(fold, like.names))
    found = [len(known.intersection(map(fold, row.cells))) for row in rows]
    row = rows[found.index(max(found))]
    return row if max(found) >= min(len(known), len(row.filled)) / 2 else None


class _Sample:
    """The first rows that are not blank, and what is usual among them."""

    def __init__(self, rows: list[RowProfile], spaced: bool) -> None:
        self.rows, self.spaced = rows, spaced
        for row in rows:
            if spaced and row.cells[0] == "#":  # a comment whose space was taken for a separator
                row.cells[0] = "# "
        plain = [row for row in rows if not row.is_comment] or rows
        later = plain[len(plain) // 3 :]
        widths = Counter(len(row.cells) for row in later if len(row.cells) > 1) or Counter([1])
        self.width = max(widths, key=lambda width: (widths[width], width))
        self.usual_rows = [row for row in later if len(row.cells) == self.width] or later
        self.usual_fill = median(len(row.filled) for row in self.usual_rows)
        self.reach = max(row.reach for row in self.usual_rows)
        numbers = Counter(at for row in self.usual_rows for at in row.numbers)
        words = Counter(at for row in self.usual_rows for at in row.words)
        self.numeric = sorted(at for at in numbers if numbers[at] >= words[at])

    def is_full(self, row: RowProfile) -> bool:
        return len(row.filled) > self.usual_fill / 2 and len(row.filled) >= min(2, self.usual_fill)

    def _below(self, row: RowProfile) -> list[RowProfile]:
        return [other for other in self.rows if other.line > row.line]

    def fits(self, row: RowProfile) -> bool:
        return row.reach <= self.width <= len(row.cells) + 1

    def is_data(self, row: RowProfile) -> bool:
        numbers, words = row.tally(self.numeric)
        return numbers > words and not row.is_comment

    def find_header(self) -> RowProfile | None:
        for row in self.rows:
            self._uncomment(row)
        full = [row for row in self.rows if self.is_full(row) and not row.is_comment]
        if not full:
            return None
        if not self.numeric:
            first = next((row for row in full if self.fits(row)), full[0])
            return None if self._recurs(first) else first
        data = [self.is_data(row) for row in full]
        start = next((at for at in range(len(full)) if all(data[at : at + 3])), len(full))
        worded = [row for row in full[:start] if self._names_numbers(row)]
        if fitting := [row for row in worded if self.fits(row)]:
            return self._best(fitting)
        first = next((row for row in full if len(row.cells) >= self.width - 1), full[0])
        first = next((row for row in full if self.fits(row)), first)
        if not self._recurs(first) and has_numeric_names(first, self._below(first), self.numeric):
            return first
        above = [row for row in self.rows if row.line + row.height == first.line]
        if not above or above[0].numbers or above[0].is_comment:
            return None
        (row,) = above
        if len(row.filled) > 1 and len(row.cells) > self.width and not self.spaced:
            return row
        if len(row.cells) == self.width:  # few columns are named, or it is a padded title
            return row if row.reach > 1 + first.filled[0] else None
        if len(row.filled) > 1 or (self.width == 2 and " " not in row.text):
            raise self._mismatch(row)  # perhaps one column with decimal commas
        return None

    def _uncomment(self, row: RowProfile) -> None:
        """numpy.savetxt writes the names as a comment."""
        cells = [row.cells[0].lstrip("# "), *row.cells[1:]]
        cells = cells[1:] if self.spaced and not cells[0] else cells
        if row.is_comment and len(cells) == self.width and len(row.words) > len(row.numbers):
            below = next((other for other in self.rows if other.line > row.line), None)
            if below and self.is_data(below) and cells[0]:
                self.rows[self.rows.index(row)] = RowProfile(
                    Record(row.line, cells, row.height), ()
                )

    def _names_numbers(self, row: RowProfile) -> bool:
        shift = int(len(row.cells) == self.width - 1 and self.reach == self.width)
        numbers, words = row.tally([at - shift for at in self.numeric])
        # With a stray word in its only number column, a row of data still has known labels.
        return words >= max(numbers, 1) and not (words == 1 and self._recurs(row))

    def _recurs(self, row: RowProfile) -> bool:
        """Whether its words are like the cells below them, as names are not."""
        below = [other for other in self.rows if other.line > row.line and other.cells != row.cells]
        alike = [
            any(other.words.get(at) == word for other in below) or bool(re.match(DATE, word))
            for at, word in row.words.items()
            if at not in self.numeric
        ]
        return sum(alike) > len(alike) / 2

    def _best(self, candidates: list[RowProfile]) -> RowProfile:
        """Names are all there and all different, unlike group titles, units and export details."""

        def merit(row: RowProfile) -> tuple[float, int]:
            names = {row.cells[at].strip() for at in row.filled}
            plain = sum(map(_likeness_to_a_name, names))
            # An unnamed first column holds row names, and is no fault.
            unnamed = 0 not in row.filled and plain > 1 and 0 not in candidates[0].filled
            plain += len(row.cells) < self.width or unnamed
            gaps_above = sum(
                below.line > above.line + above.height
                for above, below in pairwise(self.rows)
                if below.line <= row.line
            )
            return plain - len(row.numbers) / 2, gaps_above

        first, *later = candidates
        names = {first.cells[at] for at in first.filled}
        # A survey's export repeats a name or two, and has the questions and then codes below.
        if later and later[0].line == first.line + first.height and len(names) >= 0.75 * self.width:
            adjacent = all(a.line + a.height == b.line for a, b in pairwise(candidates))
            if adjacent and merit(later[0]) <= merit(first):
                return first
        return max(candidates, key=merit)

    def _subheaders(
        self, below: list[RowProfile], width: int, known: Sequence[str] | None
    ) -> list[RowProfile]:
        """The rows of units, questions or codes under the names. `known` are training's cells."""

        def is_subheader(row: RowProfile) -> bool:
            cells = {fold(row.cells[at]) for at in row.filled}
            if 2 * len(cells.intersection(known or ())) > len(cells):
                return True
            numbers, words = row.tally(self.numeric)
            if row is below[-1] or not words:
                return False
            if not numbers and (words > 1 or (len(row.words) == 1 and width > 1)):
                return True
            if known is not None:  # a row in doubt must get its prediction
                return False
            rest = self._below(row)
            if numbers:  # units such as "1000 t" or "1"
                recur = any(o.words.get(at) == word for at, word in row.words.items() for o in rest)
                return words > numbers and not recur
            return foreign_labels(row, rest) == len(row.words) - 1 > 0

        # Where the answers are words, only the look of a survey's own rows sets them apart.
        asking = [at for at, row in enumerate(below) if _are_questions_or_codes(row)]
        count = asking[-1] + 1 if asking and asking[-1] < min(2, len(below) - 1) else 0
        if any(row.numbers for row in below[:count]) or (count and self._recurs(below[0])):
            count = 0
        return below[:count] + list(takewhile(is_subheader, below[count:_MOST_SUBHEADERS]))

    def _mismatch(self, header: RowProfile) -> InputError:
        return InputError(
            f"Line {header.line:,} has {counted(header.reach, 'name')}, but the rows below have "
            f"{self.width:,} cells. Names and numbers that contain the separator need quotation "
            "marks. Otherwise set the separator, or set the header to the line of the names or "
            "to none.",
            "separator",
            "header",
        )

    def find_second_header(self, header: RowProfile) -> TwoHeaders | None:
        above = [row for row in self.rows if row.line < header.line]
        if above and (pair := with_row_above(header, above[-1]) or wrapped(above[-1], header)):
            return pair
        below = self._subheaders(self._below(header), self.width, None)
        if not below:
            return None
        return with_row_below(header, below[0]) or wrapped(header, below[0])

    def with_two_headers(self, pair: TwoHeaders, known: Sequence[str] | None) -> Layout:
        upper, lower, names = pair
        joined = RowProfile(Record(upper.line, names, upper.height + lower.height), ())
        self.rows = [joined if row is upper else row for row in self.rows if row is not lower]
        layout = self.with_header(joined, known)
        width = len(layout.names)
        layout.header_rows = [(row.cells + [""] * width)[:width] for row in (upper, lower)]
        example = next((name for name in names if " - " in name), names[-1])
        text = f"Joined lines {upper.line:,} and {lower.line:,} into names such as {quote(example)}"
        text += ". To take the names from one line alone, make that line the header."
        layout.notes.append(Note(text, settings=("header",)))
        return layout

    def with_header(self, header: RowProfile, known: Sequence[str] | None) -> Layout:
        names, notes = list(header.cells), self._skipped_above(header.line)
        below = self._below(header)
        full_width = [row for row in below if len(row.cells) == self.width]
        reach = max((row.reach for row in full_width), default=0)
        if reach > len(names):
            labels = [row.cells[0] for row in full_width]
            if reach > len(names) + 1 or len(set(labels)) < len(labels):
                raise self._mismatch(header)
            names.insert(0, "")
            notes.append(Note("The header is one name short, so the first column is row names."))
        elif self.spaced and full_width and len(names) > self.width:
            raise self._mismatch(header)
        width = max(
            self.width if full_width else 0, len(names) - (len(header.cells) - header.reach)
        )
        names = (names + [""] * width)[:width]
        if self.is_data(header):
            text = (
                f"Line {header.line:,} holds numbers, and was read as the column names. If it is "
            )
            notes.append(Note(f"{text}data, set the header to none.", settings=("header",)))
        skipped = self._subheaders(below, width, known)
        for row in skipped:
            text = f"Skipped line {row.line:,} as units or a further header: {quote(row.text)}."
            notes.append(Note(text, warning=True))
        last = (header, *skipped)[-1]
        cells = tuple(dict.fromkeys(fold(row.cells[at]) for row in skipped for at in row.filled))
        titles = [row.text for row in self.rows if row.line < header.line]
        return Layout(
            names, last.line + last.height, self.numeric, True, notes, cells, titles=titles
        )

    def without_header(self, guessed: bool) -> Layout:
        def starts_table(row: RowProfile) -> bool:
            if row.is_comment or (self.spaced and len(row.cells) != self.width):
                return False
            sparse_data = len(row.cells) == self.width and not row.tally(self.numeric)[1]
            if sparse_data and (row.numbers or not row.words):
                return True
            return self.is_full(row) and (self.fits(row) or self.is_data(row))

        first = next(filter(starts_table, self.rows), self.rows[0])
        notes = self._skipped_above(first.line)
        if guessed:
            text = f"Line {first.line:,} looks like data, so the columns are named column_1, "
            text += "column_2 and so on. If it holds the names, make that line the header."
            doubt = first.tally(self.numeric)[1] or foreign_labels(first, self._below(first))
            notes.append(Note(text, warning=bool(doubt), settings=("header",)))
        return Layout([""] * self.width, first.line, self.numeric, False, notes)

    def _skipped_above(self, line: int) -> list[Note]:
        above = [row for row in self.rows if row.line < line]
        if not above:
            return []
        text = f"Skipped {counted(len(above), 'line')} above the table, from {quote(above[0].text)}"
        text += ". To start elsewhere, set the header line."
        return [
            Note(
                text,
                warning=any(self.is_data(row) and self.is_full(row) for row in above),
                settings=("header",),
            )
        ]


def _are_questions_or_codes(row: RowProfile) -> bool:
    found = sum(bool(re.search(r"\w\?$|^\{", word)) for word in row.words.values())
    return 2 * found > len(row.words) > 1


def _likeness_to_a_name(cell: str) -> float:
    if re.search(r"^[\[({]|:$", cell):
        return 0
    return 0.7 if cell.endswith("?") or len(cell) > 60 else 1
