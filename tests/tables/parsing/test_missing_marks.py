import io

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from sdlab.tables import plan_columns
from tests.tables.helpers import column_of, fit, read, said

CODED = np.arange(40) % 10 == 0
X = np.where(CODED, -99.9, np.arange(40) / 8)


def narrow_file(form, precision="float32"):
    frame, buffer = pd.DataFrame({"x_1": X, "y": np.arange(40) % 7}, dtype=precision), io.BytesIO()
    if form == "parquet":
        frame.to_parquet(buffer)
    elif form == "stata":
        frame.to_stata(buffer, write_index=False)
    else:
        np.savez(buffer, X=frame[["x_1"]], y=frame["y"])
    return buffer.getvalue()


@pytest.mark.parametrize("file", [["parquet"], ["stata"], ["npz"], ["npz", "float16"]])
def test_a_mark_is_suggested_and_matched_at_the_column_s_own_precision(file):
    assert read(narrow_file(*file)).column("x_1").missing_codes == ("-99.9",)
    table = read(narrow_file(*file), missing=("-99.9",))
    assert_array_equal(np.isnan(table.numbers("x_1")), CODED)
    assert not table.notes
    again = read(narrow_file(*file), like=fit(table).hints)
    assert_array_equal(np.isnan(again.numbers("x_1")), CODED)


def test_a_float64_near_the_mark_is_not_missing():
    table = column_of([float(np.float32(-99.9)), 1.5, 2.5], missing=("-99.9",))
    assert table.column("x").missing == 0


def test_marks_that_match_nothing_are_reported():
    marks = ("-9", "Gone", "NA", "x=7", "-8", "lost", "z=7")
    table = column_of([1, -9, "gone", "NA", 7, 3], missing=marks)
    assert 'No cell matches "-8", "lost", "z=7", which' in said(table.notes, warning=True)


def test_a_model_s_own_marks_need_not_occur_in_a_second_file():
    encoder = fit(column_of([1, -9, 2, 7, 3], missing=("-9",)))
    assert not read(["x", "4"], like=encoder.hints).notes


def wide_frame(columns):
    values = np.random.default_rng(0).normal(150, 60, (38, columns)).round().astype(int)
    return pd.DataFrame(values).add_prefix("g")


def test_among_many_columns_some_end_at_a_usual_code_by_chance():
    frame = wide_frame(1500)
    assert (frame.min() == -9).sum() > 3
    frame["coded"] = np.where(np.arange(38) % 6, np.arange(38), -9)
    table = read(frame.to_csv(index=False))
    assert {c.name: c.missing_codes for c in table.columns if c.missing_codes} == {
        "coded": ("coded=-9",)
    }


def test_a_lone_code_in_many_columns_is_no_chance_and_gets_one_warning():
    frame = wide_frame(300)
    frame.iloc[5, :30] = -9
    (warning,) = plan_columns(read(frame.to_csv(index=False))).notes[1:]
    assert warning.text.startswith('-9 lies far from the other values in "g')


def test_many_notes_of_one_kind_become_one():
    frame = wide_frame(30).abs().astype(object)
    frame.iloc[5, :20] = "broken"
    table = read(frame.to_csv(index=False))
    for notes in plan_columns(table, "g29").notes, fit(table, "g29").notes(table):
        (warning,) = [note.text for note in notes if note.warning]
        assert "for 20 columns" in warning and '"broken" (line 7)' in warning
