"""The types in which a frame or a binary format holds its columns."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Literal

import numpy as np
import pyarrow as pa

ValueType = Literal["bool", "int", "float", "str"]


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
        texts = pa.array([None if c is None else str(c) for c in array.to_pylist()], pa.string())
    return texts
