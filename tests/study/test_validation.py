import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from sklearn.linear_model import Ridge
from sklearn.metrics.pairwise import rbf_kernel

import sdlab
from sdlab.study.preparing import fit
from sdlab.study.schemes import groups
from tests.core.reference import fold_summary, group_folds
from tests.study.samples import drifting, linear, standardised, subjects


def risks(result):
    return [result["teacher_risk"][0], result["pure_risk"][0]]


@pytest.mark.parametrize("model", ["ridge", "weighted", "kernel", "classes"])
@pytest.mark.parametrize("scheme", ["--group", "--time", "--ordered"])
def test_each_scheme_with_weights_equals_refits(tuned, scheme, model):
    frame = subjects(12, 3).assign(w=lambda f: 1 + f.index % 5)
    (X, y), flags, settings = standardised(frame), ["--lambdas", 0.2, "--sample-weight", "w"], {}
    if model == "weighted":
        X, flags = X / [2, 1, 1], [*flags, "--weights", "x0=4"]
    elif model == "kernel":
        X, flags, settings = rbf_kernel(X, gamma=0.5), [*flags, "--bandwidth", 1], {"kernel": True}
    elif model == "classes":
        y, frame["y"] = np.eye(2)[(y > 0) * 1], np.where(y > 0, "up", "down")
    if scheme == "--group":
        folds, settings["same_alpha"] = group_folds(frame.subject), True
    else:
        block = (frame.subject - 1) // 2 if scheme == "--time" else frame.index // 6
        folds = [(np.flatnonzero(block < b), np.flatnonzero(block == b)) for b in range(1, 6)]
    flags += ["--ordered", "--drop", "subject"] if scheme == "--ordered" else [scheme, "subject"]
    result = tuned(frame, *flags)
    expected = fold_summary(X, y, 0.2, folds, frame.w.to_numpy(float), **settings)
    assert_allclose(risks(result), expected[:2], rtol=1e-9)
    assert result["features"] == ["x0", "x1", "x2"]
    assert result["validation"]["scheme"] == scheme[2:]
    assert result["alphas"] == [pytest.approx(0.2 * frame.w.sum())]


def test_the_estimator_gives_the_command_s_advice_for_groups(tuned):
    frame = subjects()
    result = tuned(frame, "--group", "subject")
    model = sdlab.SelfDistilledRidgeCV().fit(*standardised(frame), groups=frame.subject)
    assert_allclose(result["teacher_risk"], model.path_.teacher_risk)
    assert result["recommended"]["lambda"] == pytest.approx(model.lam_)


@pytest.mark.parametrize("flags", ["--group subject", "--time subject", "--sample-weight subject"])
def test_a_streamed_table_gives_the_same(tuned, monkeypatch, flags):
    frame, flags = subjects(18, 3), [*flags.split(), "--holdout", 0.2]
    held = tuned(frame, *flags)
    monkeypatch.setattr(fit, "HELD_CELLS", 10)
    monkeypatch.setattr(fit, "_BLOCK_ROWS", 7)
    streamed = tuned(frame, *flags)
    for key in ("teacher_risk", "xi", "xi_low", "fair_risk", "test_distilled_risk"):
        assert_allclose(streamed[key], held[key], rtol=1e-7)


def test_a_streamed_table_pools_many_groups_and_says_so(tuned, monkeypatch):
    monkeypatch.setattr(fit, "HELD_CELLS", 10)
    monkeypatch.setattr(groups, "STREAMED_FOLDS", 4)
    frame = subjects(12, 3, shuffle=False)
    result = tuned(frame, "--group", "subject", "--lambdas", 1)
    expected = fold_summary(
        *standardised(frame), 1, group_folds(frame.subject % 4), same_alpha=True
    )
    assert_allclose(risks(result), expected[:2])
    assert "pooled into 4 folds" in result["validation"]["label"]


@pytest.mark.parametrize("split", ["random", "last"])
def test_a_hold_out_parts_no_group_and_in_time_takes_the_latest(tmp_path, split):
    (frame := subjects(20, 2)).to_csv(path := tmp_path / "t.csv", index=False)

    def trained(**scheme):
        rows = sdlab.read_design(path, "y", split=split, **scheme)[0].index.get_level_values("row")
        return frame.subject[rows]

    assert trained(group="subject").value_counts().tolist() == [3] * 14
    assert sorted(trained(time="subject")) == sorted(frame.subject)[:42]


