"""Decisions about numbers that need the whole file: decimal marks, units, flags and gaps."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from sdlab.errors import InputError
from sdlab.tables.notes import ColumnNote, Note, quote
from sdlab.tables.numerals import OTHER_MARK, is_sign, split_multiple
from sdlab.tables.options import MARK_NAMES, ReadHints, ReadOptions
from sdlab.tables.parsing.storing.store import Store
from sdlab.tables.parsing.typing import durations
from sdlab.tables.parsing.typing.cells import count_marks
from sdlab.tables.parsing.typing.flags import choose_flags
from sdlab.tables.parsing.typing.missing_marks import MissingMarks
from sdlab.tables.parsing.typing.stored_types import StoredTypes
from sdlab.tables.text import fold

_NO_ROWS = np.empty(0, np.intp)


@dataclass
class NumberStyle:
    """How one column writes its cells."""

    decimal: str = ""
    unit: str = ""
    notes: list[Note] = field(default_factory=list)  # these matter only if it holds numbers
    factors: dict[str, float] = field(default_factory=dict)  # of units such as "K" and "$M"
    na_note: Note | None = None
    trained_as_number: bool = False
    times_of_day: bool = False  # whose values are seconds, in case they are used as durations
    shows_decimal_mark: bool = False  # as 1.0 does, and 1 does not


@dataclass
class StyleResolver:
    """Rewrites the values in `store` once each column's style is known."""

    store: Store
    options: ReadOptions
    separator: str  # "" if the file is not text
    like: ReadHints | None
    marks: MissingMarks
    stored_types: StoredTypes

    def resolve(self, names: dict[int, str]) -> dict[int, NumberStyle]:
        trained = set(map(fold, self.like.numbers if self.like else ()))
        styles = {
            c: self._choose_marks(c, name, fold(name) in trained) for c, name in names.items()
        }
        proving = [column for column in names if self.store.proven_marks.get(column)]
        file_marks = {
            self.store.proven_marks[column].most_common(1)[0][0]
            for column in proving
            if self._is_mostly_numbers(column)
        }
        hinted = {}
        if self.like and file_marks <= set(self.like.decimals):
            hinted = dict(zip(map(fold, self.like.names), self.like.decimals, strict=True))
        file_mark = file_marks.pop() if len(file_marks) == 1 else ""
        for column, name in names.items():
            style = styles[column]
            self._choose_decimal(column, name, style, hinted.get(fold(name)) or file_mark)
            style.shows_decimal_mark = self._shows_mark(column, style.decimal)
            self._rewrite(column, name, style.decimal)
            if style.factors:
                self._multiply(column, style.factors)
        return styles

    def settle_durations(self, column: int, name: str, style: NumberStyle, declared: bool) -> None:
        """A second file's durations take the unit that they had in training."""
        if self.like and not self.like.believes_types:
            return
        is_written, is_proven = durations.fill_in_seconds(self.store, column)
        if not (is_written or declared):
            return
        units = {fold(each): unit for each, unit in self.like.units} if self.like else {}
        trained = units.get(fold(name), "")
        if is_written and not is_proven and trained not in (durations.SECONDS, durations.DAYS):
            style.times_of_day = True
            return
        own = durations.SECONDS if is_written else durations.DAYS
        style.unit = durations.convert(self.store, column, own, trained)
        style.notes.append(durations.unit_note(name, style.unit, is_written))

    def _is_mostly_numbers(self, column: int) -> bool:
        words = sum(
            np.count_nonzero((word_ids >= 0) & np.isnan(block.values[column]))
            for block, word_ids, _ in self.store.words(column)
        )
        return not words or bool(np.count_nonzero(~np.isnan(self.store.column(column))) >= words)

    def _choose_marks(self, column: int, name: str, trained: bool) -> NumberStyle:
        units: Counter[str] = Counter()
        for _, word_ids, words in self.store.words(column):
            units += count_marks(word_ids, words["unit"])
        flags, notes = choose_flags(self.store, column, name, units, trained)
        for flag in flags:
            del units[flag]
        style = self._choose_unit(column, name, units, flags)
        style.notes += notes
        style.trained_as_number = trained
        return style

    def _choose_unit(
        self, column: int, name: str, units: Counter[str], flags: set[str]
    ) -> NumberStyle:
        """Keep numbers that carry the column's one unit. "5k" among plain numbers is a word."""
        if not units:
            return NumberStyle()
        numbers = np.count_nonzero(~np.isnan(self.store.column(column)))
        if style := self._as_multiples(name, units):
            self._blank_other_units(column, [style.unit, *style.factors, *flags])
            return style
        unit, count = units.most_common(1)[0]
        if not is_sign(unit) and count < 0.9 * numbers:
            unit = ""
        self._blank_other_units(column, [unit, *flags])
        style = NumberStyle(unit=unit)
        if unit:
            text = f"In {quote(name)} the {quote(unit)} is dropped and the numbers stay as written"
            bare = numbers - units.total()
            mixed = f", though it is absent from {bare:,} of them." if bare else "."
            style.notes.append(ColumnNote(text + mixed, warning=bool(bare), topic="unit"))
        return style

    def _as_multiples(self, name: str, units: Counter[str]) -> NumberStyle | None:
        """K beside M means thousands and millions. Either alone may be a unit."""
        trained = self.like is not None and fold(name) in map(fold, self.like.multiples)
        parts = {unit: split_multiple(unit) for unit, _ in units.most_common()}
        if not trained and "bn" not in parts:
            parts.pop("m", None)  # 800m and 5k are races
        currency = next((rest for rest, factor in parts.values() if factor > 1), "")
        factors = {unit: f for unit, (rest, f) in parts.items() if rest == currency and f > 1}
        covered = sum(units[unit] for unit in (currency, *factors))
        mixed = len(set(factors.values())) > 1 and covered >= 0.9 * units.total()
        if not (mixed or (trained and factors)):
            return None
        read = [
            f"{quote(u)} as {factors[u]:,.0f}" for u in sorted(factors, key=factors.__getitem__)
        ]
        text = f"In {quote(name)} the numbers are multiplied out, with {', '.join(read)}."
        may_be_bytes = "B" in factors
        return NumberStyle(
            unit=currency,
            notes=[ColumnNote(text, may_be_bytes, topic="multiples")],
            factors=factors,
        )

    def _blank_other_units(self, column: int, units: list[str]) -> None:
        for block, word_ids, words in self.store.words(column):
            foreign = pc.invert(pc.is_in(words["unit"], pa.array(["", *units]))).to_numpy(False)
            if foreign.any():
                block.values[column] = np.where(
                    (word_ids >= 0) & foreign[word_ids], np.nan, block.values[column]
                )

    def _multiply(self, column: int, factors: dict[str, float]) -> None:
        for block, word_ids, words in self.store.words(column):
            factor = np.array([*(factors.get(u, 1) for u in words["unit"].to_pylist()), 1])[
                word_ids
            ]
            values = block.values[column]
            exact = np.rint(values * 1e9) / (1e9 / factor)  # 4.1 * 1e6 is not 4,100,000
            block.values[column] = np.where(factor > 1, exact, values)

    def _choose_decimal(self, column: int, name: str, style: NumberStyle, elsewhere: str) -> None:
        proven_marks = self.store.proven_marks.get(column) or Counter()
        own, count = proven_marks.most_common(1)[0] if proven_marks else ("", 0)
        style.decimal = self.options.decimal or own or elsewhere
        if self.options.decimal:
            return
        if len(proven_marks) > 1:
            text = f"{quote(name)} has both decimal points and decimal commas, and both were read."
            text += " To allow only one, set the decimal mark."
            style.notes.append(
                ColumnNote(text, warning=True, settings=("decimal",), topic="both marks")
            )
        if own and count >= 0.9 * proven_marks.total():
            return
        unclear_marks = self._unclear_cells(column)
        if not unclear_marks:
            return
        if not style.decimal and len(unclear_marks) == 1:
            # By custom, files with a decimal comma are separated by semicolons, never by commas.
            by_custom = self.separator == "," or ("." in unclear_marks and self.separator != ";")
            if by_custom and not ("." in unclear_marks and self._looks_grouped(column)):
                style.decimal = "."
        if style.decimal and not own:
            for mark, (line, cell) in unclear_marks.items():
                grouped = mark != style.decimal
                if grouped or self._looks_grouped(column):
                    value = cell.replace(mark, "" if grouped else ".")
                    text = f"In {quote(name)}, {cell} (line {line:,}) is read as {value}. If that "
                    text += "is wrong, remove the digit grouping, or set the decimal mark."
                    doubt = not (grouped and elsewhere)
                    style.notes.append(ColumnNote(text, doubt, ("decimal",), topic="unclear mark"))
        elif self._is_mostly_numbers(column):
            line, cell = min(unclear_marks.values())
            raise InputError(
                f"In {quote(name)}, {cell} on line {line:,} is {cell.replace(',', '.')} with a "
                f"decimal mark but {cell.replace(',', '').replace('.', '')} with digit grouping, "
                "and the file does not show which is meant. Set the decimal mark to point "
                "or comma.",
                "decimal",
            )

    def _shows_mark(self, column: int, decimal: str) -> bool:
        return bool(self.store.proven_marks.get(column)) or decimal in self._unclear_cells(column)

    def _looks_grouped(self, column: int) -> bool:
        """Whether cells like 1.234 stand among whole numbers like 980, which are far larger."""
        for block in self.store.blocks:
            if column in block.unclear_marks:
                sizes, ambiguous = (
                    np.abs(block.values[column]),
                    block.unclear_marks[column][...] > 0,
                )
                whole, unclear = sizes[~ambiguous & (sizes > 0)], sizes[ambiguous & (sizes > 0)]
                if len(whole) and len(unclear) and np.median(whole) > 20 * np.median(unclear):
                    return True
        return False

    def _unclear_cells(self, column: int) -> dict[str, tuple[int, str]]:
        """For each unclear mark, the line and text of the first cell that has it."""
        found: dict[str, tuple[int, str]] = {}
        for block in self.store.blocks:
            if column not in block.unclear_marks:
                continue
            unclear_marks = block.unclear_marks[column][...]
            for mark in MARK_NAMES.keys() - found.keys():
                if ord(mark) in unclear_marks:
                    values = block.values[column]
                    for at in np.flatnonzero((unclear_marks == ord(mark)) & ~np.isnan(values))[:1]:
                        cell = f"{values[at]:.3f}".replace(".", mark)
                        found[mark] = int(block.lines[...][at]), cell
        return found

    def _rewrite(self, column: int, name: str, decimal: str) -> None:
        """Read 1,234 as 1234 if its mark groups digits, and blank the user's missing values."""
        grouping = OTHER_MARK.get(decimal, "\xff")
        missing = self.marks.numbers_for(name, grouping)
        precisions = self.stored_types.precisions(column)
        if self.like and self.like.first_edition:
            precisions = ()
        for block in self.store.blocks:
            unclear_marks = block.unclear_marks.pop(column, None)
            grouped = (
                _NO_ROWS
                if unclear_marks is None
                else np.flatnonzero(unclear_marks[...] == ord(grouping))
            )
            if not missing and not len(grouped):
                continue
            values = np.array(block.values[column])
            values[grouped] = np.rint(1000 * values[grouped])
            digits = block.digits[column][...] if column in block.digits else None
            self.store.mark(block, column, self.marks.blank(values, missing, precisions, digits))
            block.values[column] = values
