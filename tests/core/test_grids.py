import numpy as np
import pytest

from sdcore.fitting.decomposition import decompose
from sdcore.validation.estimates import LeaveOneOut, holdout
from tests.core.reference import problem


def times_and_a_useful_column(kind):
    rng = np.random.default_rng(0)
    n, count = (25, 20) if kind == "wide" else (200, 2)
    times, useful = 1.6e9 + 3e7 * rng.random((2 * n, count)), rng.standard_normal((2 * n, 1))
    X = np.hstack([times, times[:, :1] + useful if kind == "duration" else useful])
    if kind == "wide":
        X = np.hstack([X, useful + 0.1 * rng.standard_normal((2 * n, 9))])
    y = useful[:, 0] + rng.normal(0, 0.01 if kind == "wide" else 0.17, 2 * n)
    return (X[:n], y[:n]), (X[n:], y[n:])


@pytest.mark.parametrize("kind", ["own column", "duration", "wide"])
def test_the_grid_reaches_a_useful_direction_beside_unix_times(kind):
    train, test = times_and_a_useful_column(kind)
    fit = decompose(*train)
    path = LeaveOneOut(fit).path(fit.lambda_grid())
    best = path.lambdas[path.teacher_risk.argmin()]
    assert holdout(fit, *test).path(best).teacher_risk < 0.1 * test[1].var()


def test_collinear_columns_with_no_signal_seldom_add_decades():
    wider = 0
    for seed in range(40):
        X, y = problem(100, 6, seed)
        twin = X[:, 0] + 1e-7 * np.random.default_rng([seed, 1]).standard_normal(100)
        wider += decompose(np.column_stack([X, twin]), y).lambda_range()[0] < 1e-9
    assert wider <= 4


def test_with_little_noise_the_grid_reaches_the_best_penalty():
    X, y = problem(40, 20)
    fit = decompose(X, X.sum(axis=1) + 1e-3 * y)
    grid = fit.lambda_grid()
    risk = LeaveOneOut(fit).path([*grid, 1e-14]).teacher_risk
    assert grid[0] < 1e-4 * fit.mu.min()
    assert risk[:-1].min() < 1.01 * risk[-1]


@pytest.mark.parametrize(
    ("rows", "outputs", "per_decade"), [(20_000, 20, 10), (20_001, 1, 5), (50, 21, 3)]
)
def test_larger_tables_get_fewer_penalties(rows, outputs, per_decade):
    grid = decompose(*problem(rows, 2, outputs=outputs)).lambda_grid((1, 100))
    assert np.log10(grid) == pytest.approx(np.arange(2 * per_decade + 1) / per_decade)
