import numpy as np
import pytest
import sklearn
from numpy.testing import assert_allclose
from sklearn.datasets import load_diabetes
from sklearn.model_selection import (
    GroupKFold,
    KFold,
    LeaveOneOut,
    RepeatedKFold,
    TimeSeriesSplit,
    train_test_split,
)
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from sdcore.fitting.decomposition import decompose
from sdcore.validation.evidence import weigh_evidence
from sdlab import SelfDistilledKernelRidge, SelfDistilledRidge, SelfDistilledRidgeCV
from sdlab.estimators.splitters import validation_source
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
    source = validation_source(decompose(X, Y), cv, X, Y, None, None)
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
