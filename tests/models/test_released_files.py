"""The files in saved/ were written by releases, and must always load and predict as they did."""

import json
from pathlib import Path

import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

import sdlab

SAVED = Path(__file__).parent / "saved"
PREDICTED = json.loads((SAVED / "v2-predictions.json").read_text())
PREDICTED_3 = json.loads((SAVED / "v3-predictions.json").read_text())


@pytest.mark.parametrize("name", ["linear", "kernel", "classes"])
def test_version_1_predicts_as_it_did(name):
    expected = pd.read_csv(SAVED / "rows.csv")
    predicted = sdlab.load_model(SAVED / f"v1-{name}.json").predict(SAVED / "rows.csv")
    assert list(predicted) == pytest.approx(list(expected[name]))


@pytest.mark.parametrize("name", ["linear", "adapted", "polynomial"])
def test_version_2_gives_the_intervals_that_it_gave(name):
    predicted = sdlab.load_model(SAVED / f"v2-{name}.json").predict(SAVED / "v2-rows.csv", 0.8)
    assert_allclose(predicted, pd.DataFrame(PREDICTED[name]), rtol=1e-12)


def test_version_2_with_a_logarithm_and_a_kernel_predicts_as_it_did():
    expected = pd.read_csv(SAVED / "v2-results.csv")
    model = sdlab.load_model(SAVED / "v2-log-kernel.json")
    assert_allclose(
        model.predict(SAVED / "v2-results.csv", 0.8), expected[["prediction", "low", "high"]]
    )


def test_version_2_still_gives_numbered_classes_as_text():
    predicted = sdlab.load_model(SAVED / "v2-classes.json").predict(SAVED / "v2-rows.csv")
    assert list(predicted) == PREDICTED["classes"]["prediction"] == ["0", "0", "1"]


def test_version_3_with_the_logarithm_of_a_feature_gives_the_intervals_that_it_gave():
    model = sdlab.load_model(SAVED / "v3-amount.json")
    assert model.settings["log_features"] == ["spend"]
    predicted = model.predict(SAVED / "v3-rows.csv", 0.8)
    assert_frame_equal(predicted, pd.DataFrame(PREDICTED_3["amount"]), rtol=1e-12, atol=0)


def test_version_3_gives_numbered_classes_as_numbers_with_the_probabilities_that_it_gave():
    model = sdlab.load_model(SAVED / "v3-classes.json")
    predicted = model.predict(SAVED / "v3-rows.csv", probabilities=True)
    assert_frame_equal(predicted, pd.DataFrame(PREDICTED_3["classes"]), rtol=1e-12, atol=0)


@pytest.mark.parametrize("name", ["v3-log-kernel", "v4-flexible", "v4-widths"])
def test_a_curved_model_or_one_with_several_widths_gives_the_intervals_that_it_gave(name):
    version, _, kind = name.partition("-")
    expected = json.loads((SAVED / f"{version}-predictions.json").read_text())[kind]
    predicted = sdlab.load_model(SAVED / f"{name}.json").predict(SAVED / "v3-rows.csv", 0.8)
    assert_frame_equal(predicted, pd.DataFrame(expected), rtol=1e-10, atol=0)


def test_version_1_says_to_fit_again_for_an_interval(command):
    status, out, errors = command(
        "predict", SAVED / "v1-linear.json", SAVED / "rows.csv", "--interval", 0.9
    )
    assert (status, out) == (2, "")
    assert "Fit it again" in errors


def test_the_scale_of_a_model_takes_its_scores_to_its_predictions_and_is_read_only():
    model, rows = sdlab.load_model(SAVED / "v2-log-kernel.json"), SAVED / "v2-results.csv"
    scores = model.kernel(model.encoder.matrix(model.read(rows))) @ model.weights + model.intercept
    expected, scale = pd.read_csv(rows).prediction, model.scale
    assert scale.is_log
    assert scale.log_shift == json.loads((SAVED / "v2-log-kernel.json").read_text())["log_shift"]
    assert_allclose(scale.back(scores[:, 0]), expected)
    assert_allclose(scale.forward(expected), scores[:, 0])
    for holder, name in ((model, "scale"), (scale, "log_shift")):
        with pytest.raises(AttributeError):
            setattr(holder, name, None)

    for name in ("v1-linear.json", "v1-classes.json"):
        plain = sdlab.load_model(SAVED / name).scale
        assert (plain.is_log, plain.log_shift) == (False, None)
        assert plain.back(scores) is scores and plain.forward(scores) is scores
