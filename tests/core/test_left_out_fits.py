"""The fit that scores a row in validation, against a refit without that row."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.linear_model import Ridge

from sdcore.fitting.decomposition import decompose
from sdcore.validation.estimates import LeaveOneOut
from sdcore.validation.evidence import Student
from sdcore.validation.folds import forward
from sdcore.validation.groups import LeaveGroupsOut
from sdcore.validation.left_out_fits import left_out_fits, scored_rows
from tests.core.reference import problem

N, STUDENT = 30, Student(0.4, -1.7)
RNG = np.random.default_rng(5)
WEIGHTS, GROUPS = RNG.lognormal(0, 1, N), RNG.integers(0, 7, N)


def distilled(X, y, weights, alpha, intercept):
    ridge = Ridge(alpha, fit_intercept=intercept, solver="svd")
    mixed = (1 - STUDENT.xi) * y + STUDENT.xi * ridge.fit(X, y, sample_weight=weights).predict(X)
    ridge.fit(X, mixed, sample_weight=weights)
    return ridge.coef_.T, np.broadcast_to(ridge.intercept_, 2)


@pytest.mark.parametrize("scheme", ["rows", "groups", "time"])
@pytest.mark.parametrize(("weights", "intercept"), [(None, True), (WEIGHTS, True), (None, False)])
@pytest.mark.parametrize("p", [4, 50])
def test_each_row_gets_the_student_that_did_not_see_it(p, weights, intercept, scheme):
    X, y = problem(N, p, outputs=2)
    fit = decompose(X, y, fit_intercept=intercept, weights=weights)
    source = {
        "rows": lambda: LeaveOneOut(fit),
        "groups": lambda: LeaveGroupsOut(fit, GROUPS),
        "time": lambda: forward(fit, np.arange(float(N))),
    }[scheme]()
    rows, w = scored_rows(source)[1::3], np.ones(N) if weights is None else weights
    for row, *found in zip(rows, *left_out_fits(source, STUDENT, rows), strict=True):
        if scheme == "time":
            first_scored = next(fold.test.min() for fold in source.folds if row in fold.test)
            seen = np.arange(N) < first_scored
        else:
            seen = np.arange(N) != row if scheme == "rows" else GROUPS[row] != GROUPS
        alpha = STUDENT.lam * (w[seen] if scheme == "time" else w).sum()
        expected = distilled(X[seen], y[seen], w[seen], alpha, intercept)
        assert_allclose(found[0], expected[0], atol=1e-10)
        assert_allclose(found[1], expected[1], atol=1e-10)
