"""Columns of lists. Lists of numbers that all have one length give a column for each position."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from sdlab.errors import InputError
from sdlab.tables.formats.contents import NamedColumns, batch_rows
from sdlab.tables.limits import LIMITS, check_count
from sdlab.tables.notes import LeftOut, Note, listing, quote
from sdlab.tables.options import ReadHints

RECORDS = pa.struct([])
"""The type that stands for nested values of any other sort."""
_POSITION = re.compile(r"(.*)\[\d+\]")
_LISTS = (pa.ListType, pa.LargeListType, pa.FixedSizeListType)


def vectors_among(names: Iterable[str]) -> dict[str, list[str]]:
    """Each vector's name, with those of its positions: v[0], v[1] and so on."""
    found: dict[str, list[str]] = {}
    for name in names:
        if position := _POSITION.fullmatch(name):
            found.setdefault(position[1], []).append(name)
    return found


def flattened(
    columns: NamedColumns,
    nested: Mapping[int, Iterable[pa.Array]],
    like: ReadHints | None,
    notes: list[Note],
) -> NamedColumns:
    """`nested` has the cells of each column of lists or records, for a look before the batches."""
    if not nested:
        return columns
    widths = _widths(columns.names, nested, like, notes)
    check_count(sum(widths.values()), LIMITS.columns, "columns")
    names: list[str] = []
    places = {}
    for at, name in enumerate(columns.names):
        places[at] = len(names)
        names += [f"{name}[{i}]" for i in range(widths[at])] if at in nested else [name]

    def batches() -> Iterator[list[pa.Array]]:
        step = batch_rows(len(names))
        for batch in columns.batches:
            for start in range(0, len(batch[0]), step):
                parts = [array[start : start + step] for array in batch]
                yield [
                    flat
                    for at, part in enumerate(parts)
                    for flat in (_positions(part, widths[at]) if at in nested else [part])
                ]

    return replace(
        columns,
        names=names,
        batches=batches(),
        categories={places[at]: labels for at, labels in columns.categories.items()},
        row_names=[places[at] for at in columns.row_names if at not in nested],
    )


def _widths(
    names: list[str],
    nested: Mapping[int, Iterable[pa.Array]],
    like: ReadHints | None,
    notes: list[Note],
) -> dict[int, int]:
    """The number of positions in each nested column, which is 0 for one that is left out."""
    trained = vectors_among(like.numbers or like.names) if like else {}
    widths, others = dict.fromkeys(nested, 0), []
    for at, arrays in nested.items():
        name, lengths = quote(names[at]), sorted(_lengths(arrays))
        found = " to ".join(f"{each:,}" for each in dict.fromkeys(lengths[:1] + lengths[-1:]))
        if like and names[at] in trained and lengths:
            wanted = len(vectors_among(like.names)[names[at]])
            if lengths != [wanted]:
                raise InputError(
                    f"The lists in {name} have {found} numbers, but had {wanted:,} in training. "
                    "Give lists of that length."
                )
        if len(lengths) > 1:
            text = f"Left out {name}: its lists are of unequal length, from {found} numbers. "
            notes.append(LeftOut(text + "To use them, give all the same length.", warning=True))
        elif any(lengths):
            widths[at] = lengths[0]
            text = f"Each of the {found} positions in the lists of {name} is a column, such as "
            notes.append(Note(f"{text}{quote(f'{names[at]}[0]')}."))
        else:
            others.append(names[at])
    if others:
        notes.append(LeftOut(f"Left out {listing(others)}: lists or records.", warning=True))
    return widths


def _lengths(arrays: Iterable[pa.Array]) -> set[int]:
    """Empty unless all the cells are gaps or lists of numbers."""
    lengths: set[int] = set()
    for array in arrays:
        lists = getattr(array, "storage", array)  # of a tensor
        if lists.null_count == len(lists):
            continue
        if not isinstance(lists.type, _LISTS) or not _is_number(lists.type.value_type):
            return set()
        lengths.update(pc.list_value_length(lists).unique().drop_null().to_pylist())
    return lengths


def shortest_and_longest(array: pa.Array) -> pa.Array:
    """Enough of a nested column for `flattened` to judge it by, in little memory."""
    lists = getattr(array, "storage", array)
    if not isinstance(lists.type, _LISTS):
        return pa.array([{}], RECORDS)
    lengths = pc.list_value_length(lists).fill_null(-1).to_numpy()
    firsts = np.unique(lengths, return_index=True)[1]
    return lists.take(np.append(firsts[:2], firsts[-1:]))


def _is_number(kind: pa.DataType) -> bool:
    tests = (pa.types.is_floating, pa.types.is_integer, pa.types.is_boolean, pa.types.is_null)
    return any(test(kind) for test in tests)


def _positions(array: pa.Array, width: int) -> list[pa.Array]:
    values, lists = np.full((width, len(array)), np.nan), getattr(array, "storage", array)
    if width and lists.null_count < len(lists):
        numbers = lists.flatten().cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False)
        values[:, lists.is_valid().to_numpy(zero_copy_only=False)] = numbers.reshape(-1, width).T
    return list(map(pa.array, values))
