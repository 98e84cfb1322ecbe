from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sdcore import RiskPath
from sdcore.fitting.decomposition import decompose
from sdcore.rounds import best_rounds
from sdcore.validation.estimates import LeaveOneOut, holdout
from sdcore.validation.guards import Guards, guarded_path
from tests.core.reference import guarded_xi, problem, refit

LAMBDAS = np.geomspace(1e-3, 100, 11)


def noise(seed, p=1):
    rng = np.random.default_rng(seed)
    return rng.standard_normal((40, p)), rng.standard_normal(40)


def test_the_guarded_weight_equals_one_found_with_matrices():
    floored = clipped = free = 0
    for X, y in [*map(noise, range(12)), noise(0, 3), problem(30, 8), problem(20, 30)]:
        path = guarded_path(LeaveOneOut(decompose(X, y)), LAMBDAS)
        moments = zip(LAMBDAS, path.teacher_risk, path.slope, path.discrepancy, strict=True)
        assert_allclose(path.xi, [guarded_xi(X, y, *row) for row in moments], rtol=1e-7)
        assert_allclose(path.distilled_risk, path.exact.risk_at(path.xi))
        at_end = np.isclose(path.xi, 1 + LAMBDAS**-1 * X.var()) | np.isclose(
            path.xi, -1 - LAMBDAS / X.var()
        )
        clipped += at_end.sum()
        floored += (path.guarded & ~at_end).sum()
        free += (~path.guarded).sum()
    assert min(floored, clipped, free) > 5


def test_a_guard_is_marked_on_either_side():
    ones = np.ones(3)
    path = Guards(0 * ones, -2 * ones, 2 * ones).on(RiskPath(ones, 30 * ones, [-5, 1, 5], ones))
    assert (path.xi.tolist(), path.guarded.tolist()) == ([-2, 1, 2], [True, False, True])


def test_a_weight_from_test_rows_is_left_alone():
    X, y = noise(1)
    assert not guarded_path(holdout(decompose(X, y), *noise(2)), LAMBDAS).guarded.any()


@pytest.mark.parametrize("scheme", ["recursive", "anchored"])
def test_no_round_fits_the_training_rows_worse_than_the_mean(scheme):
    worst = {True: 0.0, False: 0.0}
    for seed, guarded in product(range(10), worst):
        X, y = noise(seed)
        source = LeaveOneOut(decompose(X, y))
        weights = best_rounds(source, LAMBDAS, 3, scheme, guarded).xi[1:]
        if guarded:
            assert_allclose(weights[0], guarded_path(source, LAMBDAS).xi, rtol=1e-8)
        for at in (2, 6):
            fits = refit(X, y, X, LAMBDAS[at], 40, True, weights[:, at], scheme == "anchored")
            worst[guarded] = max(worst[guarded], ((fits - y) ** 2).mean(axis=1).max() / y.var())
    assert worst[True] == pytest.approx(1)
    assert worst[False] > 1.05
