"""A type that a frame or a file declares is believed."""

import io
import json
import zipfile
from datetime import timedelta

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import sdlab
from sdlab.errors import InputError
from sdlab.settings.spelling import python_call
from sdlab.tables import ReadOptions, read_table, table_from_frame
from tests.study.samples import linear
from tests.tables.helpers import column_of, read, said, workbook


def tuned(*data, **settings):
    return sdlab.tune(*data, no_advice=True, **settings)


@pytest.fixture(params=["frame", "arrow", "parquet", "feather"])
def stored(request, tmp_path):
    def store(frame):
        if request.param in ("frame", "arrow"):
            return frame if request.param == "frame" else pa.Table.from_pandas(frame)
        getattr(frame, f"to_{request.param}")(tmp_path / "table")
        return tmp_path / "table"

    return store


def test_numbers_beside_text_stay_numbers():
    cells = [1.234, 5.678, "4,7", 9.101, 2, None]
    arff = "@relation r\n@attribute x real\n@attribute y real\n@data\n"
    tables = [
        table_from_frame(pd.DataFrame({"x": cells, "y": range(6)}), "frame"),
        read(json.dumps([{"x": cell, "y": 1} for cell in cells])),
        read(arff + "1.234,1\n5.678,1\n'4,7',1\n9.101,1\n2,1\n?,1\n"),
    ]
    for table in tables:
        assert_array_equal(table.numbers("x"), [1.234, 5.678, 4.7, 9.101, 2, np.nan])


def test_a_category_of_numbers_is_no_quantity(stored):
    area = np.arange(200) % 20
    frame = pd.DataFrame({"zip": pd.Categorical(10_000 + 7 * area), "y": np.sin(9.0 * area)})
    model = tuned(stored(frame), "y").model
    assert_allclose(model.predict(frame.astype({"zip": int})), frame.y, atol=1e-3)


@pytest.mark.parametrize("labels", [("01", "02"), ("1.1", "1.10"), ("0", "1")])
def test_classes_that_are_declared_as_text_keep_their_spelling(stored, labels):
    frame = linear().assign(y=lambda f: np.where(f.x0 > 0, *labels))
    predicted = tuned(stored(frame), "y").model.predict(frame)
    assert set(predicted) == set(labels) and np.mean(predicted == frame.y) > 0.9


def test_labels_keep_their_spelling_in_a_second_file_or_are_found_by_their_value(tmp_path):
    frame = pd.DataFrame({"release": ["1.1", "1.10", "02"] * 9, "y": [1.0, 5, 9] * 9})
    model = tuned(frame, "y").model
    frame.to_csv(tmp_path / "t.csv", index=False)
    assert_allclose(model.predict(tmp_path / "t.csv"), frame.y, atol=1e-3)
    assert_allclose(model.predict(pd.DataFrame({"release": [2]})), 9, atol=1e-3)


@pytest.mark.filterwarnings("ignore:The columns have no names")
@pytest.mark.parametrize("columns", [["x", "code"], ["y", "x", "code"]])
def test_labels_keep_their_spelling_in_an_array_for_a_model_of_a_frame_with_an_index(columns):
    code = np.arange(60) % 3
    frame = pd.DataFrame(
        {"y": 5.0 * code, "x": np.sin(np.arange(60)), "code": np.array(["01", "1", "001"])[code]},
        pd.Index([f"r{row}" for row in range(60)], name="who"),
    )
    assert_allclose(tuned(frame, "y").model.predict(frame[columns].to_numpy()), frame.y, atol=1e-3)


def test_labels_keep_their_spelling_behind_an_empty_margin(tmp_path):
    code, size = np.arange(60) % 3, np.arange(60) % 2
    labels = np.array(["01", "1", "001"])[code]
    rows = np.column_stack([labels, np.char.mod("%d", size), np.char.mod("%.1f", code + size / 2)])
    model = tuned(rows, categories="column_2", task="regression").model
    (tmp_path / "new.csv").write_text("".join(f",,{row[0]},{row[1]}.0\n" for row in rows))
    predicted = model.predict_table(
        model.read(tmp_path / "new.csv", options=ReadOptions(header="none"))
    )
    assert_allclose(predicted, code + size / 2, atol=1e-3)


def test_text_that_holds_measurements_is_still_parsed():
    frame = linear()
    written = frame.map("{:.2f}".format)
    assert_allclose(sdlab.read_design(written, "y")[0], sdlab.read_design(frame.round(2), "y")[0])


def test_periods_are_times_and_intervals_are_labels(stored):
    frame = pd.DataFrame(
        {
            "month": pd.period_range("2020-01", periods=24, freq="M"),
            "band": pd.arrays.IntervalArray.from_tuples([(0, 5), (5, 9)] * 12),
            "y": np.sin(np.arange(24)),
        }
    )
    X, _ = sdlab.read_design(stored(frame), "y", time="month")
    assert list(X) == ["band=(0, 5]", "band=(5, 9]"]
    assert list(X.index.get_level_values("time")[:2]) == [18262, 18293]


