"""Advice on validation can be declined, and is given only where it changes the figure."""

import numpy as np
import pandas as pd
import pytest

import sdlab
from sdlab.errors import InputError
from sdlab.wording import aligned
from tests.public_data import public_file
from tests.study.samples import bent, drifting, linear, panel, subjects
from tests.study.steps import judged


def error(frame, **settings):
    scores = sdlab.tune(frame, "y", no_advice=True, **settings).to_dict()["scores"]
    return aligned(next(row["error"] for row in scores if row["recommended"]))


def advised(frame, **settings):
    return judged(frame, no_advice=False, **settings)


def on_the_order(verdict):
    return next((note for note in verdict.cautions if "ordered" in note.settings), None)


def mostly_sorted(descending=False):
    frame = linear(700, 20)
    return pd.concat([frame[:640].sort_values("y", ascending=not descending), frame[640:]])


@pytest.mark.parametrize("frame", [panel(), subjects(), drifting()], ids=["panel", "units", "time"])
def test_declining_keeps_the_figure_and_ends_the_doubt(frame):
    asked = advised(frame)
    assert asked.declining == {"independent": True}
    assert "--independent" in str(sdlab.tune(frame))
    declined = advised(frame, **asked.declining)
    assert not declined.declining and not on_the_order(declined)
    assert "depend on each other" not in declined.headline.sentence
    assert error(frame, independent=True) == error(frame)


def test_declining_also_takes_away_the_file_s_order():
    assert advised(panel(), ordered=True).declining == {"independent": True, "ordered": False}
    with pytest.raises(InputError, match="Two ways to validate"):
        sdlab.tune(panel(), independent=True, time="year")


def test_the_file_s_order_is_a_caution_with_its_figure_and_both_answers():
    frame = drifting().drop(columns="day")
    verdict = advised(frame)
    caution = on_the_order(verdict)
    assert (
        f"is {error(frame, ordered=True)}, whereas leave-one-out gives {error(frame)}"
        in caution.text
    )
    assert list(caution.answers.values()) == [{"ordered": True}, {"independent": True}]
    assert "time" not in caution.text and verdict.headline.sentence.startswith("Use")
    for answer in caution.answers.values():
        assert not on_the_order(advised(frame, **answer))


def test_advice_on_the_shape_stands_beside_that_caution_with_both_figures():
    frame = bent().assign(y=lambda f: f.y + np.sin(f.index / 40))
    verdict = advised(frame)
    (advice,) = verdict.advice
    assert on_the_order(verdict) and advice.settings == {"model": "flexible"}
    assert f"to {error(frame, model='flexible')}." in advice.text
    in_order = error(frame, model="flexible", ordered=True)
    assert advice.text.endswith(f"In the file's order, the typical error is then {in_order}.")


def test_related_neighbours_are_no_caution_where_shuffled_folds_do_no_better():
    frame = linear(400, 30).assign(y=lambda f: f.y + 1.5 * (f.index // 4 % 2))
    assert not on_the_order(advised(frame))


@pytest.mark.parametrize("descending", [False, True])
def test_a_mostly_sorted_file_is_never_told_of_its_order_and_no_win_counts_in_it(descending):
    frame = mostly_sorted(descending)
    assert "--ordered" not in str(sdlab.tune(frame))
    verdict = judged(frame, ordered=True)
    assert verdict.study.evidence.finalists()[2].clear and verdict.model().xi == 0
    assert 'does not count, because the file is sorted by "y"' in verdict.headline.reason
    assert any('is sorted by "y", or nearly so' in note.text for note in verdict.cautions)


def test_units_whose_errors_agree_cast_no_doubt_if_the_figures_agree_too():
    rng = np.random.default_rng(1)
    shop = rng.permutation(np.arange(900) % 300)
    frame = linear(900).assign(shop=[f"S{number}" for number in shop])
    verdict = advised(frame.assign(y=frame.y + rng.standard_normal(300)[shop]), drop="shop")
    assert not verdict.advice and verdict.headline.sentence.startswith("Use")


def test_many_numbered_places_get_both_questions_each_with_its_figure():
    rng = np.random.default_rng(2)
    place = rng.integers(0, 50, 1500)
    frame = linear(1500).assign(postcode=98_000 + 3 * place)
    frame["y"] += 2 * rng.standard_normal(50)[place]
    known, new = advised(frame).advice[:2]
    assert (known.settings, new.settings) == ({"categories": ["postcode"]}, {"group": "postcode"})
    assert f"from {error(frame)} to {error(frame, **known.settings)}" in known.text
    assert f"is {error(frame, **new.settings)}," in new.text


def test_a_model_that_gains_by_learning_the_known_units_also_gives_its_figure_for_new_ones():
    frame = panel(100, 6, numbered=True)
    (advice,) = advised(frame).advice
    for_new = error(frame, group="site", **advice.settings)
    assert advice.text.endswith(f'For rows with a new "site", the typical error is then {for_new}.')


def test_the_shared_tables_that_were_harmed_by_advice():
    cars = advised(public_file("advice/car_prices.csv"), target="Price")
    assert "model" in cars.advice[0].settings
    concrete = advised(public_file("advice/concrete.csv"), target="compressive_strength")
    assert not concrete.declining and not on_the_order(concrete)
    houses = advised(public_file("advice/king_county.csv"), target="price")
    assert [each.settings for each in houses.advice[:2]] == [
        {"categories": ["zipcode"]},
        {"group": "zipcode"},
    ]
