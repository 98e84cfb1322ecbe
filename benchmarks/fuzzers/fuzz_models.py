"""Damage to every field of the model file: `python -m benchmarks.fuzzers.fuzz_models`.

The fields are found by walking the JSON of freshly fitted models, so a new field needs no change
here. A damaged file must be refused with an InputError, or else give finite predictions. A number
that no fit can give must be refused, unless it changes no prediction.
"""

import json
import sys
import traceback
import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import sdlab
from sdlab.errors import InputError
from sdlab.models.model_file import parse_model

Place = tuple[str | int, ...]

REMOVED = "(removed)"
IMPOSSIBLE = [1e308, -1e308, float("inf"), float("nan"), 10**400]
VALUES = [
    *IMPOSSIBLE,
    *[0, 1, 2, -1, 0.5, 1e-320, 1e-160, 1e7, 1e30, -1e30, 1e99, 1e149, -1e149, 10**30],
    *["", "1", "x", "\ud800", "date", "category", "number", "int", "bool", "day", "utf-16"],
    *[None, True, False, [], [[1]], ["x"], {}, {"x": 1}, REMOVED],
]
MODELS: dict[str, dict[str, Any]] = {
    "amount": {"target": "sales", "log_features": ["spend"], "missing": ["-9"]},
    "logarithm": {"target": "sales", "log_target": True},
    "classes": {"target": "stars", "task": "classification", "no_intercept": True},
    "kernel": {"target": "sales", "model": "gaussian", "log_target": True},
    "flexible": {"target": "sales", "model": "flexible"},
    "polynomial kernel": {"target": "stars", "task": "classification", "model": "polynomial"},
}


class Case(NamedTuple):
    model: str
    place: Place
    value: Any


@cache
def rows() -> tuple[pd.DataFrame, pd.DataFrame]:
    """Training rows, and new rows of which each lies far outside them in one column."""
    rng = np.random.default_rng(0)
    spend = np.exp(rng.normal(size=40))
    training = pd.DataFrame(
        {
            "day": pd.date_range("2024-01-01", periods=40),
            "spend": spend,
            "gene": rng.choice(["AA", "Aa", "aa"], 40),
            "sales": np.floor(3 * spend + rng.random(40)) * (spend > 0.4),
            "stars": np.digitize(spend, [0.7, 1.5]),
        }
    )
    new = training.head(3).copy()
    new.loc[0, "day"], new.loc[1, "spend"], new.loc[2, "gene"] = pd.Timestamp("2025"), 900, None
    return training, new


@cache
def saved(model: str) -> str:
    features = ["day", "spend", "gene"]
    return sdlab.tune(rows()[0], features=features, no_advice=True, **MODELS[model]).model.to_json()


def places(value: Any, above: Place = ()) -> Iterator[Place]:
    """Every field. Of a list of plain values or of rows, the first two and the last."""
    keys: list[Any] = list(value) if isinstance(value, dict) else []
    if isinstance(value, list):
        keys = [
            at
            for at, item in enumerate(value)
            if isinstance(item, dict) or at in (0, 1, len(value) - 1)
        ]
    for key in keys:
        yield (*above, key)
        yield from places(value[key], (*above, key))


def cases(values: list[Any] = VALUES) -> list[Case]:
    return [
        Case(model, place, value)
        for model in MODELS
        for place in places(json.loads(saved(model)))
        for value in values
    ]


def damaged(case: Case) -> bytes:
    fields = holder = json.loads(saved(case.model))
    *above, key = case.place
    for step in above:
        holder = holder[step]
    if case.value == REMOVED:
        del holder[key]
    else:
        holder[key] = case.value
    return json.dumps(fields).encode()


def use_model(data: bytes) -> pd.DataFrame:
    """All that the product does with a model file. Returns its fullest predictions."""
    model = parse_model(data)
    parse_model(model.to_json().encode())
    repr(model).encode()
    with suppress(InputError):
        model.coefficients()
    table = model.read(rows()[1])
    for note in model.notes(table):
        note.text.encode()
    predictions = model.prediction_frame(table)
    for extra in {"interval": 0.8}, {"probabilities": True}:
        with suppress(InputError):
            predictions = model.prediction_frame(table, **extra)
    model.predict_table(table)
    assert np.isfinite(predictions.select_dtypes("number")).all(axis=None)
    return predictions


def run_case(case: Case) -> str:
    """Returns "result" or "refusal". Any exception is a fault."""
    with warnings.catch_warnings(action="error"):
        try:
            predictions = use_model(damaged(case))
        except InputError:
            return "refusal"
    if case.value in IMPOSSIBLE:
        assert predictions.equals(use_model(saved(case.model).encode())), "it changed predictions"
    return "result"


def main() -> int:
    outcomes: Counter[str] = Counter()
    for case in cases():
        try:
            outcomes[run_case(case)] += 1
        except Exception:
            outcomes["fault"] += 1
            print(f"{case!a}:\n{traceback.format_exc(limit=-2)}", flush=True)
    print(
        f"{outcomes['result']} results, {outcomes['refusal']} refusals, {outcomes['fault']} faults"
    )
    return 1 if outcomes["fault"] else 0


if __name__ == "__main__":
    sys.exit(main())
