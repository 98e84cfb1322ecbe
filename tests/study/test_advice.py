"""Each piece of advice is followed, to see that it leads where it says."""

import re
import shlex

import numpy as np
import pandas as pd
import pytest

import sdlab
from sdlab.progress import silent
from sdlab.settings import Settings
from sdlab.settings.spelling import flags
from sdlab.study.preparing.reading import Tables
from sdlab.study.probes import trials
from sdlab.study.runner import Runner
from sdlab.study.steps import study_of
from sdlab.tables import table_from_frame
from sdlab.verdict.advice import curved
from sdlab.wording import aligned
from tests.conftest import AWKWARD
from tests.public_data import public_file
from tests.study.samples import bent, drifting, framed, linear, panel, subjects

LATER_YEARS, NEW_SITES = {"time": "year", "trend": True}, {"group": "site"}


def advised(frame, **settings):
    return [advice.settings for advice in sdlab.tune(frame, "y", **settings).advice]


def error(result):
    return next(row["error"] for row in result.to_dict()["scores"] if row["recommended"])


def headline(result):
    return str(result).partition("\n")[0]


def power_law(noise=0.1, n=400):
    x, other, z = np.random.default_rng(0).standard_normal((3, n))
    return framed(np.exp([x, other]).T, 100 * np.exp(0.6 * x - 0.5 * other + noise * z))


def logarithmic():
    frame = linear(400)
    return frame.assign(y=frame.y + 3 * frame.x0, x0=np.exp(1.5 * frame.x0))


def exponential():
    frame = linear(400)
    return frame.assign(y=np.exp(frame.x0 + 0.8 * frame.x1 + 0.5 * frame.x2 + 0.03 * frame.y))


def hourly():
    frame = linear(400).assign(hour=np.random.default_rng(1).integers(0, 12, 400))
    return frame.assign(y=frame.y + 3 * frame.hour.isin([3, 8]))


def product(n=200):
    X = np.random.default_rng(0).standard_normal((n, 6))
    return framed(X, X[:, 0] * X[:, 1] + X[:, 2] * X[:, 3] + 0.3 * linear(n, seed=1).x1)


