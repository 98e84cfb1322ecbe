"""A typed table, and access to its columns."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from weakref import WeakValueDictionary

import numpy as np
import pandas as pd

from sdlab.tables.notes import Note
from sdlab.tables.numerals import number_label
from sdlab.tables.options import ReadHints
from sdlab.tables.parsing.storing.store import Block, Store
from sdlab.tables.parsing.typing.columns import Column
from sdlab.tables.parsing.typing.dates import DateStyle, below_milliseconds, digits_to_days, to_days
from sdlab.tables.parsing.typing.long_numbers import dense_ranks, exact_order
from sdlab.tables.text import choose, fold_all, matches

RowChoice = np.ndarray | Sequence[int] | None


class Piece:
    """The chosen rows of one block. Columns are given by their exact names."""

    def __init__(self, block: Block, chosen: np.ndarray | slice, table: "Table") -> None:
        self._block, self._chosen, self._slots = block, chosen, table._slots
        self._table = table
        rows = block.rows
        self.size = rows.stop - rows.start if isinstance(chosen, slice) else len(chosen)

    def numbers(self, names: Sequence[str]) -> np.ndarray:
        """A new array with one row for each name."""
        return self._block.numbers([self._slots[name] for name in names], self._chosen)

    def days(self, name: str, style: DateStyle) -> np.ndarray:
        days = digits_to_days(self.numbers([name])[0], style)
        if found := self._block.words(self._slots[name]):
            ids = found[0][self._chosen]
            used, index = np.unique(ids[ids >= 0], return_inverse=True)
            texts = found[1]["text"].take(used)
            is_digits = matches(texts, r"^\d+$")[index]
            days[ids >= 0] = np.where(is_digits, days[ids >= 0], to_days(texts, style)[index])
        return days

    def labels(
        self, name: str, keep_case: bool | None = None
    ) -> tuple[np.ndarray, list[str], list[str]]:
        """Each row's index (-1 for a gap) into two lists: labels as written, and their keys.

        Keys are in lower case unless `keep_case`, which by default is the column's own rule.
        """
        if keep_case is None:
            keep_case = self._table.column(name).keeps_case
        (values,) = self.numbers([name])
        ids = np.full(self.size, -1, np.int64)
        texts, keys = [], []
        if found := self._block.words(self._slots[name]):
            ids[:] = found[0][self._chosen]
            used, ids[ids >= 0] = np.unique(ids[ids >= 0], return_inverse=True)
            words = found[1]["text"].take(used)
            texts = words.to_pylist()
            keys = texts if keep_case else fold_all(words).to_pylist()
        if self._slots[name] in self._block.digits:
            digits = self._block.digits[self._slots[name]][...][self._chosen]
            long = (ids < 0) & ~np.isnan(values) & (digits != b"")
            wholes, index = np.unique(digits[long], return_inverse=True)
            ids[long] = len(texts) + index
            spelled = wholes.astype(str).tolist()
            texts, keys = texts + spelled, keys + spelled
        bare = (ids < 0) & ~np.isnan(values)
        numbers, index = np.unique(values[bare], return_inverse=True)
        ids[bare] = len(texts) + index
        spelled = [number_label(number) for number in numbers.tolist()]
        return ids, texts + spelled, keys + spelled

    def gaps(self, name: str) -> np.ndarray:
        """Where a column holds neither a number nor a word."""
        found = self._block.words(self._slots[name])
        no_number = np.isnan(self.numbers([name])[0])
        return no_number & (found[0][self._chosen] < 0) if found else no_number

    def marked(self, name: str) -> np.ndarray:
        """Where the user's own marks made a gap."""
        mask = self._block.marked.get(self._slots[name])
        return np.zeros(self.size, bool) if mask is None else mask[...][self._chosen]

    def has_words(self, name: str) -> bool:
        return self._slots[name] in self._block.packed_words

    @property
    def lines(self) -> np.ndarray:
        return self._block.lines[...][self._chosen]


