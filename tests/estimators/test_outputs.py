"""Many outputs give the numbers that each output gives alone."""

import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.sparse import csr_array
from sklearn.linear_model import RidgeCV
from sklearn.model_selection import RepeatedKFold, TimeSeriesSplit

from sdcore.fitting.decomposition import decompose
from sdcore.validation import factored, many_outputs, per_output
from sdcore.validation.estimates import LeaveOneOut
from sdcore.validation.evidence import weigh_evidence
from sdcore.validation.groups import LeaveGroupsOut
from sdlab import SelfDistilledRidgeCV
from sdlab.estimators import sparse
from tests.core.reference import columns, problem

pytestmark = pytest.mark.filterwarnings("ignore:The best λ")

GRID = np.geomspace(1e-8, 1e6, 43)
TALL = ["tall", "exact", "scales", "indicator", "indicator scales"]
WIDE = ["wide", "wide twins", "wide scales", "wide indicator scales"]


def awkward(kind):
    X, y = problem(30, 40 if "wide" in kind else 6, outputs=70)
    if "twins" in kind:
        X[7] = X[5]
    if "indicator" in kind:
        X[:, 1] = np.arange(30) == 3
    if "scales" in kind:
        X[:, 1] *= 1e6
    if "exact" in kind:
        y = X @ y[:6] + 1e-5 * y
    return X, y * np.geomspace(1e-6, 1e3, 70)