def test_the_bins_of_a_cut_are_labels():
    frame = linear().assign(x0=lambda f: pd.cut(f.x0, [-9, 0, 9]))
    assert tuned(frame, "y").model.encoder.names[:2] == ("x0=(-9, 0]", "x0=(0, 9]")


def vectors():
    frame = linear(60)
    return frame, pd.DataFrame({"v": frame.iloc[:, :3].to_numpy().tolist()}).join(
        frame[["x3", "y"]]
    )


def test_each_position_of_a_vector_is_a_feature_and_the_column_is_one_name(stored):
    flat, nested = vectors()
    model = tuned(stored(nested), "y").model
    assert_allclose(model.predict(nested), tuned(flat, "y").model.predict(flat))
    assert tuned(stored(nested), "y", drop="v").model.encoder.sources == ("x3",)
    assert read(nested.to_json(orient="records")).names == ("v[0]", "v[1]", "v[2]", "x3", "y")
    with pytest.raises(InputError, match='"v" have 4 numbers, but had 3 in training'):
        model.predict(nested.assign(v=[[1, 2, 3, 4]] * 60))


def test_lists_of_unequal_length_are_said_to_be(stored):
    nested = vectors()[1].assign(v=[[1.0]] + [[1.0, 2.0]] * 59)
    notes = " ".join(tuned(stored(nested), "y").to_dict()["notes"])
    assert '"v": its lists are of unequal length, from 1 to 2' in notes


@pytest.mark.parametrize("library", ["numpy", "lists", "pandas", "polars", "column"])
def test_features_and_target_can_be_given_apart(library):
    frame = linear()
    X, y = frame.drop(columns="y"), frame.y
    if library == "polars":
        polars = pytest.importorskip("polars")
        X, y = polars.from_pandas(X), polars.from_pandas(y)
    elif library != "pandas":
        X, y = X.to_numpy(), y.to_numpy()[:, None] if library == "column" else y.to_numpy()
        X, y = (X.tolist(), y.tolist()) if library == "lists" else (X, y)
    result = tuned(X, y)
    assert_allclose(result.model.predict(X), tuned(frame, "y").model.predict(frame))
    assert_allclose(sdlab.read_design(X, y)[0], sdlab.read_design(frame, "y")[0])
    assert "tune_again(X, y)" in result._report


@pytest.mark.parametrize("setting", ["group", "time", "sample_weight"])
@pytest.mark.parametrize("as_array", [False, True])
def test_groups_times_and_weights_can_be_given_by_their_values(setting, as_array):
    frame, values = linear(), 1 + 7 * np.arange(200) % 40
    expected = tuned(frame.assign(own=values), "y", **{setting: "own"})
    X = frame.drop(columns="y")
    data = (X.to_numpy(), frame.y.to_numpy()) if as_array else (frame, "y")
    result = tuned(*data, **{setting: values})
    pd.testing.assert_frame_equal(result.curves, expected.curves)
    assert_allclose(result.model.predict(X.to_numpy()), expected.model.predict(X))
    design = sdlab.read_design(*data, **{setting: values})[0]
    assert_allclose(design, sdlab.read_design(frame.assign(own=values), "y", **{setting: "own"})[0])

    printed = {}
    exec(python_call(result._source, result._verdict.settings), printed)
    again = printed["tune_again"](*data[: 2 if as_array else 1], values)
    pd.testing.assert_frame_equal(again.curves, expected.curves)


def test_values_stand_for_a_column_only_if_they_are_that_column():
    frame = linear().assign(size=1.0 + np.arange(200) % 7)
    assert "size" not in tuned(frame, "y", sample_weight=frame["size"]).model.encoder.sources
    assert "size" in tuned(frame, "y", sample_weight=1 / frame["size"]).model.encoder.sources
    with pytest.raises(InputError, match="200 rows, and the weight has 9"):
        tuned(frame, "y", sample_weight=np.ones(9))
    with pytest.raises(InputError, match="The group of a file is one column"):
        tuned("table.csv", "y", group=[1, 2])


def test_a_feature_given_apart_from_its_target_may_count_the_rows():
    X = np.column_stack([np.arange(200), np.sin(np.arange(200))])
    assert_allclose(tuned(X, X.sum(axis=1)).model.predict(X), X.sum(axis=1), atol=0.01)
    named = pd.DataFrame(X, columns=["id", "x"])
    assert tuned(named, X[:, 1]).model.encoder.sources == ("x",)


def test_a_target_apart_neither_leaks_nor_hides_a_column():
    frame = linear()
    assert "y" not in tuned(frame, frame.y**2).model.encoder.sources
    assert "y" in tuned(frame, frame.x0.to_numpy() ** 2).model.encoder.sources
    assert "y" in tuned(pa.table(frame), frame.x0.to_numpy() ** 2).model.encoder.sources
    with pytest.raises(InputError, match="200 rows, and the target has 9"):
        tuned(frame, np.arange(9))
    with pytest.warns(UserWarning, match="one is too many"):
        tuned(frame.to_numpy()[:, :4], frame.y).model.predict(frame.to_numpy())


