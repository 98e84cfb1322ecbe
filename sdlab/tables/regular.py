"""Blocks of text in which each line is one record, parsed by Arrow."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.csv

from sdlab.tables.body import Rows
from sdlab.tables.cells import CellReader
from sdlab.tables.numerals import LARGEST, parse_numeral
from sdlab.tables.records import split_records
from sdlab.tables.text import tidy


class RegularParser:
    """Gives columns of text or, where the first block shows that it is safe, of floats.

    A column that opens with bare numbers and proves its decimal point has no use for the text of
    later numbers, unless it goes on to prove a decimal comma too. The caller must look for that
    in `direct`, and then read the file again without a `reader`.
    """

    def __init__(self, separator: str, names: Sequence[str], reader: CellReader | None) -> None:
        self._separator, self._names, self._reader = separator, names, reader
        self.direct: set[int] = set()  # the columns that may come as floats
        self._trusted = False

    def learn(self, sample: Rows) -> None:
        """A name that is a number rules its column out, as a repeated header is found by text."""
        for at, (name, texts) in enumerate(zip(self._names, sample.columns, strict=True)):
            cells = self._reader and self._reader.read_plain(texts)
            if cells and "." in cells.proofs and not parse_numeral(tidy(name)):
                self.direct.add(at)
                self._trusted = True

    def parse(self, block: bytes) -> Rows | None:
        """The block with its lines counted from 0, if each is one record of the right width."""
        if not self._has_plain_quotes(block):
            return None
        columns = self._columns(block, self.direct) if self._trusted else None
        if columns is None:
            self._trusted = False  # so that later blocks are not parsed twice
            columns = self._columns(block, set())
        is_end = np.frombuffer(block, np.uint8) == ord("\n")
        if columns is None or len(columns[0]) != np.count_nonzero(is_end):
            return None
        rows = Rows(np.arange(len(columns[0])), columns)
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
            str(at): pa.float64() if at in floats else pa.string() for at in range(len(self._names))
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
        except pa.ArrowInvalid:
            return None
        if not table.num_rows:
            return None
        (batch,) = table.combine_chunks().to_batches()
        columns: list[pa.Array] = batch.columns
        return columns if all(_are_tame(columns[at]) for at in floats) else None


def _are_tame(floats: pa.Array) -> bool:
    """Arrow also takes "nan", "inf" and 1e300 for floats, but here they are words."""
    tame = np.abs(floats.to_numpy(zero_copy_only=False)) <= LARGEST
    return bool(np.count_nonzero(tame) == len(floats) - floats.null_count)
