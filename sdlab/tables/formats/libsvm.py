"""libsvm and SVMlight files: on each line a label, and then index:value for what is not 0."""

import re
from array import array
from collections.abc import Iterator
from itertools import pairwise
from typing import IO

import numpy as np
import pyarrow as pa

from sdlab.errors import InputError
from sdlab.tables.formats.contents import (
    Format,
    Grid,
    NamedColumns,
    Request,
    batch_rows,
    numbers_if_all_are,
)
from sdlab.tables.formats.decoding import first_lines, numbered_lines
from sdlab.tables.formats.delimited import DELIMITED
from sdlab.tables.limits import LIMITS, check_count
from sdlab.tables.notes import quote

_NUMBER = r"[-+]?(?:(?:\d++\.?\d*+|\.\d++)(?:e[-+]?\d++)?|nan|inf)"
_LINE = re.compile(
    rf"(?:(?P<label>[^\s:;]++)(?:\s+|$))?(?:qid:(?P<query>\d+)(?:\s+|$))?"
    rf"(?P<pairs>(?:\d{{1,9}}:{_NUMBER}(?:\s+|$))*+)",
    re.IGNORECASE | re.ASCII,
)
_CLOCK = re.compile(r"([01]?\d|2[0-4]):[0-5]\d")


def _recognises(start: bytes, _: object) -> bool:
    """Times such as 12:30 and scores such as 2:1 look alike, but do not count upwards."""
    lines = filter(None, (line.partition("#")[0].strip() for line in first_lines(start)[:50]))
    rows = []
    for line in lines:
        if (found := _LINE.fullmatch(line)) is None:
            break
        if pairs := found["pairs"].split():
            rows.append(pairs)
        elif not re.fullmatch(_NUMBER, found["label"] or "0"):
            return False  # a header
    indices = [[int(pair.partition(":")[0]) for pair in row] for row in rows]
    if not rows or any(a >= b for row in indices for a, b in pairwise(row)):
        return False
    if all(_CLOCK.fullmatch(pair) for row in rows for pair in row):
        return all(row[:2] in ([0, 1], [1, 2]) for row in indices)
    return True


def _read(stream: IO[bytes], request: Request) -> Grid | NamedColumns:
    if request.options.separator:
        return DELIMITED.read(stream, request)
    labels, queries, starts, pairs = [], [], [0], array("d")
    for number, line in numbered_lines(stream, request):
        if not (line := line.partition("#")[0].strip()):
            continue
        found = _LINE.fullmatch(line)
        if found is None or "," in (found["label"] or ""):
            raise InputError(
                f"Line {number:,} of the libsvm file, {quote(line)}, is not one label and then "
                "index:value pairs. Mend it or, if the file is not libsvm, set the separator.",
                "separator",
            )
        labels.append(found["label"])
        queries.append(found["query"])
        pairs.extend(map(float, found["pairs"].replace(":", " ").split()))
        starts.append(len(pairs) // 2)
        check_count(len(labels), LIMITS.rows, "rows")
        check_count(starts[-1], LIMITS.table_cells, "cells")
    indices, values = np.frombuffer(pairs).reshape(-1, 2).T

    # A file to predict on may happen to have only zeros in the first or last columns.
    trained = request.like.names if request.like else ()
    known = [int(name[2:]) for name in trained if re.fullmatch(r"x_[0-9]{1,9}", name)]
    first = int(indices.min(initial=min([1, *known])))
    width = int(indices.max(initial=max([1, *known]))) + 1 - first
    check_count(width, LIMITS.columns, "columns")
    others = {name: cells for name, cells in (("qid", queries), ("y", labels)) if any(cells)}

    def batches() -> Iterator[list[pa.Array]]:
        step = batch_rows(width)
        for top in range(0, len(labels), step):
            bounds = starts[top : top + step + 1]
            part, rows = slice(bounds[0], bounds[-1]), len(bounds) - 1
            dense = np.zeros((width, rows))
            row_of = np.repeat(np.arange(rows), np.diff(bounds))
            dense[indices[part].astype(int) - first, row_of] = values[part]
            yield [
                *map(pa.array, dense),
                *(numbers_if_all_are(c[top : top + step]) for c in others.values()),
            ]

    names = [*(f"x_{first + at}" for at in range(width)), *others]
    return NamedColumns(names, len(labels), batches(), row_names=[width] * ("qid" in others))


LIBSVM = Format((".svm", ".libsvm", ".svmlight"), _recognises, _read, seeks=False)
