import tracemalloc

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.distance import pdist
from sklearn.datasets import load_digits
from sklearn.kernel_ridge import KernelRidge
from sklearn.linear_model import Ridge, RidgeClassifier, RidgeClassifierCV, RidgeCV
from sklearn.model_selection import GridSearchCV, StratifiedKFold
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator

from sdlab import (
    SelfDistilledKernelRidge,
    SelfDistilledRidge,
    SelfDistilledRidgeClassifier,
    SelfDistilledRidgeClassifierCV,
    SelfDistilledRidgeCV,
)
from sdlab.estimators import sparse
from tests.core.reference import (
    columns,
    fold_summary,
    group_folds,
    loo_residuals,
    problem,
    refit,
    summary,
)

ESTIMATORS = [
    SelfDistilledRidge(),
    SelfDistilledRidgeCV(),
    SelfDistilledRidgeClassifier(),
    SelfDistilledRidgeClassifierCV(),
    SelfDistilledKernelRidge(),
    SelfDistilledKernelRidge(kernel="polynomial"),
    SelfDistilledKernelRidge(kernel="precomputed"),
    SelfDistilledRidge(xi=-0.5),
    SelfDistilledRidgeClassifier(xi=-0.5),
    SelfDistilledKernelRidge(xi=-0.5),
    SelfDistilledKernelRidge(xi=-0.5, fit_intercept=True, kernel="polynomial"),
    SelfDistilledRidge(text_correction=True),
    SelfDistilledRidgeCV(lam_per_target=True, text_correction=True, store_predictions=True),
    SelfDistilledRidgeClassifier(calibrate=True, text_correction=False),
    SelfDistilledRidgeClassifierCV(calibrate=True, text_correction=True, store_predictions=True),
]
EQUIVALENCE = [f"check_sample_weight_equivalence_on_{form}_data" for form in ("dense", "sparse")]


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::sklearn.exceptions.SkipTestWarning")
@pytest.mark.filterwarnings("ignore:K must be positive", "ignore:The (classes|scores of left)")
@pytest.mark.parametrize("small", [0, sparse._SMALL], ids=["kept sparse", "made dense"])
@pytest.mark.parametrize("estimator", ESTIMATORS, ids=repr)
def test_scikit_learn_s_checks(estimator, small, monkeypatch):
    monkeypatch.setattr(sparse, "_SMALL", small)
    monkeypatch.setattr(sparse, "_FILLED", sparse._FILLED if small else 2)
    estimated = estimator.get_params().get("xi") is None
    expected = dict.fromkeys(EQUIVALENCE, "a weighted row is left out whole, and a copy alone")
    results = check_estimator(
        estimator, on_fail=None, expected_failed_checks=expected if estimated else None
    )
    assert len(results) > 40
    assert "check_estimator_sparse_array" in {r["check_name"] for r in results}
    assert [(r["check_name"], r["exception"]) for r in results if r["status"] == "failed"] == []


@pytest.mark.parametrize("outputs", [None, 3])
@pytest.mark.parametrize("intercept", [True, False])
@pytest.mark.parametrize("p", [4, 40])
def test_equals_ridge_at_zero_and_two_real_fits_otherwise(p, intercept, outputs):
    X, y = problem(20, p, outputs=outputs)
    plain = SelfDistilledRidge(0.3, 0, fit_intercept=intercept).fit(X, y)
    ridge = Ridge(6.0, fit_intercept=intercept).fit(X, y)
    assert plain.coef_.shape == ridge.coef_.shape
    assert_allclose(plain.coef_, ridge.coef_, rtol=1e-9)
    assert_allclose(plain.intercept_, ridge.intercept_, rtol=1e-9)

    model = SelfDistilledRidge(0.3, fit_intercept=intercept).fit(X, y)
    assert model.path_.xi == pytest.approx(summary(*loo_residuals(X, y, 0.3, intercept))[2])
    assert_allclose(model.predict(X + 1), refit(X, y, X + 1, 0.3, 20, intercept, [model.xi_])[1])


