"""The headline, the tick, the JSON, the report and the saved model speak of one model."""

from html import escape

import numpy as np
import pytest
from sklearn.linear_model import Ridge

import sdlab
from sdcore.smoothers import KERNELS, KernelKind, gaussian_kernel
from sdcore.validation.evidence import Comparison, Student
from sdlab.models import registry
from sdlab.models.kernels import kernels_that_take
from sdlab.recommendation.entries import Finalists
from sdlab.wording import aligned, number
from tests.public_data import public_file
from tests.study.samples import linear, rare
from tests.study.steps import judged

OWN = {"lam": 30, "use_lam": True, "no_advice": True}


def shifted():
    """Two features are nearly equal, so that no ξ repairs a large λ."""
    frame = linear(400).assign(x3=lambda f: f.x0 + 0.2 * f.x3)
    frame.loc[280:, "y"] += 0.5
    return frame


def ticked(result):
    (row,) = (line for line in str(result).splitlines() if "✓" in line)
    return row


@pytest.mark.parametrize(
    ("frame", "settings"),
    [
        (linear(), {}),
        (linear(), {"holdout": 0.3}),
        (linear().assign(y=lambda f: np.exp(f.y / 4)), {"log_target": True}),
        (shifted(), {"split": "last", "tune_rows": 40}),
        (linear(), {"model": "gaussian", "lam": 0.3}),
        (rare(), {}),
        (linear().assign(y=linear(seed=1).y), {}),
    ],
    ids=["plain", "held out", "logarithm", "tuning", "kernel", "classes", "noise"],
)
def test_everything_names_the_user_s_own_model_and_says_what_sdlab_would_have_chosen(
    frame, settings
):
    result = sdlab.tune(frame, "y", **OWN | settings)
    usual = sdlab.tune(frame, "y", no_advice=True, **settings).to_dict()
    found, model = result.to_dict(), result.model
    assert model.lam == (OWN | settings)["lam"] and model.xi != 0
    assert (found["recommended"]["lambda"], found["recommended"]["xi"]) == (model.lam, model.xi)
    (name,) = (row["model"] for row in found["scores"] if row["recommended"])
    assert name.startswith("Your λ, distilled") and ticked(result).startswith(name)
    said = " ".join(found["verdict"][:2])
    assert (
        f"You chose the distilled model with λ = {number(model.lam)}, ξ = {number(model.xi)}"
        in said
    )
    assert "sdlab would have chosen" in said and "Your choice " in said
    assert usual["recommended"].items() <= found["instead_of"].items()
    assert escape(found["verdict"][0]) in result.to_html()


@pytest.mark.parametrize("settings", [{}, {"tune_rows": 40, "ordered": True}])
def test_the_figure_and_the_cost_of_the_user_s_model_are_those_of_its_predictions(settings):
    frame = shifted()
    test = frame[280 + settings.get("tune_rows", 0) :]
    own, usual = (sdlab.tune(frame, "y", split="last", **settings, **more) for more in (OWN, {}))
    error, best = (
        np.mean((each.model.predict(test) - test.y) ** 2) ** 0.5 for each in (own, usual)
    )
    (row,) = (row for row in own.to_dict()["scores"] if row["recommended"])
    assert row["test_error"] == pytest.approx(error)
    sentence, reason = own.to_dict()["verdict"][:2]
    assert aligned(error) in sentence
    if not settings:  # the headline then leads with the validated figures
        error, best = row["error"], own.to_dict()["instead_of"]["error"]
    assert f"is {aligned(best)}. Your choice costs {aligned(error - best)} " in reason


def test_the_user_s_model_is_validated_within_the_tuning_rows_as_refits_validate_it():
    frame, second = linear(100), linear(20, seed=1)
    found = sdlab.tune(frame, "y", test_file=second, tune_rows=20, no_scale=True, **OWN).to_dict()
    X, y, new = frame.iloc[:, :-1], frame.y, second.iloc[:, :-1]
    teacher = Ridge(3000).fit(X, y)
    pure = Ridge(3000).fit(X, teacher.predict(X))
    errors, step = second.y - teacher.predict(new), pure.predict(new) - teacher.predict(new)
    left = []
    for fold in range(10):
        test = np.arange(20) % 10 == fold
        xi = errors[~test] @ step[~test] / (step[~test] @ step[~test])
        left += list(errors[test] - xi * step[test])
    assert found["scores"][-1]["error"] == pytest.approx(np.mean(np.square(left)) ** 0.5)


