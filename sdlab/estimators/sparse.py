"""The decomposition of sparse rows. Only squares of the smaller side are ever dense."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from sdcore import checks
from sdcore.checks import Array, Index
from sdcore.fitting.centring import centred, weight_roots, weighted_rows
from sdcore.fitting.decomposition import Decomposition, Deferred, from_left
from sdcore.fitting.svd import gram_root, singular_directions

Rows = Any
"""A numpy array, or a sparse array in CSR form."""

LARGEST_SIDE = 12_000  # its square takes 1.2 GB, and decomposing it five times that

_SMALL = 1_000_000  # cells; up to here dense arithmetic is faster, and its memory is no matter
_FILLED = 1 / 3  # from this share on, dense rows take at most twice the memory
_BLOCK_CELLS = 4_000_000
_HEAVY = 100  # a column this many times as long as the typical one would drown it in XXᵀ


def in_best_form(X: Rows) -> Rows:
    """Dense if X is small or well filled; otherwise a tidy copy in CSR form."""
    if not sparse.issparse(X):
        return X
    if X.shape[0] * X.shape[1] <= max(_SMALL, X.nnz / _FILLED):
        return X.toarray()
    X = sparse.csr_array(X, copy=True)
    X.sum_duplicates()
    X.eliminate_zeros()
    return X


def dense(X: Rows, needed_by: str) -> Array:
    if not sparse.issparse(X):
        return X
    if X.shape[0] * X.shape[1] > LARGEST_SIDE**2:
        raise ValueError(
            f"{needed_by} needs X dense, and its {X.shape[0]:,} × {X.shape[1]:,} cells are more "
            f"than the limit of {LARGEST_SIDE**2:,}; pass X.toarray() if you have the memory"
        )
    return X.toarray()


def well_filled(X: Rows, weights: Array) -> np.ndarray:
    """The columns that are not zero in over half the weight. Only they can have a large offset."""
    return np.asarray(weights @ X.astype(bool) > weights.sum() / 2)


@dataclass(frozen=True, eq=False)
class _Centred:
    """The matrix S with its part along `along` removed. That is of unit length, or zero."""

    S: Rows
    along: Array

    def centre(self, values: Array) -> Array:
        """Overwrites `values`, which has a row for each row of S."""
        values -= np.outer(self.along, self.along @ values)
        return values

    def times(self, vectors: Array) -> Array:
        return self.centre(self.S @ vectors)

    def transposed_times(self, vectors: Array) -> Array:
        return np.asarray(self.S.T @ self.centre(vectors.copy()))

    def row_products(self) -> Array:
        return self.centre(self.centre(_gram(self.S)).T)


def decompose_sparse(
    X: Rows, y: Array, *, fit_intercept: bool = True, weights: Array | None = None
) -> Decomposition:
    """`sdcore.fitting.decomposition.decompose` for a CSR array. Empty columns cost nothing."""
    (n, p), intercept = X.shape, checks.flag(fit_intercept, "fit_intercept")
    y = checks.rows(np.empty((n, 1)), y, minimum=2 + intercept)[1]
    checks.bounded(X.data, "X")
    used = np.unique(X.indices) if X.nnz else np.zeros(1, dtype=np.intp)
    if min(n, len(used)) > LARGEST_SIDE:
        raise ValueError(
            f"X has {n:,} rows and {len(used):,} columns that are not empty, but sparse X may have "
            f"at most {LARGEST_SIDE:,} of one or the other. Use fewer rows or features (such as "
            "by max_features or min_frequency), or scikit-learn's Ridge, which iterates."
        )
    roots = np.ones(n) if weights is None else weight_roots(weights)
    y, y_mean = weighted_rows(y, roots, intercept)
    x_mean, S = np.zeros(p), X[:, used]
    if intercept and (full := well_filled(S, roots**2)).any():
        # Centred here, these lose no digits to their offsets, and take at most twice the room.
        columns, x_mean[used[full]] = centred(S[:, full].toarray(), roots**2)
        S = sparse.hstack([S[:, ~full], sparse.csr_array(columns)], format="csr")
        used = np.append(used[~full], used[full])
    A = _Centred(sparse.diags_array(roots) @ S, roots / np.sqrt(n) if intercept else np.zeros(n))
    if intercept:
        x_mean[used] += roots @ A.S / n
    fit = (_tall if len(used) < n else _wide)(A, y, intercept, x_mean, y_mean)

    def apply_loadings(kept: Array) -> Array:
        coefficients = np.zeros((p, kept.shape[1]))
        coefficients[used] = fit.coefficients(kept)
        return coefficients

    return replace(
        fit,
        roots=None if weights is None else roots,
        apply_loadings=apply_loadings,
        find_loadings=lambda: apply_loadings(np.eye(len(fit.mu))),
    )


def _tall(A: _Centred, y: Array, intercept: bool, x_mean: Array, y_mean: Array) -> Decomposition:
    n, offset = len(y), A.along @ A.S
    gram = _gram(A.S.T.tocsr())
    gram -= np.outer(offset, offset)

    def stand_in() -> Array:
        """With columns of length 1, only real collinearity is left to look at closely."""
        lengths = np.sqrt(np.where(np.diag(gram) > 0, np.diag(gram), 1.0))[:, None]
        normal = _in_slices(lambda V: A.transposed_times(A.times(V / lengths)) / lengths, n)
        return gram_root(np.linalg.eigh(gram / lengths / lengths.T), normal) * lengths.T

    found = singular_directions(gram, stand_in)
    loadings = np.ascontiguousarray(found.right / found.sigma)
    shift = offset @ loadings

    def left(rows: Index | slice) -> Array:
        U = A.S[rows] @ loadings
        U -= np.outer(A.along[rows], shift)
        return np.asarray(U)

    def find_rows(size: int) -> Iterator[tuple[Deferred, Array]]:
        for start in range(0, n, size):
            yield partial(left, slice(start, start + size)), y[start : start + size]

    z = loadings.T @ A.transposed_times(y)
    unexplained = y - A.times(loadings @ z)
    return Decomposition(
        n,
        intercept,
        found.sigma**2 / n,
        z,
        float((unexplained**2).sum()),
        x_mean,
        y_mean,
        lambda: unexplained.T @ unexplained,
        lambda: loadings,
        find_rows,
        take_rows=lambda rows: (left(rows), y[rows]),
    )


def _wide(A: _Centred, y: Array, intercept: bool, x_mean: Array, y_mean: Array) -> Decomposition:
    n, p = A.S.shape
    lengths = np.sqrt(A.S.power(2).sum(axis=0))
    longest = np.argsort(lengths)[-n:]
    heavy = longest[lengths[longest] > _HEAVY * np.median(lengths)]
    gram = A.row_products()
    eigen = np.linalg.eigh(gram)

    def stand_in() -> Array:
        """The heavy columns as they are, and n columns that serve for all the others."""
        light = replace(A, S=A.S[:, np.setdiff1d(np.arange(p), heavy)])
        normal = _in_slices(lambda V: light.times(light.transposed_times(V)), p)
        root = gram_root(np.linalg.eigh(light.row_products()) if len(heavy) else eigen, normal)
        return A.centre(np.hstack([A.S[:, heavy].toarray(), root.T])).T

    found = singular_directions(gram, stand_in, known_null=intercept, eigen=eigen)
    del gram  # a square that the rest has no use for
    U, sigma = found.right, found.sigma
    weak_left = np.hstack([np.zeros((len(heavy), 0)), *(v[: len(heavy)] for v in found.weak_left)])
    strong = len(sigma) - weak_left.shape[1]

    def apply_loadings(kept: Array) -> Array:
        dual = kept / sigma[:, None] ** 2
        weak = A.transposed_times(U[:, strong:] @ dual[strong:])
        weak[heavy] = weak_left @ (kept[strong:] / sigma[strong:, None])
        return A.transposed_times(U[:, :strong] @ dual[:strong]) + weak

    fit = from_left(
        U, sigma**2, y, intercept, x_mean, y_mean, lambda: apply_loadings(np.eye(len(sigma)))
    )
    return replace(fit, apply_loadings=apply_loadings, take_rows=lambda rows: (U[rows], y[rows]))


def _gram(S: Rows) -> Array:
    """S·Sᵀ, a few rows at a time: whole, the sparse product would be larger than the dense."""
    count, transposed = S.shape[0], S.T.tocsr()
    gram, step = np.empty((count, count)), max(1, _BLOCK_CELLS // 4 // count)
    for start in range(0, count, step):
        gram[start : start + step] = (S[start : start + step] @ transposed).toarray()
    return gram


def _in_slices(function: Callable[[Array], Array], length: int) -> Callable[[Array], Array]:
    """For a function that makes a vector of that `length` from each column that it is given."""
    step = max(1, _BLOCK_CELLS // length)
    return lambda V: np.hstack([function(V[:, j : j + step]) for j in range(0, V.shape[1], step)])