@pytest.mark.parametrize("lambdas", [GRID, GRID[20:22]], ids=["many λ", "two λ"])
@pytest.mark.parametrize("kind", [*TALL, *WIDE, "groups"])
def test_the_fast_ways_equal_the_plain_way(kind, lambdas, monkeypatch):
    monkeypatch.setattr(many_outputs, "_SMALL_CELLS", 500)
    monkeypatch.setattr(factored, "_ROWS_READ", 4)
    fit = decompose(*awkward(kind), weights=1.0 + np.arange(30) % 3)
    plain = LeaveGroupsOut(fit, np.arange(30) // 2) if kind == "groups" else LeaveOneOut(fit)
    fast = factored.for_many_outputs(plain)
    assert_allclose(columns(fast.path(lambdas)), columns(plain.path(lambdas)), rtol=1e-8)
    found, expected = (weigh_evidence(source, lambdas) for source in (fast, plain))
    assert_allclose(found.fair_risk, expected.fair_risk, rtol=1e-8)
    assert_allclose(found.gain_error, expected.gain_error, rtol=1e-7)

    e = np.concatenate(list(plain.residuals(lambdas, 1, plain.centre)), axis=-1)
    risk, _, discrepancy = fast.output_moments(lambdas)
    assert_allclose([risk, discrepancy], (e**2).mean(axis=-1).swapaxes(0, 1), rtol=1e-7)
    places, outputs = np.arange(70) % len(lambdas), np.arange(70)[::-1]
    paired = fast.paired_residuals(lambdas[places], outputs)[0]
    assert_allclose((paired[0] ** 2).mean(axis=-1), risk[places, outputs], rtol=1e-7)


def mixed_outputs(n, p, outputs):
    """From pure noise to a strong signal on a few strong directions, where distilling wins."""
    rng = np.random.default_rng(0)
    X = rng.standard_normal((n, p)) * np.where(np.arange(p) < 3, 6, 1)
    signal = X[:, :3] @ rng.standard_normal((3, outputs)) * np.linspace(0, 0.5, outputs)
    return X, (signal + rng.standard_normal((n, outputs))) * 10.0 ** rng.integers(-4, 4, outputs)


SCHEMES = {
    "rows": {},
    "sparse": {},
    "text": {},
    "weights": {"sample_weight": np.arange(120) % 7},
    "groups": {"groups": np.arange(120) % 100},
    "repeats": {"cv": RepeatedKFold(n_splits=3, n_repeats=2, random_state=0)},
    "time": {"cv": TimeSeriesSplit(4)},
}


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_penalty_for_each_output_equals_a_fit_to_each_alone(scheme, monkeypatch):
    monkeypatch.setattr(per_output, "_BLOCK_OUTPUTS", 7)
    monkeypatch.setattr(per_output, "_PAIR_CELLS", 1000)
    monkeypatch.setattr(factored, "_saves_time", lambda outputs, *_: outputs > 1)
    monkeypatch.setattr(sparse, "_SMALL", 0)
    monkeypatch.setattr(sparse, "_FILLED", 2)
    (X, y), arguments = mixed_outputs(120, 50, 12), dict(SCHEMES[scheme])
    if scheme == "text":
        X = np.hstack([X, 3 * np.eye(120)[:, ::4]])
    options = {"cv": arguments.pop("cv", None), "text_correction": scheme == "text"}
    options |= {"lambdas": np.geomspace(0.01, 100, 9), "store_predictions": True}
    rows = csr_array(X) if scheme == "sparse" else X
    model = SelfDistilledRidgeCV(**options, lam_per_target=True).fit(rows, y, **arguments)
    alone = [SelfDistilledRidgeCV(**options).fit(X, column, **arguments) for column in y.T]
    assert 0 < np.count_nonzero(model.xi_) < 12
    for name in ("lam_", "xi_", "alpha_", "best_score_", "coef_", "intercept_"):
        assert_allclose(getattr(model, name), [getattr(one, name) for one in alone], rtol=1e-7)
    assert_allclose(model.path_.xi, [one.path_.xi for one in alone], rtol=1e-7)
    assert_allclose(model.cv_predictions_.T, [one.cv_predictions_ for one in alone], rtol=1e-7)


@pytest.mark.parametrize("p", [20, 90])
def test_each_choice_is_that_of_the_whole_rule_with_no_shortcut(p):
    (X, y), grid = mixed_outputs(60, p, 60), np.geomspace(1e-3, 1e3, 19)
    model = SelfDistilledRidgeCV(grid, lam_per_target=True).fit(X, y)
    whole = [weigh_evidence(LeaveOneOut(decompose(X, column)), grid).recommend() for column in y.T]
    assert model.xi_.any()
    assert_allclose([model.lam_, model.xi_], np.transpose([[s.lam, s.xi] for s in whole]))


def test_where_nothing_is_gained_it_is_ridge_cv_with_an_alpha_for_each():
    (X, y), grid = problem(50, 8, outputs=60), np.geomspace(1e-3, 10, 9)
    y[:, 0] = 5.0
    with pytest.warns(UserWarning, match=r"edge of the grid for \d+ of 60 outputs"):
        model = SelfDistilledRidgeCV(grid, lam_per_target=True).fit(X, y)
    rival = RidgeCV(50 * grid, alpha_per_target=True).fit(X, y)
    assert not model.xi_.any()
    assert_allclose(model.predict(X), rival.predict(X))
    assert_allclose(model.best_score_, rival.best_score_, atol=1e-12)


def test_one_output_and_no_directions():
    X, y = problem(20, 3, outputs=60)
    model = SelfDistilledRidgeCV(lam_per_target=True)
    assert isinstance(model.fit(X, y[:, 0]).lam_, float)
    assert model.fit(X, y[:, :1]).lam_.shape == (1,)
    assert_allclose(model.fit(0 * X, y).predict(X[:1])[0], y.mean(axis=0))


@pytest.mark.parametrize("per_target", [False, True])
def test_memory_is_at_most_twice_ridge_cv_s(per_target):
    def peak(model):
        tracemalloc.start()
        try:
            model.fit(X, y)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    (X, y), grid = problem(100, 150, outputs=1000), np.geomspace(1e-3, 1e3, 40)
    assert peak(SelfDistilledRidgeCV(grid, lam_per_target=per_target)) < 2 * peak(RidgeCV())
