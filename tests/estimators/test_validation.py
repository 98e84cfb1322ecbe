import numpy as np
import pytest
import sklearn
from numpy.testing import assert_allclose
from sklearn.datasets import load_diabetes
from sklearn.exceptions import UnsetMetadataPassedError
from sklearn.linear_model import Ridge, RidgeClassifier, RidgeClassifierCV, RidgeCV
from sklearn.model_selection import (
    GroupKFold,
    KFold,
    LeaveOneOut,
    RepeatedKFold,
    TimeSeriesSplit,
    cross_validate,
    train_test_split,
)
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from sdcore.fitting.decomposition import decompose
from sdcore.validation.evidence import weigh_evidence
from sdlab import (
    SelfDistilledKernelRidge,
    SelfDistilledRidge,
    SelfDistilledRidgeClassifierCV,
    SelfDistilledRidgeCV,
)
from sdlab.estimators.splitters import make_splits
from tests.core.reference import columns, fold_residuals, fold_summary, group_folds, problem

pytestmark = pytest.mark.filterwarnings("ignore:The best λ")

LAMBDAS = [0.01, 1]
X, Y = problem(24, 5)
WEIGHTS, GROUPS = np.arange(24.0) % 5, np.arange(24) // 3


@pytest.mark.filterwarnings("ignore:The groups parameter is ignored")
@pytest.mark.parametrize(
    ("cv", "splitter", "groups"),
    [
        (4, KFold(4), None),
        (4, GroupKFold(4), GROUPS),
        *((cv, cv, None) for cv in (TimeSeriesSplit(3), RepeatedKFold(random_state=0))),
        (LeaveOneOut(), LeaveOneOut(), None),
    ],
    ids=repr,
)
def test_any_splitter_equals_refits(cv, splitter, groups):
    model = SelfDistilledRidgeCV(LAMBDAS, cv=cv).fit(X, Y, WEIGHTS, groups)
    folds = list(splitter.split(X, Y, groups))
    expected = [fold_summary(X, Y, lam, folds, WEIGHTS) for lam in LAMBDAS]
    assert_allclose(columns(model.path_), expected, rtol=1e-9)


def against_the_mean(cv):
    fit = decompose(X, Y)
    source = make_splits(fit, cv, X, Y, None, None).source(fit)
    return weigh_evidence(source, 0.1).against_mean


def test_scoring_the_same_rows_again_adds_no_evidence():
    folds = list(KFold(4).split(X))
    once, thrice = against_the_mean(folds), against_the_mean(3 * folds)
    assert (thrice.error, thrice.independent) == (pytest.approx(once.error), 24)


def test_errors_over_time_come_from_whole_blocks():
    folds = list(TimeSeriesSplit(3).split(X))
    mean, ridge = (fold_residuals(X, Y, lam, folds)[0] ** 2 for lam in (1e14, 0.1))
    gains = (mean - ridge).reshape(3, 6).mean(axis=1)
    assert against_the_mean(TimeSeriesSplit(3)).error == pytest.approx(gains.std(ddof=1) / 3**0.5)


def test_weights_and_groups_are_routed_through_a_pipeline():
    with sklearn.config_context(enable_metadata_routing=True):
        model = SelfDistilledRidgeCV(LAMBDAS).set_fit_request(sample_weight=True, groups=True)
        scaler = StandardScaler().set_fit_request(sample_weight=False)
        make_pipeline(scaler, model).fit(X, Y, sample_weight=WEIGHTS, groups=GROUPS.astype(str))
    settings = group_folds(GROUPS), WEIGHTS
    expected = [
        fold_summary(scaler.transform(X), Y, at, *settings, same_alpha=True) for at in LAMBDAS
    ]
    assert_allclose(columns(model.path_), expected, rtol=1e-9)


@pytest.mark.parametrize("public", [SelfDistilledRidgeCV, SelfDistilledRidgeClassifierCV])
def test_a_group_splitter_gets_its_groups_unasked(public):
    y, model = 1 * (np.median(Y) < Y), public(LAMBDAS, cv=GroupKFold(3))
    with sklearn.config_context(enable_metadata_routing=True):
        piped = make_pipeline(model).fit(X, y, groups=GROUPS)[-1]
        options = {"return_estimator": True, "return_indices": True, "error_score": "raise"}
        nested = cross_validate(model, X, y, cv=GroupKFold(2), params={"groups": GROUPS}, **options)
    fitted = [
        (piped, slice(None)),
        *zip(nested["estimator"], nested["indices"]["train"], strict=True),
    ]
    for routed, rows in fitted:
        direct = public(LAMBDAS, cv=GroupKFold(3)).fit(X[rows], y[rows], groups=GROUPS[rows])
        assert_allclose(columns(routed.path_), columns(direct.path_))


