"""libsvm and SVMlight files: on each line a label, and then index:value for what is not 0."""

import re
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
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
    declared_numbers,
)
from sdlab.tables.formats.decoding import first_lines, numbered_lines
from sdlab.tables.formats.delimited import DELIMITED
from sdlab.tables.limits import LIMITS, check_count
from sdlab.tables.notes import Note, counted, quote

_NUMBER = r"[-+]?(?:(?:\d++\.?\d*+|\.\d++)(?:e[-+]?\d++)?|nan|inf)"
_LINE = re.compile(
    rf"(?:(?P<label>[^\s:;]++)(?:\s+|$))?(?:qid:(?P<query>\d+)(?:\s+|$))?"
    rf"(?P<pairs>(?:\d++:{_NUMBER}(?:\s+|$))*+)",
    re.IGNORECASE | re.ASCII,
)
_CLOCK = re.compile(r"([01]?\d|2[0-4]):[0-5]\d")
_SCORE = re.compile(r"\d{1,3}:\d{1,3}")
_INDEX_LIMIT = 10**15  # floats hold every index below it


@dataclass
class _Rows:
    lines: list[int] = field(default_factory=list)
    labels: list[str | None] = field(default_factory=list)
    queries: list[str | None] = field(default_factory=list)
    starts: list[int] = field(default_factory=lambda: [0])  # of each row's pairs, and their end
    pairs: array = field(default_factory=lambda: array("d"))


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
    if not rows:
        return False
    indices = [[float(pair.partition(":")[0]) for pair in row] for row in rows]
    pairs = [pair for row in rows for pair in row]
    if any(a >= b for row in indices for a, b in pairwise(row)):
        are_scores = all(map(_SCORE.fullmatch, pairs)) and len(set(map(len, rows))) == 1
        return not are_scores or all(pair.endswith(":1") for pair in pairs)
    if all(map(_CLOCK.fullmatch, pairs)):
        return all(row[:2] in ([0, 1], [1, 2]) for row in indices)
    return True


def _read(stream: IO[bytes], request: Request) -> Grid | NamedColumns:
    if request.options.separator:
        return DELIMITED.read(stream, request)
    rows = _parse(stream, request)
    n_rows, starts = len(rows.lines), rows.starts
    indices, values = np.frombuffer(rows.pairs).reshape(-1, 2).T
    request.notes += _check_indices(indices, np.repeat(rows.lines, np.diff(starts)))

    used = np.unique(indices)
    trained = request.like.names if request.like else ()
    known = np.unique([float(name[2:]) for name in trained if re.fullmatch(r"x_\d{1,15}", name)])
    if len(known):  # a file to predict on may have only zeros in some of the model's columns
        request.notes += _check_base(used, known)
        used = known
    elif len(used) and (empty := int(used[-1] - min(used[0], 1)) + 1 - len(used)):
        request.notes.append(Note(f"Left out {counted(empty, 'column')} that no row uses."))
    if not (request.like and request.like.first_edition):  # these models predict as they did
        _check_size(n_rows, len(used), len(values))
    others = {
        name: cells for name, cells in (("qid", rows.queries), ("y", rows.labels)) if any(cells)
    }

    def batches() -> Iterator[list[pa.Array]]:
        step = batch_rows(len(used))
        for top in range(0, n_rows, step):
            bounds = starts[top : top + step + 1]
            part, height = slice(bounds[0], bounds[-1]), len(bounds) - 1
            row_of = np.repeat(np.arange(height), np.diff(bounds))
            kept = np.isin(indices[part], used)
            dense = np.zeros((len(used), height))
            dense[np.searchsorted(used, indices[part][kept]), row_of[kept]] = values[part][kept]
            yield [
                *map(pa.array, dense),
                *(declared_numbers(cells[top : top + step]) for cells in others.values()),
            ]

    names = [*(f"x_{index:.0f}" for index in used), *others]
    return NamedColumns(names, n_rows, batches(), row_names=[len(used)] if "qid" in others else [])


