"""What the other columns of a table say about a column's suspected codes for "no value"."""

import math
from collections import Counter
from dataclasses import replace

import numpy as np

from sdlab.tables.parsing.storing.store import Store
from sdlab.tables.parsing.typing.columns import Column
from sdlab.tables.parsing.typing.stored_types import StoredTypes, at_precision

_NEIGHBOURS = (-3, -2, -1, 1, 2, 3)


def settle_codes(
    store: Store, columns: dict[int, Column], stored_types: StoredTypes
) -> tuple[Column, ...]:
    """Drop the codes that chance explains, and write name=code for one that is ordinary elsewhere.

    Marking such a code in every column would lose ordinary values.
    """
    if not any(column.missing_codes for column in columns.values()):
        return tuple(columns.values())
    suspects = _beyond_chance(store, columns)
    codes = {code for own in suspects.values() for code in own}
    ordinary: set[str] = set()
    for slot, own in suspects.items():
        if others := codes - ordinary - set(own):
            values, precisions = store.column(slot), stored_types.precisions(slot)
            stored = {code: at_precision(float(code), precisions) for code in others}
            held = set(values[np.isin(values, np.concatenate(list(stored.values())))].tolist())
            ordinary.update(code for code in others if held.intersection(stored[code]))
    return tuple(
        replace(
            column,
            missing_codes=tuple(
                f"{column.name}={code}" if code in ordinary else code for code in suspects[slot]
            ),
        )
        for slot, column in columns.items()
    )


def _beyond_chance(store: Store, columns: dict[int, Column]) -> dict[int, list[str]]:
    """Among thousands of columns some end at -9 by chance, just as others end at -8 or -10."""
    suspects = {slot: list(column.missing_codes) for slot, column in columns.items()}
    doubtful = [
        (slot, code)
        for slot, codes in suspects.items()
        for code in codes
        if _may_be_lowest_by_chance(store.column(slot), float(code))
    ]
    if not doubtful:
        return suspects
    numeric = (slot for slot, column in columns.items() if column.numeric)
    lowest = Counter(float(np.fmin.reduce(store.column(slot))) for slot in numeric)
    for slot, code in doubtful:
        # Chance gives a Poisson count, whose mean the neighbouring numbers show.
        found = lowest[float(code)]
        nearby = sum(lowest[float(code) + step] for step in _NEIGHBOURS)
        expected = nearby / len(_NEIGHBOURS)
        if nearby >= 3 and found <= expected + 4 * math.sqrt(expected):
            suspects[slot].remove(code)
    return suspects


def _may_be_lowest_by_chance(values: np.ndarray, code: float) -> bool:
    """Whether the code is rare, and no further below the other values than these are spread."""
    rest = values[values > code]
    if not len(rest) or (values < code).any() or np.count_nonzero(values == code) > 3:
        return False
    return bool(rest.min() - code < np.ptp(rest))