def test_omega_is_ridge_on_rescaled_columns():
    X, y = problem(30, 3)
    model = SelfDistilledRidge(0.5, 0, omega=np.diag([1, 4, 100])).fit(X, y)
    assert_allclose(model.coef_, Ridge(15).fit(X / [1, 2, 10], y).coef_ / [1, 2, 10])
    with pytest.raises(ValueError, match="omega has 2 rows"):
        SelfDistilledRidge(omega=np.eye(2)).fit(X, y)


def test_without_clear_evidence_the_cv_is_ridge_cv():
    X, y = problem(80, 10)
    grid = np.geomspace(1e-3, 10, 20)
    model, ridge = SelfDistilledRidgeCV(grid).fit(X, y), RidgeCV(80 * grid).fit(X, y)
    assert (model.xi_, 80 * model.lam_) == (0, pytest.approx(ridge.alpha_))
    assert_allclose(model.coef_, ridge.coef_)


@pytest.mark.parametrize("kernel", ["gaussian", "polynomial", "precomputed"])
def test_equals_kernel_ridge_at_zero(kernel):
    X, y = problem(40, 3, outputs=2)
    new, settings = X + 0.5, {"kernel": kernel}
    if kernel == "gaussian":
        settings = {"kernel": "rbf", "gamma": 0.5 / np.median(pdist(X)) ** 2}
    elif kernel == "precomputed":
        X, new = X @ X.T, new @ X.T
    model = SelfDistilledKernelRidge(0.01, 0, kernel=kernel).fit(X, y)
    assert_allclose(
        model.predict(new), KernelRidge(0.4, **settings).fit(X, y).predict(new), rtol=1e-8
    )


def test_the_classifier_equals_ridge_classifier_at_zero_and_repairs_a_large_penalty():
    X, y = load_digits(return_X_y=True)
    train, test = (X[:900], y[:900]), (X[900:], y[900:])
    teacher = SelfDistilledRidgeClassifier(300, 0).fit(*train)
    assert (teacher.predict(X) == RidgeClassifier(300 * 900).fit(*train).predict(X)).all()
    student = SelfDistilledRidgeClassifier(300).fit(*train)
    one_hot = np.eye(10)[test[1]]
    errors = [((m.decision_function(test[0]) - one_hot) ** 2).mean() for m in (teacher, student)]
    assert student.xi_ < 0
    assert errors[1] < 0.8 * errors[0]


def classes(count):
    X, y = problem(90, 12)
    return X, np.array(list("cab"))[np.digitize(y, np.quantile(y, [0.7, 0.9][: count - 1]))]


@pytest.mark.parametrize("class_weight", [None, "balanced", {"a": 5.0}])
@pytest.mark.parametrize("count", [2, 3])
def test_both_classifiers_against_scikit_learn_s_with_weights(count, class_weight):
    (X, y), grid = classes(count), np.geomspace(1e-4, 100, 13)
    weights = np.random.default_rng(0).uniform(0.5, 3, 90)
    model = SelfDistilledRidgeClassifierCV(grid, class_weight=class_weight).fit(X, y, weights)
    fixed = SelfDistilledRidgeClassifier(model.lam_, 0, class_weight=class_weight)
    rival = RidgeClassifierCV(grid * model.alpha_ / model.lam_, class_weight=class_weight)
    rival.fit(X, y, weights)
    assert (model.xi_, model.alpha_) == (0, pytest.approx(rival.alpha_))
    for ours in (model, fixed.fit(X, y, weights)):
        scores = ours.decision_function(X)
        assert_allclose(scores if count == 2 else 2 * scores - 1, rival.decision_function(X))
        assert (ours.predict(X) == rival.predict(X)).all()
        assert ours.coef_.shape == (count, 12)


