"""NumPy's files: one array in npy, or features and a target in npz."""

import io
import math
import re
from collections.abc import Iterator
from typing import IO, Any, NamedTuple

import numpy as np
import pyarrow as pa

from sdlab.errors import InputError
from sdlab.tables.formats.archives import open_zip
from sdlab.tables.formats.contents import Format, NamedColumns, Request, batch_rows, damaged
from sdlab.tables.limits import LIMITS, check_bytes, check_count
from sdlab.tables.notes import Note, counted, listing, quote
from sdlab.tables.options import ReadHints

_FEATURES = "x|xs|data|features?|feats?|inputs?|images?|imgs?|embeddings?"
_TARGET = "y|ys|targets?|labels?|outputs?|responses?|class|classes"
_PARTS = {"train": "training|train|trn|tr", "val": "validation|valid|val|dev"}
_PARTS |= {"test": "testing|test|tst|te|ts|holdout", "": ""}


class _Pair(NamedTuple):
    """The keys of some rows' features and target."""

    X: str
    y: str | None


def _read_npz(stream: IO[bytes], request: Request) -> NamedColumns:
    with open_zip(stream) as archive:
        entries = {entry.filename.removesuffix(".npy"): entry for entry in archive.infolist()}

        def load(key: str) -> np.ndarray:
            with archive.open(entries[key]) as part:
                return _load_array(part, entries[key].file_size)

        pairs = _pairs_by_name(list(entries), needs_y=request.like is None)
        if not pairs and len(entries) <= 2:
            pairs = _pair_by_shape({key: load(key).shape for key in entries}, request)
        if not pairs:
            raise InputError(
                f"The npz file holds {listing(list(entries), 12)}, and it is not clear which are "
                "the features and the target. Name them X and y, or X_train, y_train, X_test and "
                "y_test, as in numpy.savez(file, X=X, y=y)."
            )
        Xs = [_as_matrix(load(pair.X), pair.X, request.notes) for pair in pairs.values()]
        keys = [pair.y for pair in pairs.values()]
        ys = [_as_target(load(key), key, len(X)) for key, X in zip(keys, Xs, strict=True) if key]

    used = [key for pair in pairs.values() for key in pair if key]
    if len({X.shape[1] for X in Xs}) > 1 or len({y.shape[1:] for y in ys}) > 1:
        raise InputError(f"{listing(used)} do not have the same columns. Save them so they do.")
    if sorted(map(str.lower, used)) not in (["x"], ["x", "y"]):
        read = [
            f"{listing([key for key in pair if key])} ({counted(len(X), 'row')})"
            for pair, X in zip(pairs.values(), Xs, strict=True)
        ]
        request.notes.append(Note(f"Read {', then '.join(read)}."))
    if unused := [key for key in entries if key not in used]:
        request.notes.append(Note(f"The file also holds {listing(unused)}, which went unused."))

    width, n_rows = Xs[0].shape[1], sum(map(len, Xs))
    check_count(width, LIMITS.columns, "columns")
    has_y = len(ys) == len(Xs)
    one_hot = has_y and ys[0].ndim == 2
    if one_hot:
        text = f"The target is one-hot, and was read as classes 0 to {ys[0].shape[1] - 1}."
        request.notes.append(Note(text))
        ys = [y.argmax(axis=1) for y in ys]
    batches = (b for at, X in enumerate(Xs) for b in _batches([X, ys[at]] if has_y else [X]))
    names = [f"x_{number}" for number in range(1, width + 1)]
    return NamedColumns(
        [*names, "y"] if has_y else names,
        n_rows,
        batches,
        categories={width: ()} if one_hot else {},
        first_test_row=n_rows - len(Xs[-1]) if len(Xs) > 1 and len(Xs[0]) and len(Xs[-1]) else None,
    )


def _pairs_by_name(keys: list[str], needs_y: bool) -> dict[str, _Pair]:
    """The pairs in the order training, validation, test. X_train, trainX and xtr are all one."""

    def find(role: str, part: str) -> str | None:
        for name in role.split("|"):
            pattern = rf"(?i){name}[\W_]*(?:{part})|(?:{part})[\W_]*(?:set[\W_]*)?{name}"
            if found := [key for key in keys if re.fullmatch(pattern, key)]:
                return found[0]
        return None

    pairs = {}
    for part, spellings in _PARTS.items():
        X, y = find(_FEATURES, spellings), find(_TARGET, spellings)
        if X and (y or not needs_y):
            pairs[part] = _Pair(X, y)
    if whole := pairs.pop("", None):  # beside a training pair, it has all the rows
        return {"": whole} if "train" in pairs else {"": whole} | pairs
    return pairs


def _pair_by_shape(shapes: dict[str, tuple[int, ...]], request: Request) -> dict[str, _Pair]:
    """Under any names, a matrix and a vector can only be the features and the target."""
    vectors = [key for key, shape in shapes.items() if math.prod(shape) in shape]
    others = [key for key in shapes if key not in vectors]
    if len(shapes) == 1 and request.like:
        return {"": _Pair(next(iter(shapes)), None)}
    return {"": _Pair(others[0], vectors[0])} if len(vectors) == len(others) == 1 else {}


