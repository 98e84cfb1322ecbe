import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.linear_model import Ridge, RidgeCV

import sdlab
from sdcore.fitting.decomposition import decompose
from sdcore.validation.estimates import holdout
from sdlab.study.adapting import shift
from sdlab.study.adapting.race import Adapted, NewRows
from sdlab.study.schemes.groups import Groups
from sdlab.study.schemes.time import Time
from tests.core.reference import problem, refit
from tests.public_data import public_file
from tests.study.samples import linear, subjects

LAST = "--split", "last", "--holdout", 0.5, "--tune-rows", 50


def shifted(change, n=600):
    frame = linear(n)
    frame.loc[n // 2 :, "y"] += change(frame[n // 2 :])
    return frame


def test_every_candidate_equals_its_own_fit_by_scikit_learn():
    (X, y), (new, labels), lambdas = (
        problem(40, 3),
        problem(30, 3, seed=1),
        np.array([0.01, 0.3, 5]),
    )
    fit, own, rest = decompose(X, y), slice(20), slice(20, None)
    e = next(holdout(fit, new, labels).residuals(lambdas, 1, fit.centre))
    rows = NewRows(lambdas, e, new, np.ones(30), Adapted(1), True)
    said = [refit(X, y, new, lam, 40, True) for lam in lambdas]

    def best(distil, offset):
        options = []
        for teacher, pure in said:
            design = np.column_stack([(pure - teacher) * distil, np.ones(30) * offset])
            options.append(
                teacher + design @ np.linalg.lstsq(design[own], (labels - teacher)[own])[0]
            )
        return min(options, key=lambda guess: np.sum((guess - labels)[own] ** 2))

    old = said[1][0]
    errors = (labels - old)[own]
    grid = 20 * new[own].var(axis=0).mean() * np.logspace(-2.5, 4, 21)
    expected = {
        "unchanged": old,
        "ridge": best(False, False),
        "distilled": best(True, False),
        "offset": old + errors.mean(),
        "distilled-offset": best(True, True),
        "residual-ridge": old + RidgeCV(grid).fit(new[own], errors).predict(new),
        "ridge-offset": best(False, True),
    }
    found = rows.adapt(np.arange(20))
    assert list(found) == list(expected)
    for name, model in found.items():
        assert_allclose(
            rows.residuals([model], np.arange(20, 30))[:, 0], (labels - expected[name])[rest]
        )


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda rows: 0, "no way of adapting it is clearly better"),
        (lambda rows: 3, "An offset does most of the work"),
        (lambda rows: 2 * rows.x1, "simpler way (old model + ridge on its errors)"),
    ],
)
def test_the_verdict_says_what_does_the_work(tuned, change, words):
    assert words in tuned(shifted(change), *LAST)["verdict"][1]


def test_distilling_gets_the_credit_where_a_wide_signal_grows(tuned):
    frame = linear(1600, 60)
    frame["y"] += frame.iloc[:, :60].sum(axis=1) / 4 * np.where(frame.index < 800, 1, 2)
    assert "Distilling does the work" in tuned(frame, *LAST)["verdict"][1]


@pytest.mark.parametrize(
    "flags", [[], ["--model", "gaussian"], ["--log-target"], ["--no-intercept"]]
)
def test_the_saved_model_is_the_one_that_was_scored(tuned, tmp_path, flags):
    frame = shifted(lambda rows: 2 + 2 * rows.x1, 200).assign(
        y=lambda f: f.y + 12 * ("--log-target" in flags)
    )
    result = tuned(frame, *LAST, "--ordered", "--save", tmp_path / "m.json", *flags)
    members, model = result["recommended"]["members"], sdlab.load_model(tmp_path / "m.json")
    assert len(members) == 3
    assert result["recommended"]["lambda"] == members[0]["lambda"]
    error = np.mean((model.predict(frame[150:]) - frame.y[150:]) ** 2) ** 0.5  # the earliest tune
    assert result["scores"][-1]["test_error"] == pytest.approx(error)
    assert "--no-intercept" not in flags or abs(model.intercept[0]) == 0


