"""Typed blocks of rows, in memory or, for a long file on disk, in an anonymous temporary file."""

import tempfile
import threading
import weakref
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from types import EllipsisType
from typing import IO

import numpy as np
import pyarrow as pa

from sdlab.errors import InputError
from sdlab.tables.limits import LIMITS, MB, check_count
from sdlab.tables.parsing.typing.cells import WORDS, Cells, word_batch

MEMORY_BEFORE_SPOOLING = 48 * MB


class _Spool:
    """The temporary file. It has no name, and is gone once the table is."""

    def __init__(self) -> None:
        self.file: IO[bytes] = tempfile.TemporaryFile()  # noqa: SIM115
        self.lock = threading.Lock()
        self.size = 0
        weakref.finalize(self, self.file.close)


class _Spooled:
    """An array in the spool. As with an ndarray, `[...]` is all of it and `[i]` is one row."""

    def __init__(self, spool: _Spool, array: np.ndarray) -> None:
        self._spool, self._start = spool, spool.size
        self.shape, self._dtype = array.shape, array.dtype
        spool.size += array.nbytes
        self[...] = array

    def _seek(self, row: object) -> tuple[int, ...]:
        if not isinstance(row, int):
            self._spool.file.seek(self._start)
            return self.shape
        self._spool.file.seek(self._start + row * self.shape[1] * self._dtype.itemsize)
        return self.shape[1:]

    def __getitem__(self, row: object) -> np.ndarray:
        with self._spool.lock:
            array = np.empty(self._seek(row), self._dtype)
            self._spool.file.readinto(array.data)  # type: ignore[attr-defined]
        return array

    def __setitem__(self, row: object, array: np.ndarray) -> None:
        try:
            with self._spool.lock:
                self._seek(row)
                self._spool.file.write(np.ascontiguousarray(array).data)
        except OSError as error:
            raise InputError(
                f"A long file needs temporary disk space, and writing failed ({error.strerror}). "
                "Free some space, or point the TMPDIR variable at a larger disk."
            ) from error


class _Narrowed:
    """Rows of floats, indexed like `_Spooled`. Each is held as float32 if that loses nothing."""

    def __init__(self, rows: Iterable[np.ndarray]) -> None:
        self._rows = list(map(self._narrow, rows))

    @staticmethod
    def _narrow(row: np.ndarray) -> np.ndarray:
        with np.errstate(over="ignore"):
            narrow = row.astype(np.float32)
        unequal = np.count_nonzero(narrow != row)
        exact = not unequal or unequal == np.count_nonzero(np.isnan(narrow))
        return narrow if exact else row.astype(np.float64)

    def __getitem__(self, row: int | EllipsisType) -> np.ndarray:
        return np.array(self._rows[row] if isinstance(row, int) else self._rows, np.float64)

    def take(self, rows: list[int], chosen: np.ndarray | slice) -> np.ndarray:
        return np.array([self._rows[row][chosen] for row in rows], np.float64)

    def __setitem__(self, row: int, array: np.ndarray) -> None:
        self._rows[row] = self._narrow(array)


KeptArray = np.ndarray | _Spooled


@dataclass
class Block:
    """Consecutive rows. `values` has one row for each column of the table."""

    rows: slice
    lines: KeptArray
    values: KeptArray | _Narrowed
    unclear_marks: dict[int, KeptArray] = field(default_factory=dict)
    packed_words: dict[int, tuple[KeptArray, KeptArray]] = field(default_factory=dict)
    na: dict[int, KeptArray] = field(default_factory=dict)
    digits: dict[int, KeptArray] = field(default_factory=dict)
    marked: dict[int, KeptArray] = field(default_factory=dict)  # gaps that the user has declared

    def numbers(self, columns: list[int], chosen: np.ndarray | slice) -> np.ndarray:
        """A new array with one row for each column, of the chosen rows of the table."""
        if not columns:
            return np.empty((0, len(self.lines[...][chosen])))
        if isinstance(self.values, _Narrowed):
            return self.values.take(columns, chosen)
        if 2 * len(columns) <= self.values.shape[0]:
            return np.array([self.values[column][chosen] for column in columns])
        values = self.values[...]
        return (values if isinstance(chosen, slice) else values.take(chosen, axis=1))[columns]

    def words(self, column: int) -> tuple[np.ndarray, pa.RecordBatch] | None:
        """The `word_ids` and `words` of a column's `Cells`, if it has words in this block."""
        if column not in self.packed_words:
            return None
        word_ids, packed = self.packed_words[column]
        return word_ids[...], pa.ipc.read_record_batch(pa.py_buffer(packed[...]), WORDS)


