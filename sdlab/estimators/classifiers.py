"""The classifiers: ridge regression on one-hot classes."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import ClassifierMixin
from sklearn.utils.class_weight import compute_sample_weight
from sklearn.utils.multiclass import check_classification_targets

from sdcore import checks
from sdcore.checks import Array
from sdlab.estimators.base import Distilled, Linear, Validated
from sdlab.estimators.sparse import Rows

ClassWeight = dict[Any, float] | str | None


class _OneHot(ClassifierMixin, Distilled):
    class_weight: ClassWeight = None  # for pickles that lack it

    def _one_hot_rows(
        self, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None
    ) -> tuple[Rows, Array, ArrayLike | None]:
        """The features, the one-hot classes, and the rows' weights."""
        features, labels = self._training_rows(X, y)
        check_classification_targets(labels)
        self.classes_, index = np.unique(labels, return_inverse=True)
        if self.class_weight is not None:
            by_class = compute_sample_weight(self.class_weight, labels)
            checks.row_weights(by_class, len(labels), "class_weight")
            checks.row_weights(sample_weight, len(labels))
            sample_weight = by_class * (1 if sample_weight is None else np.asarray(sample_weight))
        return features, (index[:, None] == np.arange(len(self.classes_))) * 1.0, sample_weight

    def decision_function(self, X: ArrayLike) -> Array:
        """Scores of shape (n_samples, n_classes); for two, the second's minus the first's."""
        scores = self._linear_scores(X)
        return scores[:, 1] - scores[:, 0] if len(self.classes_) == 2 else scores

    def predict(self, X: ArrayLike) -> NDArray[Any]:
        """Labels of shape (n_samples,)."""
        best = self._linear_scores(X).argmax(axis=1)
        return np.asarray(self.classes_[best])


class SelfDistilledRidgeClassifier(_OneHot, Linear):
    """`SelfDistilledRidge` on one-hot classes, with one ξ. It predicts the highest score.

    For each class, teacher and student minimise ``Σ w (label − xᵀβ − b)² / Σ w + λ·βᵀΩβ``.
    At ξ = 0 it predicts as ``RidgeClassifier(alpha=n_samples * lam)`` does.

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
    class_weight : dict or "balanced", default=None
        A weight for each label, which multiplies `sample_weight`. "balanced" gives each class the
        weight n_samples / (n_classes · its count).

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
    alpha_ : float
        The same penalty as scikit-learn counts it: `lam_` times the rows' total weight.
    path_ : sdcore.RiskPath
        The estimated risks at λ, with no guard.
    n_features_in_ : int
        The number of features seen in `fit`.
    feature_names_in_ : ndarray of shape (n_features_in_,)
        Their names, if X had names.

    Examples
    --------
    >>> from sklearn.datasets import load_digits
    >>> from sdlab import SelfDistilledRidgeClassifier
    >>> X, y = load_digits(return_X_y=True)
    >>> model = SelfDistilledRidgeClassifier(lam=300).fit(X, y)
    >>> model.xi_ < 0, model.predict(X[:2])
    (True, array([0, 1]))
    """

    __module__ = "sdlab.estimators"

    def __init__(
        self,
        lam: float = 1.0,
        xi: float | None = None,
        method: str = "loo",
        fit_intercept: bool = True,
        *,
        omega: ArrayLike | None = None,
        class_weight: ClassWeight = None,
    ) -> None:
        super().__init__(lam, xi, method, fit_intercept, omega=omega)
        self.class_weight = class_weight

    def fit(self, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None = None) -> Self:
        """Fit the teacher, choose ξ, and fit the student.

        Parameters
        ----------
        X : {array-like, sparse matrix} of shape (n_samples, n_features)
        y : array-like of shape (n_samples,)
            Class labels.
        sample_weight : array-like of shape (n_samples,), default=None
            Weights, in any unit. A row of weight 0 is absent.
        """
        self._fit_linear(*self._one_hot_rows(X, y, sample_weight))
        return self


class SelfDistilledRidgeClassifierCV(_OneHot, Validated):
    """`SelfDistilledRidgeCV` on one-hot classes. It predicts the class with the highest score.

    For each class, teacher and student minimise ``Σ w (label − xᵀβ − b)² / Σ w + λ‖β‖²``. All
    classes share λ and ξ, which are chosen by the squared error of the scores, not by accuracy.
    It keeps the best plain ridge (ξ = 0) unless distilling clearly beats that.

    Parameters
    ----------
    lambdas : array-like of shape (n_lambdas,), default=None
        The penalties to try. None covers the spectrum of X, evenly in the logarithm. If the
        best of your own is their smallest or largest, `fit` warns.
    fit_intercept : bool, default=True
        Whether to fit an unpenalised intercept for each class.
    cv : int, cross-validation splitter or iterable, default=None
        None leaves out one row at a time, or one group if `fit` is given `groups`. An int is a
        number of folds, which keep any groups whole and are otherwise stratified.
    class_weight : dict or "balanced", default=None
        A weight for each label, which multiplies `sample_weight`. "balanced" gives each class the
        weight n_samples / (n_classes · its count).

    Attributes
    ----------
    classes_ : ndarray of shape (n_classes,)
        The labels.
    coef_ : ndarray of shape (n_classes, n_features)
        The coefficients, fitted on all rows. Two classes have two rows.
    intercept_ : ndarray of shape (n_classes,)
        The intercepts.
    lam_, xi_ : float
        The penalty and the weight chosen. ξ is 0 for plain ridge.
    alpha_ : float
        The same penalty as scikit-learn counts it: `lam_` times the rows' total weight.
    path_ : sdcore.RiskPath
        The validated risks at every penalty, summed over the classes, with no guard.
    n_features_in_ : int
        The number of features seen in `fit`.
    feature_names_in_ : ndarray of shape (n_features_in_,)
        Their names, if X had names.

    Examples
    --------
    >>> from sklearn.datasets import load_digits
    >>> from sdlab import SelfDistilledRidgeClassifierCV
    >>> X, y = load_digits(return_X_y=True)
    >>> model = SelfDistilledRidgeClassifierCV(class_weight="balanced").fit(X, y)
    >>> model.predict(X[:3]), round(model.score(X, y), 1)
    (array([0, 1, 2]), 0.9)
    """

    __module__ = "sdlab.estimators"

    def __init__(
        self,
        lambdas: ArrayLike | None = None,
        fit_intercept: bool = True,
        cv: Any = None,
        *,
        class_weight: ClassWeight = None,
    ) -> None:
        super().__init__(lambdas, fit_intercept, cv)
        self.class_weight = class_weight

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
        X : {array-like, sparse matrix} of shape (n_samples, n_features)
        y : array-like of shape (n_samples,)
            Class labels.
        sample_weight : array-like of shape (n_samples,), default=None
            Weights for the fits and the risks, in any unit. A row of weight 0 is absent.
        groups : array-like of shape (n_samples,), default=None
            Equal labels mark rows that depend on each other. They are passed to `cv`, and
            standard errors are taken over the groups.
        """
        self._fit_validated(*self._one_hot_rows(X, y, sample_weight), groups)
        return self