@pytest.mark.filterwarnings("ignore:The best λ")
def test_the_classifier_stratifies_its_folds_and_leaves_out_groups():
    X, y = classes(3)
    one_hot, groups = 1.0 * (y[:, None] == np.unique(y)), np.arange(90) % 7
    folded = SelfDistilledRidgeClassifierCV([0.1], cv=3).fit(X, y)
    expected = fold_summary(X, one_hot, 0.1, list(StratifiedKFold(3).split(X, y)))
    assert_allclose(columns(folded.path_)[0], expected, rtol=1e-9)
    grouped = SelfDistilledRidgeClassifierCV([0.1]).fit(X, y, groups=groups)
    expected = fold_summary(X, one_hot, 0.1, group_folds(groups), same_alpha=True)
    assert_allclose(columns(grouped.path_)[0], expected, rtol=1e-9)


@pytest.mark.parametrize("bad", ["even", {"a": -1}])
def test_a_bad_class_weight_is_named(bad):
    with pytest.raises(ValueError, match="class_weight"):
        SelfDistilledRidgeClassifierCV(class_weight=bad).fit(*classes(2))


@pytest.mark.parametrize("weights", [None, 3.0, np.arange(30) % 4], ids=["none", "one", "each"])
def test_alpha_gives_scikit_learn_the_same_model(weights):
    X, y = problem(30, 4)
    model = SelfDistilledRidge(0.2, 0).fit(X, y, weights)
    assert_allclose(model.coef_, Ridge(model.alpha_).fit(X, y, weights).coef_)
    kernel = SelfDistilledKernelRidge(0.2, 0, kernel="polynomial").fit(X, y, weights)
    rival = KernelRidge(kernel.alpha_, kernel="polynomial").fit(X, y, weights)
    assert_allclose(kernel.predict(X), rival.predict(X))


@pytest.mark.parametrize("settings", [{}, {"cv": 3}, {"groups": np.arange(40) // 2}], ids=repr)
def test_memory_is_linear_in_the_outputs(settings):
    def peak(outputs):
        X, y = problem(40, 3, outputs=outputs)
        tracemalloc.start()
        try:
            SelfDistilledRidge(method="gcv").fit(X, y)
            SelfDistilledRidgeCV([1], cv=settings.get("cv")).fit(X, y, None, settings.get("groups"))
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(1600) < 4.1 * peak(400)


def test_data_frames_in_a_pipeline_and_a_grid_search():
    X, y = problem(60, 3)
    frame = pd.DataFrame(X, columns=list("abc"))
    pipeline = make_pipeline(StandardScaler(), SelfDistilledRidge(3.0)).set_output(
        transform="pandas"
    )
    search = GridSearchCV(pipeline, {"selfdistilledridge__xi": [1.0, 0.0, None]}).fit(frame, y)
    assert search.best_params_ == {"selfdistilledridge__xi": None}
    assert list(search.best_estimator_[-1].feature_names_in_) == ["a", "b", "c"]


@pytest.mark.parametrize("bad", [{"lam": 0}, {"lam": [1, 2]}, {"xi": np.nan}, {"method": "cv"}])
def test_a_bad_parameter_is_named(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        SelfDistilledRidge(**bad).fit(*problem(10, 2))


@pytest.mark.parametrize("name", ["text_correction", "lam_per_target", "store_predictions"])
@pytest.mark.parametrize("bad", ["yes", None])
def test_a_bad_switch_is_named(name, bad):
    with pytest.raises(ValueError, match=name):
        SelfDistilledRidgeCV(**{name: bad}).fit(*problem(10, 2))


@pytest.mark.parametrize("public", [type(estimator) for estimator in ESTIMATORS[:5]])
def test_a_wrong_keyword_names_the_public_class(public):
    with pytest.raises(TypeError, match=rf"^{public.__name__}\.__init__.*'alphas'"):
        public(alphas=[1.0])
    with pytest.raises(TypeError, match=rf"^{public.__name__}\.fit"):
        public().fit(*problem(10, 2), weights=1)