@pytest.mark.parametrize(
    ("cells", "seconds"),
    [
        (["28:21", "1:02:03", "0:59.5"], [1701, 3723, 59.5]),
        (["0 days 00:28:21", "2 days 01:00:00", "-1 days +23:59:00"], [1701, 176_400, -60]),
        (["PT28M21S", "P1DT1H", "PT0.5S"], [1701, 90_000, 0.5]),
    ],
)
def test_written_durations_are_seconds(cells, seconds):
    table = column_of(cells)
    assert_array_equal(table.numbers("x"), seconds)
    assert "a number of seconds" in said(table.column("x").notes)


def test_times_of_day_are_durations_only_as_the_target():
    frame = linear(40).assign(lap=[f"1:{10 + row}" for row in range(40)])
    assert list(sdlab.read_design(frame, "lap")[1]) == list(range(70, 110))
    assert "a number of seconds" in " ".join(tuned(frame, "lap").to_dict()["notes"])
    assert "lap" not in sdlab.read_design(frame, "y")[0]


def test_declared_durations_name_their_unit_and_a_second_file_takes_the_same(tmp_path):
    frame = linear().assign(wait=lambda f: pd.to_timedelta((9 + f.y).round(), "h"))
    result = tuned(frame, "y")
    assert "a number of days" in " ".join(result.to_dict()["notes"])
    frame.to_csv(tmp_path / "t.csv", index=False)
    assert_allclose(result.model.predict(tmp_path / "t.csv"), result.model.predict(frame))
    sheet = read_table(workbook(a=[["t", "y"], *([timedelta(days=n), n] for n in (2, 5))]), "a")
    assert sheet.column("t").unit == "days" and list(sheet.numbers("t")) == [2, 5]


@pytest.mark.parametrize("name", [None, "day"])
def test_an_index_of_times_can_be_the_time(name):
    frame = linear().set_axis(pd.date_range("2024-01-01", periods=200, name=name))
    expected = tuned(frame.reset_index(names="t"), "y", time="t", trend=True).model
    for time in (name or "index", frame.index):
        model = tuned(frame, "y", time=time, trend=True).model
        assert_allclose(model.predict(frame), expected.predict(frame.reset_index(names="t")))
    assert len(tuned(frame, "y").model.predict(frame.to_numpy()[:, :4])) == 200


def test_a_frame_with_numbered_columns_is_read_by_position_for_a_model_of_an_array():
    X = linear().to_numpy()
    model = tuned(X[:, :4], X[:, 4]).model
    assert_array_equal(model.predict(pd.DataFrame(X[:, :4])), model.predict(X[:, :4]))


def test_a_tuple_names_a_column():
    frame = linear().set_axis(pd.MultiIndex.from_product([["a"], range(5)]), axis=1)
    model = tuned(frame, frame.columns[4], drop=[("a", 1)]).model
    assert (model.target.name, len(model.encoder.sources)) == ("('a', 4)", 3)


def test_a_path_may_start_at_the_home_folder(tmp_path, monkeypatch, command):
    monkeypatch.setenv("HOME", str(tmp_path))
    linear().to_csv(tmp_path / "t.csv", index=False)
    tuned("~/t.csv").model.save("~/m.json")
    assert len(sdlab.load_model("~/m.json").predict("~/t.csv")) == 200
    assert command("predict", "~/m.json", "~/t.csv", "--output=~/p.csv")[0] == 0
    assert (tmp_path / "p.csv").exists()


def test_what_cannot_be_used_is_refused_with_its_cause():
    frame = linear(30)
    with zipfile.ZipFile(document := io.BytesIO(), "w") as archive:
        archive.writestr("word/document.xml", "<a/>")
    broken = pd.Series(["a\udc80", "b"] * 15, dtype=object)
    ragged = pd.DataFrame({"v": [[1], [1, 2]] * 15, "y": frame.y})
    for words, action in {
        "5 columns but no rows": lambda: tuned(frame).model.predict(frame[:0]),
        "has no rows": lambda: tuned(frame).model.predict(pd.DataFrame()),
        "has no columns": lambda: tuned(frame).model.predict(frame[[]]),
        'A cell of "k" .* lone surrogate': lambda: tuned(frame.assign(k=broken)),
        "unequal length.* only one column": lambda: tuned(ragged),
        "unequal length.* No column is left": lambda: tuned(ragged.assign(k=1), "y"),
        "degree 1,000 .* Choose a lower degree": lambda: tuned(frame, degree=1000),
        "Word or PowerPoint": lambda: read(document.getvalue()),
        "10,955 different keys": lambda: read([f'{{"k{row}": 1}}' for row in range(20_000)]),
    }.items():
        with pytest.raises(InputError, match=words):
            action()


def test_integers_of_128_bits_are_named():
    polars = pytest.importorskip("polars")
    if not hasattr(polars, "Int128"):
        pytest.skip("this polars has no such type")
    frame = polars.from_pandas(linear()).with_columns(polars.col("x1").cast(polars.Int128))
    with pytest.raises(InputError, match='"x1" has 128-bit integers'):
        tuned(frame)