def test_held_out_rows_are_weighted_and_their_errors_are_taken_over_groups(tuned):
    frame = subjects(20, 2, shuffle=False).assign(w=lambda f: 1 + f.index % 4)
    flags = "--group", "subject", "--sample-weight", "w", "--split", "last", "--no-scale"
    result = tuned(frame, *flags, "--lambdas", 3)
    train, test, columns = frame[:42], frame[42:], ["x0", "x1"]
    ridge = Ridge(3 * train.w.sum()).fit(train[columns], train.y, train.w)
    risk = np.average((ridge.predict(test[columns]) - test.y) ** 2, weights=test.w)
    assert result["test_teacher_risk"] == [pytest.approx(risk)]


def test_rows_without_a_group_or_a_weight_are_dropped_aloud(tuned):
    frame = subjects(12, 2).assign(w=lambda f: (f.index % 9).astype(float))
    frame.loc[1, "subject"] = frame.loc[2, "w"] = np.nan
    result = tuned(frame, "--group", "subject", "--sample-weight", "w")
    assert result["training_rows"] == 36 - 4 - 2
    said = " ".join(result["notes"])
    assert all(text in said for text in ('no value of "subject"', 'of "w"', "4 rows of weight 0"))


@pytest.mark.parametrize(
    ("column", "flag", "words"),
    [([1] * 29 + [-2], "--sample-weight", "-2 on line 31"), (["a"] * 30, "--group", "two groups")],
)
def test_an_unusable_column_is_refused(command, tmp_path, column, flag, words):
    linear(30).assign(c=column).to_csv(tmp_path / "t.csv", index=False)
    status, _, errors = command("tune", tmp_path / "t.csv", "--target", "y", flag, "c")
    assert status == 2
    assert words in errors


def test_a_second_file_may_lack_the_scheme_s_columns(tuned, tmp_path):
    frame = drifting(90)
    frame[60:].drop(columns="day").to_csv(tmp_path / "new.csv", index=False)
    result = tuned(frame[:60], "--time", "day", "--test-file", tmp_path / "new.csv")
    assert result["test_rows"] == 30
    assert any("taken in their order" in note for note in result["notes"])


def test_a_file_s_own_test_rows_are_held_out(tune, tmp_path):
    X, y = standardised(linear(60))
    np.savez(tmp_path / "t.npz", X_train=X[:40], y_train=y[:40], X_test=X[40:], y_test=y[40:])
    result = tune(
        tmp_path / "t.npz",
        "--no-scale",
        "--no-intercept",
        "--lambdas",
        0.5,
        "--save",
        tmp_path / "m.json",
    )
    predicted = Ridge(20, fit_intercept=False).fit(X[:40], y[:40]).predict(X[40:])
    assert result["test_teacher_risk"] == [pytest.approx(np.mean((predicted - y[40:]) ** 2))]
    assert result["recommended"]["xi"] == 0
    rows = pd.DataFrame(X[40:], columns=result["features"])
    assert_allclose(sdlab.load_model(tmp_path / "m.json").predict(rows), predicted)


def test_a_second_file_that_shares_groups_with_training_is_warned_of(tuned, tmp_path):
    frame = subjects(12, 2, shuffle=False)
    for start, warned in ((24, False), (22, True)):
        frame[start:].to_csv(tmp_path / "new.csv", index=False)
        notes = tuned(frame[:start], "--group", "subject", "--test-file", tmp_path / "new.csv")[
            "notes"
        ]
        assert (
            any('1 of its 5 values of "subject" are in training' in note for note in notes)
            == warned
        )


def test_very_unequal_weights_are_warned_of(tuned):
    for heavy, warned in ((1000, True), (10, False)):
        notes = tuned(linear().assign(w=[heavy] * 5 + [1] * 195), "--sample-weight", "w")["notes"]
        assert any("200 training rows count for about 5." in note for note in notes) == warned
