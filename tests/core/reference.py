"""Slow, independent ways to get the numbers that the core computes."""

import mpmath as mp
import numpy as np
import pytest
from scipy.optimize import brentq
from sklearn import config_context
from sklearn.linear_model import Ridge

from sdcore import signal_profile, spectrum

AR1, TOP = spectrum("ar1", 200), signal_profile("top", 200)


def slow(*values, id=None):
    """A case that the quick run leaves out."""
    return pytest.param(*values, id=id, marks=pytest.mark.slow)


def kappa(lam, gamma, s):
    low, high = mp.log(lam), mp.log(lam + gamma * max(s))

    def gap(k):
        return k * (1 - gamma * mp.fsum(x / (x + k) for x in s) / len(s)) - lam

    for _ in range(60):
        middle = (low + high) / 2
        low, high = (low, middle) if gap(mp.exp(middle)) > 0 else (middle, high)
    return mp.findroot(gap, (mp.exp(low), mp.exp(high)), solver="secant", verify=False, maxsteps=12)


def printed_theorem(lam, gamma, s, w, noise=1):
    """R, R_pd, ξ* and R*_sd exactly as the paper prints them, with 100 digits."""
    with mp.workdps(100):
        lam, gamma, s = mp.mpf(lam), mp.mpf(gamma), [mp.mpf(x) for x in s]
        k = kappa(lam, gamma, s)
        t2, t3, t4 = (gamma * mp.fsum(x**2 / (x + k) ** j for x in s) / len(s) for j in (2, 3, 4))
        q2, q3, q4 = (
            mp.fsum(e * x / (x + k) ** j for x, e in zip(s, w, strict=True)) for j in (2, 3, 4)
        )
        b = 1 / (1 - t2)
        u2, u3, u4 = t2 * b, t3 * b**3, t4 * b**4 + 2 * t3**2 * b**5
        E = k - b * lam + b**2 * k * lam * t3
        a2 = b * E**2 + b**4 * k**2 * lam**2 * t4 + b**5 * k**2 * lam**2 * t3**2
        a3, a4 = 2 * b**2 * k * lam * E, b**3 * k**2 * lam**2
        R = k**2 * b * q2 + noise * (u2 + 1)
        cross = k * b * E * q2 + k**2 * b**2 * lam * q3
        C = 2 * k**2 * b * q2 - cross + noise * (u2 - lam * u3 + 1)
        pure = 4 * k**2 * b * q2 - 4 * cross + a2 * q2 + a3 * q3 + a4 * q4
        pure += noise * (u2 - 2 * lam * u3 + lam**2 * u4 + 1)
        D = R + pure - 2 * C
        return [float(x) for x in (R, pure, (R - C) / D, R - (R - C) ** 2 / D)]


def refit(X, y, X_new, lam, n, intercept, weights=(1.0,), anchored=False):
    """Predictions of the teacher and of each round's student, by real fits with alpha = nλ."""

    def fit(labels):
        return Ridge(alpha=n * lam, fit_intercept=intercept, solver="svd").fit(X, labels)

    labels, models = y, [fit(y)]
    for xi in weights:
        labels = (1 - xi) * (y if anchored else labels) + xi * models[-1].predict(X)
        models.append(fit(labels))
    return np.array([model.predict(X_new) for model in models])


def loo_residuals(X, y, lam, intercept, **rounds):
    """Shape (rounds + 1, n, ...), by n refits."""
    n = len(X)
    predictions = [
        refit(np.delete(X, i, 0), np.delete(y, i, 0), X[[i]], lam, n, intercept, **rounds)
        for i in range(n)
    ]
    return y - np.concatenate(predictions, axis=1)


def summary(teacher, pure):
    """R, R_pd, ξ* and R*_sd from the two models' residuals."""
    n, step = len(teacher), teacher - pure
    xi = np.sum(teacher * step) / np.sum(step**2)
    best = teacher - xi * step
    return [np.sum(teacher**2) / n, np.sum(pure**2) / n, xi, np.sum(best**2) / n]


def columns(path):
    return np.transpose([path.teacher_risk, path.pure_risk, path.xi, path.distilled_risk])


