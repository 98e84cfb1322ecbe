"""The types in which a frame or a binary format holds its columns."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import Literal

import numpy as np
import pyarrow as pa

from sdlab.errors import InputError
from sdlab.tables.notes import quote

ValueType = Literal["bool", "int", "float", "str"]
Precision = type[np.floating]

_NARROW_FLOATS: dict[pa.DataType, Precision] = {pa.float32(): np.float32, pa.float16(): np.float16}


class StoredTypes:
    """The Arrow types met in each column. Batches of Python objects need not agree on one."""

    def __init__(self) -> None:
        self._types: defaultdict[int, set[pa.DataType]] = defaultdict(set)

    def add(self, batch: Sequence[pa.Array]) -> None:
        for column, array in enumerate(batch):
            kind = array.type.value_type if pa.types.is_dictionary(array.type) else array.type
            if not pa.types.is_null(kind):
                self._types[column].add(kind)

    def value_type(self, column: int) -> ValueType | None:
        """None if the column came with no type."""
        found = {_value_type(kind) for kind in self._types[column]}
        if len(found) > 1:
            return "float" if found == {"int", "float"} else "str"
        return found.pop() if found else None

    def is_text(self, column: int) -> bool:
        return bool(self._types[column]) and all(map(is_text, self._types[column]))

    def is_duration(self, column: int) -> bool:
        return any(map(pa.types.is_duration, self._types[column]))

    def precisions(self, column: int) -> tuple[Precision, ...]:
        """The floats narrower than float64 in which the column was held."""
        return tuple(p for kind, p in _NARROW_FLOATS.items() if kind in self._types[column])


def at_precision(number: float, precisions: Collection[Precision]) -> list[float]:
    """The number, and what each of these floats makes of it: -99.9 is -99.9000015… in float32."""
    with np.errstate(all="ignore"):
        rounded = [float(precision(number)) for precision in precisions]
    return [number, *(value for value in rounded if value)]  # a tiny number does not mean 0


def is_text(kind: pa.DataType) -> bool:
    tests = (pa.types.is_string, pa.types.is_large_string, pa.types.is_string_view)
    return any(test(kind) for test in tests)


def _value_type(kind: pa.DataType) -> ValueType:
    if pa.types.is_boolean(kind):
        return "bool"
    if pa.types.is_integer(kind):
        return "int"
    if pa.types.is_floating(kind) or pa.types.is_decimal(kind) or pa.types.is_duration(kind):
        return "float"
    return "str"


def floats_or_text(array: pa.Array) -> pa.Array:
    """An array of any flat type as float64 or as text. A duration becomes days."""
    kind = array.type
    if pa.types.is_duration(kind):
        return pa.array(array.to_numpy(zero_copy_only=False) / np.timedelta64(1, "D"))
    if _value_type(kind) in ("int", "float"):
        return array.cast(pa.float64(), safe=False)
    try:
        texts = array.cast(pa.string())
        texts.validate(full=True)
    except pa.ArrowException:
        return _as_python_spells(array)
    return texts


def _as_python_spells(array: pa.Array) -> pa.Array:
    try:
        return pa.array([None if c is None else str(c) for c in array.to_pylist()], pa.string())
    except (pa.ArrowException, ValueError, OverflowError, KeyError) as error:
        raise InputError(
            f"A column of type {quote(str(array.type))} holds values that cannot be read. "
            "Save the table with that column as numbers or text, or without it."
        ) from error
