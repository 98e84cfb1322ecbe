import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import null_space

from sdcore import estimate_path, holdout_path
from sdcore.fitting.decomposition import decompose, in_blocks
from sdcore.fitting.streaming import decompose_blocks
from sdcore.validation.estimates import METHODS, LeaveOneOut, one_shot
from tests.core.reference import (
    columns,
    exact_summary,
    loo_residuals,
    problem,
    refit,
    slow,
    summary,
)

LAMBDAS = [1e-3, 0.3, 20.0]


def awkward(kind, outputs=None):
    shapes = {"tall": (24, 5), "wide": (12, 30), "p=n-1": (12, 11), "p=n": (12, 12)}
    X, y = problem(*shapes.get(kind.split()[0]), outputs=outputs)
    if "copies" in kind:
        X = np.column_stack([X, X[:, 0], np.full(len(X), 0.1), np.zeros(len(X)), X[:, 1] - X[:, 2]])
    if "twins" in kind:
        X[3] = X[4]
    return X, y


KINDS = ["tall", "wide", "p=n-1", "p=n", "tall copies", "wide copies", "wide twins"]


@pytest.mark.parametrize("outputs", [slow(None), 3])
@pytest.mark.parametrize("intercept", [True, slow(False)])
@pytest.mark.parametrize("kind", KINDS)
class TestAgainstRefits:
    def test_loo(self, kind, intercept, outputs):
        X, y = awkward(kind, outputs)
        expected = [summary(*loo_residuals(X, y, lam, intercept)) for lam in LAMBDAS]
        path = estimate_path(X, y, LAMBDAS, fit_intercept=intercept)
        assert_allclose(columns(path), expected, rtol=1e-8)

    def test_holdout(self, kind, intercept, outputs):
        X, y = awkward(kind, outputs)
        X_test, y_test = problem(9, X.shape[1], seed=1, outputs=outputs)
        expected = [
            summary(*(y_test - refit(X, y, X_test, lam, len(X), intercept))) for lam in LAMBDAS
        ]
        path = holdout_path(X, y, X_test, y_test, LAMBDAS, fit_intercept=intercept)
        assert_allclose(columns(path), expected, rtol=1e-8)

    def test_both_gcvs_from_the_hat_matrix(self, kind, intercept, outputs):
        X, y = awkward(kind, outputs)
        n = len(X)
        printed, corrected = [], []
        for lam in LAMBDAS:
            # I − H without a subtraction: it acts only on what the intercept leaves.
            basis = null_space(np.ones((1, n))) if intercept else np.eye(n)
            K = basis.T @ X @ X.T @ basis
            G = n * lam * basis @ np.linalg.solve(K + n * lam * np.eye(len(K)), basis.T)
            G2 = 2 * G - G @ G  # I − H²
            teacher, pure = n * G @ y / np.trace(G), n * G2 @ y / np.trace(G2)
            printed.append(summary(teacher, pure))
            corrected.append(
                summary(teacher, teacher - (teacher - pure) * np.trace(G2) / np.trace(G))
            )
        for method, expected in (("gcv-paper", printed), ("gcv", corrected)):
            path = estimate_path(X, y, LAMBDAS, method=method, fit_intercept=intercept)
            assert_allclose(columns(path), expected, rtol=1e-8)


def hard(kind):
    X, y = problem(8, 12) if "wide" in kind else problem(14, 5)
    if "scales" in kind:
        X *= np.resize([1.0, 1e12, 1.0, 1e6, 1.0], X.shape[1])
    if "offset" in kind:
        X, y = np.round(X, 3) + 2.0**30, y + 1e6
    if "leverage" in kind:
        X[:, 0] = np.arange(len(X)) == 2
    if "twins" in kind:
        X[:, 3] = X[:, 4] + 1e-9 * X[:, 3]
    if "collinear" in kind:
        X[:, 0] = X[:, 1] + 1e-5 * X[:, 0]
    if "perfect" in kind:
        y = X @ np.arange(5.0)
    return (X[:3], y[:3]) if "three" in kind else (X, y)


HARD = ["plain", "wide", "scales", "wide scales", "offset", "wide offset", "leverage", "collinear"]


@pytest.mark.slow
@pytest.mark.parametrize("kind", [*HARD, "leverage twins", "perfect", "three rows"])
def test_hard_inputs_against_high_precision(kind):
    X, y = hard(kind)
    lambdas = [1e-6 if kind in ("perfect", "leverage twins") else 1e-10, 1e-2, 1e10]
    found = columns(estimate_path(X, y, lambdas))
    expected = np.array([exact_summary(X, y, lam) for lam in lambdas])
    assert_allclose(found[:, :3], expected[:, :3], rtol=1e-7)
    assert (np.abs(found - expected)[:, 3] < 1e-7 * expected[:, 0]).all()


@pytest.mark.parametrize("kind", HARD)
def test_hard_inputs_predict_new_rows(kind):
    X, y = hard(kind)
    test = X[-2:], y[-2:]
    expected = [exact_summary(X[:-2], y[:-2], lam, test) for lam in (1e-8, 1.0)]
    found = columns(holdout_path(X[:-2], y[:-2], *test, [1e-8, 1.0]))
    # An offset of 2³⁰ leaves the column means only seven digits after the point.
    assert_allclose(found, expected, rtol=1e-4 if "offset" in kind else 1e-7)


