"""Scoring a left-out row as a longer row than it was in training.

A text vectoriser scales each row to length 1. A new text loses its unknown words before it is
scaled, so its known words weigh more than those of a training text that is merely left out.
"""

from collections.abc import Callable
from dataclasses import dataclass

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
    factors: Array
    """What each scored row of X is multiplied by. With folds, the folds' test rows in turn."""
    origin: Array
    """The coordinates in U of a row of zeros, whose prediction is the intercept."""

    def correction(
        self, fit: Decomposition, lambdas: Array, order: int, centre: Array | float
    ) -> Correction:
        """For residuals from leaving out rows or groups, which it overwrites.

        The row s·x has the residual s·e + (1 − s)·(y − b), where b is the intercept of the model
        that did not see the row. That model is the fit to all rows with the left-out labels
        replaced by their predictions, so b is the whole fit's, less each label's pull times its e.
        """
        filters = prediction_filters(*centred_shares(fit.mu, lambdas, centre), order) * self.origin
        whole_intercept = (filters @ fit.z)[..., None]

        def corrected(block: Array, U: Array, y: Array, members: Index) -> Array:
            e = block.reshape(*block.shape[:3], *members.shape)
            roots, s = fit.roots_of(members), self.factors[members]
            pull = np.inner(filters.reshape(len(lambdas) * (order + 1), len(fit.mu)), U)
            pull = pull.reshape(len(lambdas), order + 1, 1, *members.shape)
            pull[:, 0] += roots * fit.intercept / fit.n
            for j in reversed(range(order + 1)):  # each term needs the earlier ones unchanged
                moved = sum((pull[:, i] * e[:, j - i]).sum(axis=2) for i in range(j + 1))
                e[:, j] *= s
                e[:, j] += (s - 1) * roots * (whole_intercept[:, j] - moved)[:, :, None]
            e[:, 0] += (1 - s) * y.T.reshape(-1, *members.shape)
            return e.reshape(block.shape)

        return corrected


def origin_coordinates(fit: Decomposition, products: Array) -> Array:
    """`Stretch.origin`, from X·x̄. The loadings would give it too, but may not fit in memory."""
    along_mean = fit.roots_of(slice(None)) * (products - fit.x_mean @ fit.x_mean)
    total = np.zeros(len(fit.mu))
    for find_left, _, rows in fit.numbered_rows(1024):
        total -= along_mean[rows] @ find_left()
    return total / (fit.n * fit.mu)