def test_the_json_ticks_the_classifier_that_is_saved():
    frame = linear(400).assign(y=lambda f: np.where(f.y > 1, "high", "low"))
    train, test = frame[:250], frame[250:]
    result = sdlab.tune(train, "y", test_file=test, **OWN)
    (ticked,) = (row for row in result.to_dict()["scores"] if row["recommended"])
    assert f"{ticked['model']} ✓" in str(result)
    assert ticked["test_accuracy"] == pytest.approx(np.mean(result.model.predict(test) == test.y))


def test_your_penalty_is_in_the_table_and_the_report_only_once_it_is_chosen():
    for lam, is_shown in ((None, False), (1, True)):
        result = sdlab.tune(linear(), lam=lam, no_advice=True)
        for words in ("Your λ", "At λ = 1."):
            assert (words in str(result), words in result._report) == (is_shown, is_shown)


def test_a_kernel_s_row_is_called_what_it_is():
    result = sdlab.tune(linear(), model="gaussian", no_advice=True)
    assert ticked(result).startswith("Best kernel ridge")
    assert "Best ridge" not in result._report


@pytest.mark.parametrize(
    ("xi", "risk", "is_flat"),
    [(155, 1.0, True), (-155, 0.99, True), (155, 0.5, False), (2, 1, False)],
)
def test_a_huge_weight_counts_as_a_finding_only_if_it_wins(xi, risk, is_flat):
    comparison = Comparison(1.0, risk, 0.01, 1000, 1000)
    assert Finalists(Student(1.0), Student(1e-4, xi), comparison).is_flat == is_flat


def test_king_county_s_huge_weight_is_in_the_json_alone():
    result = sdlab.tune(public_file("advice/king_county.csv"), "price", no_advice=True)
    assert round(result.to_dict()["best_distilled"]["xi"]) == 155
    assert "155" not in str(result) + " ".join(result.to_dict()["verdict"])
    assert "the curve is flat" in " ".join(str(result).split())


def test_a_near_miss_is_given_with_the_figures_of_its_trial():
    path = public_file("everyday/ames_train.csv")
    verdict = judged(path, target="SalePrice", no_advice=False)
    (miss,) = verdict.near_misses
    assert miss.settings == {"model": "flexible"}
    before, after = (
        next(row["error"] for row in result.to_dict()["scores"] if row["recommended"])
        for result in (
            sdlab.tune(path, "SalePrice", model=model, no_advice=True)
            for model in ("ridge", "flexible")
        )
    )
    assert miss.effect.endswith(f"from {before:,.0f} to {after:,.0f}")
    assert miss.effect in verdict.no_advice_note and "could be chance" in verdict.no_advice_note


def test_the_verdict_words_just_the_trials_that_were_run():
    frame = linear().sort_values("x0")
    tried = sdlab.tune(frame).to_dict()["tried"]
    assert [each["settings"]["model"] for each in tried] == ["flexible", "polynomial"]
    assert "logarithm" not in str(sdlab.tune(frame))
    beyond = sdlab.tune(frame, split="last")  # no kernel is tried for rows beyond the range
    assert "kernel" not in str(beyond)


def test_a_new_kernel_is_named_in_the_help(monkeypatch):
    monkeypatch.setitem(KERNELS, "other", KernelKind(gaussian_kernel, "bandwidth", "exponential"))
    monkeypatch.setitem(registry.KINDS, "other", registry.kernel_kind("other"))
    assert kernels_that_take("bandwidth") == "the Gaussian or exponential kernel"


def test_the_intervals_of_the_user_s_model_are_made_from_that_model_s_errors():
    result = sdlab.tune(shifted(), **OWN)
    (row,) = (row for row in result.to_dict()["scores"] if row["recommended"])
    spread = np.mean(result.model.errors**2) ** 0.5
    assert abs(spread - row["error"]) < 0.1 * abs(spread - result.to_dict()["instead_of"]["error"])


def test_the_intervals_of_the_user_s_model_come_from_the_tuning_rows_if_there_are_any():
    second = linear(20, seed=1)
    model = sdlab.tune(linear(100), "y", test_file=second, tune_rows=20, **OWN).model
    assert model.errors == pytest.approx(np.sort(np.abs(model.predict(second) - second.y)))


def test_a_row_like_the_tuning_rows_is_not_warned_of_as_far_from_what_the_model_knows():
    second = linear(20, seed=1).assign(x0=lambda f: f.x0 + 30)
    for tune_rows, is_warned_of in ((0, True), (20, False)):
        model = sdlab.tune(linear(), "y", test_file=second, tune_rows=tune_rows, **OWN).model
        assert any(note.warning for note in model.notes(model.read(second))) == is_warned_of
