import io

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sdlab.errors import InputError
from tests.tables.helpers import fit, raw_design, read, said

FRAME = pd.DataFrame(
    {
        "age": [30, 99, 41, 52],
        "sex": [1, 2, 2, 1],
        "town": ["Köln", "Bonn", "", "Bonn"],
        "day": pd.to_datetime(["1970-01-02", "1970-01-05", None, "1970-02-01"]),
        "y": [1.5, 2, np.nan, 4],
    }
)


def dta(frame, version=118):
    labels = {"sex": {1: "male", 2: "female"}, "age": {99: "refused"}}
    choices = {"value_labels": labels, "convert_dates": {"day": "td"}, "version": version}
    frame.to_stata(buffer := io.BytesIO(), write_index=False, **choices)
    return buffer.getvalue()


@pytest.mark.parametrize("version", [114, 117, 118, 119])
def test_values_labels_dates_and_gaps(version):
    table = read(dta(FRAME, version))
    assert_array_equal(table.numbers("age"), FRAME["age"])
    assert_array_equal(table.numbers("day"), [1, 4, np.nan, 31])
    assert_array_equal(table.numbers("y"), FRAME["y"])
    assert list(table.labels("sex")) == ["male", "female", "female", "male"]
    assert list(table.labels("town")) == ["köln", "bonn", None, "bonn"]
    assert 'Only some values of "age"' in said(table.notes, warning=True)


def test_one_labelled_row_is_read_as_in_training():
    encoder = fit(read(dta(FRAME)), features=["age", "sex"])
    assert_allclose(raw_design(encoder, dta(FRAME[1:2])), [[99, 1, 0]], atol=1e-12)


def test_a_file_cut_short_is_refused():
    with pytest.raises(InputError, match="Stata file is damaged"):
        read(dta(FRAME)[:900])


@pytest.mark.parametrize("repeats", [False, True])
def test_without_the_private_attribute_of_pandas_the_log_says_what_is_lost(
    repeats, monkeypatch, caplog
):
    monkeypatch.setattr("sdlab.tables.formats.stata._LABEL_SET_NAMES", "_moved")
    contents = dta(FRAME)
    table = read(contents.replace(b"female", b"male\0\0") if repeats else contents)
    assert "a label repeats loses its labels" in caplog.text
    assert_array_equal(table.numbers("age"), FRAME["age"])
    if repeats:
        assert "codes were read as numbers" in said(table.notes, warning=True)
    else:
        assert list(table.labels("sex")) == ["male", "female", "female", "male"]
        assert 'Only some values of "age"' in said(table.notes, warning=True)
