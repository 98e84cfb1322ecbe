import pickle
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.sparse import coo_matrix, csc_array, csr_array, eye_array, random_array
from scipy.spatial.distance import pdist
from sklearn.base import clone
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.kernel_ridge import KernelRidge
from sklearn.linear_model import RidgeClassifierCV, RidgeCV
from sklearn.model_selection import KFold
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder

from sdcore.smoothers import KERNELS, Kernel, KernelKind
from sdlab import (
    SelfDistilledKernelRidge,
    SelfDistilledRidge,
    SelfDistilledRidgeClassifierCV,
    SelfDistilledRidgeCV,
)
from sdlab.estimators import sparse, sparse_kernels
from tests.core.reference import columns, exact_summary, fold_summary, group_folds, refit, slow

pytestmark = pytest.mark.filterwarnings("ignore:The best λ")

N, LAMBDAS = 24, [1e-3, 1]
WEIGHTS, GROUPS = np.random.default_rng(0).lognormal(size=N), np.arange(N) // 3


@pytest.fixture(autouse=True)
def kept_sparse(monkeypatch):
    monkeypatch.setattr(sparse, "_SMALL", 0)
    monkeypatch.setattr(sparse, "_FILLED", 2)
    monkeypatch.setattr(sparse, "_BLOCK_CELLS", 100)


def table(kind, n=N, seed=0):
    rng, p = np.random.default_rng(seed), 2 * n if "wide" in kind else 6
    X = rng.standard_normal((n, p)) * (rng.random((n, p)) < 0.3)
    y = X[:, :3].sum(axis=1) + rng.standard_normal(n) + 2
    if "awkward" in kind:
        levels = np.minimum(np.arange(n), 3 + np.arange(n) % 2)[:, None] == np.arange(5)
        X = np.column_stack([np.zeros(n), np.full(n, 0.1), levels, X, X[:, 0], rng.normal(9, 1, n)])
        X[7] = X[5]
    if "scales" in kind:
        X[:, 1], X[:, 2] = 1e9 * rng.standard_normal(n), 1e5 * (np.arange(n) % 3)
    if "offset" in kind:
        X[:, 3] = 2.0**30 + rng.integers(0, 9, n)
    if "collinear" in kind:
        X[:, 4] = X[:, 0] + 1e-5 * X[:, 4]
    return X, y


