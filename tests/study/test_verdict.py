import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from sklearn.linear_model import Ridge

from sdlab.datasets.examples import EXAMPLES
from sdlab.wording import aligned
from tests.core.reference import guarded_xi, loo_residuals
from tests.public_data import public_file
from tests.study.samples import framed, linear, standardised


def test_the_table_and_the_headline_hold_errors_that_refits_give(tuned):
    frame = linear(40).assign(y=lambda f: 1e4 * f.y)
    (X, y), result = standardised(frame), tuned(frame, "--lam", 7)
    scores = {row["model"]: row["error"] for row in result["scores"]}
    lambdas = {"The mean": 1e12, "Your λ": 7, "Best ridge": result["recommended"]["lambda"]}
    for name, lam in lambdas.items():
        assert scores[name] == pytest.approx(np.mean(loo_residuals(X, y, lam, True)[0] ** 2) ** 0.5)
    assert result["verdict"][0].endswith(f"typical error of {scores['Best ridge']:,.0f}.")
    assert [row["model"] for row in result["scores"] if row["recommended"]] == ["Best ridge"]
    assert not re.search(r"\de-?\d|±", " ".join(result["verdict"]))


def test_noise_is_called_noise_and_its_curve_is_guarded(tuned):
    x, y = np.random.default_rng(27).normal(size=(200, 2)).T
    result = tuned(framed(x[:, None], y), "--lambdas", "0.01,0.1,1,1000")
    assert result["verdict"][0].startswith("No model clearly beats")
    assert result["recommended"]["xi"] == 0
    assert all(result["guarded"])
    X = standardised(framed(x[:, None], y))[0]
    teacher, pure = loo_residuals(X, y, 0.1, True)
    moments = teacher @ teacher, teacher @ (teacher - pure), np.sum((teacher - pure) ** 2)
    assert result["xi"][1] == pytest.approx(guarded_xi(X, y, 0.1, *moments))
    assert min(result["distilled_risk"]) > 0.98 * min(result["teacher_risk"])


@pytest.mark.parametrize("flags", [[], ["--lambdas", "0.1,1"], ["--holdout", 0.3]])
def test_an_exact_fit_names_the_columns_that_leak(tuned, flags):
    frame = linear(72).assign(y=lambda f: 2 * f.x1 + f.x2)
    said = tuned(frame, *flags)["verdict"]
    assert said[0].startswith('The fit is exact, so a column probably leaks "y": check "x1", "x2" ')
    assert "%" not in " ".join(said)


def test_a_close_fit_is_not_called_exact(tuned):
    frame = linear(72).assign(y=lambda f: (f.x1 + f.x2).round(3))
    assert tuned(frame)["verdict"][0].startswith("Use plain ridge")


def test_a_win_that_held_out_rows_do_not_confirm_says_so_in_the_headline(tuned, tmp_path):
    train, second = linear(300), tmp_path / "second.csv"
    for slope, confirmed in ((1.0, True), (0.6, False)):  # a weaker signal favours the teacher
        linear(300, seed=1).assign(y=lambda f, s=slope: s * f.y).to_csv(second, index=False)
        result = tuned(train, "--lambdas", 3, "--test-file", second, "--no-advice")
        assert result["recommended"]["xi"] < 0
        assert ("do not confirm" not in result["verdict"][0]) == confirmed
        assert any("times what" in note for note in result["notes"]) is False


def test_the_paired_error_on_scoring_rows_equals_one_from_refits(tuned):
    frame = linear(120)
    flags = "--no-scale", "--split", "last", "--holdout", 0.5, "--ordered", "--tune-rows", 12
    found = tuned(frame, *flags, "--lam", 2)["at_lambda"]
    X, y = frame.iloc[:, :-1].to_numpy(), frame.y.to_numpy()
    teacher = Ridge(120).fit(X[:60], y[:60])
    labels = y[:60] + found["xi"] * (teacher.predict(X[:60]) - y[:60])
    student = Ridge(120).fit(X[:60], labels)
    plain, distilled = ((model.predict(X[72:]) - y[72:]) ** 2 for model in (teacher, student))
    blocks = (plain - distilled).reshape(6, 8).mean(axis=1)
    expected = plain.mean(), distilled.mean(), blocks.std(ddof=1) / 6**0.5
    assert_allclose([found[key] for key in ("teacher_risk", "risk", "standard_error")], expected)


