"""One decomposition of the training rows, which then serves every λ and every estimate."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike

from sdcore import checks
from sdcore.checks import EPS, Array, Index
from sdcore.fitting.centring import centred, double_centred, weight_roots, weighted_rows
from sdcore.fitting.grids import log_grid, penalty_range
from sdcore.fitting.svd import singular_directions
from sdcore.series import shares

Blocks = Callable[[], Iterable[tuple[Array, Array]]]
"""Gives the same rows anew on each call, as blocks of X (rows, p) and y (rows, outputs)."""

Deferred = Callable[[], Array]
"""Computes an array, on whichever thread calls it."""

OutputMap = Callable[[Array], Array]
"""Picks or mixes outputs: a linear map of the last axis."""


@dataclass(frozen=True, eq=False)
class Decomposition:
    """Centred X = U·diag(√(nμ))·Vᵀ and z = Uᵀy, with r directions and k outputs.

    With row weights, the means are weighted and each row of X and y is multiplied by its `roots`.
    """

    n: int
    intercept: bool
    mu: Array  # (r,)
    z: Array  # (r, k)
    leftover_energy: float  # the sum of squares of y⊥, the part of y that no direction explains
    x_mean: Array  # (p,)
    y_mean: Array  # (k,)
    find_leftover: Deferred
    find_loadings: Deferred
    find_rows: Callable[[int], Iterable[tuple[Deferred, Array]]]
    """Blocks of U and centred y, of at most that many rows."""
    roots: Array | None = None
    """The square roots of the rows' weights, which sum to n."""
    apply_loadings: Callable[[Array], Array] | None = None
    """Multiplies by the loadings, where that is much cheaper than finding them."""
    take_rows: Callable[[Index], tuple[Array, Array]] | None = None
    """Any rows of U and centred y, where all of U would take far more memory than X does."""
    of_kernel: bool = False
    """Whether it is that of a kernel matrix, whose weak directions have only a square's digits."""

    def roots_of(self, rows: Index | slice) -> Array:
        return (np.broadcast_to(1.0, self.n) if self.roots is None else self.roots)[rows]

    def numbered_rows(self, size: int) -> Iterator[tuple[Deferred, Array, slice]]:
        """`find_rows`, with each block's place among the rows."""
        start = 0
        for find_left, y in self.find_rows(size):
            yield find_left, y, slice(start, start := start + len(y))

    @cached_property
    def loadings(self) -> Array:
        """(p, r): takes a centred row to its coordinates in U. GCV never needs it."""
        return self.find_loadings()

    @cached_property
    def leftover(self) -> Array:
        """(k, k): y⊥ᵀy⊥. Nothing that must scale to many outputs may ask for it."""
        return self.find_leftover()

    @cached_property
    def energies(self) -> Array:
        """(r + 1,): y's sum of squares along each direction and, last, outside them all."""
        return np.append((self.z**2).sum(axis=1), self.leftover_energy)

    @cached_property
    def targets(self) -> Array:
        """(n, k): all of centred y."""
        blocks = [y for _, y in self.find_rows(self.n)]
        return blocks[0] if len(blocks) == 1 else np.vstack(blocks)

    @property
    def outputs(self) -> int:
        return len(self.y_mean)

    @property
    def spare(self) -> int:
        """The number of row directions that no fit can reach."""
        return self.n - self.intercept - len(self.mu)

    @property
    def y_energy(self) -> float:
        """The sum of squares of centred y."""
        return float(self.energies.sum())

    @property
    def centre(self) -> float:
        return float(np.exp(np.log(self.mu).mean())) if self.mu.size else 1.0

    def lambda_range(self) -> tuple[float, float]:
        return penalty_range(self.mu, self.energies, self.spare)

    def lambda_grid(self, ends: tuple[float, float] | None = None) -> Array:
        """Ten penalties to a decade. Each costs a pass over every row and output, so there are
        five past 20,000 rows, and three past 20 outputs."""
        per_decade = 3 if len(self.y_mean) > 20 else 5 if self.n > 20_000 else 10
        return log_grid(*ends or self.lambda_range(), per_decade)

    def student(self, lam: float, xi: float) -> tuple[Array, Array]:
        """Coefficients (p, k) and intercept (k,). For a kernel, they weigh its columns."""
        return self.students(checks.positive(lam, "lam"), checks.number(xi, "xi"))

    def students(self, lam: Array | float, xi: Array | float) -> tuple[Array, Array]:
        """`student`, where each output may have a λ and a ξ of its own."""
        h, u = shares(self.mu[:, None], np.asarray(lam))
        coefficients = self.coefficients(h * (1 - xi * u) * self.z)
        return coefficients, self.y_mean - self.x_mean @ coefficients

    def coefficients(self, kept: Array) -> Array:
        """The loadings times `kept`, which has a row for each direction."""
        return self.apply_loadings(kept) if self.apply_loadings else self.loadings @ kept

    def with_outputs(self, change: OutputMap) -> "Decomposition":
        """The same X with other outputs. Their leftover has only the digits of a difference."""
        y, z, take_rows = change(self.targets), change(self.z), self.take_rows

        def find_rows(size: int) -> Iterator[tuple[Deferred, Array]]:
            for find_left, _, rows in self.numbered_rows(size):
                yield find_left, y[rows]

        return replace(
            self,
            z=z,
            y_mean=change(self.y_mean),
            leftover_energy=max(float((y**2).sum() - (z**2).sum()), 0.0),
            find_leftover=lambda: y.T @ y - z.T @ z,
            find_rows=find_rows,
            take_rows=(lambda rows: (take_rows(rows)[0], y[rows])) if take_rows else None,
        )


