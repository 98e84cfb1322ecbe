"""What the estimators share: checking rows, decomposing them, and solving."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import issparse
from sklearn.base import BaseEstimator
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted, validate_data

from sdcore import checks
from sdcore.checks import Array
from sdcore.fitting.decomposition import Decomposition
from sdcore.validation.cautions import warn_of_centred_rows, warn_of_scales
from sdcore.validation.estimates import DecomposedSource
from sdcore.validation.guards import guarded_path
from sdlab.estimators.sparse import Rows, decompose_sparse, in_best_form
from sdlab.models.transform import DesignTransform


class Distilled(BaseEstimator):
    fit_intercept: bool
    lam_: Any
    xi_: Any

    def _training_rows(self, X: ArrayLike, y: ArrayLike, **options: Any) -> tuple[Rows, Any]:
        options["ensure_min_samples"] = 3 if self.fit_intercept else 2
        rows, targets = validate_data(self, X, y, accept_sparse="csr", dtype=np.float64, **options)
        return in_best_form(rows), targets

    def _new_rows(self, X: ArrayLike) -> Rows:
        check_is_fitted(self)
        return validate_data(self, X, accept_sparse="csr", dtype=np.float64, reset=False)

    def _linear_scores(self, X: ArrayLike) -> Array:
        return np.asarray(self._new_rows(X) @ self.coef_.T + self.intercept_)

    def _decompose(
        self,
        transform: DesignTransform,
        X: Rows,
        y: Array,
        sample_weight: ArrayLike | None,
        lambdas: Array | None,
        leaves_out: bool = True,
    ) -> Decomposition:
        """Of the rows that have any weight, with warnings. No `lambdas` mean the default grid."""
        weights, present = checks.row_weights(sample_weight, X.shape[0])
        if not isinstance(present, slice):
            X, y = X[present], y[present]
        options: dict[str, Any] = {"fit_intercept": self.fit_intercept, "weights": weights}
        if issparse(X):
            fit = decompose_sparse(X, y, **options)
        else:
            fit = transform.decompose(X, y, strict=False, **options)
        if not transform.gives_kernel:
            penalties = np.array(fit.lambda_range()) if lambdas is None else lambdas
            warn_of_scales(fit, X, penalties, getattr(self, "feature_names_in_", None))
        if leaves_out and not fit.intercept:
            warn_of_centred_rows(fit, transform.inputs(X), transform.gives_kernel)
        return fit

    def _solve(
        self,
        transform: DesignTransform,
        fit: Decomposition,
        y: Array,
        sample_weight: ArrayLike | None,
    ) -> Array:
        """Sets the intercept and `alpha_`, and returns weights with as many dimensions as y."""
        row_weights = checks.as_floats(1 if sample_weight is None else sample_weight, "weights")
        self.alpha_ = self.lam_ * float(np.broadcast_to(row_weights, len(y)).sum())
        weights, intercept = transform.on_design(*fit.students(self.lam_, self.xi_))
        self.intercept_ = intercept if y.ndim == 2 else float(intercept[0])
        return weights if y.ndim == 2 else weights[:, 0]

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        return tags


class FixedPenalty(Distilled):
    lam: float
    xi: float | None
    method: str

    def _choose_xi(self, source: DecomposedSource, lam: float) -> None:
        path = guarded_path(source, lam)
        self.xi_ = float(path.xi[0]) if self.xi is None else checks.number(self.xi, "xi")
        self.lam_, self.path_ = lam, path.exact
