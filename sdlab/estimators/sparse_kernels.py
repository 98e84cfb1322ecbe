"""Kernel values between sparse rows, without ever holding all the rows dense."""

import numpy as np
from sklearn.metrics import pairwise

from sdcore.checks import Array
from sdcore.smoothers import KernelFunction, gaussian_kernel, polynomial_kernel, squared_distances
from sdlab.estimators.sparse import Rows, well_filled

_BLOCK_CELLS = 4_000_000


def sparse_values(function: KernelFunction, A: Rows, B: Rows, parameter: float) -> Array:
    """`function(A, B, parameter)` for any kernel. It is given a few dense rows at a time."""
    if function in _SHORTCUTS:
        return _SHORTCUTS[function](A, B, parameter)
    values, step = np.empty((A.shape[0], B.shape[0])), max(1, _BLOCK_CELLS // A.shape[1])
    for i in range(0, A.shape[0], step):
        rows = A[i : i + step].toarray()
        for j in range(0, B.shape[0], step):
            others = B[j : j + step].toarray()
            values[i : i + step, j : j + step] = function(rows, others, parameter)
    return values


def sparse_squared_distances(A: Rows, B: Rows) -> Array:
    """Columns that may have a large offset go the dense way, which removes it first."""
    full = well_filled(B, np.ones(B.shape[0]))
    squares = squared_distances(A[:, full].toarray(), B[:, full].toarray())
    if not full.all():
        squares += pairwise.euclidean_distances(A[:, ~full], B[:, ~full], squared=True)
    return squares


def _gaussian(A: Rows, B: Rows, bandwidth: float) -> Array:
    return np.exp(sparse_squared_distances(A, B) / (-2 * bandwidth**2))


def _polynomial(A: Rows, B: Rows, degree: float) -> Array:
    return np.asarray(pairwise.polynomial_kernel(A, B, degree=degree))


_SHORTCUTS: dict[KernelFunction, KernelFunction] = {
    gaussian_kernel: _gaussian,
    polynomial_kernel: _polynomial,
}
"""The same values from sparse products, which is faster. A kernel need not have one."""
