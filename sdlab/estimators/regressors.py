"""The linear regressors."""

from __future__ import annotations  # so that help() shows short names of types

from typing import Any, Self

from numpy.typing import ArrayLike
from sklearn.base import MultiOutputMixin, RegressorMixin

from sdcore import checks
from sdcore.checks import Array
from sdlab.estimators.linear import Linear
from sdlab.estimators.validated import Validated


class SelfDistilledRidge(MultiOutputMixin, RegressorMixin, Linear):
    """Ridge regression, refitted on a mix of the labels and its own predictions.

    The teacher is fitted to y, and the student to ``(1 − ξ)·y + ξ·ŷ``, where ŷ are the teacher's
    predictions for the training rows. Each minimises::

        Σ w (label − xᵀβ − b)² / Σ w + λ·βᵀΩβ

    so at ξ = 0 this is ``Ridge(alpha=n_samples * lam)``. A negative ξ repairs too large a λ, and
    a positive one too small a λ. Features are not rescaled.

    Parameters
    ----------
    lam : float, default=1.0
        The penalty λ, a positive number. It is scikit-learn's alpha divided by the number of rows.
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
    text_correction : "auto" or bool, default="auto"
        Whether to score each left-out row as a new text would be: without the columns that no
        other row uses, and scaled back to its length. "auto" does so if X holds the output of
        `TfidfVectorizer`: rows of length 1, no empty column, and words that only one row has.

    Attributes
    ----------
    coef_ : ndarray of shape (n_features,) or (n_outputs, n_features)
        The student's coefficients β.
    intercept_ : float or ndarray of shape (n_outputs,)
        The student's intercept b.
    lam_ : float
        The penalty used.
    alpha_ : float
        The same penalty as scikit-learn counts it: `lam_` times the rows' total weight.
    xi_ : float
        The weight used. All outputs share it.
    path_ : sdcore.RiskPath
        The estimated risks at λ. Its `xi` is the exact minimiser, with no guard, and
        ``path_.risk_at(xi_)`` is the estimated risk of this model.
    text_correction_ : bool
        Whether the correction for text was applied.
    n_features_in_ : int
        The number of features seen in `fit`.
    feature_names_in_ : ndarray of shape (n_features,)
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

    __module__ = "sdlab.estimators"

    def __init__(
        self,
        lam: float = 1.0,
        xi: float | None = None,
        method: str = "loo",
        fit_intercept: bool = True,
        *,
        omega: ArrayLike | None = None,
        text_correction: bool | str = "auto",
    ) -> None:
        self.lam = lam
        self.xi = xi
        self.method = method
        self.fit_intercept = fit_intercept
        self.omega = omega
        self.text_correction = text_correction

    def fit(self, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None = None) -> Self:
        """Fit the teacher, choose ξ, and fit the student.

        Parameters
        ----------
        X : {array-like, sparse matrix} of shape (n_samples, n_features)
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


class SelfDistilledRidgeCV(MultiOutputMixin, RegressorMixin, Validated):
    """Self-distilled ridge that chooses λ and ξ by validation, and distils only on clear evidence.

    As in `SelfDistilledRidge`, teacher and student each minimise::

        Σ w (label − xᵀβ − b)² / Σ w + λ‖β‖²

    This keeps the best plain ridge (ξ = 0), of risk R, unless a distilled model beats it by more
    than two standard errors plus 2R/n, and by at least 0.5%. Here n counts the groups, if there are
    any, and otherwise the rows; unequal weights lower it to (Σw)²/Σw². If the student keeps a share
    −f of the least-squares fit along some direction, with f above 1, the margin is f·2R/n.

    Parameters
    ----------
    lambdas : array-like of shape (n_lambdas,), default=None
        The penalties to try. None covers the spectrum of X, evenly in the logarithm. If the
        best of your own is their smallest or largest, `fit` warns.
    fit_intercept : bool, default=True
        Whether to fit an unpenalised intercept.
    cv : int, cross-validation splitter or iterable, default=None
        None leaves out one row at a time, or one group if `fit` is given `groups`. An int is a
        number of folds, which keep any groups whole. The folds' residuals are pooled.
    lam_per_target : bool, default=False
        Whether each output gets a λ and a ξ of its own, as if it were fitted alone. If y has
        columns, `lam_`, `alpha_`, `xi_` and `best_score_` then have shape (n_outputs,), and the
        risks in `path_` have shape (n_outputs, n_lambdas).
    text_correction : "auto" or bool, default="auto"
        Whether to score each left-out row as a new text would be: without the columns that no
        other row uses, and scaled back to its length. "auto" does so if X holds the output of
        `TfidfVectorizer`: rows of length 1, no empty column, and words that only one row has.
    store_predictions : bool, default=False
        Whether to keep `cv_predictions_`, which takes one more pass over the rows.

    Attributes
    ----------
    coef_ : ndarray of shape (n_features,) or (n_outputs, n_features)
        The coefficients, fitted on all rows.
    intercept_ : float or ndarray of shape (n_outputs,)
        The intercept.
    lam_ : float
        The penalty chosen.
    alpha_ : float
        The same penalty as scikit-learn counts it: `lam_` times the rows' total weight.
    xi_ : float
        The weight chosen: 0 for plain ridge.
    path_ : sdcore.RiskPath
        The validated risks at every penalty. Its `xi` is the exact minimiser, with no guard.
    best_score_ : float
        The chosen model's validated score, as `RidgeCV` counts it: minus the mean squared error,
        or with `cv` the mean of the folds' R².
    cv_predictions_ : ndarray of the shape of y
        With `store_predictions`, the chosen model's prediction for each row when it was left out.
        It is the mean if several folds score the row, and NaN if none does or its weight is 0.
    text_correction_ : bool
        Whether the correction for text was applied.
    n_features_in_ : int
        The number of features seen in `fit`.
    feature_names_in_ : ndarray of shape (n_features,)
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

    __module__ = "sdlab.estimators"

    lam_per_target = False  # for pickles that lack it

    def __init__(
        self,
        lambdas: ArrayLike | None = None,
        fit_intercept: bool = True,
        cv: Any = None,
        *,
        lam_per_target: bool = False,
        text_correction: bool | str = "auto",
        store_predictions: bool = False,
    ) -> None:
        self.lambdas = lambdas
        self.fit_intercept = fit_intercept
        self.cv = cv
        self.lam_per_target = lam_per_target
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
        y : array-like of shape (n_samples,) or (n_samples, n_outputs)
        sample_weight : array-like of shape (n_samples,), default=None
            Weights for the fits and the risks, in any unit. A row of weight 0 is absent.
        groups : array-like of shape (n_samples,), default=None
            Equal labels mark rows that depend on each other. They are passed to `cv`, and
            standard errors are taken over the groups.
        """
        rows = self._training_rows(X, y, multi_output=True, y_numeric=True)
        per_target = checks.flag(self.lam_per_target, "lam_per_target")
        self._fit_validated(*rows, sample_weight, groups, per_target)
        return self

    def predict(self, X: ArrayLike) -> Array:
        """Predictions of shape (n_samples,) or (n_samples, n_outputs), as y was."""
        return self._linear_scores(X)
