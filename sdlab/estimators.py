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
from sdcore.decomposition import Decomposition
from sdcore.estimates import one_shot
from sdcore.evidence import choose
from sdcore.guards import guarded_path
from sdcore.smoothers import KERNELS, Kernel
from sdlab.models.transform import DesignTransform
from sdlab.splitters import validation_source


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

    def _decompose(
        self, transform: DesignTransform, X: Array, y: Array, sample_weight: ArrayLike | None
    ) -> Decomposition:
        weights, present = checks.row_weights(sample_weight, len(X))
        return transform.decompose(
            X[present], y[present], strict=False, fit_intercept=self.fit_intercept, weights=weights
        )

    def _choose_weight(self, fit: Decomposition, lam: float, xi: float | None, method: str) -> None:
        self.lam_ = checks.positive(lam, "lam")
        path = guarded_path(one_shot(fit, method), self.lam_)
        self.path_ = path.exact
        self.xi_ = float(path.xi[0]) if xi is None else checks.number(xi, "xi")

    def _solve(self, transform: DesignTransform, fit: Decomposition, y: Array) -> Array:
        """Sets the intercept, and returns weights with as many dimensions as y."""
        weights, intercept = transform.on_design(*fit.student(self.lam_, self.xi_))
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

    def _fit_linear(self, X: Array, y: Array, sample_weight: ArrayLike | None) -> None:
        transform = DesignTransform()
        if self.omega is not None:
            omega = checks.bounded(self.omega, "omega")
            transform = DesignTransform.of_penalty(omega)
            if len(omega) != X.shape[1]:
                raise ValueError(f"omega has {len(omega)} rows but X has {X.shape[1]} features")
        fit = self._decompose(transform, X, y, sample_weight)
        self._choose_weight(fit, self.lam, self.xi, self.method)
        self.coef_ = self._solve(transform, fit, y).T


class SelfDistilledRidge(MultiOutputMixin, RegressorMixin, _FixedPenalty):
    """Ridge regression, refitted on a mix of the labels and its own predictions.

    The teacher is fitted to y, and the student to ``(1 − ξ)·y + ξ·ŷ``, where ŷ are the teacher's
    predictions for the training rows. Each minimises::

        Σ w (label − xᵀβ − b)² / Σ w + λ·βᵀΩβ

    so at ξ = 0 this is ``Ridge(alpha=n_samples * lam)``. A negative ξ repairs too large a λ, and
    a positive one too small a λ. Features are not rescaled.

    Parameters
    ----------
    lam : float, default=1.0
        The penalty λ. Positive.
    xi : float or None, default=None
        The mixing weight ξ, any real number. None estimates the best one, and guards it: the
        estimate is damped where it rests on what noise alone could cause, and is cut off where
        the student would fit its training rows worse than their mean does.
    method : {"loo", "gcv", "gcv-paper"}, default="loo"
        How the risk is estimated: by exact leave-one-out, by generalised cross-validation, or by
        the paper's printed form of that, whose ξ is too large.
    fit_intercept : bool, default=True
        Whether to fit an unpenalised intercept b.
    omega : array-like of shape (n_features, n_features), default=None
        A positive definite penalty matrix Ω. None is the identity.

    Attributes
    ----------
    coef_ : ndarray of shape (n_features,) or (n_outputs, n_features)
        The student's coefficients β.
    intercept_ : float or ndarray of shape (n_outputs,)
        The student's intercept b.
    lam_ : float
        The penalty used.
    xi_ : float
        The weight used. All outputs share it.
    path_ : sdcore.RiskPath
        The estimated risks at λ. Its `xi` is the exact minimiser, with no guard, and
        ``path_.risk_at(xi_)`` is the estimated risk of this model.
    n_features_in_ : int
        The number of features seen in `fit`.
    feature_names_in_ : ndarray of shape (n_features_in_,)
        Their names, if X had names.

    See Also
    --------
    SelfDistilledRidgeCV : Chooses λ as well.

    Examples
    --------
    >>> from sklearn.datasets import load_diabetes
    >>> from sdlab import SelfDistilledRidge
    >>> X, y = load_diabetes(return_X_y=True)
    >>> round(SelfDistilledRidge(lam=0.01, xi=0).fit(X, y).score(X, y), 2)  # too much penalty
    0.29
    >>> model = SelfDistilledRidge(lam=0.01).fit(X, y)
    >>> round(model.xi_, 1), round(model.score(X, y), 2)
    (-2.7, 0.47)
    """

    def fit(self, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None = None) -> Self:
        """Fit the teacher, choose ξ, and fit the student.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features)
        y : array-like of shape (n_samples,) or (n_samples, n_outputs)
        sample_weight : array-like of shape (n_samples,), default=None
            The weights w, in any unit. A row of weight 0 is absent.
        """
        rows = self._training_rows(X, y, multi_output=True, y_numeric=True)
        self._fit_linear(*rows, sample_weight)
        return self

    def predict(self, X: ArrayLike) -> Array:
        """Predictions of shape (n_samples,) or (n_samples, n_outputs), as y was."""
        return self._linear_scores(X)


