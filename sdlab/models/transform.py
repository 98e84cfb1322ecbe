"""Every kind of model is plain ridge on a transformed design. This is that transformation."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from sdcore.checks import Array, Index
from sdcore.fitting.decomposition import Decomposition, decompose, decompose_kernel
from sdcore.smoothers import Kernel, whitener
from sdlab.models.basis import Basis


def _same(values: Array) -> Array:
    return values


@dataclass(frozen=True, eq=False)
class DesignTransform:
    """The default changes nothing, and so is plain ridge."""

    inputs: Callable[[Array], Array] = _same
    """From rows of the design to the rows that are decomposed. It must be linear or affine in the
    design, or in the values of `kernel` or `basis`, because a saved model has weights on those."""
    pull_back: Callable[[Array], Array] = _same
    """From weights on those inputs to weights on the design (or on those values)."""
    gives_kernel: bool = False
    """Whether the training rows' inputs are a kernel matrix."""
    kernel: Kernel | None = None
    origin: Array | None = None
    """The inputs of a row of zeros, if `inputs` is affine and not linear."""
    basis: Basis | None = None
    width: int | None = None
    """The number of inputs, if the transform adds to the columns of the design."""

    @property
    def is_curved(self) -> bool:
        """Whether the model is more than a weight on each column of the design."""
        return bool(self.kernel or self.basis)

    @classmethod
    def of_penalty(cls, omega: Array) -> Self:
        """For the penalty βᵀΩβ."""
        T = whitener(omega)
        return cls(lambda X: X @ T, lambda weights: T @ weights)

    @classmethod
    def of_kernel(cls, kernel: Kernel) -> Self:
        return cls(kernel, gives_kernel=True, kernel=kernel)

    @classmethod
    def of_columns(cls, width: int, used: Index | slice) -> Self:
        """For a design of `width` kernel values, of which those against the rows `used` count."""

        def pull_back(weights: Array) -> Array:
            full = np.zeros((width, weights.shape[1]))
            full[used] = weights
            return full

        return cls(lambda K: K[:, used], pull_back, gives_kernel=True)

    def decompose(self, X: Array, y: Array, strict: bool = True, **options: Any) -> Decomposition:
        """`strict` and `options` are those of `sdcore.fitting.decomposition`'s functions."""
        if self.gives_kernel:
            return decompose_kernel(self.inputs(X), y, strict=strict, **options)
        return decompose(self.inputs(X), y, **options)

    def on_design(self, weights: Array, intercept: Array) -> tuple[Array, Array]:
        """A model that is linear in the inputs, as weights and intercept for the design."""
        if self.origin is not None:
            intercept = intercept + self.origin @ weights
        return self.pull_back(weights), intercept
