"""Argument checks. Each failure is a ValueError that names the argument."""

from collections.abc import Collection

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Index = NDArray[np.intp]

LARGEST_VALUE = 1e75
EPS = float(np.finfo(np.float64).eps)


def as_floats(value: ArrayLike, name: str) -> Array:
    """`value` as float64, not copied if it already is. May hold NaN."""
    if np.ma.is_masked(value):
        raise ValueError(f"{name} has masked values; remove or fill them")
    if hasattr(value, "toarray"):
        raise ValueError(f"{name} is sparse; pass {name}.toarray(), or use sdlab's estimators")
    try:
        array = np.asarray(value)
        if array.dtype.kind in "cmM":
            raise TypeError(f"its type is {array.dtype}")
        return array.astype(np.float64, copy=False)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must hold real numbers in a regular shape: {error}") from error


def finite(value: ArrayLike, name: str) -> Array:
    array = as_floats(value, name)
    if not np.isfinite(array).all():
        raise ValueError(f"{name} contains NaN or infinity; remove or fill those values")
    return array


def bounded(value: ArrayLike, name: str) -> Array:
    """Finite, and small enough that sums of squares stay finite too."""
    array = finite(value, name)
    if array.size and max(array.max(), -array.min()) > LARGEST_VALUE:
        raise ValueError(f"{name} has values beyond 1e75, which would overflow; rescale it")
    return array


def vector(value: ArrayLike, name: str, *, allow_zero: bool = False) -> Array:
    """A non-empty list of positive numbers; a single number counts as a list of one."""
    array = np.atleast_1d(finite(value, name))
    if array.ndim != 1 or array.size == 0:
        raise ValueError(f"{name} must be a non-empty list of numbers, not shape {array.shape}")
    if array.min() < 0 or (array.min() == 0 and not allow_zero):
        wanted = "zero or positive" if allow_zero else "positive"
        raise ValueError(f"{name} must be {wanted}, but has the value {array.min():g}")
    return array


def number(value: float, name: str) -> float:
    if np.ndim(value) != 0:
        raise ValueError(f"{name} must be a single number, not shape {np.shape(value)}")
    return float(finite(value, name))


def positive(value: float, name: str, *, allow_zero: bool = False) -> float:
    return float(vector(number(value, name), name, allow_zero=allow_zero)[0])


def whole(value: int, name: str, minimum: int) -> int:
    if not isinstance(value, int | np.integer) or value < minimum:
        raise ValueError(f"{name} must be a whole number of at least {minimum}, not {value!r}")
    return int(value)


def one_for_each(values: Array, along_lambdas: Array, name: str) -> None:
    try:
        np.broadcast_shapes(values.shape, along_lambdas.shape)
    except ValueError:
        raise ValueError(
            f"{name} must be one number or one for each of the {along_lambdas.shape[-1]} lambdas, "
            f"not shape {values.shape}"
        ) from None


def flag(value: bool, name: str) -> bool:
    if value not in (True, False):
        raise ValueError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def one_of(value: str, name: str, choices: Collection[str]) -> str:
    if value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(choices)}; not {value!r}")
    return value


def rows(
    X: ArrayLike, y: ArrayLike, *, minimum: int, names: tuple[str, str] = ("X", "y")
) -> tuple[Array, Array]:
    """X as (n, p) and y as (n, outputs). Scanning X for NaN is left to the caller."""
    x_name, y_name = names
    features, targets = as_floats(X, x_name), bounded(y, y_name)
    if features.ndim != 2 or features.shape[1] == 0:
        raise ValueError(f"{x_name} must have shape (rows, features), not {features.shape}")
    if targets.ndim == 1:
        targets = targets[:, None]
    if targets.ndim != 2 or targets.shape[1] == 0:
        raise ValueError(
            f"{y_name} must have shape (rows,) or (rows, outputs), not {targets.shape}"
        )
    if len(features) != len(targets):
        raise ValueError(f"{x_name} has {len(features)} rows but {y_name} has {len(targets)}")
    if len(features) < minimum:
        raise ValueError(f"{x_name} needs at least {minimum} rows, but has {len(features)}")
    return features, targets


def same_columns(first: object, second: object, names: tuple[str, str]) -> None:
    """Two data frames are matched by position, so their columns must not say otherwise."""
    one, other = (list(getattr(frame, "columns", ())) for frame in (first, second))
    if not one or len(one) != len(other) or one == other:
        return
    if set(one) == set(other):
        raise ValueError(
            f"{names[1]} has the columns of {names[0]} in another order; "
            f"pass {names[1]}[{names[0]}.columns]"
        )
    if all(isinstance(name, str) for name in one + other):
        wanted, found = next(pair for pair in zip(one, other, strict=True) if pair[0] != pair[1])
        raise ValueError(
            f"{names[1]} has the column {found!r} where {names[0]} has {wanted!r}; "
            "give both the same columns, or pass arrays"
        )


def row_weights(
    value: ArrayLike | None, count: int, name: str = "sample_weight"
) -> tuple[Array | None, Index | slice]:
    """The rows that have any weight, and their weights. Equal weights count as none."""
    if value is None:
        return None, slice(None)
    weights = finite(value, name)
    if weights.ndim and weights.shape != (count,):
        raise ValueError(f"{name} must have shape ({count},), not {weights.shape}")
    if weights.min() < 0:
        raise ValueError(f"{name} must not be negative, but has the value {weights.min():g}")
    if not weights.any():
        raise ValueError(f"{name} is zero in every row; give some row a positive weight")
    present = slice(None) if weights.all() else np.flatnonzero(weights)
    weights = np.atleast_1d(weights)[present]
    return None if weights.min() == weights.max() else weights, present
