"""Every figure comes from the right rows, with the right weights. Each is redone by hand."""

from contextlib import nullcontext

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.stats import norm
from sklearn.linear_model import Ridge

import sdlab
from sdlab.study.measuring.fair import fair_residuals
from sdlab.study.measuring.scoring import score
from tests.core.reference import loo_residuals
from tests.study.samples import linear, standardised, subjects
from tests.study.steps import judged

FEATURES = ["x0", "x1", "x2", "x3"]
SHIFTED = {"ordered": True, "holdout": 0.5, "no_scale": True, "no_advice": True}


def test_a_held_out_value_without_a_logarithm_is_named_and_changes_nothing():
    frame = linear(80).assign(y=lambda f: np.round(np.exp(1 + f.y / 2)) + 1)
    second = frame[60:].assign(y=lambda f: f.y.where(f.index != 63, 0))
    result = sdlab.tune(frame[:60], log_target=True, test_file=second)
    alone = sdlab.tune(frame[:60], log_target=True)
    assert_allclose(result.model.predict(frame), alone.model.predict(frame), rtol=0)
    assert result.to_dict()["test_rows"] == 19
    assert 'Left out 1 held-out row whose target has no logarithm: "y" is 0' in str(result)


def test_the_commonest_class_is_scored_on_the_rows_that_the_models_are():
    frame = linear(120).assign(y=lambda f: np.where((f.y > 0) & (f.index >= 20), "up", "down"))
    baseline = sdlab.tune(frame, ordered=True).to_dict()["scores"][0]["accuracy"]
    assert baseline == pytest.approx((frame.y[20:] == "down").mean())


def test_the_commonest_class_and_its_accuracy_go_by_weight():
    frame = linear(90).assign(y=["a", "a", "b"] * 30, w=[1, 1, 6] * 30)
    found = sdlab.tune(frame, "y", sample_weight="w").to_dict()
    assert found["scores"][0]["accuracy"] == pytest.approx(6 / 8)


def test_a_logarithm_s_distilled_error_has_each_xi_from_the_other_rows():
    frame = linear(40).assign(y=lambda f: np.exp(f.y / 2))
    X, y = standardised(frame)
    teacher, pure = (each.ravel() for each in loo_residuals(X, np.log(y), 2.0, True))
    slopes, squares = teacher * (teacher - pure), (teacher - pure) ** 2
    xi = (slopes.sum() - slopes) / (squares.sum() - squares)
    predicted = np.exp(np.log(y) - teacher + xi * (teacher - pure))
    found = sdlab.tune(frame, log_target=True, lambdas=[2.0], no_advice=True).to_dict()
    assert found["scores"][4]["error"] == pytest.approx(np.mean((predicted - y) ** 2) ** 0.5)


@pytest.mark.parametrize("scheme", [{}, {"group": "subject"}, {"time": "subject"}])
def test_fair_residuals_have_the_fair_risk_under_every_scheme(scheme):
    frame = subjects(14, 3).assign(w=lambda f: 1 + f.index % 3, y=lambda f: (f.y > 0) * 1)
    study = judged(frame, task="classification", sample_weight="w", **scheme).study
    residuals = fair_residuals(study.fit.validation(), study.evidence)
    risks = score(study.design, study.design.train, residuals).risk
    assert_allclose(np.split(risks[:-1], 2)[1], study.evidence.fair_risk)


def test_a_file_s_own_test_rows_never_train_even_beside_a_second_table(tmp_path):
    X, y = standardised(linear(90))
    path, second = tmp_path / "t.npz", tmp_path / "second.npz"
    np.savez(path, X_train=X[:40], y_train=y[:40], X_test=X[40:60], y_test=y[40:60])
    np.savez(second, X=X[60:], y=y[60:])
    result = sdlab.tune(path, test_file=second)
    assert (result.to_dict()["training_rows"], result.to_dict()["test_rows"]) == (40, 30)
    assert len(sdlab.read_design(path)[0]) == 40
    assert_allclose(result.model.weights, sdlab.tune(path).model.weights)


