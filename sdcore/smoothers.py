"""Generalised ridge and kernel ridge, reduced to what `sdcore.fitting.decomposition` takes."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from sdcore import checks
from sdcore.checks import EPS, Array


def whitener(omega: ArrayLike) -> Array:
    """T with TᵀΩT = I. Ridge on X·T, with coefficients T·b, has the penalty βᵀΩβ."""
    matrix = checks.bounded(omega, "omega")
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or matrix.size == 0:
        raise ValueError(f"omega must be a square matrix, not shape {matrix.shape}")
    if np.diag(matrix).min() <= 0:
        raise ValueError("omega must be positive definite, but its diagonal is not positive")
    # With a unit diagonal, weights of very different sizes cost no accuracy.
    scale = 1 / np.sqrt(np.diag(matrix))
    unit = scale[:, None] * matrix * scale
    if np.abs(unit - unit.T).max() > 1e-8:
        raise ValueError("omega must be symmetric")
    values, vectors = np.linalg.eigh(unit)
    if values[0] <= len(values) * EPS * values[-1]:
        raise ValueError("omega must be positive definite; add a small amount to its diagonal")
    return scale[:, None] * vectors / np.sqrt(values)


def smoothness_penalty(p: int, ridge: float = 1e-3) -> Array:
    """Ω for Σ(β_{j+1} − β_j)² + ridge·‖β‖². The second term makes it positive definite."""
    steps = np.diff(np.eye(checks.whole(p, "p", 1)), axis=0)
    return steps.T @ steps + checks.positive(ridge, "ridge") * np.eye(p)


def squared_distances(A: Array, B: Array) -> Array:
    origin = B.mean(axis=0)  # an offset would cancel in the expansion below
    A, B = A - origin, B - origin
    squares = A @ (-2 * B.T)
    squares += (A**2).sum(axis=1)[:, None]
    squares += (B**2).sum(axis=1)
    return np.maximum(squares, 0.0, out=squares)


def median_bandwidth(X: Array, weights: Array | None = None) -> float:
    """The median distance between rows; between unequal rows if most pairs are equal.

    The lightest row counts once, and each other row as that many equal rows as it weighs.
    """
    return median_distance(squared_distances(X, X), weights)


def median_distance(squares: Array, weights: Array | None) -> float:
    """`median_bandwidth`, from the matrix of squared distances."""
    pairs = ~np.tri(len(squares), dtype=bool)
    squares = squares[pairs]
    apart = squares > 1e-12 * squares.max(initial=0.0)
    if not apart.any():
        return 1.0
    if weights is None:
        return float(np.median(np.sqrt(squares if apart.mean() > 0.5 else squares[apart])))
    copies = weights / max(weights.min(), 1e-100 * weights.max())
    counts, order = np.outer(copies, copies)[pairs][apart], squares[apart].argsort()
    equal = copies.sum() * (copies.sum() - 1) / 2 - counts.sum()
    below = np.cumsum(counts[order]) + (equal if equal < counts.sum() else 0.0)
    middle = np.searchsorted(below, below[-1] / 2 * np.array([1 - 1e-13, 1 + 1e-13]))
    return float(np.sqrt(squares[apart][order[middle]]).mean())


def gaussian_kernel(A: Array, B: Array, bandwidth: float) -> Array:
    """exp(−‖a − b‖² / (2·bandwidth²)) for each row a of A and b of B."""
    squares = squared_distances(A, B)
    squares /= -2 * checks.positive(bandwidth, "bandwidth") ** 2
    return np.exp(squares, out=squares)


def polynomial_kernel(A: Array, B: Array, degree: float) -> Array:
    """(1 + aᵀb/p)^degree for each row a of A and b of B."""
    with np.errstate(over="ignore"):  # whoever uses the values checks that they are finite
        return (1 + A @ B.T / A.shape[1]) ** int(degree)


KernelFunction = Callable[[Array, Array, float], Array]
"""Takes two sets of rows and one parameter to the kernel's value for each pair of rows."""


@dataclass(frozen=True)
class KernelKind:
    function: KernelFunction
    parameter: Literal["bandwidth", "degree"]
    """The setting that the function takes. A degree is a whole number."""
    label: str
    """Its name in the middle of a sentence, such as "Gaussian" or "polynomial"."""

    def parameter_value(
        self, bandwidth: float | None, degree: int, default_bandwidth: Callable[[], float]
    ) -> float:
        """Of the two settings, the one that this kernel takes, checked."""
        if self.parameter == "degree":
            return checks.whole(degree, "degree", 1)
        return default_bandwidth() if bandwidth is None else checks.positive(bandwidth, "bandwidth")


KERNELS = {
    "gaussian": KernelKind(gaussian_kernel, "bandwidth", "Gaussian"),
    "polynomial": KernelKind(polynomial_kernel, "degree", "polynomial"),
}


@dataclass(frozen=True, eq=False)
class Kernel:
    """Takes rows to their kernel values against the training rows."""

    kind: str
    """A name in `KERNELS`."""
    parameter: float
    """The bandwidth or the degree, whichever that kind takes."""
    rows: Array

    @classmethod
    def of(
        cls,
        kind: str,
        rows: Array,
        bandwidth: float | None,
        degree: int,
        weights: Array | None = None,
    ) -> Self:
        # Its own copy, laid out as a reloaded kernel's is: the two then agree to the last bit.
        rows = rows.copy(order="C")
        known = KERNELS[checks.one_of(kind, "kernel", KERNELS)]
        median = partial(median_bandwidth, rows, weights)
        return cls(kind, known.parameter_value(bandwidth, degree, median), rows)

    def __call__(self, X: Array) -> Array:
        return KERNELS[self.kind].function(X, self.rows, self.parameter)
