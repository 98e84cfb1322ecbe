"""Blocks of text in which each line is one record, parsed by Arrow."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.csv

from sdlab.tables.formats.contents import FloatChooser, RowBlock
from sdlab.tables.formats.splitting import split_records
from sdlab.tables.numerals import FIRST_INEXACT, LARGEST

# Sixteen digits and a point are how a float just past `FIRST_INEXACT` is written.
_LONG_WHOLE = re.compile(rb"(?<![\d.])\d{16}(?!\.)")


class ArrowParser:
    """Gives columns of text or, where `choose_floats` allows it, of floats, which is faster."""

    def __init__(self, separator: str, width: int, choose_floats: FloatChooser) -> None:
        self._separator, self._width, self._choose_floats = separator, width, choose_floats
        self._floats: set[int] = set()

    def choose_float_columns(self, first_block: RowBlock) -> None:
        self._floats = self._choose_floats(first_block)

    def parse(self, block: bytes) -> RowBlock | None:
        """The block with its lines counted from 0, if each is one record of the right width."""
        if not self._has_plain_quotes(block):
            return None
        columns = self._columns(block, self._floats) if self._floats else None
        if columns is None:
            self._floats = set()  # so that later blocks are not parsed twice
            columns = self._columns(block, set())
        is_end = np.frombuffer(block, np.uint8) == ord("\n")
        if columns is None or len(columns[0]) != np.count_nonzero(is_end):
            return None
        rows = RowBlock(np.arange(len(columns[0])), columns)
        if columns[0].null_count:  # Arrow pads an empty line with empty cells
            empty = np.diff(np.flatnonzero(is_end), prepend=-1) == 1
            rows.ragged = dict.fromkeys(rows.lines[empty].tolist(), 0)
        return rows

    def _has_plain_quotes(self, block: bytes) -> bool:
        if b'"' not in block:
            return True
        separator, last = self._separator, block[block.rfind(b"\n", 0, -1) + 1 : -1].decode()
        closed = any(split_records([last], separator, final=False))
        if not closed or (separator != " " and f'{separator} "'.encode() in block):
            return False
        return not block.startswith(b' "') and b'\n "' not in block

    def _columns(self, block: bytes, floats: set[int]) -> list[pa.Array] | None:
        types = {
            str(at): pa.float64() if at in floats else pa.string() for at in range(self._width)
        }
        try:
            table = pyarrow.csv.read_csv(
                pa.BufferReader(block),
                pyarrow.csv.ReadOptions(
                    column_names=list(types), use_threads=False, block_size=len(block) + 1
                ),
                pyarrow.csv.ParseOptions(delimiter=self._separator, ignore_empty_lines=False),
                pyarrow.csv.ConvertOptions(
                    column_types=types, null_values=[""], strings_can_be_null=True, check_utf8=False
                ),
            )
        except pa.ArrowException:
            return None
        if not table.num_rows:
            return None
        (batch,) = table.combine_chunks().to_batches()
        columns: list[pa.Array] = batch.columns
        return columns if all(_lose_nothing(columns[at], block) for at in floats) else None


def _lose_nothing(floats: pa.Array, block: bytes) -> bool:
    """Arrow takes "nan", "inf" and 1e300 for floats, not words, and rounds long whole numbers."""
    sizes, filled = np.abs(floats.to_numpy(zero_copy_only=False)), len(floats) - floats.null_count
    if np.count_nonzero(sizes < FIRST_INEXACT) == filled:
        return True
    return np.count_nonzero(sizes <= LARGEST) == filled and not _LONG_WHOLE.search(block)
