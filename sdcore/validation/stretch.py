"""Scoring a left-out row as a longer row than it was in training.

A text vectoriser scales each row to length 1. A new text loses its unknown words before it is
scaled, so its known words weigh more than those of a training text that is merely left out.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np

from sdcore.checks import Array, Index
from sdcore.fitting.decomposition import Decomposition
from sdcore.series import centred_shares, prediction_filters

Correction = Callable[[Array, Array, Array, Index], Array]
"""Takes a block of residuals, its rows of U and of y, and their numbers, to the new residuals.

The numbers are (size, groups): a column holds the rows that were left out together.
"""


@dataclass(frozen=True, eq=False)
class Stretch:
    """The row x is scored as s·x + (1 − s)·a. Its anchor a is the row with no text in it."""

    factors: Array
    """s for each scored row. With folds, the folds' test rows come in turn."""
    anchors: Array
    """(n, c): `anchors @ axes` are the anchors' coordinates in U, without the rows' weights."""
    axes: Array

    def correction(
        self, fit: Decomposition, lambdas: Array, order: int, centre: Array | float
    ) -> Correction:
        """For residuals from leaving out rows or groups.

        The new residual is s·e + (1 − s)·(y − b), where b is the prediction at the anchor by the
        model that did not see the row. That model is the fit to all rows with the left-out labels
        replaced by their predictions, so b is the whole fit's, less each label's pull times its e.
        """
        filters = prediction_filters(*centred_shares(fit.mu, lambdas, centre), order)
        by_axis = np.stack([(filters * axis) @ fit.z for axis in self.axes], axis=-1)
        listed = filters.reshape(len(lambdas) * (order + 1), len(fit.mu))

        def corrected(block: Array, U: Array, y: Array, members: Index) -> Array:
            e = block.reshape(*block.shape[:3], *members.shape)
            U, y = (a.reshape(*members.shape, a.shape[1]) for a in (U, y))
            roots, s = fit.roots_of(members), self.factors[members]
            result = e * s
            for at, anchors in enumerate(self.anchors[members]):
                products = (U * (anchors @ self.axes)).reshape(members.size, len(fit.mu))
                pull = (listed @ products.T).reshape(len(lambdas), order + 1, *members.shape)
                if fit.intercept:
                    pull[:, 0] += roots / fit.n
                b = np.tensordot(by_axis, anchors, (-1, -1))
                for i, j in combinations_with_replacement(range(order + 1), 2):
                    b[:, j] -= np.einsum("lag,loag->log", pull[:, i], e[:, j - i])
                result[..., at, :] += (s[at] - 1) * roots[at] * b
            result[:, 0] += (1 - s) * np.moveaxis(y, -1, 0)
            return result.reshape(block.shape)

        return corrected


def origin_coordinates(fit: Decomposition, products: Array) -> Array:
    """The coordinates in U of a row of zeros, from X·x̄, at the cost of one pass over U."""
    along_mean = fit.roots_of(slice(None)) * (products - fit.x_mean @ fit.x_mean)
    total = np.zeros(len(fit.mu))
    for find_left, _, rows in fit.numbered_rows(1024):
        total -= along_mean[rows] @ find_left()
    return total / (fit.n * fit.mu)
