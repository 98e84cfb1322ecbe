"""NumPy's npz files."""

import math
from collections.abc import Iterator
from typing import IO

import numpy as np
import pyarrow as pa

from sdlab.errors import InputError
from sdlab.tables.formats.archives import open_zip
from sdlab.tables.formats.contents import Format, NamedColumns, Request, batch_rows, damaged


def _read(stream: IO[bytes], request: Request) -> NamedColumns:
    arrays = _load_arrays(stream)
    X, y = arrays.get("x"), arrays.get("y")
    if X is None or (y is None and request.like is None):
        raise InputError("An npz file must hold X and y. Save it with numpy.savez(file, X=X, y=y).")
    if X.ndim != 2 or X.dtype.kind not in "biuf":
        raise InputError(f"X must be a matrix of real numbers, not {X.dtype} of shape {X.shape}.")
    if y is not None and (y.shape not in ((len(X),), (len(X), 1)) or y.dtype.kind not in "biufUS"):
        raise InputError(
            f"y must hold one number or label for each of the {len(X):,} rows of X, "
            f"but is {y.dtype} of shape {y.shape}."
        )
    names = [f"x_{number}" for number in range(1, X.shape[1] + 1)] + ["y"] * (y is not None)
    return NamedColumns(names, len(X), _batches(X, y))


NPZ = Format(
    (".npz",), lambda _, zipped: bool(zipped) and all(n.endswith(".npy") for n in zipped), _read
)


def _batches(X: np.ndarray, y: np.ndarray | None) -> Iterator[list[pa.Array]]:
    step = batch_rows(X.shape[1])
    for start in range(0, len(X), step):
        with np.errstate(all="ignore"):  # signalling NaNs, and long doubles too large for float64
            part = np.array(X[start : start + step].T, np.float64, order="C")
        target = [] if y is None else [_target(y[start : start + step].ravel())]
        yield [*map(pa.array, part), *target]


def _target(y: np.ndarray) -> pa.Array:
    if y.dtype.kind in "iuf":
        return pa.array(y.astype(np.float64))
    encoded = [c if isinstance(c, bytes) else str(c).encode(errors="replace") for c in y.tolist()]
    return pa.array([label.decode(errors="replace") for label in encoded])


def _load_arrays(stream: IO[bytes]) -> dict[str, np.ndarray]:
    arrays = {}
    with open_zip(stream) as archive:
        for entry in archive.infolist():
            name = entry.filename.removesuffix(".npy").lower()
            if name in ("x", "y"):
                with archive.open(entry) as part:
                    arrays[name] = _load_array(part, entry.file_size)
    return arrays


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
        raise damaged("npz file") from error
    if dtype.hasobject:
        raise InputError(
            "The npz file holds pickled Python objects, which are not safe to load. "
            "Save X as numbers, and y as numbers or as y.astype(str)."
        )
    raise damaged("npz file")
