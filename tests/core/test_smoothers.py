import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.distance import pdist
from sklearn.kernel_ridge import KernelRidge
from sklearn.metrics import pairwise

from sdcore import estimate_path, smoothers
from sdcore.fitting.decomposition import decompose, decompose_kernel
from sdcore.validation.estimates import LeaveOneOut, holdout
from tests.core.reference import columns, problem, summary

X, Y = problem(30, 4)


def test_generalised_ridge_solves_its_normal_equations():
    omega = smoothers.smoothness_penalty(4) * np.outer(*[[1, 1e3, 1, 1e-3]] * 2)
    T = smoothers.whitener(omega)
    matrix = X.T @ X / 30 + 0.3 * omega
    teacher = np.linalg.solve(matrix, X.T @ Y / 30)
    student = np.linalg.solve(matrix, X.T @ (3 * Y - 2 * X @ teacher) / 30)
    found = T @ decompose(X @ T, Y, fit_intercept=False).student(0.3, -2)[0]
    assert_allclose(found[:, 0], student, rtol=1e-8)


@pytest.mark.parametrize("omega", [[[1, 2], [2, 1]], [[1, 0.5], [0, 1]], [1, 2], [[0]]])
def test_a_bad_omega_is_refused(omega):
    with pytest.raises(ValueError, match="omega"):
        smoothers.whitener(omega)


def test_kernels_equal_scikit_learn_s():
    assert smoothers.median_bandwidth(X + 1e6) == pytest.approx(np.median(pdist(X)))
    assert smoothers.median_bandwidth(np.array([[0.0]] * 9 + [[2.0]])) == pytest.approx(2)
    assert_allclose(smoothers.gaussian_kernel(X[:5], X, 2), pairwise.rbf_kernel(X[:5], X, 1 / 8))
    assert_allclose(smoothers.polynomial_kernel(X[:5], X, 3), pairwise.polynomial_kernel(X[:5], X))


@pytest.mark.parametrize(
    "K", [smoothers.gaussian_kernel(X, X, 2.0), smoothers.polynomial_kernel(X, X, 2)]
)
def test_kernel_paths_against_refits(K):
    def residuals(train, test, alpha):
        model = KernelRidge(alpha=alpha, kernel="precomputed")
        own, across = K[np.ix_(train, train)], K[np.ix_(test, train)]
        teacher = model.fit(own, Y[train]).predict(across)
        return Y[test] - [teacher, model.fit(own, model.predict(own)).predict(across)]

    rows = np.arange(30)
    loo = np.hstack([residuals(np.delete(rows, i), [i], 30 * 0.01) for i in rows])
    path = LeaveOneOut(decompose_kernel(K, Y, fit_intercept=False)).path(0.01)
    assert_allclose(columns(path)[0], summary(*loo), rtol=1e-8)
    fit = decompose_kernel(K[:20, :20], Y[:20], fit_intercept=False)
    path = holdout(fit, K[20:, :20], Y[20:]).path(0.01)
    assert_allclose(columns(path)[0], summary(*residuals(rows[:20], rows[20:], 0.2)), rtol=1e-8)


def test_a_linear_kernel_with_an_intercept_is_ridge():
    fit = decompose_kernel(X @ X.T, Y)
    assert_allclose(columns(LeaveOneOut(fit).path(0.1)), columns(estimate_path(X, Y, 0.1)))
    (dual, offset), (primal, intercept) = fit.student(0.1, 2), decompose(X, Y).student(0.1, 2)
    assert_allclose(X.T @ dual, primal)
    assert_allclose(offset, intercept)


@pytest.mark.parametrize("K", [X, -X @ X.T, np.triu(X @ X.T)])
def test_a_bad_kernel_is_refused(K):
    with pytest.raises(ValueError, match="K must be"):
        decompose_kernel(K, Y)