class SelfDistilledRidgeCV(MultiOutputMixin, RegressorMixin, _Student):
    """Self-distilled ridge that chooses λ and ξ by validation, and distils only on clear evidence.

    The objective is that of `SelfDistilledRidge`. This keeps the best plain ridge (ξ = 0), of
    risk R, unless a distilled model beats it by more than two standard errors plus 2R/n, and by
    at least 0.5%. Here n counts the groups, if there are any, and otherwise the rows. The margin
    2R/n grows if the student reverses the sign of its fit along some direction by more than 1.

    Parameters
    ----------
    lambdas : array-like of shape (n_lambdas,), default=None
        The penalties to try. None covers the spectrum of X, evenly in the logarithm.
    fit_intercept : bool, default=True
        Whether to fit an unpenalised intercept.
    cv : int, cross-validation splitter or iterable, default=None
        None leaves out one row at a time, or one group if `fit` is given `groups`. An int is a
        number of folds, which keep any groups whole. The folds' residuals are pooled.

    Attributes
    ----------
    coef_ : ndarray of shape (n_features,) or (n_outputs, n_features)
        The coefficients, fitted on all rows.
    intercept_ : float or ndarray of shape (n_outputs,)
        The intercept.
    lam_ : float
        The penalty chosen.
    xi_ : float
        The weight chosen: 0 for plain ridge.
    path_ : sdcore.RiskPath
        The validated risks at every penalty. Its `xi` is the exact minimiser, with no guard.
    n_features_in_ : int
        The number of features seen in `fit`.
    feature_names_in_ : ndarray of shape (n_features_in_,)
        Their names, if X had names.

    Examples
    --------
    >>> from sklearn.datasets import load_diabetes
    >>> from sdlab import SelfDistilledRidgeCV
    >>> X, y = load_diabetes(return_X_y=True)
    >>> model = SelfDistilledRidgeCV().fit(X, y)
    >>> model.xi_, round(model.score(X, y), 2)  # well-tuned plain ridge is as good here
    (0.0, 0.52)
    """

    cv: Any = None  # for pickles that lack it

    def __init__(
        self, lambdas: ArrayLike | None = None, fit_intercept: bool = True, cv: Any = None
    ) -> None:
        self.lambdas = lambdas
        self.fit_intercept = fit_intercept
        self.cv = cv

    def fit(
        self,
        X: ArrayLike,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        groups: ArrayLike | None = None,
    ) -> Self:
        """Choose λ and ξ, and fit on all rows.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features)
        y : array-like of shape (n_samples,) or (n_samples, n_outputs)
        sample_weight : array-like of shape (n_samples,), default=None
            Weights for the fits and the risks, in any unit. A row of weight 0 is absent.
        groups : array-like of shape (n_samples,), default=None
            Equal labels mark rows that depend on each other. They are passed to `cv`, and
            standard errors are taken over the groups.
        """
        features, targets = self._training_rows(X, y, multi_output=True, y_numeric=True)
        fit = self._decompose(DesignTransform(), features, targets, sample_weight)
        source = validation_source(fit, self.cv, features, targets, sample_weight, groups)
        lambdas = fit.lambda_grid() if self.lambdas is None else self.lambdas
        path, choice = choose(source, lambdas)
        self.path_, self.lam_, self.xi_ = path.exact, choice.lam, choice.xi
        self.coef_ = self._solve(DesignTransform(), fit, targets).T
        return self

    def predict(self, X: ArrayLike) -> Array:
        """Predictions of shape (n_samples,) or (n_samples, n_outputs), as y was."""
        return self._linear_scores(X)


