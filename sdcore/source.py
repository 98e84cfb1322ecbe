"""What theory, simulation, test rows and the one-shot estimates have in common."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from sdcore import checks
from sdcore.checks import Array
from sdcore.path import RiskPath


class RiskSource(ABC):
    """A way to get the residual moments M_jk = E[e_j e_k]; see `sdcore.series` for the e_j."""

    centre: float
    """A typical variance of the features: the centre that keeps the e_j best apart."""

    @abstractmethod
    def moments(self, lambdas: Array, order: int, centre: Array | float) -> Array:
        """Shape (len(lambdas), order + 1, order + 1), summed over outputs."""

    def path(self, lambdas: ArrayLike) -> RiskPath:
        penalties = checks.vector(lambdas, "lambdas")
        return RiskPath.from_moments(penalties, self.moments(penalties, 1, self.centre))


class ResidualSource(RiskSource):
    """A source whose moments are mean products of residuals that it can list."""

    @abstractmethod
    def residuals(self, lambdas: Array, order: int, centre: Array | float) -> Iterator[Array]:
        """Blocks of shape (len(lambdas), order + 1, outputs, rows)."""

    def moments(self, lambdas: Array, order: int, centre: Array | float) -> Array:
        return mean_products(self.residuals(lambdas, order, centre), by_output=False)


def mean_products(blocks: Iterator[Array], *, by_output: bool) -> Array:
    """The mean over rows of e_j·e_k: summed over outputs, or for each pair of (term, output)."""
    total, count = np.zeros(()), 0
    for block in blocks:
        penalties, terms, outputs, rows = block.shape
        flat = block.reshape(penalties, terms * outputs if by_output else terms, -1)
        # For so few series, dot products are much faster than a product of matrices.
        few = flat.shape[1] <= 2
        total = total + (np.vecdot(flat[:, :, None], flat[:, None]) if few else flat @ flat.mT)
        count += rows
    return total / count
