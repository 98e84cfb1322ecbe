"""Python's own objects, from JSON or from a frame, as Arrow arrays."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import numpy as np
import pyarrow as pa

from sdlab.tables.formats.contents import numbers_beside_text
from sdlab.tables.formats.vectors import RECORDS
from sdlab.tables.numerals import FIRST_INEXACT


def mixed_cells(cells: Sequence[Any]) -> pa.Array:
    """Cells of several types, with None for a gap. A number stays one, and the rest are text."""
    numbers = [float(cell) if _is_number(cell) else None for cell in cells]
    texts = [
        str(cell) if number is None and cell is not None else None
        for cell, number in zip(cells, numbers, strict=True)
    ]
    return numbers_beside_text(numbers, texts)


def _is_number(cell: Any) -> bool:
    """As text, a long whole number keeps every digit."""
    if isinstance(cell, float | np.floating | Decimal):
        return True
    is_whole = isinstance(cell, int | np.integer) and not isinstance(cell, bool)
    return is_whole and abs(int(cell)) < FIRST_INEXACT


def nested_cells(cells: Any) -> pa.Array:
    """Lists as they are, if Arrow can hold them."""
    try:
        array = pa.array(cells, from_pandas=True)
    except (pa.ArrowException, OverflowError, TypeError, UnicodeError):
        return pa.array([{}] * len(cells), RECORDS)
    return array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array