CASES = {
    "curve": (bent(), {}, {"model": "flexible"}),
    "curve, sorted by its feature": (bent().sort_values("x0"), {}, {"model": "flexible"}),
    "a product": (product(), {}, {"model": "polynomial", "degree": 2}),
    "curve in groups": (bent().assign(g=lambda f: f.index // 5), {"group": "g"}, None),
    "curve in time": (bent(), {"ordered": True}, None),
    "panel": (panel(), {}, LATER_YEARS),
    "numbered panel": (panel(numbered=True), {}, {"categories": ["site"]}),
    "shuffled panel": (panel().sample(frac=1, random_state=0), {}, LATER_YEARS),
    "ordered panel": (panel(), {"ordered": True}, LATER_YEARS | {"ordered": False}),
    "panel by GCV": (panel(), {"method": "gcv"}, LATER_YEARS | {"method": "loo"}),
    "trend": (panel(), {"time": "year"}, {"trend": True}),
    "visits": (subjects(30, 2, shuffle=False), {}, {"group": "subject"}),
    "dates": (drifting(), {}, None),
    "both logarithms": (power_law(), {}, {"log_target": True, "log_features": ["x0", "x1"]}),
    "a feature's logarithm": (logarithmic(), {}, {"log_features": ["x0"]}),
    "the target's logarithm": (exponential(), {}, {"log_target": True}),
    "a harmful logarithm": (power_law(0.5), {"log_target": True}, {"log_features": ["x0", "x1"]}),
    "hours": (hourly(), {}, {"categories": ["hour"]}),
    "short range": (linear(), {"lambdas": [10, 100]}, None),
}


@pytest.mark.parametrize("name", CASES)
def test_advice_gives_its_figure_overturns_the_headline_and_ends(name):
    frame, settings, expected = CASES[name]
    result = sdlab.tune(frame, "y", **settings)
    assert result.advice
    assert expected is None or result.advice[0].settings == expected
    changed = {}
    for _ in range(4):
        assert not headline(result).startswith(("Use", "Keep"))
        for advice in reversed(result.advice):  # the first is followed last
            following = sdlab.tune(frame, "y", **settings | advice.settings)
            assert aligned(error(following)) in advice.text
        assert aligned(error(result)) in advice.text
        for setting, value in advice.settings.items():
            assert setting not in changed or set(changed[setting]) < set(value)
        changed, settings, result = changed | advice.settings, settings | advice.settings, following
        if not result.advice:
            break
    assert not result.advice
    assert headline(result).startswith(("Use", "No model"))


def test_a_panel_is_asked_both_real_questions_and_never_about_the_file_s_order():
    assert advised(panel()) == [LATER_YEARS, NEW_SITES]
    assert advised(panel(numbered=True), categories="site")[:2] == [LATER_YEARS, NEW_SITES]
    assert advised(panel().drop(columns="year")) in ([], [NEW_SITES])
    assert advised(panel(), drop="site", model="flexible")[:2] == [LATER_YEARS, NEW_SITES]


def test_a_sorted_column_of_years_is_preferred_to_the_file_s_order():
    frame = drifting().drop(columns="day").assign(year=lambda f: 1950 + f.index // 6)
    assert advised(frame)[0]["time"] == "year"


def test_no_win_rests_on_labels_that_the_scored_rows_have_not_seen():
    frame = panel(100, 12)
    for no_advice in (True, False):
        found = sdlab.tune(frame, "y", ordered=True, no_advice=no_advice).to_dict()
        ridge, distilled = found["best_ridge"]["risk"], found["best_distilled"]["risk"]
        assert distilled < ridge - 2 * found["best_distilled"]["standard_error"]
        assert found["recommended"]["xi"] == 0
        assert (
            'does not count, because most scored rows have a label in "site"' in found["verdict"][1]
        )


def test_nor_does_the_win_of_a_trial_whose_figure_advice_would_quote():
    frame, settings = panel(100, 12), Settings(target="y")
    tables = Tables(table_from_frame(frame, "panel"))
    study = study_of(tables, settings, Runner())
    trial = trials.Trials.for_study(study, tables, settings, silent).run({"ordered": True})
    followed = sdlab.tune(frame, "y", ordered=True, no_advice=True)
    assert (trial.student.xi, trial.score) == (0, pytest.approx(error(followed)))


def test_a_column_whose_labels_are_all_new_is_left_out():
    frame = panel(100, 12).assign(family=lambda f: f.index // 24).drop(columns="year")
    assert advised(frame, group="family", categories="site")[0] == {"drop": ["site"]}


def test_a_long_table_is_tried_on_a_sample_and_advised_a_subsample(monkeypatch):
    monkeypatch.setattr(curved, "SUBSAMPLE", 1100)
    (advice,) = sdlab.tune(product(1200)).advice
    assert advice.settings == {"model": "polynomial", "degree": 2, "subsample": 1100}
    assert "an estimate from 1,000 rows" in advice.text


def test_the_first_figure_is_the_headline_s_and_one_from_a_sample_is_called_an_estimate():
    result = sdlab.tune(bent(2500))
    (advice,) = result.advice
    assert advice.settings == {"model": "flexible"}
    words = r"from ([\d.]+) to about ([\d.]+) \(an estimate from 1,500 rows\)"
    before, after = re.search(words, advice.text).groups()
    assert before == aligned(error(result)) and before in headline(result)
    real = error(sdlab.tune(bent(2500), no_advice=True, **advice.settings))
    assert float(after) == pytest.approx(real, rel=0.05)


def test_classes_are_advised_a_curve_too():
    frame = linear(300, 2).assign(y=lambda f: np.where(f.x0**2 + f.x1**2 > 1.4, "out", "in"))
    result = sdlab.tune(frame)
    better = sdlab.tune(frame, **result.advice[0].settings).to_dict()["calibrated"]["accuracy"]
    assert better > 0.9
    assert f"to {better:.1%}" in result.advice[0].text


def test_a_logarithm_that_does_harm_is_not_advised_and_its_model_is_not_to_be_used():
    rng = np.random.default_rng(0)
    spend = np.exp(1.1 * rng.standard_normal(1000))
    frame = framed(spend[:, None], 100 * spend * np.exp(0.6 * rng.standard_normal(1000)))
    assert advised(frame) == []
    harmed = sdlab.tune(frame, log_target=True, no_advice=True)
    assert error(harmed) > frame.y.std()
    assert headline(harmed).startswith("Do not use")


def test_a_model_that_the_mean_beats_on_held_out_rows_is_adapted_first():
    second = linear(80, seed=1).assign(x0=lambda f: f.x0 + 6)
    result = sdlab.tune(linear(), test_file=second)
    assert headline(result).startswith("Do not use this model as it is: on the held-out rows")
    adapted = sdlab.tune(linear(), test_file=second, **result.advice[0].settings)
    assert headline(adapted).startswith("Use the model adapted")
    assert aligned(adapted.to_dict()["scores"][-1]["test_error"]) in result.advice[0].text


@pytest.mark.parametrize("seed", range(12))
def test_independent_rows_on_a_straight_line_get_none(seed):
    rng = np.random.default_rng(seed)
    frame = linear(60 + 20 * seed, 1 + seed, seed).assign(
        size=lambda f: rng.lognormal(size=len(f)),
        year=lambda f: rng.integers(1990, 2020, len(f)),
        shop=lambda f: rng.choice(list("abcdefgh"), len(f)),
    )
    assert advised(frame.assign(y=frame.y + frame["size"] + (frame.shop > "d"))) == []


def test_no_advice_runs_no_trial(monkeypatch):
    monkeypatch.setattr(trials, "fit_of", None)
    result = sdlab.tune(bent(), no_advice=True)
    assert (result.advice, result.to_dict()["advice"]) == ([], [])


def test_the_printed_flags_can_be_pasted_whatever_the_columns_are_called(command, tune, tmp_path):
    names = {"x0": f"-{AWKWARD}", "x1": 'a "b", c'}
    power_law().rename(columns=names).to_csv(path := tmp_path / "t.csv", index=False)
    lines = command("tune", path)[1].splitlines()
    pasted = shlex.split(next(line for line in lines if line.startswith("    --")))
    assert tune(path, *pasted)["settings"] == tune(path)["advice"][0]["settings"]
    assert flags({"group": "my site", "ordered": False}) == "--group 'my site'"


def test_the_terminal_says_which_flag_to_take_away():
    assert "--group site    (in place of --ordered)" in str(sdlab.tune(panel(), ordered=True))


def test_gapminder_and_deliveries():
    result = sdlab.tune(public_file("advice/gapminder.tsv"), "lifeExp")
    assert [advice.settings for advice in result.advice[:2]] == [LATER_YEARS, {"group": "country"}]
    assert "4.25" in result.advice[0].text
    rows = pd.read_csv(public_file("advice/deliveries.csv"))
    assert sdlab.tune(rows, "time_to_delivery").advice[0].settings == {"model": "flexible"}


def test_a_few_huge_errors_do_not_hide_a_gain_on_every_row():
    z, noise = np.random.default_rng(1).standard_normal((2, 1000))
    assert advised(framed(z[:, None], np.exp(1.5 * z + 0.1 * noise)))[0] == {"log_target": True}


def test_a_trend_is_advised_before_new_labels_are_asked_for():
    first, *others = advised(panel(30, 12), time="year", holdout=0.3)
    assert first == {"trend": True}
    assert all(other.keys() == {"tune_rows"} for other in others)


def test_no_trend_is_advised_in_a_column_that_was_left_out_or_that_new_rows_lack():
    assert advised(panel(), drop="year")[0] == {"time": "year"}
    second = panel()[-40:].drop(columns="year")
    assert {"trend": True} not in advised(panel(), time="year", test_file=second)


@pytest.mark.parametrize(("split", "kernel"), [("last", False), ("random", True)])
def test_no_kernel_is_advised_for_held_out_rows_beyond_the_training_rows(split, kernel):
    rng = np.random.default_rng(1)
    x = np.sort(rng.uniform(0, 10, 300))
    frame = framed(x[:, None], 2 * x + np.sin(1.5 * x) + 0.2 * rng.standard_normal(300))
    assert any("model" in each for each in advised(frame, holdout=0.3, split=split)) == kernel


def test_noise_is_not_to_be_used_because_a_few_tuning_rows_were_lucky():
    noise = pd.DataFrame(np.random.default_rng(1).normal(size=(200, 4)), columns=list("abcy"))
    assert headline(sdlab.tune(noise, holdout=0.1, tune_rows=20)).startswith("No model")


def test_python_s_own_prompt_shows_keywords():
    assert "time='year', trend=True" in repr(sdlab.tune(panel()))


def test_only_a_table_on_which_other_models_were_tried_is_told_that_none_helped():
    said = "There is no advice"
    assert said in str(sdlab.tune(linear(), "y"))
    assert said not in str(sdlab.tune(linear(), "y", no_advice=True))
    assert said not in str(sdlab.tune(linear(), "y", model="gaussian"))
    assert said not in str(sdlab.tune(bent(), "y"))


def test_hopeless_penalties_do_not_flatten_the_chart():
    frame = bent().sort_values("x0")  # so that an unpenalised kernel has to extrapolate
    result = sdlab.tune(frame, "y", model="gaussian", ordered=True, lambda_range=[1e-18, 10])
    figure = result.plot()
    errors = next(trace.y for trace in figure.data if trace.name == "Ridge")
    ends = np.array(figure.layout.yaxis.range)
    low, high = 10**ends if figure.layout.yaxis.type == "log" else ends
    assert low < min(errors) < frame.y.std() < high < 3 * frame.y.std() < max(errors)