@pytest.mark.parametrize("seed", range(4))
def test_one_hot_columns_with_rare_levels_add_no_false_direction(seed):
    rng = np.random.default_rng(seed)
    codes = np.minimum(rng.geometric(0.7, (1500, 30)) - 1, 9)
    X = np.hstack([column[:, None] == np.unique(column) for column in codes.T]).astype(float)
    rank = np.linalg.matrix_rank(X) - 1
    X, y = (X - X.mean(axis=0)) / X.std(axis=0), rng.standard_normal((1500, 1))
    for fit in (decompose(X, y), decompose_blocks(lambda: in_blocks(X, y, 50))):
        assert len(fit.mu) == rank
        risks = LeaveOneOut(fit).path([1e-12, 1e-9]).teacher_risk
        assert risks[0] == pytest.approx(risks[1], rel=1e-6)


@pytest.mark.slow
def test_many_columns_of_graded_scale():
    X, y = problem(60, 40)
    X *= np.random.default_rng(1).permutation(np.geomspace(1e-6, 1e6, 40))
    test = X[50:], y[50:]
    expected = [exact_summary(X[:50], y[:50], lam, test) for lam in (1e-12, 1.0)]
    assert_allclose(columns(holdout_path(X[:50], y[:50], *test, [1e-12, 1])), expected, rtol=1e-7)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(12))
def test_invariances_and_the_sign_rule(seed, method):
    rng = np.random.default_rng(seed)
    X, y = problem(rng.integers(5, 40), rng.integers(2, 40), seed)
    lambdas = np.geomspace(1e-4, 1e4, 9)
    path = estimate_path(X, y, lambdas, method=method)
    order, scale = rng.permutation(len(X)), rng.choice([-1, 1]) * 10 ** rng.uniform(-3, 3)
    moved = estimate_path(X[order], scale * (y[order] + 100), lambdas, method=method)
    assert_allclose(moved.xi, path.xi, rtol=1e-7)
    assert_allclose(moved.distilled_risk, scale**2 * path.distilled_risk, rtol=1e-7)
    assert (path.distilled_risk <= np.minimum(path.teacher_risk, path.pure_risk)).all()
    up, down = (estimate_path(X, y, lambdas * f, method=method) for f in (1.0001, 0.9999))
    assert (np.sign(path.xi) == np.sign(down.teacher_risk - up.teacher_risk)).all()


@pytest.mark.parametrize("dtype", [np.float32, np.int8, np.uint8, bool])
def test_narrow_types_are_computed_in_float64(dtype):
    X, y = (np.abs(a * 10).astype(dtype) for a in problem(30, 4))
    X[::3] = y[::2] = 0
    expected = estimate_path(X.astype(float), y.astype(float), LAMBDAS)
    assert_allclose(columns(estimate_path(X, y, LAMBDAS)), columns(expected), rtol=1e-14)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("p", [3, 20])
def test_with_nothing_to_learn_xi_is_zero(method, p):
    X, y = problem(10, p)
    assert_allclose(columns(estimate_path(X, np.full(10, 0.1), LAMBDAS, method=method)), 0, atol=0)
    path = estimate_path(np.full((10, p), 0.1), y, LAMBDAS, method=method)
    assert_allclose(path.teacher_risk, y.var() * (10 / 9) ** 2)
    assert not path.xi.any()


@pytest.mark.parametrize("method", METHODS)
def test_rows_in_blocks_give_the_in_memory_answer(method):
    X, y = problem(700, 6, outputs=2)
    X = np.column_stack([X + 1e5, X[:, 0] + 1e5, np.full(700, 0.7), np.arange(700) == 650])
    streamed, held = decompose_blocks(lambda: in_blocks(X, y, 97)), decompose(X, y)
    paths = [columns(one_shot(fit, method).path(LAMBDAS)) for fit in (streamed, held)]
    assert_allclose(*paths, rtol=1e-9)
    for found, expected in zip(streamed.student(0.1, -2), held.student(0.1, -2), strict=True):
        assert_allclose(found, expected, rtol=1e-8, atol=1e-12)


def test_the_student_equals_a_refit_on_mixed_labels():
    X, y = problem(20, 30)
    coefficients, intercept = decompose(X, y).student(0.5, -1.7)
    expected = refit(X, y, X + 1, 0.5, 20, True, weights=[-1.7])[1]
    assert_allclose(((X + 1) @ coefficients + intercept)[:, 0], expected, rtol=1e-10)


@pytest.mark.parametrize("scale", [1e-4, 1, 1e4])
def test_the_default_range_reaches_both_flat_ends(scale):
    X, y = problem(50, 8)
    fit = decompose(X * scale, y)
    path = LeaveOneOut(fit).path(fit.lambda_grid())
    assert 0 < path.teacher_risk.argmin() < len(path.lambdas) - 1
    assert (np.abs(path.slope / path.teacher_risk)[[0, -1]] < 2e-3).all()


X, Y = problem(6, 2)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("X", np.where(np.eye(6, 2), np.nan, X)),
        ("X", np.where(np.eye(6, 2), [[np.inf, -np.inf]], X)),
        ("X", X * 1e200),
        ("X", X[:, 0]),
        ("X", X.astype(complex)),
        ("X", [["a", "b"]] * 6),
        ("X", np.ma.masked_less(X, 0)),
        ("fit_intercept", "no"),
        ("y", Y[:5]),
        ("y", Y * np.inf),
        ("X_test", X[:, :1]),
        ("X_test", X * np.nan),
        ("y_test", np.ones((6, 2))),
        ("lambdas", [1, -1]),
    ],
)
def test_a_bad_argument_is_named(name, value):
    good = {"X": X, "y": Y, "X_test": X, "y_test": Y, "lambdas": [1]}
    with pytest.raises(ValueError, match=rf"\b{name}\b"):
        holdout_path(**good | {name: value})


def test_too_few_rows_and_unknown_methods():
    with pytest.raises(ValueError, match="X needs at least 3 rows"):
        estimate_path(X[:2], Y[:2], [1])
    with pytest.raises(ValueError, match="method"):
        estimate_path(X, Y, [1], method="cv")
