"""The classifiers: ridge regression on one-hot classes."""

from __future__ import annotations  # so that help() shows short names of types

from typing import Any, Self

from numpy.typing import ArrayLike

from sdlab.estimators.linear import Linear
from sdlab.estimators.one_hot import ClassWeight, OneHotClassifier
from sdlab.estimators.validated import Validated


class SelfDistilledRidgeClassifier(OneHotClassifier, Linear):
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
        How the risk is estimated, as in `SelfDistilledRidge`.
    fit_intercept : bool, default=True
        Whether to fit an unpenalised intercept for each class.
    omega : array-like of shape (n_features, n_features), default=None
        A positive definite penalty matrix Ω. None is the identity.
    class_weight : dict or "balanced", default=None
        A weight for each label, which multiplies `sample_weight`. "balanced" gives each class the
        weight n_samples / (n_classes · its count).
    calibrate : bool, default=False
        Whether to offer `predict_proba`, fitted to the validation scores with no refit. `predict`
        is then the likeliest class, and `decision_function` gives logits.
    text_correction : "auto" or bool, default="auto"
        Whether to score each left-out row as a new text would be: without the columns that no
        other row uses, and scaled back to its length. "auto" does so if X holds the output of
        `TfidfVectorizer`: rows of length 1, no empty column, and words that only one row has.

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
    text_correction_ : bool
        Whether the correction for text was applied.
    n_features_in_ : int
        The number of features seen in `fit`.
    feature_names_in_ : ndarray of shape (n_features,)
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
        calibrate: bool = False,
        text_correction: bool | str = "auto",
    ) -> None:
        self.lam = lam
        self.xi = xi
        self.method = method
        self.fit_intercept = fit_intercept
        self.omega = omega
        self.class_weight = class_weight
        self.calibrate = calibrate
        self.text_correction = text_correction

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
        rows = self._one_hot_rows(X, y, sample_weight)
        self._finish(self._fit_linear(*rows))
        return self


class SelfDistilledRidgeClassifierCV(OneHotClassifier, Validated):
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
    calibrate : bool, default=False
        Whether to offer `predict_proba`, fitted to the validation scores with no refit. `predict`
        is then the likeliest class, and `decision_function` gives logits.
    text_correction : "auto" or bool, default="auto"
        Whether to score each left-out row as a new text would be: without the columns that no
        other row uses, and scaled back to its length. "auto" does so if X holds the output of
        `TfidfVectorizer`: rows of length 1, no empty column, and words that only one row has.
    store_predictions : bool, default=False
        Whether to keep `cv_predictions_`, which takes one more pass over the rows.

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
    best_score_ : float
        The chosen model's validated score, as `RidgeClassifierCV` counts it: minus the mean squared
        error for classes coded −1 and 1, or with `cv` the mean of the folds' accuracies.
    cv_predictions_ : ndarray of shape (n_samples, n_classes)
        With `store_predictions`, the chosen model's scores for each row when it was left out, not
        calibrated. They are means if several folds score the row, and NaN if none does or its
        weight is 0.
    text_correction_ : bool
        Whether the correction for text was applied.
    n_features_in_ : int
        The number of features seen in `fit`.
    feature_names_in_ : ndarray of shape (n_features,)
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
        calibrate: bool = False,
        text_correction: bool | str = "auto",
        store_predictions: bool = False,
    ) -> None:
        self.lambdas = lambdas
        self.fit_intercept = fit_intercept
        self.cv = cv
        self.class_weight = class_weight
        self.calibrate = calibrate
        self.text_correction = text_correction
        self.store_predictions = store_predictions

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
        rows = self._one_hot_rows(X, y, sample_weight)
        self._finish(self._fit_validated(*rows, groups))
        return self
