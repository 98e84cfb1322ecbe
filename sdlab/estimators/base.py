"""What the estimators share: checking rows, choosing λ and ξ, and solving."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import issparse
from sklearn.base import BaseEstimator, is_classifier
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted, validate_data

from sdcore import checks
from sdcore.checks import Array
from sdcore.fitting.decomposition import Decomposition
from sdcore.validation.cautions import warn, warn_of_centred_rows, warn_of_scales
from sdcore.validation.estimates import one_shot
from sdcore.validation.evidence import choose
from sdcore.validation.guards import guarded_path
from sdlab.estimators.sparse import Rows, decompose_sparse, dense, in_best_form
from sdlab.estimators.splitters import validation_source
from sdlab.models.transform import DesignTransform


class Distilled(BaseEstimator):
    fit_intercept: bool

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
        weights, intercept = transform.on_design(*fit.student(self.lam_, self.xi_))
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

    def _fit_at_lam(
        self, transform: DesignTransform, X: Rows, y: Array, sample_weight: ArrayLike | None
    ) -> Array:
        lam = checks.positive(self.lam, "lam")
        fit = self._decompose(transform, X, y, sample_weight, np.array([lam]))
        path = guarded_path(one_shot(fit, self.method), lam)
        self.xi_ = float(path.xi[0]) if self.xi is None else checks.number(self.xi, "xi")
        self.lam_, self.path_ = lam, path.exact
        return self._solve(transform, fit, y, sample_weight)


class Linear(FixedPenalty):
    def __init__(
        self,
        lam: float = 1.0,
        xi: float | None = None,
        method: str = "loo",
        fit_intercept: bool = True,
        *,
        omega: ArrayLike | None = None,
    ) -> None:
        self.lam = lam
        self.xi = xi
        self.method = method
        self.fit_intercept = fit_intercept
        self.omega = omega

    def _fit_linear(self, X: Rows, y: Array, sample_weight: ArrayLike | None) -> None:
        transform = DesignTransform()
        if self.omega is not None:
            omega = checks.bounded(self.omega, "omega")
            transform = DesignTransform.of_penalty(omega)
            if len(omega) != X.shape[1]:
                raise ValueError(f"omega has {len(omega)} rows but X has {X.shape[1]} features")
            X = dense(X, "omega")
        self.coef_ = self._fit_at_lam(transform, X, y, sample_weight).T


class Validated(Distilled):
    cv: Any = None  # for pickles that lack it

    def __init__(
        self, lambdas: ArrayLike | None = None, fit_intercept: bool = True, cv: Any = None
    ) -> None:
        self.lambdas = lambdas
        self.fit_intercept = fit_intercept
        self.cv = cv

    def _fit_validated(
        self, X: Rows, y: Array, sample_weight: ArrayLike | None, groups: ArrayLike | None
    ) -> None:
        grid = None if self.lambdas is None else checks.vector(self.lambdas, "lambdas")
        fit = self._decompose(DesignTransform(), X, y, sample_weight, grid, self.cv is None)
        classes = is_classifier(self)
        labels = self.classes_[y.argmax(axis=1)] if classes else y
        source = validation_source(fit, self.cv, X, labels, sample_weight, groups, classes)
        path, choice = choose(source, fit.lambda_grid() if grid is None else grid)
        self.path_, self.lam_, self.xi_ = path.exact, choice.lam, choice.xi
        self.coef_ = self._solve(DesignTransform(), fit, y, sample_weight).T
        if grid is not None:
            _warn_of_edge(grid, choice.lam, float(grid[path.teacher_risk.argmin()]))


def _warn_of_edge(grid: Array, chosen: float, ridge: float) -> None:
    """Plain ridge's λ counts too: a grid that stops short of it flatters the distilled model."""
    edges = {float(grid.min()): "smallest", float(grid.max()): "largest"}
    for lam, which in ((chosen, "The best λ"), (ridge, "The best λ for plain ridge")):
        if len(edges) == 2 and lam in edges:
            warn(
                f"{which}, {lam:g}, is at the edge of the grid: it is the {edges[lam]} of "
                "lambdas, so a better one may lie beyond. Widen lambdas, or leave it as None."
            )
            return
