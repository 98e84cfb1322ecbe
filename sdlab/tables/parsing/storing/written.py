"""The cells of chosen columns as they were written, so that a copy of 007 is not 7."""

from collections.abc import Collection, Sequence

import numpy as np
import pyarrow as pa

from sdlab.tables.formats.contents import NUMBERS_BESIDE_TEXT
from sdlab.tables.text import fold, unique_names


class WrittenCells:
    """Is shown every block of rows, and keeps the text of the columns that are wanted."""

    def __init__(self, wanted: Collection[str]) -> None:
        self._wanted = set(map(fold, wanted))
        self._texts: dict[int, dict[int, str]] = {}  # by column, then by line

    def choose_among(self, header: Sequence[str]) -> None:
        if self._wanted:
            names = unique_names(header)
            self._texts = {at: {} for at, name in enumerate(names) if fold(name) in self._wanted}

    def keeps(self, column: int) -> bool:
        return column in self._texts

    def add(self, lines: np.ndarray, columns: Sequence[pa.Array]) -> None:
        """A cell that the file stores as a number has no spelling of its own."""
        for column, texts in self._texts.items():
            array = columns[column]
            cells = (
                array.field("text") if array.type == NUMBERS_BESIDE_TEXT else array
            ).to_pylist()
            texts.update(
                (line, cell)
                for line, cell in zip(lines.tolist(), cells, strict=True)
                if isinstance(cell, str)
            )

    def by_name(self, names: dict[int, str]) -> dict[str, dict[int, str]]:
        return {names[column]: texts for column, texts in self._texts.items() if column in names}