def in_blocks(X: Array, y: Array, size: int) -> Iterator[tuple[Array, Array]]:
    for start in range(0, len(X), size):
        yield X[start : start + size], y[start : start + size]


def decompose(
    X: ArrayLike, y: ArrayLike, *, fit_intercept: bool = True, weights: Array | None = None
) -> Decomposition:
    """Decompose X (n, p) on its smaller side. y is (n,) or (n, k), and `weights` are positive.

    X is kept, not copied.
    """
    fit_intercept = checks.flag(fit_intercept, "fit_intercept")
    X, y = checks.rows(X, y, minimum=2 + fit_intercept)
    n, p = X.shape
    if weights is not None:
        roots = weight_roots(weights)
        X, x_mean = weighted_rows(checks.bounded(X, "X"), roots, fit_intercept)
        y, y_mean = weighted_rows(y, roots, fit_intercept)
        return _decompose_weighted(X, y, fit_intercept, x_mean, y_mean, roots)
    y, y_mean = centred(y) if fit_intercept else (y, np.zeros(y.shape[1]))
    with np.errstate(all="ignore"):
        products = np.vstack([np.ones(n), y.T]) @ X
        x_mean = products[0] / n
        spread = ((X[:: max(1, n // 64)] - x_mean) ** 2).mean(axis=0)
    if not (np.abs(x_mean).max() < 1e40 and spread.max() < 1e80):  # also catches NaN
        checks.bounded(X, "X")
    # Centring the Gram matrix saves a copy of X, but is safe only while the offsets are small.
    offset = x_mean if fit_intercept else np.zeros(p)
    if (offset**2 > 10 * spread).any():
        X, x_mean = centred(X)
        offset, products = np.zeros(p), np.vstack([np.zeros(n), y.T]) @ X
    else:
        x_mean = offset

    if p < n:
        return _tall(X, y, offset, products[1:].T, fit_intercept, x_mean, y_mean)

    gram = X @ X.T
    found = singular_directions(
        double_centred(gram) if fit_intercept else gram,
        lambda: (centred(X)[0] if offset.any() else X).T,
        known_null=fit_intercept,
    )

    strong = len(found.sigma) - sum(left.shape[1] for left in found.weak_left)
    weak_loadings = np.hstack([np.zeros((p, 0)), *found.weak_left]) / found.sigma[strong:]
    U, squares = found.right, found.sigma**2

    def combined(dual: Array) -> Array:
        product = (dual.T @ X).T
        product -= np.outer(offset, dual.sum(axis=0))
        return product

    def find_loadings() -> Array:
        return np.hstack([combined(U[:, :strong] / squares[:strong]), weak_loadings])

    def apply_loadings(kept: Array) -> Array:
        dual = U[:, :strong] @ (kept[:strong] / squares[:strong, None])
        return combined(dual) + weak_loadings @ kept[strong:]

    fit = from_left(U, squares, y, fit_intercept, x_mean, y_mean, find_loadings)
    return replace(fit, apply_loadings=apply_loadings)


def _decompose_weighted(
    X: Array, y: Array, intercept: bool, x_mean: Array, y_mean: Array, roots: Array
) -> Decomposition:
    """Of rows that are centred and multiplied by `roots` already."""
    if intercept and X.shape[1] >= len(X):
        # A reflection takes `roots`, which centring has emptied, to the constant. Ordinary
        # centring then removes that direction exactly, where rounding might leave some of it.
        mirror = roots + 1
        mirror *= np.sqrt(2 / (mirror @ mirror))

        def reflected(rows: Array) -> Array:
            return rows - np.outer(mirror, mirror @ rows)

        own = decompose(reflected(X), reflected(y))
        U = reflected(next(iter(own.find_rows(len(X))))[0]())
        fit = from_left(U, own.mu * own.n, y, True, x_mean, y_mean, own.find_loadings)
        fit = replace(fit, apply_loadings=own.apply_loadings)
    else:
        fit = decompose(X, y, fit_intercept=False)
    return replace(fit, intercept=intercept, x_mean=x_mean, y_mean=y_mean, roots=roots)


def _tall(
    X: Array, y: Array, offset: Array, Xty: Array, intercept: bool, x_mean: Array, y_mean: Array
) -> Decomposition:
    """Of X − offset, with y centred already. U is not stored, but computed block by block."""
    n = len(X)
    gram = X.T @ X
    if offset.any():
        gram -= n * np.outer(offset, offset)
    found = singular_directions(gram, lambda: X, centre=intercept)
    loadings = np.asfortranarray(found.right / found.sigma)
    shift = offset @ loadings
    # Through X, the weak directions lose digits just as they do in the Gram matrix.
    weak_left = np.hstack([np.zeros((n, 0)), *found.weak_left])
    strong = len(found.sigma) - weak_left.shape[1]

    def left(rows: slice) -> Array:
        U = (loadings.T @ X[rows].T).T  # by columns, which BLAS does faster
        U -= shift
        U[:, strong:] = weak_left[rows]
        return U

    def find_rows(size: int) -> Iterator[tuple[Deferred, Array]]:
        for start in range(0, n, size):
            rows = slice(start, start + size)
            yield partial(left, rows), y[rows]

    z = np.vstack([loadings[:, :strong].T @ Xty, weak_left.T @ y])

    def unexplained() -> Array:
        coefficients = loadings @ z
        return y - (X @ coefficients - offset @ coefficients)

    total = np.einsum("nk,nk->k", y, y)
    left_over = total - (z**2).sum(axis=0)
    close = (left_over < 1e-3 * total).any()  # then that difference has lost too many digits
    return Decomposition(
        n,
        intercept,
        found.sigma**2 / n,
        z,
        float((unexplained() ** 2).sum() if close else left_over.sum()),
        x_mean,
        y_mean,
        lambda: (rest := unexplained()).T @ rest if close else y.T @ y - z.T @ z,
        lambda: loadings,
        find_rows,
    )


def decompose_kernel(
    K: ArrayLike,
    y: ArrayLike,
    *,
    fit_intercept: bool = True,
    weights: Array | None = None,
    strict: bool = True,
) -> Decomposition:
    """`decompose`, from K (n, n). New rows are then rows of kernel values.

    An indefinite K is refused; unless `strict` is off, when its negative part is dropped.
    """
    fit_intercept = checks.flag(fit_intercept, "fit_intercept")
    K, y = checks.rows(checks.bounded(K, "K"), y, minimum=2 + fit_intercept, names=("K", "y"))
    n, size = len(K), float(np.abs(K).max())
    if K.shape != (n, n) or np.abs(K - K.T).max() > 1e-5 * size:
        raise ValueError(f"K must be a square, symmetric matrix; it has shape {K.shape}")
    roots = np.ones(n) if weights is None else weight_roots(weights)
    y, y_mean = weighted_rows(y, roots, fit_intercept)
    x_mean = roots**2 @ K / n if fit_intercept else np.zeros(n)
    if weights is not None:
        K = weighted_rows(weighted_rows(K, roots, fit_intercept)[0].T, roots, fit_intercept)[0]
    elif fit_intercept:
        K = double_centred(K)
    values, U = np.linalg.eigh(K)
    if values[0] < -1e-5 * n * size:
        message = f"K must be positive semi-definite, but has the eigenvalue {values[0]:.3g}"
        if strict:
            raise ValueError(message)
        warnings.warn(f"{message}; its negative part is ignored", stacklevel=3)
    first = int(np.searchsorted(values, 8 * EPS * n * size, side="right"))
    values, U = values[first:], U[:, first:].copy()
    if fit_intercept:  # rounding mixes the constant into the weakest directions
        U -= roots[:, None] * (roots @ U / n)
    fit = from_left(
        U, values, y, fit_intercept, x_mean, y_mean, lambda: roots[:, None] * U / values
    )
    return replace(fit, roots=None if weights is None else roots, of_kernel=True)


def from_left(
    U: Array,
    squares: Array,
    y: Array,
    intercept: bool,
    x_mean: Array,
    y_mean: Array,
    find_loadings: Callable[[], Array],
) -> Decomposition:
    n, z = len(y), U.T @ y
    unexplained = y - U @ z
    return Decomposition(
        n,
        intercept,
        squares / n,
        z,
        float((unexplained**2).sum()),
        x_mean,
        y_mean,
        lambda: unexplained.T @ unexplained,
        find_loadings,
        lambda size: ((rows.view, targets) for rows, targets in in_blocks(U, y, size)),
    )
