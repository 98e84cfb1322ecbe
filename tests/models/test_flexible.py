import logging

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from sklearn.linear_model import RidgeCV

import sdlab
from sdlab.errors import InputError
from sdlab.models import flexible
from sdlab.models.model_file import parse_model
from sdlab.study.preparing import fit as fitting
from tests.core.reference import columns, fold_summary, group_folds
from tests.study.samples import framed, linear
from tests.study.steps import fitted


def curved(n=400, seed=0):
    """A bend, an interaction and a column of noise. No model's risk is below 0.09."""
    X, noise = np.split(np.random.default_rng(seed).standard_normal((n, 5)), [4], axis=1)
    return framed(X, 10 + np.abs(2 * X[:, 0]) + X[:, 1] * X[:, 2] + 0.3 * noise[:, 0])


def tuned(frame, **settings):
    return sdlab.tune(frame, "y", model="flexible", no_advice=True, **settings)


def risk(model, rows):
    return np.mean((model.predict(rows) - rows.y) ** 2)


@pytest.mark.filterwarnings("ignore:.*far outside")
def test_it_learns_bends_and_interactions_and_loses_little_on_a_straight_line():
    new = curved(3000, seed=1)
    assert risk(tuned(curved()).model, new) < 0.25 < 2 < new.y.var()
    train, new = linear(), linear(3000, seed=1)
    ridge = RidgeCV().fit(train.drop(columns="y"), train.y).predict(new.drop(columns="y"))
    assert risk(tuned(train).model, new) < 1.05 * np.mean((ridge - new.y) ** 2)


@pytest.mark.parametrize("settings", [{}, {"group": "g", "sample_weight": "w"}], ids=str)
def test_its_curve_is_that_of_refits_of_ridge_on_its_features(settings):
    frame = curved(45).assign(g=lambda f: f.index // 5, w=lambda f: 1 + f.index % 3)
    fit = fitted(frame, target="y", model="flexible", features=["x0", "x1", "x2"], **settings)
    rows = fit.design.train
    features = fit.transform.inputs(fit.design.encoder.matrix(rows.table, rows.index))
    folds = group_folds(frame.g.to_numpy() if settings else np.arange(45))
    weights = frame.w.to_numpy() if settings else None
    expected = fold_summary(features, frame.y.to_numpy(), 0.7, folds, weights, same_alpha=True)
    assert_allclose(columns(fit.validation().path(np.array([0.7])))[0], expected, rtol=1e-7)


@pytest.mark.filterwarnings("ignore:.*far outside")
@pytest.mark.parametrize(
    "settings",
    [
        {"time": "t"},
        {"time": "t", "trend": True},
        {"log_target": True, "drop": "t"},
        {"holdout": 0.3, "tune_rows": 40, "drop": "t"},
    ],
    ids=str,
)
def test_it_follows_the_curve_with_any_other_setting(settings):
    frame = curved(700).assign(t=lambda f: 1.5 * f.index)
    assert risk(tuned(frame[:400], **settings).model, frame[400:]) < 0.5


@pytest.mark.filterwarnings("ignore:.*far outside")
def test_a_trend_goes_on_beyond_the_training_rows():
    frame = curved(1200).assign(t=lambda f: 1.5 * f.index, y=lambda f: f.y + f.index / 100)
    assert risk(tuned(frame[:400], time="t", trend=True).model, frame[1100:]) < 1


def test_it_separates_classes_that_no_line_does():
    frame = linear(900, 2).assign(y=lambda f: np.where(f.x0 * f.x1 > 0, "same", "other"))
    predicted = tuned(frame[:300]).model.predict(frame[300:])
    assert np.mean(predicted == frame.y[300:]) > 0.9


@pytest.mark.parametrize("log_target", [False, True])
def test_a_far_row_gets_a_sane_prediction_and_a_warning(log_target):
    frame = curved()
    far = pd.concat([frame[:1].assign(**{name: 1e6}) for name in ("x0", "x1", "x3")])
    with pytest.warns(UserWarning, match="3 rows lie far outside the training rows"):
        predicted = tuned(frame, log_target=log_target).model.predict(far)
    assert (np.abs(predicted - frame.y.mean()) < np.ptp(frame.y)).all()


def test_its_error_is_not_flattered_on_a_wide_table():
    """Scales that are chosen from the target would make the claimed error far too low."""
    claimed = []
    for model in ("flexible", "ridge"):
        results = [
            sdlab.tune(linear(150, 100, seed), model=model, no_advice=True) for seed in range(3)
        ]
        claimed.append(np.mean([each.to_dict()["best_ridge"]["risk"] for each in results]))
    assert claimed[0] > 0.92 * claimed[1]


def test_a_long_table_is_streamed_and_gives_the_same_model(monkeypatch):
    monkeypatch.setattr(flexible, "LANDMARKS", 30)
    frame = curved(600)
    held = tuned(frame)
    held_importances = held.importances
    monkeypatch.setattr(fitting, "HELD_CELLS", 1000)
    assert fitted(frame, target="y", model="flexible").streamed
    streamed = tuned(frame)
    assert_allclose(streamed.model.predict(frame), held.model.predict(frame), rtol=1e-6)
    assert_allclose(streamed.importances.importance, held_importances.importance, atol=1e-6)


def test_saving_says_that_the_file_holds_landmarks(tmp_path, caplog):
    result, said = tuned(curved(200)), "holds the features of 200 training rows, as landmarks"
    with caplog.at_level(logging.WARNING, "sdlab"):
        result.model.save(tmp_path / "m.json")
    assert said in caplog.text and said in " ".join(str(result).split())
    with pytest.raises(InputError, match="no coefficient for each column"):
        result.model.coefficients()


def test_the_same_seed_gives_the_same_file_and_that_file_reloads():
    text = tuned(curved(100)).model.to_json()
    assert text == tuned(curved(100)).model.to_json() == parse_model(text.encode()).to_json()
