"""A saved classifier: its labels, its probabilities, and what the verdict says of them."""

import io

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import log_loss, roc_auc_score

import sdlab
from sdlab.study.measuring.ranking import rank, rare_class
from tests.models.test_released_files import SAVED
from tests.study.samples import linear, rare

X = ["x0", "x1"]


@pytest.mark.parametrize(
    "labels",
    [(0, 1), (-3, 2**60 + 1), (0.5, 2.0), (False, True), ("no", "yes"), ("1", "b")],
    ids=str,
)
@pytest.mark.parametrize("as_file", [False, True], ids=["frame", "file"])
def test_labels_come_back_in_their_own_type(labels, as_file, tmp_path):
    frame = linear(60, 1).assign(y=lambda f: np.array(labels)[(f.x0 > 0) * 1])
    frame.to_csv(tmp_path / "t.csv", index=False)
    sdlab.tune(tmp_path / "t.csv" if as_file else frame, "y", task="classification").model.save(
        tmp_path / "m.json"
    )
    predicted = sdlab.load_model(tmp_path / "m.json").predict(frame)
    assert (predicted == frame.y).mean() > 0.9
    assert predicted.dtype.kind == frame.y.to_numpy().dtype.kind


def test_probabilities_are_nearly_those_of_logistic_regression_and_decide_the_prediction():
    frame = rare(6000)
    train, test = frame[:3000], frame[3000:]
    found = sdlab.tune(train, no_advice=True).model.predict(test, probabilities=True)
    chances = found[["p_no", "p_yes"]].to_numpy()
    rival = LogisticRegression().fit(train[X], train.y).predict_proba(test[X])
    assert log_loss(test.y, chances) < 1.01 * log_loss(test.y, rival)
    assert_allclose(chances.sum(axis=1), 1)
    assert_array_equal(found.prediction, np.array(["no", "yes"])[chances.argmax(axis=1)])
    assert set(found.prediction) == {"no", "yes"}


@pytest.mark.parametrize("settings", [{}, {"tune_rows": 200}, {"model": "polynomial"}])
def test_the_verdict_s_held_out_figures_are_the_saved_model_s(settings):
    frame = rare()
    settings = settings | {"ordered": True, "holdout": 0.6, "no_advice": True}
    result = sdlab.tune(frame, **settings)
    test = frame[600 + settings.get("tune_rows", 0) :]
    predicted, found = result.model.predict(test, probabilities=True), result.to_dict()
    assert found["calibrated"]["test_accuracy"] == (predicted.prediction == test.y).mean()
    auc = roc_auc_score(test.y, predicted.p_yes)
    assert found["calibrated"]["test_auc"] == pytest.approx(auc)
    assert f"AUC of {auc:.2f}" in found["verdict"][0]


def test_a_rare_class_leads_with_its_ranking_and_even_classes_with_accuracy():
    assert 'ranks the rows where "y" is "yes" with an AUC of 0.8' in str(sdlab.tune(rare()))
    even = linear().assign(y=lambda f: np.where(f.y > 0, "up", "down"))
    assert "AUC" not in str(sdlab.tune(even))


def test_a_rare_class_that_nothing_predicts_gets_no_praise():
    frame = rare().assign(y=lambda f: f.y.to_numpy()[::-1])
    found = sdlab.tune(frame).to_dict()
    assert found["verdict"][0].startswith("No model clearly beats")
    assert found["calibrated"]["auc"] == pytest.approx(0.5, abs=0.1)


def test_a_ranking_with_ties_and_weights():
    rng = np.random.default_rng(0)
    scores, weights = rng.integers(0, 8, 300) / 8, rng.random(300)
    cases = rng.random(300) < scores / 2
    found = rank(scores, cases, weights)
    assert found.auc == pytest.approx(roc_auc_score(cases, scores, sample_weight=weights))
    assert rank(np.arange(100.0), np.arange(100) % 30 == 7, None).top_tenth == pytest.approx(1 / 4)
    assert rank(scores, cases & False, None) is None


@pytest.mark.parametrize(
    ("counts", "expected"),
    [([81, 19], 1), ([79, 21], None), ([96, 4], None), ([6, 47, 47], 0), ([5, *[30] * 9], None)],
)
def test_which_class_is_rare(counts, expected):
    assert rare_class(np.repeat(np.arange(len(counts)), counts), None) == expected


def test_the_command_adds_probabilities_and_copies_columns(command, tmp_path):
    frame = rare(300).assign(**{"case, no.": lambda f: "=c" + f.index.astype(str), "row": 7})
    frame.to_csv(tmp_path / "t.csv", index=False)
    model = sdlab.tune(frame, "y", features=X).model
    model.save(tmp_path / "m.json")
    given = tmp_path / "m.json", tmp_path / "t.csv", "--probabilities"
    found = pd.read_csv(io.StringIO(command("predict", *given, "--keep", '"case, no.",row')[1]))
    assert list(found) == ["row", "line", "case, no.", "row (kept)", "prediction", "p_no", "p_yes"]
    assert list(found["case, no."]) == list("'" + frame["case, no."])
    assert_allclose(found.p_yes, model.predict(frame, probabilities=True).p_yes)
    assert "Did you mean" in command("predict", *given, "--keep", "x00")[2]


def test_an_older_file_and_an_amount_have_no_probabilities(command):
    given = SAVED / "v2-rows.csv", "--probabilities"
    status, out, errors = command("predict", SAVED / "v2-classes.json", *given)
    assert (status, out) == (2, "")
    assert "Fit it again" in errors
    assert "(--interval)" in command("predict", SAVED / "v2-linear.json", *given)[2]


@pytest.mark.parametrize("suffix", ["csv", "parquet", "xlsx"])
def test_kept_columns_are_copied_as_they_were_written(command, tmp_path, suffix):
    frame = linear(20)
    sdlab.tune(frame).model.save(tmp_path / "m.json")
    codes = ["007", "1.50", "NA", "202400000000000001", "Ab", "ab", "12 kg", "1e5", "0", "x"] * 2
    rows, path = (
        frame.assign(zip=[f"{n:05}" for n in range(20)], code=codes),
        tmp_path / f"t.{suffix}",
    )
    getattr(rows, {"xlsx": "to_excel"}.get(suffix, f"to_{suffix}"))(path, index=False)
    out = command("predict", tmp_path / "m.json", path, "--keep", "ZIP,code")[1]
    found = pd.read_csv(io.StringIO(out), dtype=str, keep_default_na=False)
    assert (list(found.zip), list(found.code)) == (list(rows.zip), codes)


@pytest.mark.parametrize("seed", range(4))
def test_a_model_that_ranks_well_is_not_condemned_by_its_accuracy(seed):
    rng = np.random.default_rng(seed)
    x = rng.normal(size=1500)
    frame = pd.DataFrame({"x": x, "y": rng.logistic(size=1500) > 1.3 - 0.55 * x})
    assert frame.y.mean() > 0.2
    first = sdlab.tune(frame, no_advice=True).to_dict()["verdict"][0]
    assert first.startswith("Use") and "AUC" in first