def test_routing_follows_the_splitter_s_alias_and_the_user_s_own_request():
    with sklearn.config_context(enable_metadata_routing=True):
        model = SelfDistilledRidgeCV(LAMBDAS, cv=GroupKFold(3).set_split_request(groups="site"))
        model.set_fit_request(sample_weight=True)
        assert make_pipeline(model).fit(X, Y, site=GROUPS)[-1].lam_ in LAMBDAS
        with pytest.raises(UnsetMetadataPassedError):
            make_pipeline(model.set_params(cv=None)).fit(X, Y, groups=GROUPS)
        model.set_params(cv=GroupKFold(3)).set_fit_request(groups=False)
        assert not model.get_metadata_routing().consumes("fit", ["groups"])


@pytest.mark.parametrize("weights", [None, WEIGHTS + 1], ids=["even", "weighted"])
@pytest.mark.parametrize("classes", [None, 2, 3])
def test_the_best_score_is_scikit_learn_s(classes, weights):
    y = np.column_stack([Y, Y[::-1]]) if classes is None else np.argsort(np.argsort(Y)) % classes
    ours = SelfDistilledRidgeClassifierCV if classes else SelfDistilledRidgeCV
    theirs = RidgeClassifierCV if classes else RidgeCV
    model = ours(LAMBDAS).fit(X, y, weights)
    rival = theirs(np.array(LAMBDAS) * model.alpha_ / model.lam_).fit(X, y, weights)
    assert (model.xi_, model.best_score_) == (0, pytest.approx(rival.best_score_))

    # Folds of equal weight share one alpha, as scikit-learn's do.
    cv = [(np.arange(10), np.arange(10, 24)), (np.arange(5, 15), np.arange(15, 22))]
    model = ours([0.1], cv=cv).fit(X, y, weights)
    # The folds are refitted here because scikit-learn 1.6 scores them without their weights.
    ridge = (RidgeClassifier if classes else Ridge)(1.0 if weights is None else 3.0)
    w = np.ones(len(X)) if weights is None else weights
    scores = [
        ridge.fit(X[train], y[train], w[train]).score(X[test], y[test], w[test])
        for train, test in cv
    ]
    assert (model.xi_, model.best_score_) == (0, pytest.approx(np.mean(scores)))


@pytest.mark.parametrize(
    "cv", [None, TimeSeriesSplit(9), RepeatedKFold(n_repeats=2, random_state=0)], ids=repr
)
def test_the_stored_predictions_are_those_of_refits(cv):
    X, y = problem(120, 2)
    y += 3 * X[:, 0]
    weights, groups = np.arange(120.0) % 5, None if cv else np.arange(120) // 3
    model = SelfDistilledRidgeCV([30.0], cv=cv, store_predictions=True).fit(X, y, weights, groups)
    folds = list(cv.split(X)) if cv else group_folds(groups)
    teacher, pure, rows = fold_residuals(X, y, 30.0, folds, weights, same_alpha=not cv)
    residuals = (1 - model.xi_) * teacher + model.xi_ * pure
    expected = [
        y[row] - residuals[rows == row].mean() if weights[row] and row in rows else np.nan
        for row in range(120)
    ]
    assert model.xi_ < 0
    assert_allclose(model.cv_predictions_, expected, rtol=1e-8)
    assert not hasattr(model.set_params(store_predictions=False).fit(X, y), "cv_predictions_")


def test_two_nearly_equal_columns_give_no_wins():
    wins = 0
    for seed in range(100):
        rng = np.random.default_rng(seed)
        X = rng.standard_normal((200, 6))
        X[:, 5] = X[:, 4] + 0.01 * X[:, 5]
        wins += SelfDistilledRidgeCV().fit(X, X[:, :5].sum(1) + rng.normal(size=200)).xi_ != 0
    assert wins <= 1


def test_a_useless_feature_does_not_give_a_model_worse_than_the_mean():
    for seed in range(30):
        x, y = np.random.default_rng(seed).standard_normal((2, 200))
        assert SelfDistilledRidge(0.1).fit(x[:, None], y).score(x[:, None], y) > -1e-12


def test_a_narrow_kernel_does_as_well_as_its_teacher():
    X, y = load_diabetes(return_X_y=True)
    for seed in range(5):
        train, test, *labels = train_test_split(
            StandardScaler().fit_transform(X), y, random_state=seed
        )
        teacher, student = (
            SelfDistilledKernelRidge(xi=xi, bandwidth=0.1)
            .fit(train, labels[0])
            .score(test, labels[1])
            for xi in (0, None)
        )
        assert student > teacher - 0.05
