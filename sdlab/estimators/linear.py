"""Fitting the linear estimators: what all four share, and the two with a fixed λ."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sdcore import checks
from sdcore.checks import Array, Index
from sdcore.validation.estimates import GeneralisedCV, one_shot
from sdcore.validation.factored import for_many_outputs
from sdcore.validation.many_outputs import ManyOutputs
from sdcore.validation.stretched_gcv import StretchedGCV
from sdlab.estimators.base import Distilled, FixedPenalty
from sdlab.estimators.sparse import Rows, dense
from sdlab.estimators.splitters import Splits
from sdlab.estimators.text import text_stretch
from sdlab.models.transform import DesignTransform


@dataclass(frozen=True, eq=False)
class Validation:
    """How a fit's rows are scored. It holds the training rows, so no estimator keeps it."""

    source: ManyOutputs
    y: Array
    """(rows, outputs), of the rows that have any weight."""

    def predictions(self, lam: Array | float, xi: Array | float) -> tuple[Array, Index]:
        """A student's validation predictions and their rows, once for each time a row is scored."""
        residuals, rows = self.source.student_residuals(lam, xi)
        return self.y[rows] - residuals, rows

    def weights(self, rows: Index) -> Array:
        return self.source.fit.roots_of(rows) ** 2


class LinearModel(Distilled):
    text_correction: bool | str = "auto"  # for pickles that lack it


class Linear(LinearModel, FixedPenalty):
    omega: ArrayLike | None

    def _fit_linear(self, X: Rows, y: Array, sample_weight: ArrayLike | None) -> Validation:
        """What it returns is leave-one-out, whichever method estimates ξ."""
        transform = DesignTransform()
        if self.omega is not None:
            omega = checks.bounded(self.omega, "omega")
            transform = DesignTransform.of_penalty(omega)
            if len(omega) != X.shape[1]:
                raise ValueError(f"omega has {len(omega)} rows but X has {X.shape[1]} features")
            X = dense(X, "omega")
        lam = checks.positive(self.lam, "lam")
        fit = self._decompose(transform, X, y, sample_weight, np.array([lam]))
        present = checks.row_weights(sample_weight, len(y))[1]
        stretch = text_stretch(self.text_correction, transform, fit, X, present, Splits())
        self.text_correction_ = stretch is not None
        left_out = for_many_outputs(Splits().source(fit, stretch))
        estimate = one_shot(fit, self.method)
        if isinstance(estimate, GeneralisedCV):
            self._choose_xi(StretchedGCV(estimate, stretch) if stretch else estimate, lam)
        else:
            self._choose_xi(left_out, lam)
        self.coef_ = self._solve(transform, fit, y, sample_weight).T
        return Validation(left_out, y.reshape(len(y), -1)[present])