def test_the_errors_of_a_logarithm_are_in_the_target_s_units(tuned):
    frame = linear(60).assign(y=lambda f: 100 * np.exp(f.y))
    X, y = standardised(frame)
    for values, shift in ((y, 0), (y - y.min(), np.sort(y)[1] - y.min())):
        result = tuned(frame.assign(y=values), "--log-target", "--lambdas", 0.01)
        logs = np.log(values + shift)
        said = np.maximum(np.exp(logs - loo_residuals(X, logs, 0.01, True)[0]) - shift, 0)
        assert result["scores"][3]["error"] == pytest.approx(np.mean((said - values) ** 2) ** 0.5)


@pytest.mark.parametrize(
    ("values", "asked"),
    [([2, 4], True), (range(14), True), (range(5, 19), False), ([0.5, 1], False)],
)
def test_a_few_whole_numbers_might_be_classes(tuned, values, asked):
    frame = linear().assign(y=np.random.default_rng(0).choice(values, 200))
    assert any("name classes" in note for note in tuned(frame)["notes"]) == asked
    assert not any("name classes" in note for note in tuned(frame, "--task", "regression")["notes"])


def test_the_terminal_leads_with_the_headline(command, tune, houses):
    assert command("tune", houses)[1].splitlines()[0] == tune(houses)["verdict"][0]


def test_the_baseline_of_a_classifier_is_the_commonest_class(tuned):
    frame = EXAMPLES["digits"].frame()[:300].rename(columns={"digit": "y"})
    scores = tuned(frame, "--task", "classification")["scores"]
    assert scores[0]["accuracy"] == pd.Series(frame.y).value_counts().max() / 300


def test_figures_keep_their_trailing_zeros():
    shown = [aligned(value) for value in (1, 0.9996, 0.21, 99.99, 31495.2, 0)]
    assert shown == ["1.00", "1.00", "0.210", "100", "31,495", "0"]


def test_cifar_gives_the_known_values(tune):
    flags = "--task", "classification", "--no-scale", "--no-intercept", "--lambdas", "0.01,1,10"
    result = tune(public_file("paper/cifar10_resnet18.npz"), *flags)
    assert_allclose(result["test_teacher_risk"], [0.534382, 0.723263, 0.867018], atol=5e-7)
    assert_allclose(result["test_oracle_xi"], [0.281586, -2.829104, -4.500167], atol=5e-7)
    assert_allclose(result["test_oracle_risk"], [0.533547, 0.615844, 0.774606], atol=5e-7)
    assert_allclose(result["test_teacher_accuracy"], [0.693, 0.602, 0.520], atol=5.01e-4)
    assert_allclose(result["test_oracle_accuracy"], [0.692, 0.620, 0.571], atol=5.01e-4)


def test_a_zero_does_not_make_the_logarithm_depend_on_the_unit(tuned):
    frame = linear(60).assign(y=lambda f: np.exp(f.y) * (f.index > 0))
    large, small = (tuned(frame.assign(y=frame.y * unit), "--log-target") for unit in (1, 1e-6))
    assert_allclose(small["teacher_risk"], large["teacher_risk"])


def test_a_few_large_groups_can_show_a_signal(tuned):
    frame = linear(600).assign(site=np.arange(600) % 5)
    assert tuned(frame, "--group", "site")["verdict"][0].startswith("Use plain ridge")
    noise = frame.assign(y=linear(600, seed=1).y + frame.site)
    assert tuned(noise, "--group", "site")["verdict"][0].startswith("No model")


def test_interpolating_repeated_rows_is_no_exact_fit(tuned):
    frame = linear(30, 60).iloc[np.arange(90) % 30]
    assert "exact" not in tuned(frame, "--group-duplicates")["verdict"][0]


@pytest.mark.parametrize(("lam", "end"), [(5, "low"), (1e-4, "high")])
def test_a_win_at_a_single_penalty_is_qualified(tuned, lam, end):
    result = tuned(linear(120, 100 if end == "high" else 4), "--lambdas", lam)
    assert f"best at its {end} end" in result["advice"][0]["text"]
    assert not result["verdict"][0].startswith("Use")
