import random

import numpy as np
import pandas as pd
import pytest

import sdlab
from benchmarks.fuzzers.fuzz_models import Case, cases, damaged, run_case
from sdlab.errors import InputError
from sdlab.models.model_file import parse_model


@pytest.mark.parametrize(
    ("case", "field"),
    [
        (Case("amount", ("ranges", "low", 0), -1e30), "ranges"),  # of a date
        (Case("amount", ("ranges", "low", 1), 50), "ranges"),  # above high
        (Case("amount", ("ranges", "spread", 1), 1e-160), "ranges"),
        (Case("amount", ("preprocessing", "means", 0), 1e30), "means"),
        (Case("amount", ("preprocessing", "scales", 2), 7), "scales"),  # of an indicator
        (Case("amount", ("intercept", 0), "1"), "intercept"),
        (Case("logarithm", ("log_shift",), 1e308), "log_shift"),
        (Case("logarithm", ("log_shift",), 1e7), "log_shift"),
        (Case("logarithm", ("intercept", 0), -1e30), "intercept"),
        (Case("logarithm", ("version",), 1), "version"),
        (Case("kernel", ("kernel", "parameter"), 1e-320), "kernel"),
        (Case("polynomial kernel", ("kernel", "parameter"), 1e30), "kernel"),
        (Case("flexible", ("basis", "lines", "low", 0), 1e30), "lines"),
        (Case("flexible", ("basis", "ramps", "columns", 0), 99), "ramps"),
        (Case("flexible", ("basis", "ramps", "ends", 0), -1e30), "ramps"),
        (Case("flexible", ("basis", "bumps", "stretch", 0), -1), "bumps"),
        (Case("amount", ("never_negative",), 1), "never_negative"),
    ],
)
def test_numbers_that_no_fit_gives_are_refused_by_name(case, field):
    with pytest.raises(InputError, match=f'damaged: "{field}"'):
        parse_model(damaged(case))


@pytest.mark.slow
def test_damage_to_any_field_ends_in_a_result_or_a_refusal():
    sample = cases([1e308]) + random.Random(0).sample(cases(), 200)
    assert set(map(run_case, sample)) == {"result", "refusal"}


@pytest.mark.parametrize("unit", [1e-30, 1e30])
@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"no_scale": True, "no_intercept": True},
        {"log_target": True, "log_features": ["x"]},
        {"log_target": True, "no_intercept": True},
        {"log_target": True, "model": "gaussian"},
        {"no_scale": True, "model": "flexible"},
    ],
    ids=str,
)
def test_a_sound_model_in_extreme_units_is_not_called_damaged(unit, settings):
    x = np.random.default_rng(0).random(30)
    frame = pd.DataFrame({"x": unit * x, "rare": np.arange(30) == 3, "y": unit * np.floor(5 * x)})
    model = sdlab.tune(frame, "y", no_advice=True, **settings).model
    loaded = parse_model(model.to_json().encode())
    np.testing.assert_array_equal(loaded.predict(frame), model.predict(frame))