class SelfDistilledRidgeClassifier(ClassifierMixin, _FixedPenalty):
    """`SelfDistilledRidge` on one-hot classes, with one ξ. It predicts the highest score.

    The objective is the squared error of the scores, summed over the classes, plus λ·βᵀΩβ for
    each class. At ξ = 0 it predicts as ``RidgeClassifier(alpha=n_samples * lam)`` does.

    Parameters
    ----------
    lam : float, default=1.0
        The penalty λ.
    xi : float or None, default=None
        The mixing weight. None estimates the best one for squared error, and guards it.
    method : {"loo", "gcv", "gcv-paper"}, default="loo"
        How the risk is estimated.
    fit_intercept : bool, default=True
        Whether to fit an unpenalised intercept for each class.
    omega : array-like of shape (n_features, n_features), default=None
        A positive definite penalty matrix Ω. None is the identity.

    Attributes
    ----------
    classes_ : ndarray of shape (n_classes,)
        The labels.
    coef_ : ndarray of shape (n_classes, n_features)
        The coefficients. Two classes have two rows.
    intercept_ : ndarray of shape (n_classes,)
        The intercepts.
    lam_, xi_ : float
        The penalty and the weight used.
    path_ : sdcore.RiskPath
        The estimated risks at λ, with no guard.

    Examples
    --------
    >>> from sklearn.datasets import load_digits
    >>> from sdlab import SelfDistilledRidgeClassifier
    >>> X, y = load_digits(return_X_y=True)
    >>> model = SelfDistilledRidgeClassifier(lam=300).fit(X, y)
    >>> model.xi_ < 0, model.predict(X[:2])
    (True, array([0, 1]))
    """

    def fit(self, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None = None) -> Self:
        """Fit the teacher, choose ξ, and fit the student.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features)
        y : array-like of shape (n_samples,)
            Class labels.
        sample_weight : array-like of shape (n_samples,), default=None
            Weights, in any unit. A row of weight 0 is absent.
        """
        features, labels = self._training_rows(X, y)
        check_classification_targets(labels)
        self.classes_, index = np.unique(labels, return_inverse=True)
        self._fit_linear(features, np.eye(len(self.classes_))[index], sample_weight)
        return self

    def decision_function(self, X: ArrayLike) -> Array:
        """Scores of shape (n_samples, n_classes); for two, the second's minus the first's."""
        scores = self._linear_scores(X)
        return scores[:, 1] - scores[:, 0] if len(self.classes_) == 2 else scores

    def predict(self, X: ArrayLike) -> NDArray[Any]:
        """Labels of shape (n_samples,)."""
        best = self._linear_scores(X).argmax(axis=1)
        return np.asarray(self.classes_[best])


class SelfDistilledKernelRidge(MultiOutputMixin, RegressorMixin, _Student):
    """Self-distilled kernel ridge regression.

    Teacher and student each minimise ``Σ w (label − f(x) − b)² / Σ w + λ‖f‖²`` over the kernel's
    functions f, so at ξ = 0 this is ``KernelRidge(alpha=n_samples * lam)``.

    Parameters
    ----------
    lam : float, default=0.01
        The penalty λ.
    xi : float or None, default=None
        The mixing weight. None estimates the best one, and guards it.
    method : {"loo", "gcv", "gcv-paper"}, default="loo"
        How the risk is estimated.
    fit_intercept : bool, default=False
        Whether to fit an unpenalised intercept b. Off by default, as in `KernelRidge`.
    kernel : {"gaussian", "polynomial", "precomputed"}, default="gaussian"
        exp(−‖a − b‖²/(2·bandwidth²)), or (1 + aᵀb/n_features)^degree. With "precomputed", X
        holds each row's kernel values against the training rows.
    bandwidth : float or None, default=None
        None is the median distance between training rows.
    degree : int, default=3
        Of the polynomial.

    Attributes
    ----------
    dual_coef_ : ndarray of shape (n_samples,) or (n_samples, n_outputs)
        The weight of each training row's kernel function.
    intercept_ : float or ndarray of shape (n_outputs,)
        The intercept b.
    lam_, xi_ : float
        The penalty and the weight used.
    path_ : sdcore.RiskPath
        The estimated risks at λ, with no guard.

    Examples
    --------
    >>> import numpy as np
    >>> from sdlab import SelfDistilledKernelRidge
    >>> X = np.linspace(-3, 3, 60)[:, None]
    >>> model = SelfDistilledKernelRidge(bandwidth=1.0).fit(X, np.sin(X[:, 0]))
    >>> model.predict([[np.pi / 2]]).round(1)
    array([1.])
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

    def fit(self, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None = None) -> Self:
        """Fit the teacher, choose ξ, and fit the student.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features), or (n_samples, n_samples) if precomputed
        y : array-like of shape (n_samples,) or (n_samples, n_outputs)
        sample_weight : array-like of shape (n_samples,), default=None
            The weights w, in any unit. A row of weight 0 is absent.
        """
        features, targets = self._training_rows(X, y, multi_output=True, y_numeric=True)
        weights, present = checks.row_weights(sample_weight, len(features))
        self._kernel = None
        if checks.one_of(self.kernel, "kernel", (*KERNELS, "precomputed")) in KERNELS:
            kernel = Kernel.of(self.kernel, features[present], self.bandwidth, self.degree, weights)
            self._kernel = Kernel.of(self.kernel, features, kernel.parameter, self.degree)
        elif features.shape[1] != len(features):
            raise ValueError(f"a precomputed kernel must be square, not shape {features.shape}")
        transform = DesignTransform.of_columns(len(features), present)
        fit = self._decompose(transform, self._values(features), targets, sample_weight)
        self._choose_weight(fit, self.lam, self.xi, self.method)
        self.dual_coef_ = self._solve(transform, fit, targets)
        return self

    def _values(self, X: Array) -> Array:
        return X if self._kernel is None else self._kernel(X)

    def predict(self, X: ArrayLike) -> Array:
        """Predictions of shape (n_samples,) or (n_samples, n_outputs), as y was."""
        return np.asarray(self._values(self._new_rows(X)) @ self.dual_coef_ + self.intercept_)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.pairwise = self.kernel == "precomputed"
        return tags
