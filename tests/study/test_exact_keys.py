"""Groups and times that differ only in digits which a float would lose."""

import numpy as np
import pandas as pd
import pytest

import sdlab

UNIT = np.random.default_rng(0).permutation(120) // 4


def risks(keys, scheme):
    rng = np.random.default_rng(1)
    x = rng.normal(size=120)
    frame = pd.DataFrame({"key": keys, "x": x, "y": x + rng.normal(size=30)[UNIT]})
    return sdlab.tune(frame, "y", no_advice=True, **{scheme: "key"}).to_dict()["teacher_risk"]


@pytest.mark.parametrize(
    ("scheme", "keys"),
    [
        ("group", 202400000000000001 + UNIT),
        ("group", [f"{('aB', 'Ab')[unit % 2]}{unit // 2}" for unit in UNIT]),
        ("time", 1706702400000000001 + UNIT),
        ("time", pd.Timestamp("2024-01-31 12:00") + pd.to_timedelta(UNIT, "ns")),
    ],
    ids=["identifiers", "letter case", "whole nanoseconds", "timestamps"],
)
def test_they_validate_as_small_numbers_do(scheme, keys):
    assert risks(keys, scheme) == risks(UNIT, scheme)


def test_groups_that_are_merged_by_letter_case_get_a_note():
    towns = np.array(["Ayr", "AYR", "Ely", "Rye", "Looe"])[UNIT % 5]
    frame = pd.DataFrame({"town": towns, "x": np.arange(120) % 7, "y": UNIT})
    notes = sdlab.tune(frame, "y", group="town", no_advice=True).to_dict()["notes"]
    assert sum('read as one, such as "AYR", "Ayr"' in note for note in notes) == 1
