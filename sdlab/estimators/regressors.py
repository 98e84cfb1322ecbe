"""The linear regressors."""

from typing import Self

from numpy.typing import ArrayLike
from sklearn.base import MultiOutputMixin, RegressorMixin

from sdcore.checks import Array
from sdlab.estimators.base import Linear, Validated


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
    alpha_ : float
        The same penalty as scikit-learn counts it: `lam_` times the rows' total weight.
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

    __module__ = "sdlab.estimators"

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
    than two standard errors plus 2R/n, and by at least 0.5%. Here n counts the groups, if there
    are any, and otherwise the rows; unequal weights lower it to (Σw)²/Σw². The margin 2R/n grows
    if the student reverses the sign of its fit along some direction by more than 1.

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

    __module__ = "sdlab.estimators"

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
        self._fit_validated(*rows, sample_weight, groups)
        return self

    def predict(self, X: ArrayLike) -> Array:
        """Predictions of shape (n_samples,) or (n_samples, n_outputs), as y was."""
        return self._linear_scores(X)
