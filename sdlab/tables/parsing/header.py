"""Finding the table in the first lines of a file: titles, names, units, and then data."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise
from statistics import median

from sdlab.errors import InputError
from sdlab.tables.date_patterns import DATE
from sdlab.tables.formats.contents import Layout, Record
from sdlab.tables.limits import LIMITS, check_count
from sdlab.tables.notes import Note, control, counted, quote
from sdlab.tables.numerals import MISSING_NUMBER, is_sign, parse_numeral
from sdlab.tables.options import ReadHints, ReadOptions
from sdlab.tables.text import fold, tidy

_SAMPLE_ROWS = 200
_SAMPLE_CELLS = 60_000
_PLAIN = re.compile(r"-?[0-9]{1,30}(\.[0-9]*)?")
_COLUMNS_LOOKED_AT = 40  # at each end of a wide table


class RowProfile:
    """A record, with its cells sorted into numbers and words."""

    def __init__(self, record: Record, missing: Sequence[str]) -> None:
        self.line, self.cells, self.height = record
        self.filled = [at for at, cell in enumerate(self.cells) if cell.strip(" \t\0\x1a\xa0")]
        self.reach = self.filled[-1] + 1 if self.filled else 0
        self.numbers: dict[int, float] = {}
        self.words: dict[int, str] = {}
        gaps = MISSING_NUMBER | set(map(fold, missing))
        for at in {*self.filled[:_COLUMNS_LOOKED_AT], *self.filled[-_COLUMNS_LOOKED_AT:]}:
            if _PLAIN.fullmatch(self.cells[at]):
                self.numbers[at] = float(self.cells[at])
                continue
            text = tidy(self.cells[at])
            number = parse_numeral(text)
            # "2theta" and "1st" are names; "5 kg" is a measurement.
            if number and (not number.unit or is_sign(number.unit) or " " in text or number.mark):
                self.numbers[at] = number.value
            elif fold(text) not in gaps:
                self.words[at] = text

    def tally(self, columns: Sequence[int]) -> tuple[int, int]:
        """How many numbers and how many words it has in these columns."""
        return len(self.numbers.keys() & columns), len(self.words.keys() & columns)

    @property
    def text(self) -> str:
        return " ".join(tidy(self.cells[at]) for at in self.filled[:8])

    @property
    def is_comment(self) -> bool:
        return bool(re.match(r"\s*(#(?! of ).|```|//)", self.cells[0]))


def find_layout(
    records: Iterable[Record], options: ReadOptions, like: ReadHints | None, spaced: bool = False
) -> Layout:
    """`spaced` says that runs of spaces part the cells, so that no cell can be empty."""
    rows = _first_rows(records, options)
    if isinstance(options.header, int) and not (rows and rows[0].line == options.header):
        raise InputError(
            f"Line {options.header:,} is empty or past the end, so it cannot hold the column "
            f"names. Correct {control('header')}."
        )
    if not rows:
        raise InputError("The file is empty. Choose one that holds a table.")
    sample = _Sample(rows, spaced)
    if options.header is not None:
        header = None if options.header == "none" else rows[0]
    else:
        header = _known_header(rows, like)
        if header is None and not (like and not like.has_header):
            header = sample.find_header()
    if header is None:
        return sample.without_header(guessed=options.header is None and like is None)
    return sample.with_header(header)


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


def _known_header(rows: list[RowProfile], like: ReadHints | None) -> RowProfile | None:
    if like is None:
        return None
    known = set(map(fold, like.names))
    found = [len(known.intersection(map(fold, row.cells))) for row in rows[:30]]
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
        if self._has_numeric_names(first):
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
            plain = sum(not re.search(r"^[\[(]|:$", name) for name in names)
            # An unnamed first column holds row names, and is no fault.
            plain += len(row.cells) < self.width or (0 not in row.filled and plain > 1)
            gaps_above = sum(
                below.line > above.line + above.height
                for above, below in pairwise(self.rows)
                if below.line <= row.line
            )
            return plain - len(row.numbers) / 2, gaps_above

        return max(candidates, key=merit)

    def _has_numeric_names(self, row: RowProfile) -> bool:
        """Years, wavelengths or 0, 1, 2: numbers that the rows below do not resemble."""
        below = [other for other in self.rows if other.line > row.line][:20]
        if not below or not row.numbers or self._recurs(row):
            return False
        names = [row.numbers[at] for at in sorted(row.numbers)]
        if len(set(names)) < len(names):
            return False
        columns = {
            at: [other.numbers[at] for other in below if at in other.numbers] for at in row.numbers
        }
        columns = {at: values for at, values in columns.items() if values}
        whole = all(name.is_integer() for name in names)
        unlike = bool(columns) and all(_stands_out(row.numbers[at], v) for at, v in columns.items())
        if whole and all(1800 <= name <= 2100 for name in names):
            years_below = any(1800 <= median(values) <= 2100 for values in columns.values())
            if not years_below and (len(names) > 1 or unlike):
                return True
        if row.tally(self.numeric)[1] and whole and unlike:
            return True
        if sum(_is_series(other) for other in below) > len(below) / 2:
            return len(names) >= 8 and _is_series(row) and unlike and len(below) > 4
        labelled = bool(row.words) or 0 not in row.filled
        labels = [tuple(other.words.values()) for other in below]
        numbered = row.words and names[:3] == [1, 2, 3] and len(set(labels)) < len(labels)
        if _is_series(row) and numbered:
            return True
        if _is_series(row) and (len(names) >= 5 or (unlike and (labelled or names[0] == 0))):
            return True
        return whole and unlike and len(below) > 4 and labelled and names == sorted(names)[:40]

    def _mismatch(self, header: RowProfile) -> InputError:
        return InputError(
            f"Line {header.line:,} has {counted(header.reach, 'name')}, but the rows below have "
            f"{self.width:,} cells. Names and numbers that contain the separator need quotation "
            f"marks. Otherwise set {control('separator')}, or set {control('header')} to the "
            "line of the names or to none."
        )

    def with_header(self, header: RowProfile) -> Layout:
        names, notes = list(header.cells), self._skipped_above(header.line)
        below = [row for row in self.rows if row.line > header.line]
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
            notes.append(Note(f"{text}data, set {control('header')} to none."))
        first_line = header.line + header.height
        for row in below[:-1][:2]:
            numbers, words = row.tally(self.numeric)
            others = len(row.words) - words
            if numbers or not words or (words == 1 and (others or width == 1)):
                break
            first_line = row.line + row.height
            text = f"Skipped line {row.line:,} as units or a second header: {quote(row.text)}."
            notes.append(Note(text, warning=True))
        return Layout(names, first_line, self.numeric, notes=notes)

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
            text += f"column_2 and so on. If it holds the names, set {control('header')}."
            notes.append(Note(text, warning=bool(first.tally(self.numeric)[1])))
        return Layout([""] * self.width, first.line, self.numeric, False, notes)

    def _skipped_above(self, line: int) -> list[Note]:
        above = [row for row in self.rows if row.line < line]
        if not above:
            return []
        text = f"Skipped {counted(len(above), 'line')} above the table, from {quote(above[0].text)}"
        text += f". To start elsewhere, set {control('header')}."
        return [Note(text, warning=any(self.is_data(row) and self.is_full(row) for row in above))]


def _stands_out(name: float, values: list[float]) -> bool:
    """Whether a supposed name is unlike its column: far outside it, or whole among fractions."""
    low, high = min(values), max(values)
    fractions = sum(not value.is_integer() for value in values)
    return not 2 * low - high <= name <= 2 * high - low or (
        name.is_integer() and fractions > 0.8 * len(values)
    )


def _is_series(row: RowProfile) -> bool:
    """Whether its numbers go in equal steps or, if there are many, at least all one way."""
    numbers = [row.numbers[at] for at in sorted(row.numbers)]
    steps = [after - before for before, after in pairwise(numbers)]
    if not steps or not (min(steps) > 0 or max(steps) < 0):
        return False
    return len(numbers) >= 10 or max(steps) - min(steps) <= 1e-9 * abs(steps[0])