def test_the_race_fits_and_scores_with_the_rows_weights():
    frame = linear(120).assign(w=lambda f: np.where(f.index % 3, 1.0, 20.0))
    frame.loc[60:, "y"] += np.where(frame.w[60:] > 1, 4, -1)
    found = sdlab.tune(frame, "y", **SHIFTED, tune_rows=30, sample_weight="w", lambdas=[1e-3])
    train, tune, test = frame[:60], frame[60:90], frame[90:]
    ridge = Ridge(1e-3 * train.w.sum()).fit(train[FEATURES], train.y, train.w)
    errors, weights = (tune.y - ridge.predict(tune[FEATURES])).to_numpy(), tune.w.to_numpy()
    left = [
        errors[row] - np.average(errors[: row // 5 * 5], weights=weights[: row // 5 * 5])
        for row in range(5, 30)
    ]
    tested = test.y - ridge.predict(test[FEATURES]) - np.average(errors, weights=weights)
    offset = found.to_dict()["scores"][3]
    assert offset["error"] ** 2 == pytest.approx(np.average(np.square(left), weights=weights[5:]))
    assert offset["test_error"] ** 2 == pytest.approx(np.average(tested**2, weights=test.w))


def test_the_race_picks_its_team_by_weighted_risk():
    frame = linear(400).assign(w=lambda f: np.where(f.index % 2, 1e-4, 1.0))
    frame.loc[200:, "y"] += np.where(frame.w[200:] == 1, 3, -30)
    race = judged(frame, **SHIFTED, tune_rows=120, sample_weight="w").recommendation.shift.race
    best = np.argsort(race.validated.risk[:-1])[:3]
    assert race.team == tuple(list(race.candidates)[place] for place in best)
    assert "unchanged" not in race.team


def test_an_adapted_model_does_not_depend_on_where_the_features_are_centred():
    frame = linear(240).assign(w=lambda f: np.where(f.x1 > 0, 9.0, 1.0))
    frame.loc[120:, "y"] += 3 * frame.x1[120:]
    result = sdlab.tune(frame, "y", **SHIFTED, tune_rows=60, sample_weight="w")
    found, tune = result.to_dict(), frame[120:180]
    assert found["recommended"]["members"][0]["candidate"] == "residual-ridge"
    # Every member has an intercept of its own, so the weighted errors on the tuning rows cancel.
    assert all(any(member["offset"]) for member in found["recommended"]["members"])
    assert np.average(tune.y - result.model.predict(tune), weights=tune.w) == pytest.approx(0)


def test_the_model_at_your_own_penalty_is_calibrated_on_the_tuning_rows():
    frame = linear(200)
    frame.loc[100:, "y"] += 5
    model = sdlab.tune(frame, **SHIFTED, tune_rows=39, lam=0.5, use_lam=True).model
    tune = frame[100:139]
    width = np.sort(np.abs(tune.y - model.predict(tune)))[35]  # ⌈40 × 0.9⌉
    ends = model.predict(tune, interval=0.9)
    assert model.lam == 0.5
    assert_allclose(ends.high - ends.prediction, width)


def test_the_model_at_your_own_penalty_has_its_own_validation_errors():
    frame = linear(39)
    model = sdlab.tune(frame, lam=20, use_lam=True, no_advice=True).model
    teacher, pure = loo_residuals(*standardised(frame), 20, True)
    width = np.sort(np.abs(teacher + model.xi * (pure - teacher)).ravel())[35]
    ends = model.predict(frame, interval=0.9)
    assert_allclose(ends.high - ends.prediction, width)


def test_a_row_like_the_tuning_rows_is_not_called_far_out(recwarn):
    frame = linear(200)
    frame.loc[100:, "x2"] += 30
    sdlab.tune(frame, **SHIFTED, tune_rows=40).model.predict(frame[140:])
    assert not recwarn
    with pytest.warns(UserWarning, match="far outside"):
        sdlab.tune(frame, **SHIFTED).model.predict(frame[140:])


def test_the_band_reaches_the_normal_s_95_per_cent_points():
    verdict = judged(linear(), lambdas=[0.1, 1])
    curves = sdlab.tune(linear(), lambdas=[0.1, 1]).curves
    reach = norm.ppf(0.975) * verdict.study.evidence.xi_error
    assert_allclose([curves.xi_high - curves.xi, curves.xi - curves.xi_low], [reach] * 2, rtol=1e-4)


@pytest.mark.parametrize(("growth", "widened"), [(0, False), (3, True)])
def test_intervals_follow_the_worst_stretch_of_time(growth, widened):
    frame = linear(1200).assign(t=lambda f: 2.5 * f.index)
    noise = frame.y - frame.x0 + frame.x3 / 2
    frame["y"] += growth * noise * (frame.index >= 750)
    result = sdlab.tune(frame[:900], "y", time="t", no_advice=True)
    with pytest.warns(UserWarning, match="widened") if widened else nullcontext():
        ends = result.model.predict(frame[900:], interval=0.9)
    assert frame.y[900:].between(ends.low, ends.high).mean() > 0.85
    assert ("The errors change from earlier rows to later ones" in str(result)) == widened


def test_the_column_of_times_is_a_feature_only_on_request():
    frame = linear().assign(year=lambda f: 1990 + f.index // 10)

    def features(**settings):
        return sdlab.tune(frame, "y", time="year", no_advice=True, **settings).to_dict()["features"]

    assert features() == FEATURES
    assert features(trend=True) == [*FEATURES, "year"]
    assert features(features=["x0", "year"]) == ["x0", "year"]
    assert "(--trend)" in str(sdlab.tune(frame, "y", time="year", no_advice=True))


def test_a_feature_s_logarithm_is_the_column_that_one_would_compute(tmp_path):
    frame = linear(60).assign(x0=lambda f: np.exp(f.x0))
    frame.loc[[4, 9], "x0"] = 0, np.nan
    by_hand = frame.assign(x0=np.log(frame.x0.replace(0, frame.x0[frame.x0 > 0].min() / 2)))
    result = sdlab.tune(frame, log_features="x0", no_advice=True)
    expected = sdlab.tune(by_hand, no_advice=True).model
    result.model.save(tmp_path / "m.json")
    model = sdlab.load_model(tmp_path / "m.json")
    assert_allclose(model.predict(frame), expected.predict(by_hand))
    assert model.coefficients().term[1] == "log(x0)"
    pd.testing.assert_series_equal(
        model.coefficients().value_for_gaps, expected.coefficients().value_for_gaps
    )
    assert '"x0" is 0 in 1 row' in str(result)
    with pytest.warns(UserWarning, match='"x0" is 0 or less in 1 row'):
        model.predict(frame[:1].assign(x0=-2.0))
    with pytest.raises(ValueError, match=r"is -2 on line \d+, and a negative.*\(log_features=…\)"):
        sdlab.tune(frame.assign(x0=frame.x0.replace(0, -2)), log_features="x0")


def test_the_rival_of_a_classifier_goes_by_weight():
    frame = linear(90).assign(y=lambda f: np.where(f.y > 0, "up", "down"))
    frame["w"] = np.where(frame.y == "up", 3, 1)
    rival = judged(frame, sample_weight="w").recommendation.performance.validated.mean_score
    assert rival == pytest.approx(np.average(frame.y == "up", weights=frame.w))


def test_read_design_gives_the_times_themselves(tmp_path):
    (frame := linear(30).assign(year=np.arange(1990, 2020) // 2 * 2)).to_csv(
        path := tmp_path / "t.csv", index=False
    )
    X, _ = sdlab.read_design(path, "y", time="year")
    assert list(X.index.get_level_values("time")) == list(frame.year)
