import datetime
import io

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from sdlab.errors import InputError
from sdlab.tables import ReadOptions, read_table, table_from_frame
from tests.tables.helpers import column_of, said

DAYS = [datetime.date(2024, 1, day) for day in (5, 17, 20)]
CELLS = {
    "count": [1, None, 3, 4],
    "size": [0.5, float("nan"), None, 2.0],
    "sold": [True, False, None, True],
    "town": ["Ayr", None, "Ely", "Ayr"],
    "grade": ["b", "a", None, "b"],
    "day": [*DAYS, None],
    "moment": [None, *(datetime.datetime.combine(day, datetime.time(6)) for day in DAYS)],
    "wait": [datetime.timedelta(hours=12 * n) for n in range(4)],
    "tags": [[1], [2, 3], None, []],
}


def frame_of(library):
    if library == "pandas":
        return pd.DataFrame(CELLS).astype({"count": "Int64", "grade": "category"})
    if library.startswith("polars"):
        polars = pytest.importorskip("polars")
        frame = polars.DataFrame(CELLS, schema_overrides={"grade": polars.Categorical})
        return frame.lazy() if library == "polars, lazy" else frame
    special = {
        "town": pa.array(CELLS["town"], pa.string_view()),
        "grade": pa.array(CELLS["grade"]).dictionary_encode(),
    }
    return (pa.table if library == "arrow" else pa.record_batch)(CELLS | special)


@pytest.mark.parametrize("library", ["pandas", "polars", "polars, lazy", "arrow", "arrow batch"])
def test_frames_of_every_library_read_alike(library):
    table = table_from_frame(frame_of(library), "frame")
    assert [(c.name, c.kind, c.value_type, c.missing) for c in table.columns] == [
        ("count", "number", "int", 1),
        ("size", "number", "float", 2),
        ("sold", "category", "bool", 1),
        ("town", "category", "str", 1),
        ("grade", "category", "str", 1),
        ("day", "date", "str", 1),
        ("moment", "date", "str", 1),
        ("wait", "number", "float", 0),
    ]
    assert 'Left out "tags"' in said(table.notes, warning=True)
    np.testing.assert_array_equal(table.numbers("size"), [0.5, np.nan, np.nan, 2])
    np.testing.assert_array_equal(table.numbers("day"), [19727, 19739, 19742, np.nan])
    np.testing.assert_array_equal(table.numbers("moment"), [np.nan, 19727.25, 19739.25, 19742.25])
    np.testing.assert_array_equal(table.numbers("wait"), [0, 0.5, 1, 1.5])
    assert list(table.labels("sold")) == ["true", "false", None, "true"]
    assert list(table.labels("grade")) == ["b", "a", None, "b"]


@pytest.mark.parametrize("data", [{"a": [1]}, None, pd.Series([1, 2]), pa.chunked_array([[1, 2]])])
def test_what_is_no_frame_is_refused_by_its_type(data):
    with pytest.raises(InputError, match=f"of type {type(data).__name__}.*DataFrame"):
        table_from_frame(data, "frame")


def test_missing_marks_and_the_decimal_mark_apply_to_a_frame():
    frame = pd.DataFrame({"a": [1.5, -99, 3], "b": ["1,250", "gone", "2,500"]})
    options = ReadOptions(missing=("-99", "gone"), decimal=",")
    table = table_from_frame(frame, "frame", options=options)
    np.testing.assert_array_equal(table.numbers("a"), [1.5, np.nan, 3])
    np.testing.assert_array_equal(table.numbers("b"), [1.25, np.nan, 2.5])


@pytest.mark.parametrize(
    ("cells", "value_type"),
    [
        (["1", "2", "", "-3"], "int"),
        (["1.0", "2.0", "1.0"], "float"),
        (["1.000", "2.000", "1.000"], "float"),
        (["True", "FALSE", "", "true"], "bool"),
        (["yes", "no", "yes"], "str"),
        (["1", "2", "3+"], "str"),
    ],
)
def test_a_text_column_has_the_type_that_pandas_gives_it(cells, value_type):
    assert column_of(cells).column("x").value_type == value_type


@pytest.mark.parametrize(
    ("values", "value_type"),
    [
        ([1, 2, 1], "int"),
        ([1.0, 2.0, 1.0], "float"),
        (["1", "2", "1"], "str"),
        ([True] * 3, "bool"),
    ],
)
def test_a_stored_column_keeps_its_own_type(values, value_type):
    frame = pd.DataFrame({"x": [1, 2, 4], "y": values})
    arrays = io.BytesIO()
    np.savez(arrays, X=np.eye(3), y=values)
    tables = [
        table_from_frame(frame, "frame"),
        table_from_frame(frame.astype("category"), "frame"),
        read_table(frame.to_parquet(), "file"),
        read_table(arrays.getvalue(), "file"),
    ]
    assert [table.column("y").value_type for table in tables] == [value_type] * 4
