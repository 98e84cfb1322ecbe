"""What must hold for any table and any settings, on seeded draws of both."""

import contextlib
import io
import json
import shlex
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import sdlab
from sdlab.cli import main
from sdlab.settings import Settings
from sdlab.settings.spelling import command, python_call
from tests.conftest import AWKWARD

seeded = settings(max_examples=15, derandomize=True, database=None, deadline=None)
SCHEMES = [
    {},
    {"group": "site"},
    {"time": "day"},
    {"time": "day", "trend": True},
    {"ordered": True},
    {"independent": True},
    {"group_duplicates": True},
]
TARGETS = [
    {"target": "amount", "drop": ["kind"]},
    {"target": "amount", "drop": ["kind"], "log_target": True},
    {"target": "kind", "drop": ["amount"], "task": "classification"},
]
MODELS = [
    {},
    {"model": "flexible"},
    {"model": "gaussian"},
    {"degree": 2},
    {"model": "smooth"},
    {"weights": {AWKWARD: 3}},
]


def table(seed, rows):
    rng = np.random.default_rng(seed)
    x, size = rng.standard_normal((2, rows))
    frame = pd.DataFrame(
        {
            AWKWARD: x.round(3),
            "size, in m": np.exp(size).round(3) + 0.01,
            "colour": rng.choice(["red", "green", "blue"], rows),
            "site": [f"s{number}x" for number in rng.integers(0, 9, rows)],
            "day": 1.5 * (np.arange(rows) // 3),
            "w": rng.integers(1, 5, rows),
            "amount": np.exp(0.6 * x + 0.3 * rng.standard_normal(rows)).round(3),
            "kind": np.digitize(x + rng.standard_normal(rows), [-0.5, 0.5]),
        }
    )
    frame.loc[seed % rows, AWKWARD] = np.nan
    return frame


tables = st.builds(table, st.integers(0, 10_000), st.integers(60, 110))


@st.composite
def fits(draw):
    """Settings that hold out no rows, and weigh none."""
    switches = st.fixed_dictionaries(
        {},
        optional={
            "no_scale": st.just(True),
            "no_intercept": st.just(True),
            "log_features": st.just(["size, in m"]),
            "incomplete": st.just("drop"),
            "lambdas": st.just([1.0, 0.01, 0.1]),
            "lam": st.sampled_from([0.03, 2.0]),
            "use_lam": st.just(True),
            "subsample": st.just(35),
            "seed": st.integers(0, 99),
        },
    )
    parts = [draw(st.sampled_from(options)) for options in (SCHEMES, TARGETS, MODELS)]
    return {"no_advice": True} | draw(switches) | parts[0] | parts[1] | parts[2]


weighted = st.sampled_from([{}, {"sample_weight": "w"}])
held_out = st.sampled_from(
    [{}, {"holdout": 0.3}, {"split": "last", "tune_rows": 12}, {"test_file": "second.csv"}]
)


@pytest.fixture(autouse=True)
def quiet_predictions():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # of new labels and far rows
        yield


@seeded
@given(tables, fits(), weighted, held_out, st.booleans())
def test_the_command_python_the_printed_call_and_the_saved_model_agree(
    frame, fit, weights, held, advice
):
    chosen = fit | weights | held | {"no_advice": not advice}
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        frame.to_csv("my table.csv", index=False)
        table(1, 30).to_csv("second.csv", index=False)
        result = sdlab.tune("my table.csv", **chosen)
        words = shlex.split(command(Path("my table.csv"), Settings(**chosen)))[1:]
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            assert main([*words, "--json", "--save", "model.json"]) == 0
        scope = {}
        exec(python_call(Path("my table.csv"), Settings(**chosen)), scope)
        reloaded = sdlab.load_model("model.json")
        again = sdlab.tune("my table.csv", **reloaded.settings)
        from_frame = sdlab.tune(frame, **chosen)

    assert json.loads(printed.getvalue()) == result.to_dict() == scope["result"].to_dict()
    assert scope["model"].to_json() == again.model.to_json() == result.model.to_json()
    assert_array_equal(reloaded.predict(frame), result.model.predict(frame))
    assert_allclose(from_frame.model.predict(frame), result.model.predict(frame), rtol=1e-9)


@seeded
@given(tables, fits(), weighted, st.integers(0, 99))
def test_held_out_rows_that_do_not_tune_never_change_the_model(frame, fit, weights, seed):
    second = table(seed, 30).assign(colour="purple")
    second.loc[0, ["amount", "kind", "size, in m"]] = 0, 7, 0
    alone, beside = (sdlab.tune(frame, **fit, **weights, test_file=each) for each in (None, second))
    assert json.loads(beside.model.to_json()) | {"settings": 0} == json.loads(
        alone.model.to_json()
    ) | {"settings": 0}


@seeded
@given(tables, fits(), st.sampled_from([0, 9]))
def test_neither_do_the_last_rows_of_the_same_table(frame, fit, tune_rows):
    chosen = fit | {"ordered": True, "holdout": 0.4, "tune_rows": tune_rows}
    chosen |= {"group": None, "time": None, "trend": False, "group_duplicates": False}
    chosen |= {"independent": False}
    changed = frame.copy()
    changed.loc[len(frame) - 5 :, ["amount", "size, in m"]] = 0, 1e4
    assert (
        sdlab.tune(changed, **chosen).model.to_json() == sdlab.tune(frame, **chosen).model.to_json()
    )


@seeded
@given(tables, fits(), st.sampled_from([{}, {"holdout": 0.4, "tune_rows": 12}]), st.floats(0.1, 50))
def test_equal_weights_equal_none(frame, fit, held, weight):
    plain = sdlab.tune(frame.drop(columns="w"), **fit, **held)
    weighed = sdlab.tune(frame.assign(w=weight), **fit, **held, sample_weight="w")
    for column in ("teacher_risk", "fair_risk"):
        assert_allclose(weighed.curves[column], plain.curves[column], rtol=1e-6)
    assert_allclose(weighed.model.predict(frame), plain.model.predict(frame), rtol=1e-6, atol=1e-9)
