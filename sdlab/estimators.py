"""scikit-learn estimators. The penalty is λ, per row: scikit-learn's `alpha` is n·λ."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, ClassifierMixin, MultiOutputMixin, RegressorMixin
from sklearn.utils import Tags
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from sdcore import checks
from sdcore.checks import Array
from sdcore.decomposition import Decomposition, decompose, decompose_kernel
from sdcore.estimates import LeaveOneOut, one_shot
from sdcore.evidence import weigh_evidence
from sdcore.smoothers import KERNELS, Kernel
from sdlab.models.transform import DesignTransform


class _Student(BaseEstimator):
    fit_intercept: bool

    def _training_rows(self, X: ArrayLike, y: ArrayLike, **options: Any) -> tuple[Array, Any]:
        fewest = 3 if self.fit_intercept else 2
        features, targets = validate_data(
            self, X, y, dtype=np.float64, ensure_min_samples=fewest, **options
        )
        return features, targets

    def _new_rows(self, X: ArrayLike) -> Array:
        check_is_fitted(self)
        return np.asarray(validate_data(self, X, dtype=np.float64, reset=False))

    def _linear_scores(self, X: ArrayLike) -> Array:
        return np.asarray(self._new_rows(X) @ self.coef_.T + self.intercept_)

    def _choose_weight(self, fit: Decomposition, lam: float, xi: float | None, method: str) -> None:
        self.lam_ = checks.positive(lam, "lam")
        self.path_ = one_shot(fit, method).path(self.lam_)
        self.xi_ = float(self.path_.xi[0]) if xi is None else checks.number(xi, "xi")

    def _solve(self, fit: Decomposition, y: Array) -> Array:
        """Sets the intercept, and returns weights with as many dimensions as y."""
        weights, intercept = fit.student(self.lam_, self.xi_)
        self.intercept_ = intercept if y.ndim == 2 else float(intercept[0])
        return weights if y.ndim == 2 else weights[:, 0]


class _FixedPenalty(_Student):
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

    def _fit_linear(self, X: Array, y: Array) -> None:
        transform = DesignTransform()
        if self.omega is not None:
            omega = checks.bounded(self.omega, "omega")
            transform = DesignTransform.of_penalty(omega)
            if len(omega) != X.shape[1]:
                raise ValueError(f"omega has {len(omega)} rows but X has {X.shape[1]} features")
        fit = transform.decompose(X, y, fit_intercept=self.fit_intercept)
        self._choose_weight(fit, self.lam, self.xi, self.method)
        self.coef_ = transform.pull_back(self._solve(fit, y)).T


class SelfDistilledRidge(MultiOutputMixin, RegressorMixin, _FixedPenalty):
    """Ridge refitted on (1 − ξ)·y + ξ·ŷ, where ŷ are the predictions of ridge fitted on y.

    Both fits minimise ‖labels − Xβ − b‖²/n + λ·βᵀΩβ. Features are not rescaled.

    Parameters
    ----------
    lam : the penalty λ.
    xi : the mixing weight, any real number. None estimates the best one with `method`.
    method : "loo", "gcv" or "gcv-paper"; see `sdcore.estimate_path`.
    fit_intercept : whether to fit an unpenalised intercept b.
    omega : a positive definite (features, features) matrix Ω. None is the identity.

    Attributes
    ----------
    coef_ : (features,), or (outputs, features) if y has two dimensions.
    intercept_, lam_, xi_ : as used. All outputs share one ξ.
    path_ : the `sdcore.RiskPath` at λ.
    """

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        self._fit_linear(*self._training_rows(X, y, multi_output=True, y_numeric=True))
        return self

    def predict(self, X: ArrayLike) -> Array:
        return self._linear_scores(X)


class SelfDistilledRidgeCV(MultiOutputMixin, RegressorMixin, _Student):
    """Chooses λ and ξ by leave-one-out, and distils only on clear evidence.

    It keeps the best plain ridge (ξ = 0) unless a distilled model beats that by more than two
    standard errors. `lambdas=None` covers the spectrum of X, evenly in the logarithm.
    The attributes are those of `SelfDistilledRidge`, with `path_` over all the penalties.
    """

    def __init__(self, lambdas: ArrayLike | None = None, fit_intercept: bool = True) -> None:
        self.lambdas = lambdas
        self.fit_intercept = fit_intercept

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        features, targets = self._training_rows(X, y, multi_output=True, y_numeric=True)
        fit = decompose(features, targets, fit_intercept=self.fit_intercept)
        lambdas = fit.lambda_grid() if self.lambdas is None else self.lambdas
        evidence = weigh_evidence(LeaveOneOut(fit), lambdas)
        choice = evidence.recommend()
        self.path_, self.lam_, self.xi_ = evidence.path, choice.lam, choice.xi
        self.coef_ = self._solve(fit, targets).T
        return self

    def predict(self, X: ArrayLike) -> Array:
        return self._linear_scores(X)


class SelfDistilledRidgeClassifier(ClassifierMixin, _FixedPenalty):
    """`SelfDistilledRidge` on one-hot classes, with one ξ. It predicts the highest score.

    `coef_` is (classes, features), also for two classes. Risks are summed over the classes.
    """

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        features, labels = self._training_rows(X, y)
        check_classification_targets(labels)
        self.classes_, index = np.unique(labels, return_inverse=True)
        self._fit_linear(features, np.eye(len(self.classes_))[index])
        return self

    def decision_function(self, X: ArrayLike) -> Array:
        """(rows, classes); for two classes, the second's score minus the first's."""
        scores = self._linear_scores(X)
        return scores[:, 1] - scores[:, 0] if len(self.classes_) == 2 else scores

    def predict(self, X: ArrayLike) -> NDArray[Any]:
        best = self._linear_scores(X).argmax(axis=1)
        return np.asarray(self.classes_[best])


class SelfDistilledKernelRidge(MultiOutputMixin, RegressorMixin, _Student):
    """Self-distilled kernel ridge. At ξ = 0 it is `KernelRidge(alpha=n·λ)`.

    Parameters
    ----------
    lam, xi, method : as for `SelfDistilledRidge`.
    fit_intercept : off by default, as in `KernelRidge`.
    kernel : "gaussian", exp(−‖a − b‖²/(2·bandwidth²)); "polynomial", (1 + aᵀb/p)^degree; or
        "precomputed", where X holds each row's kernel values against the training rows.
    bandwidth : None is the median distance between training rows.

    Attributes
    ----------
    dual_coef_ : (rows,) or (rows, outputs).
    intercept_, lam_, xi_, path_ : as for `SelfDistilledRidge`.
    """

    def __init__(
        self,
        lam: float = 0.01,
        xi: float | None = None,
        method: str = "loo",
        fit_intercept: bool = False,
        *,
        kernel: str = "gaussian",
        bandwidth: float | None = None,
        degree: int = 3,
    ) -> None:
        self.lam = lam
        self.xi = xi
        self.method = method
        self.fit_intercept = fit_intercept
        self.kernel = kernel
        self.bandwidth = bandwidth
        self.degree = degree

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        features, targets = self._training_rows(X, y, multi_output=True, y_numeric=True)
        self._kernel = None
        if checks.one_of(self.kernel, "kernel", (*KERNELS, "precomputed")) in KERNELS:
            self._kernel = Kernel.of(self.kernel, features, self.bandwidth, self.degree)
        K = self._values(features)
        fit = decompose_kernel(K, targets, fit_intercept=self.fit_intercept, strict=False)
        self._choose_weight(fit, self.lam, self.xi, self.method)
        self.dual_coef_ = self._solve(fit, targets)
        return self

    def _values(self, X: Array) -> Array:
        return X if self._kernel is None else self._kernel(X)

    def predict(self, X: ArrayLike) -> Array:
        return np.asarray(self._values(self._new_rows(X)) @ self.dual_coef_ + self.intercept_)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.pairwise = self.kernel == "precomputed"
        return tags
