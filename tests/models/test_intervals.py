"""Intervals that follow the prediction, judged on new rows."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import sdlab
from sdlab.models.intervals import Widths
from sdlab.models.model_file import parse_model
from sdlab.wording import percent
from tests.core.reference import loo_residuals
from tests.study.samples import framed, linear, standardised


def growing(n, seed):
    """The noise is in proportion to the amount, and no amount is negative."""
    rng = np.random.default_rng(seed)
    x = rng.uniform(0.02, 1, n)
    return framed(x[:, None], 100 * x * rng.gamma(4, 1 / 4, n))


def test_every_fifth_of_the_predictions_is_covered_and_no_end_is_negative():
    model = sdlab.tune(growing(3000, 0), no_advice=True).model
    new = growing(20_000, 1)
    ends = parse_model(model.to_json().encode()).predict(new, interval=0.9)
    is_inside = new.y.between(ends.low, ends.high)
    assert is_inside.mean() == pytest.approx(0.9, abs=0.015)
    assert is_inside.groupby(pd.qcut(ends.prediction, 5, labels=False)).mean().min() > 0.85
    assert model.predict(new, interval=0.999).low.min() == 0


def test_a_negative_prediction_keeps_an_interval_of_some_width():
    model, new = sdlab.tune(growing(1000, 0), no_advice=True).model, growing(2, 1)
    ends = model.predict(new.assign(x0=[-0.2, -0.5]), interval=0.9)
    assert (ends.prediction < -10).all() and (ends.low == 0).all()
    assert list(ends.high) == pytest.approx([ends.high[0]] * 2) and ends.high[0] > 1


def test_an_end_may_be_negative_if_a_training_value_was():
    frame = growing(1000, 0)
    frame.loc[0, "y"] = -0.1
    assert sdlab.tune(frame, no_advice=True).model.predict(frame, interval=0.999).low.min() < 0


def test_noise_keeps_one_width():
    """A left-out row's own value pulls its prediction the other way, which is no pattern."""
    frame = linear(2000).assign(y=np.random.default_rng(3).standard_normal(2000))
    ends = sdlab.tune(frame, no_advice=True, lambdas=[1e9]).model.predict(frame, interval=0.9)
    assert_allclose(ends.high - ends.prediction, 1.645, rtol=0.12)


@pytest.mark.parametrize(("rows", "parts"), [(279, 0), (280, 2), (560, 4), (5000, 5), (10**5, 20)])
def test_a_short_table_gets_fewer_widths(rows, parts):
    widths = Widths.of(np.arange(float(rows)), np.ones(rows), 1.0)
    assert (len(widths.sizes) if widths else 0) == parts


def test_equal_predictions_get_one_width_and_an_exact_part_does_not_get_none():
    predictions, errors = np.repeat([0.0, 1.0], 500), np.repeat([0.0, 2.0], 500)
    assert Widths.of(np.zeros(1000), errors, 1.0) is None
    assert_allclose(
        Widths.of(predictions, errors, 1.0).half_widths([-5, 0, 9], 0.9), [0.05, 0.05, 2]
    )


def test_typically_off_by_is_the_median_miss():
    frame = linear(41).assign(y=lambda f: np.exp(f.x0 + 0.1 * f.y))
    result = sdlab.tune(frame, log_target=True, lambdas=[1e-4], no_advice=True)
    X, y = standardised(frame)
    predicted = np.exp(np.log(y) - loo_residuals(X, np.log(y), 1e-4, True)[0])
    miss = np.median(np.abs(predicted / y - 1))
    (row,) = (row for row in result.to_dict()["scores"] if row["recommended"])
    assert row["median_miss"] == pytest.approx(miss, rel=0.01)
    assert f"typically off by {percent(row['median_miss'])}" in str(result)