def _as_matrix(X: np.ndarray, key: str, notes: list[Note]) -> np.ndarray:
    if X.ndim < 2 or X.dtype.kind not in "biuf":
        raise InputError(
            f"{quote(key)} must be a matrix of real numbers, not {X.dtype} of shape {X.shape}."
        )
    rows, *sizes = X.shape
    sizes = [size for size in sizes if size != 1]
    if rows == 1 and len(sizes) == 2:
        rows = sizes.pop(0)
    if len(sizes) > 1:
        text = f"Each row of {quote(key)} has the shape {tuple(sizes)}, and was flattened."
        notes.append(Note(text))
    return X.reshape(rows, math.prod(sizes))


def _as_target(y: np.ndarray, key: str, rows: int) -> np.ndarray:
    """A vector, or a one-hot matrix."""
    if y.dtype.kind in "biufUS" and rows in y.shape:
        if y.size == rows:
            return y.ravel()
        wide = y.reshape(rows, -1) if rows and y.squeeze().shape[0] == rows else y
        if y.dtype.kind in "biuf" and wide.ndim == 2 and len(wide) == rows:
            ones, off = wide == 1, (wide == 0) | (wide == -1)
            if (ones | off).all() and (ones.sum(axis=1) == 1).all():
                return ones
    raise InputError(
        f"{quote(key)} must hold one number, label or one-hot row for each of the {rows:,} rows of "
        f"the features, but is {y.dtype} of shape {y.shape}. Save one target."
    )


def _read_npy(stream: IO[bytes], request: Request) -> NamedColumns:
    """A matrix is a table without a header; the fields of a structured array have names."""
    size = stream.seek(0, io.SEEK_END)
    check_bytes(size, LIMITS.unpacked_bytes, "The file")
    stream.seek(0)
    array = _load_array(stream, size)
    if array.dtype.names:
        names = list(array.dtype.names)
        parts = [array[name].ravel() for name in names]
        if any(part.size != array.size or part.dtype.kind not in "biufUSM" for part in parts):
            raise InputError("Each field of the array must hold one number or label. Save it so.")
        for at, name in enumerate(names):
            if parts[at].dtype.kind == "M" and request.like and name in request.like.numbers:
                parts[at] = _as_trained_numbers(parts[at], request.like)
        return NamedColumns(names, array.size, _batches(parts))
    if array.ndim == 1:  # one column, or one row to predict on
        array = array[None] if request.like and len(request.like.names) > 2 else array[:, None]
    X = _as_matrix(array, "array", request.notes)
    check_count(X.shape[1], LIMITS.columns, "columns")
    return NamedColumns([""] * X.shape[1], len(X), _batches([X]))


def _as_trained_numbers(moments: np.ndarray, like: ReadHints) -> np.ndarray:
    """Models of the first edition took times finer than microseconds for plain numbers."""
    if like.first_edition and np.datetime_data(moments.dtype)[0] in ("ns", "ps", "fs", "as"):
        return np.where(np.isnat(moments), np.nan, moments.astype(np.int64))
    return moments


NPY = Format((".npy",), lambda start, _: start.startswith(b"\x93NUMPY"), _read_npy)
NPZ = Format(
    (".npz",), lambda _, zipped: bool(zipped) and all(n.endswith(".npy") for n in zipped), _read_npz
)


def _batches(parts: list[np.ndarray]) -> Iterator[list[pa.Array]]:
    """The columns of matrices and vectors that stand side by side."""
    step = batch_rows(sum(math.prod(part.shape[1:]) for part in parts))
    for start in range(0, len(parts[0]), step):
        yield [column for part in parts for column in _columns(part[start : start + step])]


def _columns(part: np.ndarray) -> list[pa.Array]:
    if part.dtype.kind in "biu":
        numbers = np.array(part.T, part.dtype.newbyteorder("="), order="C", ndmin=2)
        if part.ndim == 2 and part.dtype.kind == "b":  # features, which are 0 or 1
            numbers = numbers.astype(np.uint8)
        return list(map(pa.array, numbers))
    if part.dtype.kind == "f":
        precision = f"f{min(part.dtype.itemsize, 8)}"
        with np.errstate(all="ignore"):  # signalling NaNs, and long doubles too large for float64
            return list(map(pa.array, np.array(part.T, precision, order="C", ndmin=2)))
    if part.dtype.kind == "M":
        return [_moments(part)]
    cells = (c if isinstance(c, bytes) else str(c).encode(errors="replace") for c in part.tolist())
    return [pa.array([cell.decode(errors="replace") for cell in cells])]


def _moments(part: np.ndarray) -> pa.Array:
    """Dates and times as text, with a day in full, and a time to the second or finer."""
    unit = np.datetime_data(part.dtype)[0]
    if unit == "generic":  # which can hold only NaT
        return pa.nulls(len(part))
    shown: Any = {"Y": "D", "M": "D", "W": "D", "h": "s", "m": "s"}.get(unit, unit)
    return pa.array(np.datetime_as_string(part, shown), mask=np.isnat(part))


def _load_array(part: IO[bytes], size: int) -> np.ndarray:
    npy = np.lib.format
    try:
        old = npy.read_magic(part) == (1, 0)
        shape, _, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(part)
        # NumPy allocates what the header claims before it reads anything.
        if not dtype.hasobject and math.prod(shape) * dtype.itemsize <= size:
            part.seek(0)
            return npy.read_array(part, allow_pickle=False)
    except Exception as error:  # the header is Python source, and fails in as many ways
        raise damaged("NumPy file") from error
    if dtype.hasobject:
        raise InputError(
            "The NumPy file holds pickled Python objects, which are not safe to load. "
            "Save numbers as X.astype(float), and labels as y.astype(str)."
        )
    raise damaged("NumPy file")