LIBSVM = Format((".svm", ".libsvm", ".svmlight"), _recognises, _read, seeks=False)


def _parse(stream: IO[bytes], request: Request) -> _Rows:
    rows = _Rows()
    for number, line in numbered_lines(stream, request):
        if not (line := line.partition("#")[0].strip()):
            continue
        found = _LINE.fullmatch(line)
        if found is None or "," in (found["label"] or ""):
            raise _invalid(number, f"{quote(line)} is not one label and then index:value pairs")
        rows.lines.append(number)
        rows.labels.append(found["label"])
        rows.queries.append(found["query"])
        rows.pairs.extend(map(float, found["pairs"].replace(":", " ").split()))
        rows.starts.append(len(rows.pairs) // 2)
        check_count(len(rows.lines), LIMITS.rows, "rows")
        check_count(rows.starts[-1], LIMITS.table_cells, "cells")
    return rows


def _invalid(line: int, why: str) -> InputError:
    return InputError(
        f"Line {line:,} of the libsvm file cannot be read: {why}. "
        "Mend it or, if the file is not libsvm, set the separator.",
        "separator",
    )


def _check_indices(indices: np.ndarray, lines: np.ndarray) -> list[Note]:
    """Refuses an index that is too large or repeats, and tells of any that are out of order."""
    if (too_large := indices >= _INDEX_LIMIT).any():
        raise _invalid(lines[too_large][0], "it has an index of more than 15 digits")
    falls = (np.diff(indices) <= 0) & (np.diff(lines) == 0)
    if not falls.any():
        return []
    ordered = indices[np.lexsort((indices, lines))]
    if len(repeats := np.flatnonzero((np.diff(ordered) == 0) & (np.diff(lines) == 0))):
        raise _invalid(lines[repeats[0]], f"it has the index {ordered[repeats[0]]:.0f} twice")
    text = "The libsvm file's indices are not in ascending order, first on line "
    text += f"{lines[1:][falls][0]:,}. Each value went to the column of its index. "
    text += "If the file is not libsvm, set the separator."
    return [Note(text, warning=True, settings=("separator",))]


def _check_base(used: np.ndarray, known: np.ndarray) -> list[Note]:
    """The format leaves open whether the first feature has the index 0 or 1."""
    if not len(used) or (used[0] == 0) == (known[0] == 0):
        return []
    base, trained_base = (0, 1) if used[0] == 0 else (1, 0)
    cause = f"count its indices from {base}, but the training file counted from {trained_base}"
    remedy = (
        f"write the file again with indices from {trained_base} "
        f"(zero_based={trained_base == 0} in scikit-learn's dump_svmlight_file)."
    )
    if used[-1] - known[-1] == base - trained_base and used[0] == base:
        raise InputError(
            f"The libsvm file appears to {cause}, so each value would go to the wrong feature. "
            f"To match the index base, {remedy}"
        )
    text = f"The libsvm file may {cause}. If so, each value goes to the wrong feature: {remedy}"
    return [Note(text, warning=True)]


def _check_size(n_rows: int, width: int, stored: int) -> None:
    cells = n_rows * width
    is_too_sparse = cells > LIMITS.sparse_cells and stored < LIMITS.sparse_share * cells
    if is_too_sparse or width > LIMITS.columns:
        raise InputError(
            f"The libsvm file has {counted(n_rows, 'row')} and {counted(width, 'column')} in use, "
            f"with a value in {stored / cells:.2%} of the cells. A table holds every zero too, so "
            f"its limits are {LIMITS.columns:,} columns and, if under {LIMITS.sparse_share:.0%} "
            f"are filled, {LIMITS.sparse_cells:,} cells. In Python, load the file with "
            "sklearn.datasets.load_svmlight_file, and give the sparse matrix to "
            "sdlab.SelfDistilledRidgeCV or sdlab.SelfDistilledRidgeClassifierCV."
        )
