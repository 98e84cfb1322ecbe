import numpy as np
import pytest
from numpy.testing import assert_allclose

from sdcore import estimate_path
from sdcore.series import centred_shares, residual_filters
from sdcore.validation import lowrank
from sdcore.validation.lowrank import FilterBank, low_rank
from tests.core.reference import columns, fold_summary, group_folds, problem

GRID = np.geomspace(1e-10, 1e10, 100)


def filters(mu):
    return residual_filters(*centred_shares(mu, GRID, 1.0), 1)


@pytest.mark.parametrize(("decades", "most"), [(0.2, 14), (3, 50)])
def test_a_few_filters_give_every_other_to_rounding(decades, most):
    matrix = filters(np.logspace(0, decades, 300)).reshape(200, 300)
    mix, basis = low_rank(matrix, most)
    errors = np.linalg.norm(mix @ basis - matrix, axis=1) / np.linalg.norm(matrix, axis=1)
    assert errors.max() < 3e-15
    assert low_rank(matrix, len(basis) - 1) is None


def test_a_weak_direction_keeps_its_digits_beside_one_that_holds_nearly_all_of_y():
    rng, mu = np.random.default_rng(0), np.append(np.linspace(1, 2, 99), [1e12, 2e12, 3e12])
    z, U = np.sqrt(mu)[:, None] * rng.standard_normal((102, 2)), rng.standard_normal((5, 102))
    z[7] = 0
    bank, added = FilterBank(filters(mu), z, 10**6), np.zeros((2, 5))
    assert bank._mix is not None
    expected = np.einsum("ljd,do,rd->jlor", filters(mu), z, U)
    errors = np.abs(bank(U, added) - expected) / np.abs(expected).max(axis=(2, 3), keepdims=True)
    assert errors.max() < 1e-13


@pytest.mark.parametrize("grouped", [False, True])
@pytest.mark.parametrize("kind", ["plain", "weights and outputs", "scales", "leverage", "close"])
def test_a_long_table_gives_what_the_plain_products_give(kind, grouped, monkeypatch):
    n, outputs = 2100, 2 if "outputs" in kind else None
    X, y = problem(n, 50, outputs=outputs)
    weights = np.random.default_rng(0).uniform(0.5, 2, n) if outputs else None
    if kind == "scales":
        X[:, 0], y = 1e8 * X[:, 0], y + 1e3 * X[:, 0]
    elif kind == "leverage":
        X[:, :2] = np.arange(n)[:, None] == [5, 2000]
    elif kind == "close":
        y = X[:, 0] + 1e-3 * y
    options = {"sample_weight": weights, "groups": np.arange(n) // 3 if grouped else None}
    found = []
    monkeypatch.setattr(lowrank, "low_rank", lambda *a: found.append(low_rank(*a)) or found[-1])
    fast = estimate_path(X, y, GRID[25:85], **options)
    assert [factors is not None for factors in found] == [True, True]
    monkeypatch.setattr(lowrank, "_FEWEST_ROWS", np.inf)
    assert_allclose(columns(fast), columns(estimate_path(X, y, GRID[25:85], **options)), rtol=1e-9)


@pytest.mark.slow
def test_a_long_table_against_refits():
    (X, y), grid = problem(1500, 40), np.geomspace(1e-3, 50, 100)
    expected = fold_summary(X, y, grid[60], group_folds(np.arange(1500)), same_alpha=True)
    assert_allclose(columns(estimate_path(X, y, grid))[60], expected, rtol=1e-9)
