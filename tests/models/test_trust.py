import io

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import sdlab
from sdlab.errors import InputError
from sdlab.models.intervals import half_width, kept_errors
from sdlab.models.trust import Ranges
from tests.core.reference import fold_residuals, group_folds
from tests.study.samples import linear, standardised, subjects


@pytest.fixture
def fitted(tune, tmp_path):
    def run(frame, *flags):
        frame.to_csv(tmp_path / "t.csv", index=False)
        tune(tmp_path / "t.csv", "--target", "y", "--save", tmp_path / "m.json", *flags)
        return sdlab.load_model(tmp_path / "m.json")

    return run


@pytest.mark.parametrize(
    "flags", [[], ["--group", "subject"], ["--log-target", "--sample-weight", "subject"]]
)
def test_an_interval_is_a_quantile_of_the_scheme_s_errors(fitted, command, tmp_path, flags):
    frame, log = subjects(13, 3).assign(y=lambda f: f.y + 9), "--log-target" in flags
    model = fitted(frame, "--drop", "subject", "--lambdas", 0.01, *flags)
    (X, y), groups = standardised(frame), frame.subject if "--group" in flags else np.arange(39)
    y, weights = (np.log(y), frame.subject) if log else (y, None)
    errors = fold_residuals(X, y, 0.01, group_folds(groups), weights, same_alpha=True)[0]
    width, found = np.sort(np.abs(errors))[35], model.predict(frame, interval=0.9)  # ⌈40 × 0.9⌉
    scaled = np.log(found) if log else found
    assert_allclose(scaled.high - scaled.prediction, width)
    assert_allclose(scaled.prediction - scaled.low, width)
    out = command("predict", tmp_path / "m.json", tmp_path / "t.csv", "--interval", 0.9)[1]
    assert_allclose(pd.read_csv(io.StringIO(out))[list(found)], found)


def test_many_errors_are_thinned_without_narrowing_an_interval():
    errors = np.random.default_rng(0).permutation(np.arange(1.0, 54_322))
    for level in (0.5, 0.9, 0.9123, 0.999):
        exact = np.ceil(54_322 * level)
        assert exact <= half_width(kept_errors(errors), level) <= exact + 54_322 / 2000


@pytest.mark.parametrize(
    ("level", "words"), [(0.96, "at most 0.95"), (90, "share"), (np.nan, "share")]
)
def test_a_level_that_cannot_be_served_is_refused(level, words):
    assert half_width(np.arange(19.0), 0.95) == 18
    with pytest.raises(InputError, match=words):
        half_width(np.arange(19.0), level)


def test_classes_have_no_interval(fitted):
    frame = linear().assign(y=lambda f: np.where(f.y > 0, "up", "down"))
    with pytest.raises(InputError, match="classes"):
        fitted(frame).predict(frame, 0.9)


@pytest.mark.parametrize("flags", [[], ["--no-scale", "--no-intercept"]])
def test_a_far_row_is_named_with_its_column(fitted, command, tmp_path, flags):
    frame = linear().assign(x2=lambda f: 50 + 10 * f.x2)
    model, new, spread = fitted(frame, *flags), frame[:9].copy(), frame.std(ddof=0)
    new.loc[2, "x0"] = frame.x0.max() + 2.9 * spread.x0
    new.loc[6, "x2"] = value = round(frame.x2.min() - 3.1 * spread.x2)
    text = f'1 row lies far outside the training rows: row 7 has "x2" = −{-value},'
    with pytest.warns(UserWarning, match=text):
        model.predict(new)
    new.to_csv(tmp_path / "new.csv", index=False)
    assert text in command("predict", tmp_path / "m.json", tmp_path / "new.csv")[2]
    assert command("predict", tmp_path / "m.json", tmp_path / "t.csv")[2] == ""


def test_ranges_do_not_depend_on_the_blocks():
    X = np.random.default_rng(0).lognormal(size=(50, 3))
    ranges = Ranges.of(np.split(X, [3, 30]))
    assert_allclose([ranges.low, ranges.high, ranges.spread], [X.min(0), X.max(0), X.std(0)])