@dataclass(frozen=True, eq=False)
class Table:
    """A file's rows, typed. `rows` arguments are boolean masks or increasing row indices."""

    name: str
    columns: tuple[Column, ...]
    notes: tuple[Note, ...]
    hints: ReadHints
    _store: Store = field(repr=False)
    _slots: dict[str, int] = field(repr=False)
    _first_test_row: int | None = field(default=None, repr=False)
    _written: dict[str, dict[int, str]] = field(default_factory=dict, repr=False)

    @property
    def n_rows(self) -> int:
        return self._store.n_rows

    @property
    def names(self) -> tuple[str, ...]:
        return self.hints.names

    @property
    def test_rows(self) -> np.ndarray | None:
        """The mask of the rows that the file itself holds out, such as an npz file's X_test."""
        return None if self._first_test_row is None else self.lines() > self._first_test_row

    @cached_property
    def _by_name(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}

    @cached_property
    def _shared(self) -> WeakValueDictionary[Hashable, np.ndarray]:
        return WeakValueDictionary()

    def shared(self, key: Hashable, compute: Callable[[], np.ndarray]) -> np.ndarray:
        """A read-only array, which is not computed again for this key while anyone still holds it.

        Each trial of other settings needs the times, groups and weights of all the rows. On a long
        table, a copy for each trial would take more memory than the fit does.
        """
        if (array := self._shared.get(key)) is None:
            array = self._shared[key] = compute()
            array.flags.writeable = False
        return array

    def column(self, name: str) -> Column:
        """The column of this name, allowing for letter case and padding."""
        return self._by_name.get(name) or self._by_name[choose(name, self.names, "column")]

    def has_column(self, name: str) -> bool:
        """Whether a column has this name, in any letter case."""
        return name.casefold() in map(str.casefold, self.names)

    def numbers(self, name: str) -> np.ndarray:
        """Floats, with NaN for gaps and words. Dates of a known order are days since 1970."""
        column = self.column(name)
        if column.dates is None or column.dates.order == "open":
            return self._store.column(self._slots[column.name])
        return np.concatenate([p.days(column.name, column.dates) for p in self.pieces()])

    def ranks(self, name: str) -> np.ndarray:
        """Each row's place among the different `numbers`, from 0, and NaN for gaps and words.

        Unlike floats, ranks keep apart long whole numbers, and times within one millisecond.
        """
        slot, values = self._slots[self.column(name).name], self.numbers(name)
        tie_breaks = np.zeros(self.n_rows)
        if self.column(name).dates:
            for block, word_ids, words in self._store.words(slot):
                tie_breaks[block.rows] = np.append(below_milliseconds(words["text"]), 0)[word_ids]
        elif (digits := self._store.digits(slot)) is not None:
            tie_breaks = exact_order(values, digits)
        return dense_ranks(values, tie_breaks)

    def labels(self, name: str) -> np.ndarray:
        """Labels without padding, and None for gaps. Unless declared as text, 01 is "1".

        They are in lower case, unless the column `keeps_case`.
        """
        name = self.column(name).name
        parts = (piece.labels(name) for piece in self.pieces())
        return np.concatenate([np.array([*keys, None], object)[ids] for ids, _, keys in parts])

    def texts(self, name: str) -> np.ndarray:
        """Each cell as text, and None for gaps. Those of `ReadHints.copied` are as written."""
        name = self.column(name).name
        parts = (piece.labels(name) for piece in self.pieces())
        cells = np.concatenate([np.array([*texts, None], object)[ids] for ids, texts, _ in parts])
        if written := self._written.get(name):
            lines = self.lines().tolist()
            cells[:] = [written.get(line, cell) for line, cell in zip(lines, cells, strict=True)]
        return cells

    def lines(self) -> np.ndarray:
        """The line of the file, or row of the sheet, on which each row starts."""
        return np.concatenate([piece.lines for piece in self.pieces()])

    def preview(self, rows: int = 20) -> pd.DataFrame:
        """The first rows as they were read: numbers as floats if they fit, and the rest as text."""
        pieces = list(self.pieces(np.arange(min(max(rows, 0), self.n_rows))))
        if not pieces:
            return pd.DataFrame(columns=list(self.names))
        numbers = np.hstack([piece.numbers(self.names) for piece in pieces])
        shown = dict(zip(self.names, numbers, strict=True))
        for column in self.columns:
            is_long = any(self._slots[column.name] in b.digits for b in self._store.blocks)
            if is_long or not column.numeric:
                parts = (piece.labels(column.name) for piece in pieces)
                texts = [np.array([*texts, None], object)[ids] for ids, texts, _ in parts]
                shown[column.name] = pd.array(np.concatenate(texts), dtype="str")
        return pd.DataFrame(shown)

    def pieces(self, rows: RowChoice = None) -> Iterator[Piece]:
        """The chosen rows, a block at a time and in file order."""
        mask = None if rows is None else self._mask(np.asarray(rows))
        for block in self._store.blocks:
            if mask is None or mask[block.rows].all():
                yield Piece(block, slice(None), self)
            elif mask[block.rows].any():
                yield Piece(block, np.flatnonzero(mask[block.rows]), self)

    def _mask(self, rows: np.ndarray) -> np.ndarray:
        if rows.dtype == bool and rows.shape == (self.n_rows,):
            return rows
        mask = np.zeros(self.n_rows, bool)
        if rows.shape == (0,):
            return mask
        indices = rows.ndim == 1 and rows.dtype.kind in "iu" and (rows[1:] > rows[:-1]).all()
        if not indices or rows[0] < 0 or rows[-1] >= self.n_rows:
            raise ValueError(f"rows must be a mask of {self.n_rows} rows, or increasing indices")
        mask[rows] = True
        return mask
