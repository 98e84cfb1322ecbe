"""Warnings for tables on which the arithmetic, or leaving out a row, cannot be trusted.

Only the public functions and the estimators call these; the command and the page have notes.
"""

import sys
import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sdcore.checks import Array
from sdcore.fitting.decomposition import Decomposition

_SCALES = 5e12  # how far apart the columns of a wide table may be; 1e15 loses the small ones
_OUTLIER = 1e5  # a cell against the length of its column's others; five digits are left there


def warn(message: str) -> None:
    """A `UserWarning` that points at the first caller outside sdcore and sdlab."""
    frame: Any = sys._getframe()
    level = 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(("sdcore.", "sdlab.")):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, UserWarning, stacklevel=level)


def warn_of_scales(
    fit: Decomposition,
    X: Any,
    lambdas: Array,
    names: Iterable[object] | None,
    left_out: bool = True,
) -> None:
    """Name a column that is so large that rounding loses the others. X may be a sparse array.

    If rows are `left_out`, one huge cell is as bad: 1 − its row's leverage is lost in rounding.
    """
    smallest = min(float(lambdas.min()), 1.0)
    if fit.mu.max(initial=0.0) < 1e9 * smallest:  # ordinary tables are spared a pass over X
        return
    labels = [*range(X.shape[1])] if names is None else [*names]
    ranges = _dense(X.max(axis=0) - X.min(axis=0))
    largest, felt = int(ranges.argmax()), ranges[ranges**2 > 1e-6 * smallest]
    if X.shape[1] >= fit.n and ranges[largest] > _SCALES * felt.min(initial=np.inf):
        warn(
            f"Column {labels[largest]!r} spans {ranges[largest] / felt.min():.0e} times as much "
            "as another, so rounding may lose the smaller columns. Scale the columns first, for "
            "example with StandardScaler."
        )
        return
    if not (left_out and fit.spare):
        return
    suspects = ranges**2 > 1e9 * lambdas.min()
    if hasattr(X, "toarray"):
        suspects &= _may_hold_outlier(X.tocoo(), ranges)
    for column in np.flatnonzero(suspects):
        values = _dense(X[:, [column]])
        distances = np.abs(values - np.median(values))
        row = distances.argmax()
        if 0 < _OUTLIER * np.linalg.norm(np.delete(distances, row)) < distances[row]:
            warn(
                f"Column {labels[column]!r} has one value, {values[row]:.9g}, so far from its "
                "others that rounding spoils the estimated risks and ξ. If it marks a missing "
                "value, fill it in; otherwise scale the column, best by its logarithm or ranks."
            )
            return


def _may_hold_outlier(cells: Any, ranges: Array) -> NDArray[np.bool_]:
    """Of sparse columns, which are slow to look at one by one. Most have the median 0."""
    counts = np.bincount(cells.col, minlength=len(ranges))
    suspects = 2 * counts >= cells.shape[0]
    suspects[cells.col[_OUTLIER * np.abs(cells.data) < ranges[cells.col]]] = True
    return np.asarray(suspects)


def warn_of_centred_rows(fit: Decomposition, X: Any, kernel: bool = False) -> None:
    """Centred rows sum to zero. With as many features as rows, a fit can use that to cheat."""
    if fit.intercept or not fit.mu.size or (len(fit.mu) if kernel else X.shape[1]) < fit.n - 1:
        return
    weights = np.ones(fit.n) if fit.roots is None else fit.roots**2
    for each in (np.ones(fit.n), weights):
        total = each @ X
        # Rows that were not centred give about the sum of their squares, or more.
        if abs(total @ (each if kernel else total)) < 1e-4 * fit.n * fit.mu.sum():
            warn(
                "X is centred, has about as many features as rows or more, and is fitted with no "
                "intercept. Each row is then minus the sum of the others, so leaving it out does "
                "not hide it, and the estimated risks and ξ are wrong. Use fit_intercept=True."
            )
            return


def _dense(values: Any) -> Array:
    return np.ravel(values.toarray() if hasattr(values, "toarray") else values)
