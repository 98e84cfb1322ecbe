"""What makes two labels one: their letter case, and the digits of long numbers."""

from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sdlab.tables import plan_columns, read_table, table_from_frame
from tests.tables.helpers import column_of, fit, raw_design, read, reloaded, said

FIRST = 202400000000000001
PATIENTS = [FIRST + row * 7 % 10 for row in range(40)]


@pytest.mark.parametrize(
    "labels",
    [
        ["Male", "male", "MALE", "Female"],
        ["No", "no", "NO", "yes"],
        ["New York", "new york", "New york", "Ely"],
        ["M", "m", "F", "F"],
    ],
)
def test_a_typing_habit_is_merged_with_a_note(labels):
    table = column_of(labels * 3)
    assert table.column("x").distinct == len(fit(table).names) == 2
    assert "letter case are read as one" in said(plan_columns(table, "y").notes, warning=False)


@pytest.mark.parametrize(
    "labels",
    [["AA", "Aa", "aa"], ["AABB", "AaBb", "aabb"], ["mW", "MW", "kW"], ["aX3k", "Ax3K", "b"]],
)
def test_codes_that_differ_by_case_stay_apart(labels):
    table = column_of(labels * 4)
    assert list(table.labels("x")) == labels * 4 and table.column("x").distinct == 3
    assert "kept apart" in said(plan_columns(table, "y").notes, warning=True)
    encoder = reloaded(fit(table))
    for label in labels:  # one row alone does not show that case matters
        hot = [name == f"x={label}" for name in encoder.names]
        assert_allclose(raw_design(encoder, ["x", label]), [hot], atol=1e-12)


def test_spellings_in_different_blocks_are_compared(small_blocks):
    assert column_of(["AA"] * 2000 + ["aa"] * 5).column("x").distinct == 2


@pytest.mark.parametrize(("label", "warned"), [("aa", True), ("RED", False), ("AA", False)])
def test_a_code_in_another_case_than_in_training_is_pointed_out(label, warned):
    encoder = fit(column_of(["AA", "red"] * 4))
    notes = encoder.notes(read(["x", label], like=encoder.hints))
    assert ("is taken for" in said(notes, warning=True)) == warned


def patients_as(form):
    frame = pd.DataFrame({"x": PATIENTS, "y": np.arange(40) % 7})
    if form == "parquet":
        return read(frame.to_parquet())
    if form == "categorical":
        return table_from_frame(frame.astype({"x": "category"}), "frame")
    if form == "decimal":
        decimals = pa.array(map(Decimal, PATIENTS), pa.decimal128(38, 0))
        return table_from_frame(pa.table({"x": decimals, "y": frame["y"]}), "frame")
    if form == "arff":
        head = "@attribute x integer\n@attribute y real\n@data\n"
        return read(head + frame.to_csv(index=False, header=False))
    return column_of([form.format(patient) for patient in PATIENTS])


@pytest.mark.parametrize(
    "form", ["{}", "00{}", "{}.0", " +{:,}", "parquet", "categorical", "decimal", "arff"]
)
def test_long_whole_numbers_keep_every_digit(form):
    table = patients_as(form)
    assert list(table.labels("x")) == list(map(str, PATIENTS)) == list(table.preview(40)["x"])
    assert table.column("x").distinct == 10
    assert_array_equal(table.ranks("x"), [patient - FIRST for patient in PATIENTS])
    encoder = reloaded(fit(table, overrides={"x": "category"}))
    assert_allclose(raw_design(encoder, ["x", str(FIRST + 3)]), np.eye(10)[[3]], atol=1e-12)


def test_long_numbers_of_any_size_and_sign_among_gaps_in_a_spooled_file(small_blocks, tmp_path):
    numbers = [5] * 900 + [10**39 + 1, -FIRST, 10**39, -FIRST - 1, FIRST] * 60
    lines = ["x,y", *(f"{n},{row % 7}" for row, n in enumerate([*numbers, "NA"]))]
    (tmp_path / "long.csv").write_text("\n".join(lines))
    table = read_table(tmp_path / "long.csv", "long.csv")
    assert list(table.labels("x")) == [*map(str, numbers), None]
    assert_array_equal(table.ranks("x"), [*map(sorted(set(numbers)).index, numbers), np.nan])


def test_a_long_mark_for_missing_values_spares_its_neighbours():
    table = column_of(PATIENTS, missing=(str(FIRST),))
    assert list(table.labels("x")) == [None if p == FIRST else str(p) for p in PATIENTS]


def test_times_within_one_millisecond_keep_their_order():
    steps = [5, 0, 999_999, 1, 1_000_000, 5]
    moments = pd.Timestamp("2024-01-31 12:00") + pd.to_timedelta(steps, "ns")
    frame = pd.DataFrame({"x": moments, "y": range(6)})
    for table in table_from_frame(frame, "frame"), read(frame.to_csv(index=False)):
        assert_array_equal(table.ranks("x"), [2, 0, 3, 1, 4, 2])