def exact_residuals(X, y, X_new, y_new, lam, n, order):
    """e₀ … e_order in powers of u, with an intercept, in the current mpmath precision."""
    X, X_new = mp.matrix(X.tolist()), mp.matrix(X_new.tolist())
    y, y_new = mp.matrix(y.tolist()), mp.matrix(y_new.tolist())
    x_mean, y_mean = mp.ones(1, X.rows) * X / X.rows, mp.fsum(y) / X.rows
    X, X_new = X - mp.ones(X.rows, 1) * x_mean, X_new - mp.ones(X_new.rows, 1) * x_mean
    alpha = n * mp.mpf(lam)
    inverse = (X.T * X + alpha * mp.eye(X.cols)) ** -1
    beta = inverse * (X.T * y)
    residuals = [y_new - mp.ones(X_new.rows, 1) * y_mean - X_new * beta]
    for _ in range(order):
        beta = alpha * inverse * beta
        residuals.append(-X_new * beta)
    return mp.matrix([list(e) for e in residuals])


def exact_moments(X, y, lam, order, test=None):
    """On the test rows, or by n refits."""
    n = len(X)
    if test:
        blocks = [exact_residuals(X, y, *test, lam, n, order)]
    else:
        blocks = [
            exact_residuals(np.delete(X, i, 0), np.delete(y, i), X[[i]], y[[i]], lam, n, order)
            for i in range(n)
        ]
    return sum((e * e.T for e in blocks), mp.zeros(order + 1)) / sum(e.cols for e in blocks)


def exact_summary(X, y, lam, test=None):
    with mp.workdps(90):
        m = exact_moments(X, y, lam, 1, test)
        values = m[0, 0], m[0, 0] - 2 * m[0, 1] + m[1, 1], m[0, 1] / m[1, 1]
        return [float(x) for x in (*values, m[0, 0] - m[0, 1] ** 2 / m[1, 1])]


def problem(n, p, seed=0, outputs=None):
    rng = np.random.default_rng(seed)
    X = rng.standard_normal((n, p)) * rng.uniform(0.5, 2, p) + 0.3
    shape = () if outputs is None else (outputs,)
    return X, X @ rng.standard_normal((p, *shape)) / p**0.5 + rng.standard_normal((n, *shape)) + 1


def fold_residuals(X, y, lam, folds, weights=None, intercept=True, same_alpha=False, kernel=False):
    """Teacher's and pure student's residuals on the folds' test rows, and those rows."""
    w = np.ones(len(X)) if weights is None else np.asarray(weights, dtype=float)
    if kernel:  # features whose products are the kernel
        values, vectors = np.linalg.eigh(X)
        X = vectors * np.sqrt(np.maximum(values, 0))
    parts = []
    for train, test in folds:
        alpha = lam * (w.sum() if same_alpha else w[train].sum())
        ridge = Ridge(alpha, fit_intercept=intercept, solver="svd")
        labels, own = y[train], []
        for _ in range(2):
            with config_context(assume_finite=True, skip_parameter_validation=True):  # for speed
                predicted = ridge.fit(X[train], labels, sample_weight=w[train]).predict(X)
            labels = predicted[train]
            own.append(y[test] - predicted[test])
        parts.append(own)
    return *np.concatenate(parts, axis=1), np.concatenate([test for _, test in folds])


def fold_summary(X, y, lam, folds, weights=None, **settings):
    """`summary` of the pooled folds, with weighted means."""
    teacher, pure, rows = fold_residuals(X, y, lam, folds, weights, **settings)
    w = np.ones(len(rows)) if weights is None else weights[rows] / weights[rows].mean()
    return summary((teacher.T * np.sqrt(w)).T, (pure.T * np.sqrt(w)).T)


def group_folds(groups):
    return [(np.flatnonzero(groups != g), np.flatnonzero(groups == g)) for g in np.unique(groups)]


def guarded_xi(X, y, lam, risk, slope, discrepancy):
    """Both guards, with an intercept, from the hat matrix and a root search."""
    n = len(X)
    centred, centring = X - X.mean(axis=0), np.eye(n) - 1 / n
    H = centred @ np.linalg.solve(centred.T @ centred + n * lam * np.eye(X.shape[1]), centred.T)
    g0, g1 = 1 - (np.trace(H) + 1) / n, -np.trace(H - H @ H) / n
    A = -(H + g1 / g0 * centring) @ (centring - H) / g0
    floor = np.trace(np.linalg.matrix_power(A, 4)) / (n * np.trace(A @ A))
    xi = slope / max(discrepancy, risk * floor)

    def excess(xi):
        left = (centring - H + xi * (H - H @ H)) @ y
        return np.sum(left**2) - np.sum((centring @ y) ** 2)

    return brentq(excess, 0, xi, xtol=1e-13) if excess(xi) > 0 else xi
