"""Importances and effects, against shuffling and varying the table itself."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal
from sklearn.inspection import permutation_importance
from sklearn.linear_model import LinearRegression

import sdlab
from sdlab.errors import InputError
from tests.conftest import AWKWARD
from tests.study.samples import linear


def shop(n=300, seed=0):
    rng = np.random.default_rng(seed)
    frame = pd.DataFrame(
        {
            "size": rng.lognormal(3, 1, n).round(2),
            "age": rng.normal(40, 9, n).round(1),
            "town": rng.choice(["Aby", "Bro", AWKWARD], n),
            "idle": rng.normal(size=n).round(2),
        }
    )
    y = 30 + 3 * np.log(frame["size"]) - 0.1 * frame.age + 4 * (frame.town == "Bro")
    return frame.assign(y=y + rng.normal(size=n))


def tuned(frame, **settings):
    return sdlab.tune(frame, "y", no_advice=True, **settings)


def importances(result):
    return result.importances.set_index("column").importance


@pytest.mark.parametrize("settings", [{}, {"holdout": 0.5}, {"ordered": True}], ids=str)
def test_importances_are_those_of_scikit_learn_on_new_rows(settings):
    frame, new = linear(3000).assign(y=lambda f: 50 * f.y), linear(3000, seed=1)
    ridge = LinearRegression().fit(frame.drop(columns="y"), frame.y)
    expected = permutation_importance(
        ridge,
        new.drop(columns="y"),
        50 * new.y,
        scoring="neg_root_mean_squared_error",
        random_state=0,
    )
    found = importances(tuned(frame, **settings))
    assert list(found.index[:2]) == ["x0", "x3"]
    assert_allclose(found.sort_index(), expected.importances_mean, rtol=0.1, atol=0.5)


@pytest.mark.parametrize("model", ["ridge", "flexible", "gaussian"])
def test_a_category_is_one_column_and_a_logarithm_keeps_its_column_s_name(model):
    found = importances(tuned(shop(), model=model, log_features="size"))
    assert list(found.index) == ["size", "town", "age", "idle"]
    assert abs(found["idle"]) < 0.02 * found["size"]


def test_a_column_that_the_model_has_only_memorised_is_not_important():
    frame = linear(60, 50)
    found = importances(tuned(frame, lambdas=[1e-3]))
    assert abs(found.drop(["x0", "x49"]).median()) < 0.05 * found["x0"]


@pytest.mark.parametrize("column", ["size", "town"])
@pytest.mark.parametrize(
    "settings",
    [{"log_features": "size", "log_target": True}, {"model": "flexible"}, {"model": "polynomial"}],
    ids=str,
)
def test_an_effect_is_the_mean_prediction_with_that_column_set(settings, column):
    frame = shop(150)
    result = tuned(frame, **settings)
    effect = result.effect(column)
    assert set(effect.value) <= set(frame[column]) and len(effect) >= 3
    for value, prediction in effect.to_numpy()[::2]:
        expected = result.model.predict(frame.assign(**{column: value})).mean()
        assert prediction == pytest.approx(expected)


def test_classes_get_probabilities():
    frame = shop().assign(y=lambda f: np.digitize(f.y, f.y.quantile([0.3, 0.7])))
    result = tuned(frame, task="classification")
    effect = result.effect("town").set_index(["value", "class"]).prediction
    expected = result.model.predict(frame.assign(town="Bro"), probabilities=True)
    assert list(effect["Bro"].index) == [0, 1, 2]
    assert_allclose(effect["Bro"], expected.drop(columns="prediction").mean())
    assert set(importances(result).index[:2]) == {"size", "town"}


def test_dates_come_back_as_dates_and_gaps_are_no_value():
    days = pd.date_range("2021-01-01", periods=30).repeat(10)
    frame = shop().assign(
        day=days.strftime("%Y-%m-%d"), age=lambda f: (f.age // 10).mask(f.index < 9)
    )
    result = tuned(frame, numbers="day")
    assert list(result.effect("day").value) == list(days.unique())
    assert list(result.effect("AGE").value) == sorted(frame.age.dropna().unique())


def test_a_column_that_the_model_does_not_use_is_refused_with_those_that_it_does():
    with pytest.raises(InputError, match=r'does not use "age"\. Choose one of its columns: "size"'):
        tuned(shop(), drop="age").effect("age")


def test_a_pickled_result_still_says_what_it_learnt():
    result = tuned(shop(), model="flexible")
    copy = pickle.loads(pickle.dumps(result))
    assert_frame_equal(copy.importances, result.importances)
    assert_frame_equal(copy.effect("age"), result.effect("age"))


def test_every_way_out_names_the_strongest_columns_with_the_two_cautions():
    result = tuned(shop(), log_features="size")
    said = " ".join(str(result).split())
    assert said.index('for "size"') < said.index('for "town"') and 'for "idle"' not in said
    assert "move together share their importance" in said
    assert "not what a change would cause" in result._report
    assert result.to_dict()["importances"] == result.importances.to_dict("records")


def test_noise_names_no_column():
    frame = linear().assign(y=np.random.default_rng(2).standard_normal(200))
    assert "No column is shown to matter." in " ".join(str(tuned(frame)).split())


def test_coefficients_are_listed_strongest_first():
    terms = tuned(shop()).model.coefficients()
    assert np.isnan(terms.per_standard_deviation[0])  # the intercept
    assert terms.per_standard_deviation[1:].abs().is_monotonic_decreasing