class Store:
    """All the blocks of a table. Uploads have `may_spool` off, and never reach the disk."""

    def __init__(self, may_spool: bool) -> None:
        self.blocks: list[Block] = []
        self.n_rows = 0
        self.proven_marks: defaultdict[int, Counter[str]] = defaultdict(Counter)
        self._may_spool = may_spool
        self.byte_limit = LIMITS.streamed_bytes if may_spool else LIMITS.unpacked_bytes
        self._held = 0
        self._spool: _Spool | None = None

    def add(self, lines: np.ndarray, columns: Sequence[Cells]) -> None:
        rows = slice(self.n_rows, self.n_rows + len(lines))
        self.n_rows = rows.stop
        self.check_size(self.n_rows, len(columns))
        block = Block(rows, self._keep(lines), self._keep_values([c.values for c in columns]))
        for column, cells in enumerate(columns):
            for mark, count in cells.proven_marks.items():
                self.proven_marks[column][mark] += count
            if cells.unclear_marks is not None:
                block.unclear_marks[column] = self._keep(cells.unclear_marks)
            if cells.word_ids is not None and cells.words is not None:
                self._set_words(block, column, cells.word_ids, cells.words)
            if cells.na is not None:
                block.na[column] = self._keep(cells.na)
            if cells.digits is not None:
                block.digits[column] = self._keep(cells.digits)
            if cells.marked is not None:
                self.mark(block, column, cells.marked)
        self.blocks.append(block)

    def mark(self, block: Block, column: int, rows: np.ndarray) -> None:
        """Note that the user's marks made gaps in these rows, so that none passes for a blank."""
        if rows.any():
            earlier = block.marked[column][...] if column in block.marked else False
            block.marked[column] = self._keep(rows | earlier)

    def count_marked(self, column: int) -> int:
        masks = (block.marked[column][...] for block in self.blocks if column in block.marked)
        return sum(int(mask.sum()) for mask in masks)

    def drop(self, rows: np.ndarray) -> None:
        """Remove rows, and the words that only they had. Call it after `StyleResolver.resolve`."""
        kept = np.ones(self.n_rows, bool)
        kept[rows] = False
        self.blocks = [block for block in self.blocks if kept[block.rows].any()]
        self.n_rows = 0
        for block in self.blocks:
            mask = kept[block.rows]
            if not mask.all():
                self._filter(block, mask)
            block.rows = slice(self.n_rows, self.n_rows + int(mask.sum()))
            self.n_rows = block.rows.stop

    def _filter(self, block: Block, mask: np.ndarray) -> None:
        block.lines = self._keep(block.lines[...][mask])
        block.values = self._keep_values(list(block.values[...].compress(mask, axis=1)))
        na = {column: marks[...][mask] for column, marks in block.na.items()}
        block.na = {column: self._keep(marks) for column, marks in na.items() if marks.any()}
        block.digits = {column: self._keep(d[...][mask]) for column, d in block.digits.items()}
        block.marked = {column: self._keep(m[...][mask]) for column, m in block.marked.items()}
        found = {column: pair for column in block.packed_words if (pair := block.words(column))}
        block.packed_words = {}
        for column, (word_ids, words) in found.items():
            word_ids = word_ids[mask]
            used, word_ids[word_ids >= 0] = np.unique(word_ids[word_ids >= 0], return_inverse=True)
            if len(used):
                self._set_words(block, column, word_ids, words.take(used))

    def keep_na(self, column: int) -> None:
        """Make a word of each gap in the column that was written as NA."""
        na = word_batch(["NA"])
        for block in self.blocks:
            if column in block.na:
                marks = block.na.pop(column)[...]
                word_ids, words = block.words(column) or (np.full(len(marks), -1, np.int32), na[:0])
                word_ids = np.where(marks, len(words), word_ids)
                (words,) = pa.Table.from_batches([words, na]).combine_chunks().to_batches()
                self._set_words(block, column, word_ids, words)

    def _set_words(
        self, block: Block, column: int, word_ids: np.ndarray, words: pa.RecordBatch
    ) -> None:
        packed = np.frombuffer(words.serialize(), np.uint8)
        block.packed_words[column] = self._keep(word_ids), self._keep(packed)

    def check_size(self, rows: int, columns: int) -> None:
        check_count(rows, LIMITS.rows, "rows")
        check_count(columns, LIMITS.columns, "columns")
        if not self._may_spool:
            check_count(rows * columns, LIMITS.table_cells, "cells")

    def column(self, column: int) -> np.ndarray:
        values = np.empty(self.n_rows)
        for block in self.blocks:
            values[block.rows] = block.values[column]
        return values

    def digits(self, column: int) -> np.ndarray | None:
        """The digits of the column's long whole numbers, if it has any. See `long_numbers`."""
        if not any(column in block.digits for block in self.blocks):
            return None
        return np.concatenate(
            [
                block.digits[column][...]
                if column in block.digits
                else np.zeros(block.rows.stop - block.rows.start, "S1")
                for block in self.blocks
            ]
        )

    def forget_digits(self) -> None:
        for block in self.blocks:
            block.digits.clear()

    def has_numbers(self, column: int) -> bool:
        return not all(np.isnan(block.values[column]).all() for block in self.blocks)

    def line(self, row: int) -> int:
        block = next(block for block in self.blocks if row < block.rows.stop)
        return int(block.lines[...][row - block.rows.start])

    def words(self, column: int) -> Iterator[tuple[Block, np.ndarray, pa.RecordBatch]]:
        for block in self.blocks:
            if found := block.words(column):
                yield block, *found

    def _keep_values(self, columns: list[np.ndarray]) -> KeptArray | _Narrowed:
        return self._keep(np.array(columns, np.float64)) if self._may_spool else _Narrowed(columns)

    def _keep(self, array: np.ndarray) -> KeptArray:
        self._held += array.nbytes
        if not self._may_spool or self._held <= MEMORY_BEFORE_SPOOLING:
            return array
        self._spool = self._spool or _Spool()
        return _Spooled(self._spool, array)
