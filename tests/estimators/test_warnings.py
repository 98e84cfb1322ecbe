"""Each warning speaks where a result is wrong, and is silent where it is right."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.sparse import csr_array

from sdcore import estimate_path, holdout_path
from sdlab import SelfDistilledKernelRidge, SelfDistilledRidge, SelfDistilledRidgeCV
from sdlab.estimators import sparse
from tests.core.reference import columns, exact_summary, problem

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

FITS = {
    "path": lambda X, y, **options: estimate_path(X, y, 1.0, **options),
    "fixed": lambda X, y, **options: SelfDistilledRidge(**options).fit(X, y),
    "validated": lambda X, y, **options: SelfDistilledRidgeCV(**options).fit(X, y),
}
every_fit = pytest.mark.parametrize("fit", FITS.values(), ids=FITS)


def frame(X):
    return pd.DataFrame(X).add_prefix("x")


def nanoseconds(n, p):
    X, y = problem(n, p)
    X[:, 2] = 1.7e18 + 1e16 * X[:, 2]
    return X, y


def missing_value_code(value=999999999):
    X, y = problem(20, 3)
    X[4, 2] = value
    return X, y


@every_fit
@pytest.mark.parametrize("table", [nanoseconds(10, 16), missing_value_code()], ids=["ns", "cell"])
def test_a_column_that_defeats_rounding_is_named(table, fit):
    X, y = table
    with pytest.warns(UserWarning, match="Column 'x2' .*[Ss]cale the column") as caught:
        fit(frame(X), y)
    assert [warning.filename for warning in caught] == [__file__]
    with pytest.warns(UserWarning, match="Column 2 "):
        fit(X, y)


def code_among_zeros():
    X, y = missing_value_code()
    X[8:, 2] = 0.0
    return X, y


@pytest.mark.parametrize(
    "table",
    [nanoseconds(10, 16), missing_value_code(), code_among_zeros()],
    ids=["ns", "cell", "zeros"],
)
def test_a_sparse_column_is_named_too(table, monkeypatch):
    monkeypatch.setattr(sparse, "_FILLED", 2)
    monkeypatch.setattr(sparse, "_SMALL", 0)
    with pytest.warns(UserWarning, match="Column 2 "):
        SelfDistilledRidge().fit(csr_array(table[0]), table[1])


@pytest.mark.parametrize("table", [nanoseconds(12, 4), missing_value_code(1e5)], ids=["ns", "cell"])
def test_where_it_is_silent_the_result_is_right(table):
    assert_allclose(columns(estimate_path(*table, 1.0))[0], exact_summary(*table, 1.0), rtol=1e-4)


def test_a_cell_that_costs_the_second_digit_is_named():
    with pytest.warns(UserWarning, match="has one value, 10000000,"):
        estimate_path(*missing_value_code(1e7), 1.0)


def test_a_large_indicator_of_one_row_and_columns_of_mere_rounding_get_no_warning():
    X, y = problem(20, 30)
    X[:, 0], X[:, 1] = 1e6 * (np.arange(20) == 3), 1e-16 * X[:, 1]
    assert np.isfinite([estimate_path(X[:, :p], y, 1.0).xi for p in (4, 30)]).all()


def test_test_rows_suffer_from_scales_but_not_from_one_cell():
    with pytest.warns(UserWarning, match="Column 2 spans"):
        holdout_path(*nanoseconds(10, 16), *nanoseconds(10, 16), 1.0)
    train, test = missing_value_code(), problem(5, 3, seed=1)
    expected = exact_summary(*train, 1.0, test)
    assert_allclose(columns(holdout_path(*train, *test, 1.0))[0], expected, rtol=1e-6)


@every_fit
@pytest.mark.parametrize("p", [19, 50])
def test_centred_wide_rows_without_an_intercept(p, fit):
    X, y = problem(20, p)
    centred = X - X.mean(axis=0)
    for rows in (centred, centred.astype(np.float32), centred.round(3)):
        with pytest.warns(UserWarning, match="centred.*minus the sum.*fit_intercept=True"):
            fit(rows, y - y.mean(), fit_intercept=False)
    fit(centred, y)
    fit(centred[:, :18], y, fit_intercept=False)
    fit(X - 0.3, y, fit_intercept=False)


def test_rows_centred_by_their_weights_and_centred_kernels_count_too():
    (X, y), weights = problem(20, 50), np.arange(1.0, 21)
    for mean in (X.mean(axis=0), np.average(X, 0, weights)):
        with pytest.warns(UserWarning, match="centred"):
            estimate_path(X - mean, y, 1.0, fit_intercept=False, sample_weight=weights)
    model, centred = SelfDistilledKernelRidge(kernel="precomputed"), X - X.mean(axis=0)
    with pytest.warns(UserWarning, match="centred"):
        model.fit(centred @ centred.T, y)
    model.fit(X @ X.T, y)
    SelfDistilledRidgeCV(fit_intercept=False, cv=2).fit(centred, y)


def test_the_edge_of_the_user_s_grid():
    X, y = problem(60, 20)
    for grid, edge in (([1e-6, 1e-5, 1e-4], "largest"), ([300, 100, 200], "smallest")):
        with pytest.warns(UserWarning, match=f"edge of the grid: it is the {edge}"):
            SelfDistilledRidgeCV(grid).fit(X, y)
    for grid in ([1e-6, 0.3, 1e3], [5.0], [5.0, 5.0], None):
        SelfDistilledRidgeCV(grid).fit(X, y)
    assert SelfDistilledRidgeCV().fit(np.ones((60, 1)), y).xi_ == 0


def test_test_columns_in_another_order_or_under_other_names_are_refused():
    X, y = problem(20, 3, outputs=2)
    good = holdout_path(X, y, X, y, 1.0).xi
    for train, test in ((frame(X), frame(X)), (frame(X), X), (frame(X), pd.DataFrame(X))):
        assert holdout_path(train, y, test, y, 1.0).xi == pytest.approx(good)
    for rows in (frame(X), pd.DataFrame(X)):
        with pytest.raises(ValueError, match="X_test has the columns of X in another order"):
            holdout_path(rows, y, rows.iloc[:, ::-1], y, 1.0)
    with pytest.raises(ValueError, match="y_test has the columns of y in another order"):
        holdout_path(X, frame(y), X, frame(y).iloc[:, ::-1], 1.0)
    with pytest.raises(ValueError, match="X_test has the column 'z' where X has 'x1'"):
        holdout_path(frame(X), y, frame(X).rename(columns={"x1": "z"}), y, 1.0)


def test_the_core_says_what_to_do_with_sparse_rows():
    with pytest.raises(ValueError, match=r"X is sparse; pass X.toarray\(\)"):
        estimate_path(csr_array(np.eye(4)), np.ones(4), 1.0)
