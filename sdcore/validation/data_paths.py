"""The public functions that take rows of data."""

from numpy.typing import ArrayLike

from sdcore import checks
from sdcore.fitting.decomposition import decompose
from sdcore.path import RiskPath
from sdcore.validation.cautions import warn_of_centred_rows, warn_of_scales
from sdcore.validation.estimates import METHODS, holdout, one_shot
from sdcore.validation.groups import LeaveGroupsOut, group_numbers


def estimate_path(
    X: ArrayLike,
    y: ArrayLike,
    lambdas: ArrayLike,
    *,
    method: str = "loo",
    fit_intercept: bool = True,
    sample_weight: ArrayLike | None = None,
    groups: ArrayLike | None = None,
) -> RiskPath:
    """Estimate the risks and ξ* at each λ from the training rows alone, with no refit.

    Teacher and student each minimise ``Σ w (label − xᵀβ − b)² / Σ w + λ‖β‖²``. Neither X nor y
    is rescaled. The path's `xi` is the exact minimiser of the estimated risk, which can be unsafe
    to apply: sdlab's estimators guard it first.

    Parameters
    ----------
    X : array-like of shape (n_samples, n_features)
        The features.
    y : array-like of shape (n_samples,) or (n_samples, n_outputs)
        The targets. Risks are summed over the outputs, which share one ξ.
    lambdas : float or array-like of shape (n_lambdas,)
        Positive penalties. scikit-learn's ``alpha`` is λ times the total weight of the rows.
    method : {"loo", "gcv", "gcv-paper"}, default="loo"
        "loo" is exact leave-one-out of teacher and student together. "gcv" gives every row the
        mean leverage. "gcv-paper" is the estimator as printed in the paper, whose ξ is too large.
    fit_intercept : bool, default=True
        Whether to fit an unpenalised intercept b.
    sample_weight : array-like of shape (n_samples,), default=None
        The weights w, in any unit. Risks are weighted means, and a row of weight 0 is absent.
    groups : array-like of shape (n_samples,), default=None
        Labels. Rows with the same label are left out together. Needs ``method="loo"``.

    Returns
    -------
    RiskPath
        Its arrays have shape (n_lambdas,).

    Warns
    -----
    UserWarning
        If a column's scale, or one cell, defeats float64; or if wide X is centred and
        `fit_intercept` is off, when leaving a row out does not hide it.

    Examples
    --------
    >>> import numpy as np, sdcore
    >>> rng = np.random.default_rng(0)
    >>> X = rng.standard_normal((200, 50))
    >>> y = X[:, 0] + rng.standard_normal(200)
    >>> path = sdcore.estimate_path(X, y, [0.01, 10])
    >>> np.sign(path.xi)  # too little penalty, then too much
    array([ 1., -1.])
    """
    penalties = checks.vector(lambdas, "lambdas")
    if checks.one_of(method, "method", METHODS) != "loo" and groups is not None:
        raise ValueError(f'groups needs method="loo": {method} takes the rows as independent')
    names = getattr(X, "columns", None)
    X, y = checks.rows(X, y, minimum=2)
    weights, present = checks.row_weights(sample_weight, len(X))
    rows = X[present]
    fit = decompose(rows, y[present], fit_intercept=fit_intercept, weights=weights)
    warn_of_scales(fit, rows, penalties, names)
    warn_of_centred_rows(fit, rows)
    if groups is None:
        return one_shot(fit, method).path(penalties)
    return LeaveGroupsOut(fit, group_numbers(groups, len(X))[present]).path(penalties)


def holdout_path(
    X: ArrayLike,
    y: ArrayLike,
    X_test: ArrayLike,
    y_test: ArrayLike,
    lambdas: ArrayLike,
    *,
    fit_intercept: bool = True,
) -> RiskPath:
    """Fit teacher and student on some rows, and measure their risks on others.

    Both minimise ``‖labels − Xβ − b‖²/n + λ‖β‖²``. ξ* is chosen on the rows that score it, so
    `distilled_risk` is an oracle's. To score a weight chosen elsewhere, pass it to `risk_at`.

    Parameters
    ----------
    X : array-like of shape (n_samples, n_features)
        The training rows' features.
    y : array-like of shape (n_samples,) or (n_samples, n_outputs)
        Their targets.
    X_test : array-like of shape (n_test, n_features)
        The test rows' features. A data frame must have the columns of X, in the same order.
    y_test : array-like of shape (n_test,) or (n_test, n_outputs)
        Their targets.
    lambdas : float or array-like of shape (n_lambdas,)
        Positive penalties.
    fit_intercept : bool, default=True
        Whether to fit an unpenalised intercept b.

    Returns
    -------
    RiskPath
        Its arrays have shape (n_lambdas,).

    Examples
    --------
    >>> import numpy as np, sdcore
    >>> rng = np.random.default_rng(0)
    >>> X = rng.standard_normal((1200, 20))
    >>> y = X[:, 0] + rng.standard_normal(1200)
    >>> xi = sdcore.estimate_path(X[:200], y[:200], 10).xi
    >>> test = sdcore.holdout_path(X[:200], y[:200], X[200:], y[200:], 10)
    >>> test.risk_at(xi) < 0.7 * test.teacher_risk
    array([ True])
    """
    penalties = checks.vector(lambdas, "lambdas")
    checks.same_columns(X, X_test, ("X", "X_test"))
    checks.same_columns(y, y_test, ("y", "y_test"))
    fit = decompose(X, y, fit_intercept=fit_intercept)
    source = holdout(fit, X_test, y_test)
    warn_of_scales(fit, checks.as_floats(X, "X"), penalties, getattr(X, "columns", None), False)
    return source.path(penalties)