@pytest.mark.parametrize("weights", [slow(None, id="even"), pytest.param(WEIGHTS, id="weighted")])
@pytest.mark.parametrize("intercept", [True, slow(False)])
@pytest.mark.parametrize("scheme", ["rows", "groups", "folds"])
@pytest.mark.parametrize("kind", ["tall awkward", "wide", "wide awkward"])
def test_every_scheme_equals_refits(kind, scheme, intercept, weights):
    X, y = table(kind)
    y, cv = np.column_stack([y, y[::-1]]), 3 if scheme == "folds" else None
    groups = GROUPS if scheme == "groups" else None
    model = SelfDistilledRidgeCV(LAMBDAS, intercept, cv).fit(csr_array(X), y, weights, groups)
    if scheme == "rows":  # refits of these are in tests/core
        expected = columns(clone(model).fit(X, y, weights).path_)
    else:
        folds = list(KFold(3).split(X)) if cv else group_folds(GROUPS)
        settings = {"intercept": intercept, "same_alpha": not cv}
        expected = [fold_summary(X, y, lam, folds, weights, **settings) for lam in LAMBDAS]
    assert_allclose(columns(model.path_), expected, rtol=1e-9)
    same = SelfDistilledRidge(model.lam_, model.xi_, fit_intercept=intercept).fit(X, y, weights)
    assert_allclose(model.predict(csr_array(X + 1)), same.predict(X + 1), rtol=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize(
    "kind", ["scales", "offset", "collinear", "awkward scales", "wide scales", "wide offset"]
)
def test_hard_columns_against_high_precision(kind):
    X, y = table(kind, 8 if "wide" in kind else 18)
    for lam in (1e-9, 1):
        model = SelfDistilledRidge(lam, 0).fit(csr_array(X), y)
        assert_allclose(columns(model.path_)[0, :3], exact_summary(X, y, lam)[:3], rtol=1e-6)
        model.fit(csr_array(X[2:]), y[2:])
        risk = exact_summary(X[2:], y[2:], lam, (X[:2], y[:2]))[0]
        assert np.mean((y[:2] - model.predict(X[:2])) ** 2) == pytest.approx(risk, rel=1e-5)


@pytest.mark.parametrize("form", [csr_array, csc_array, coo_matrix])
@pytest.mark.parametrize("kind", ["tall", "wide"])
def test_the_student_equals_two_real_fits_and_x_is_untouched(kind, form):
    X, y = table(kind)
    rows = form(X)
    model = SelfDistilledRidge(0.1, -1.5).fit(rows, y)
    assert_allclose(model.predict(rows), refit(X, y, X, 0.1, N, True, [-1.5])[1], rtol=1e-9)
    assert (rows.toarray() == X).all()


@pytest.mark.parametrize("p", [3, 50])
def test_with_nothing_in_x_it_predicts_the_mean(p):
    for X in (np.zeros((N, p)), np.full((N, p), 0.1)):
        model = SelfDistilledRidgeCV().fit(csr_array(X), WEIGHTS)
        assert not model.coef_.any()
        assert model.intercept_ == pytest.approx(WEIGHTS.mean())


@pytest.mark.parametrize(
    "model",
    [
        SelfDistilledKernelRidge(),
        SelfDistilledKernelRidge(bandwidth=2.0),
        SelfDistilledKernelRidge(kernel="polynomial"),
        SelfDistilledRidge(omega=np.diag(np.arange(1.0, 7))),
    ],
    ids=["median", "bandwidth", "polynomial", "omega"],
)
def test_kernels_and_penalties_take_either_form(model):
    X, y = table("tall" if "polynomial" in repr(model) else "tall offset")
    weights = WEIGHTS * (GROUPS > 0)
    expected = clone(model).fit(X, y, weights).predict(X)
    for fitted in (X, csr_array(X)):
        reloaded = pickle.loads(pickle.dumps(model.fit(fitted, y, weights)))
        for rows in (X, csr_array(X)):
            assert_allclose(reloaded.predict(rows), expected, rtol=1e-7)


@pytest.mark.parametrize("bandwidth", [None, 2.0])
@pytest.mark.parametrize("form", [np.asarray, csr_array])
def test_a_new_kernel_is_one_function_and_one_line(form, bandwidth, monkeypatch):
    def laplacian(A, B, bandwidth):
        return np.exp(-np.abs(A[:, None] - B).sum(axis=2) / bandwidth)

    monkeypatch.setitem(KERNELS, "laplacian", KernelKind(laplacian, "bandwidth", "Laplacian"))
    monkeypatch.setattr(sparse_kernels, "_BLOCK_CELLS", 30)
    (X, y), new = table("tall"), table("tall", 7, seed=1)[0]
    model = SelfDistilledKernelRidge(0.1, 0, kernel="laplacian", bandwidth=bandwidth)
    gamma = 1 / (bandwidth or np.median(pdist(X)))
    expected = KernelRidge(0.1 * N, kernel="laplacian", gamma=gamma).fit(X, y).predict(new)
    assert_allclose(model.fit(form(X), y).predict(form(new)), expected, rtol=1e-9)
    assert Kernel.of("laplacian", X, bandwidth, 3).parameter == pytest.approx(1 / gamma)


def test_pipelines_with_an_encoder_or_a_vectoriser_agree_with_scikit_learn():
    rng, grid = np.random.default_rng(0), np.geomspace(1e-4, 1, 9)
    codes = pd.DataFrame(rng.integers(0, 8, (90, 3))).astype(str)
    y = (codes[0] < "3") + rng.normal(0, 0.5, 90)
    texts = [" ".join(f"w{w}" for w in rng.integers(0, 200, 9) + 50 * (v > 0.4)) for v in y]
    for step, ours, theirs, X, labels in (
        (OneHotEncoder(), SelfDistilledRidgeCV, RidgeCV, codes, y),
        (TfidfVectorizer(), SelfDistilledRidgeClassifierCV, RidgeClassifierCV, texts, y > 0.4),
    ):
        model = make_pipeline(step, ours(grid, text_correction=False)).fit(X, labels)
        rival = make_pipeline(step, theirs(90 * grid)).fit(X, labels)
        assert model[-1].alpha_ == pytest.approx(rival[-1].alpha_)
        assert_allclose(model.predict(X), rival.predict(X), rtol=1e-7)


@pytest.mark.slow
@pytest.mark.parametrize("groups", [False, True])
@pytest.mark.parametrize("shape", [(20_000, 200), (100, 40_000)])
def test_no_dense_copy_is_made(shape, groups, monkeypatch):
    monkeypatch.undo()
    X = random_array(shape, density=0.01, format="csr", random_state=0)
    tracemalloc.start()
    try:
        labels = np.arange(shape[0]) // 4 if groups else None
        SelfDistilledRidgeCV().fit(X, np.sin(np.arange(shape[0])), groups=labels)
        assert tracemalloc.get_traced_memory()[1] < 8 * shape[0] * shape[1]
    finally:
        tracemalloc.stop()


def test_past_the_limit_it_refuses_at_once_but_empty_columns_do_not_count():
    side = sparse.LARGEST_SIDE + 1
    X, y = eye_array(side, format="csr"), np.arange(side) % 7.0
    with pytest.raises(ValueError, match="at most 12,000"):
        SelfDistilledRidgeCV().fit(X, y)
    with pytest.raises(ValueError, match="precomputed kernel needs X dense"):
        SelfDistilledKernelRidge(kernel="precomputed").fit(X, y)
    model = SelfDistilledRidge(xi=0).fit(X.multiply(np.arange(side) < 5), y)
    assert np.flatnonzero(model.coef_).tolist() == [0, 1, 2, 3, 4]
