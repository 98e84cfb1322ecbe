import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.calibration import CalibratedClassifierCV
from sklearn.datasets import load_breast_cancer, load_digits, load_wine
from sklearn.exceptions import NotFittedError
from sklearn.linear_model import RidgeClassifierCV
from sklearn.metrics import log_loss
from sklearn.model_selection import KFold
from sklearn.preprocessing import scale

from sdcore.validation.calibration import calibrate
from sdlab import SelfDistilledRidgeClassifier, SelfDistilledRidgeClassifierCV
from tests.core.reference import fold_residuals, group_folds, problem

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

X, SCORES = problem(45, 4, outputs=3)
LABELS = SCORES.argmax(axis=1)
WEIGHTS, GROUPS = np.arange(45.0) % 4, np.arange(45) // 3
both = pytest.mark.parametrize(
    "public", [SelfDistilledRidgeClassifier, SelfDistilledRidgeClassifierCV]
)


@pytest.mark.parametrize("intercept", [True, False])
@pytest.mark.parametrize("scheme", ["fixed λ", "groups", "folds"])
def test_the_calibration_is_fitted_to_the_scores_of_refits(scheme, intercept):
    options = {"fit_intercept": intercept, "calibrate": True}
    if scheme == "fixed λ":
        model = SelfDistilledRidgeClassifier(2.0, -1.0, "gcv", **options).fit(X, LABELS, WEIGHTS)
        folds = group_folds(np.arange(45))
    elif scheme == "groups":
        model = SelfDistilledRidgeClassifierCV([2.0], **options).fit(X, LABELS, WEIGHTS, GROUPS)
        folds = group_folds(GROUPS)
    else:
        model = SelfDistilledRidgeClassifierCV([2.0], cv=KFold(3), **options)
        model, folds = model.fit(X, LABELS, WEIGHTS), list(KFold(3).split(X))
    y = np.eye(3)[LABELS]
    teacher, pure, _ = fold_residuals(X, y, 2.0, folds, WEIGHTS, intercept, scheme != "folds")
    scores = y - (1 - model.xi_) * teacher - model.xi_ * pure
    shares = np.vstack([[np.average(y[a], 0, WEIGHTS[a])] * len(b) for a, b in folds]) * intercept
    rows = (values[WEIGHTS > 0] for values in (scores, shares, LABELS, WEIGHTS))
    expected = calibrate(*rows, final_shares=np.average(y, 0, WEIGHTS) * intercept)
    raw = (X + 1) @ model.coef_.T + model.intercept_
    assert_allclose(model.predict_proba(X + 1), expected.probabilities(raw), rtol=1e-7)


@pytest.mark.parametrize("load", [load_wine, load_breast_cancer, load_digits])
def test_the_log_loss_is_near_or_below_that_of_scikit_learn_s_calibration(load):
    X, y = load(return_X_y=True)
    X, train = scale(X[:600]), np.arange(len(y[:600])) % 3 > 0
    rival = CalibratedClassifierCV(RidgeClassifierCV(np.geomspace(1e-2, 1e4, 13)))
    ours, theirs = (
        log_loss(y[:600][~train], model.fit(X[train], y[:600][train]).predict_proba(X[~train]))
        for model in (SelfDistilledRidgeClassifierCV(calibrate=True), rival)
    )
    assert ours < 1.05 * theirs


@both
def test_the_prediction_is_the_likeliest_class_and_survives_a_pickle(public):
    names = np.array(list("cab"))[LABELS]
    saved = pickle.dumps(public(calibrate=True).fit(X, names))
    model, plain, new = pickle.loads(saved), public().fit(X, names), problem(500, 4, seed=1)[0]
    probabilities = model.predict_proba(new)
    assert b"sdcore.validation" not in saved
    assert_allclose(probabilities.sum(axis=1), 1)
    assert (model.predict(new) == model.classes_[probabilities.argmax(axis=1)]).all()
    assert (model.predict(new) != plain.predict(new)).any()
    assert (model.coef_ == plain.coef_).all()


@both
def test_without_calibrate_there_are_no_probabilities(public):
    model = public(calibrate=True).fit(X, LABELS).set_params(calibrate=False).fit(X, LABELS)
    assert not hasattr(model, "predict_proba")
    assert_allclose(model.decision_function(X), X @ model.coef_.T + model.intercept_)
    with pytest.raises(NotFittedError, match="fitted with calibrate=False"):
        model.set_params(calibrate=True).predict_proba(X)


def test_scores_that_say_nothing_give_the_frequencies_and_a_warning():
    with pytest.warns(UserWarning, match="every row gets the same probabilities"):
        model = SelfDistilledRidgeClassifierCV(calibrate=True).fit(np.ones((45, 1)), LABELS)
    assert_allclose(model.predict_proba([[2.0]])[0], np.bincount(LABELS) / 45, atol=0.01)


@both
def test_few_rows_with_unequal_counts_get_a_warning_whose_remedy_works(public):
    X, y = load_digits(return_X_y=True)
    X = X / 200  # the first ten rows are the ten digits, and the eleventh is another 0
    with pytest.warns(UserWarning, match=r'\(1 to 2\).*class_weight="balanced"'):
        public().fit(X[:11], y[:11])
    assert public(class_weight="balanced").fit(X[:11], y[:11]).score(X, y) > 0.5
    public().fit(X[:10], y[:10])
    public().fit(X[:51], y[:51])
    public().fit(X[:11], y[:11], np.where(y[:11] == 0, 0.5, 1))
    public(fit_intercept=False).fit(X[:11], y[:11])