def test_the_race_scores_rows_that_a_candidate_did_not_see(tuned):
    frame = shifted(lambda rows: 3, 200)
    result = tuned(frame, *LAST, "--ordered", "--no-scale", "--lambdas", 1e-3)
    X = frame.iloc[:, :-1]
    errors = (frame.y - Ridge(0.1).fit(X[:100], frame.y[:100]).predict(X))[100:150].to_numpy()
    block = np.repeat(np.arange(6), [8, 8, 9, 8, 8, 9])
    left = [errors[row] - errors[block < block[row]].mean() for row in np.flatnonzero(block)]
    assert result["scores"][3]["error"] == pytest.approx(np.mean(np.square(left)) ** 0.5)


def test_a_gain_that_later_rows_do_not_confirm_is_not_claimed(tuned):
    frame = shifted(lambda rows: 3.0 * (rows.index < 350))
    result = tuned(frame.assign(y=frame.y + 5 * frame.x0), *LAST, "--ordered")
    assert "do not confirm" in result["verdict"][0]


def test_folds_keep_groups_whole():
    groups = np.arange(36.0) % 12
    assert all(not set(groups[a]) & set(groups[b]) for a, b in Groups("g").race_folds(groups))


def test_folds_keep_equal_times_together():
    times = np.repeat(np.arange(7.0), [2, 9, 5, 4, 8, 3, 5])
    folds = Time("t").race_folds(times)
    assert len(folds) >= 3
    assert all(times[fitted].max() < times[scored].min() for fitted, scored in folds)
    assert all(scored[times == time].all() for _, scored in folds for time in times[scored])


def test_tuning_with_no_rows_left_to_score(command, tune, houses):
    flags = houses, "--split", "last", "--tune-rows", 500
    assert (tune(*flags)["tuning_rows"], tune(*flags)["test_rows"]) == (36, 0)
    assert "optimistic" in command("tune", *flags)[1]


def test_air_quality_gives_the_known_risks(tune, monkeypatch):
    monkeypatch.setattr(shift, "REDRAWS", 100)
    flags = "--target", "NO2(GT)", "--missing", -200, "--incomplete", "drop", "--split", "last"
    drop = "--drop", "CO(GT),NMHC(GT),C6H6(GT),NOx(GT)"
    result = tune(public_file("paper/AirQualityUCI.csv"), *flags, *drop, "--tune-rows", 50)
    names = "unchanged", "ridge", "distilled", "offset", "distilled_offset", "residual_ridge"
    risks = [result["redrawn"][f"{name}_risk"] / result["mean_risk"] for name in names]
    assert_allclose(risks, [0.831, 0.808, 0.516, 0.455, 0.462, 0.401], atol=0.02)


def test_keeping_the_old_model_is_not_advised_if_later_rows_refute_it(tuned):
    frame = shifted(lambda rows: 3.0 * rows.x1 * (rows.index >= 300), 500)
    frame.loc[250:, "y"] += 0.2 + 2.0 * (frame.index[250:] >= 300)
    kept = tuned(frame, *LAST, "--ordered")
    assert [member["candidate"] for member in kept["recommended"]["members"]] == ["unchanged"]
    assert kept["verdict"][0].startswith("Tune on more rows before")


def test_tuning_rows_do_not_hide_noise_or_dependent_rows(tuned):
    noise = linear(600).assign(y=linear(600, seed=1).y)
    assert tuned(noise, *LAST)["verdict"][0].startswith("No model clearly beats")
    dependent = tuned(subjects(), "--holdout", 0.2, "--tune-rows", 10)
    assert "the rows depend on each other" in dependent["verdict"][0]
    assert dependent["advice"][0]["settings"] == {"group": "subject"}


def test_small_unequal_groups_never_leave_too_few_rows_to_race(tuned):
    frame = linear(80).assign(site=np.repeat(np.arange(20), [3, 3, 3, 7] * 5))
    assert tuned(frame, "--group", "site", "--holdout", 0.5, "--tune-rows", 5)["tuning_rows"] >= 5
