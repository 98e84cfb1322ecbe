"""The user's own marks for a missing value, and which of them were met in the table."""

from collections.abc import Collection, Sequence

import numpy as np
import pyarrow as pa

from sdlab.tables.notes import Note, listing
from sdlab.tables.numerals import Numeral, parse_numeral
from sdlab.tables.parsing.typing.long_numbers import long_digits
from sdlab.tables.parsing.typing.stored_types import Precision, at_precision
from sdlab.tables.text import fold, fold_all, tidy, tidy_all


class MissingMarks:
    def __init__(self, marks: Sequence[str]) -> None:
        self._unmet = dict.fromkeys(marks)
        self._numbers: dict[str, tuple[str, Numeral]] = {}  # with the column that each is for
        self._words: dict[str, str] = {}
        for mark in marks:
            owner, _, value = mark.rpartition("=")
            number = parse_numeral(tidy(value))
            if number and not number.unit:
                self._numbers[mark] = fold(owner), number
            if owner or mark not in self._numbers:
                self._words[mark] = fold(mark)

    @property
    def words(self) -> set[str]:
        """The marks that match by their text, folded."""
        return set(self._words.values())

    @property
    def values(self) -> list[float]:
        """The marks that match by their value, in one column or in all."""
        return [number.value for _, number in self._numbers.values()]

    def look_for_words(self, texts: pa.Array) -> None:
        if wanted := [mark for mark in self._words if mark in self._unmet]:
            keys = fold_all(tidy_all(texts.unique().drop_null()))
            for mark in wanted:
                if keys.index(self._words[mark]).as_py() >= 0:
                    del self._unmet[mark]

    def numbers_for(self, name: str, grouping: str) -> dict[str, float]:
        """The marks that are numbers: 99 for all columns, or age=99 for that one."""
        found = {}
        for mark, (owner, number) in self._numbers.items():
            if not owner or owner == fold(name):
                is_grouped = number.ambiguous and number.mark == grouping
                found[mark] = round(1000 * number.value) if is_grouped else number.value
        return found

    def blank(
        self,
        values: np.ndarray,
        numbers: dict[str, float],
        precisions: Collection[Precision],
        digits: np.ndarray | None,
    ) -> np.ndarray:
        """Set to NaN the `values` that equal one of these marks, and give their mask."""
        marked = np.zeros(len(values), bool)
        for mark, number in numbers.items():
            found = np.isin(values, at_precision(number, precisions))
            if digits is not None:
                own = long_digits(pa.array([tidy(mark.rpartition("=")[2])]), np.array([number]))
                found &= own is None or np.isin(digits, [b"", own[0]])
            if found.any():
                self._unmet.pop(mark, None)
            marked |= found
        values[marked] = np.nan
        return marked

    def notes(self, trained: Collection[str]) -> list[Note]:
        """A warning of the marks that matched nothing, but for those that came with a model."""
        unmet = [mark for mark in self._unmet if mark not in trained]
        if not unmet:
            return []
        text = f"No cell matches {listing(unmet)}, which you gave as missing. Check how the table "
        text += "writes its gaps, and correct the missing values."
        return [Note(text, warning=True, settings=("missing",))]
