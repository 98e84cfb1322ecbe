"""The decomposition of finite rows that are too many to hold in memory."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from sdcore.checks import Array
from sdcore.fitting.centring import weight_roots
from sdcore.fitting.decomposition import Blocks, Decomposition, Deferred, decompose, in_blocks


def decompose_blocks(
    blocks: Blocks,
    first_pass: Iterable[tuple[Array, Array]] | None = None,
    *,
    fit_intercept: bool = True,
    weights: Array | None = None,
) -> Decomposition:
    """`decompose`, by a running QR factorisation.

    `first_pass`, if given, is the same rows once more: a caller's way to follow the progress.
    """
    roots = None if weights is None else weight_roots(weights)

    def weighted(rows: Array, start: int) -> Array:
        return rows if roots is None else rows * roots[start : start + len(rows), None]

    n, triangle, origin = 0, np.zeros((0, 0)), np.zeros(0)
    for X, y in first_pass or blocks():
        if len(X) and not n:
            p, first_row = X.shape[1], np.hstack([X[0], y[0]])
            origin = first_row if fit_intercept else np.zeros(len(first_row))
            triangle = np.zeros((len(origin) + 1,) * 2)
        for rows, targets in in_blocks(X, y, max(4096, 4 * len(origin))):
            shifted = np.hstack([np.ones((len(rows), 1)), np.hstack([rows, targets]) - origin])
            stacked = np.vstack([triangle, weighted(shifted, n)])
            triangle = np.asarray(np.linalg.qr(stacked, mode="r"))
            n += len(rows)
    if n < 3:
        raise ValueError(f"blocks needs at least 3 rows, but has {n}")
    shift, rotated = np.zeros(len(origin)), triangle[:, 1:]
    if fit_intercept:
        # Below the row of the constant column, the triangle is a rotation of the centred rows.
        shift, rotated = triangle[0, 1:] / triangle[0, 0], triangle[1:, 1:]
    small = decompose(rotated[:, :p], rotated[:, p:], fit_intercept=False)

    def left(rows: Array, start: int) -> Array:
        return weighted((rows - origin[:p] - shift[:p]) @ small.loadings, start)

    def find_rows(size: int) -> Iterator[tuple[Deferred, Array]]:
        start = 0
        for X, y in blocks():
            for rows, targets in in_blocks(X, y, size):
                yield partial(left, rows, start), weighted(targets - origin[p:] - shift[p:], start)
                start += len(rows)

    mean = origin + shift
    return replace(
        small,
        n=n,
        intercept=fit_intercept,
        mu=small.mu * small.n / n,
        x_mean=mean[:p],
        y_mean=mean[p:],
        find_rows=find_rows,
        roots=roots,
    )
