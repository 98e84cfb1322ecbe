"""The design matrix, against pandas and scikit-learn, and on files other than the training one."""

import copy
import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.preprocessing import StandardScaler

from sdlab.errors import InputError
from sdlab.tables import Encoder, plan_columns, table_from_frame
from tests.tables.helpers import fit, lines, read, said


def raw_design(encoder, content):
    """The design of another file, in original units."""
    table = read(content, like=encoder.hints)
    return (encoder.matrix(table) * encoder.scales + encoder.means).round(9).tolist()


@pytest.mark.parametrize("ddof", [0, 1])
def test_the_design_is_standard_scaler_fitted_on_the_training_rows(ddof):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(size=(80, 3)) * [1, 1e-6, 1e6], columns=["a", "b", "y"])
    frame.loc[::7, "a"] = np.nan
    frame["flat"] = [0.1] * 50 + [0.3] * 30
    frame["kind"] = [*rng.choice(["p", "q", None], 50), *rng.choice(["p", "new"], 30)]
    table, train = table_from_frame(frame, "t"), np.arange(50)
    encoder = Encoder.fit(table, plan_columns(table, "y"), train, ddof=ddof)

    filled = frame[["a", "b", "flat"]].fillna(frame["a"][:50].mean())
    filled = np.c_[filled, frame["kind"] == "p", frame["kind"] == "q"]
    scaler = StandardScaler().fit(filled[:50])
    scaler.scale_[[0, 1, 3, 4]] *= np.sqrt(50 / (50 - ddof))
    assert encoder.names == ("a", "b", "flat", "kind=p", "kind=q")
    assert encoder.sources == ("a", "b", "flat", "kind", "kind")
    assert_allclose(encoder.scales, scaler.scale_, rtol=1e-12)
    assert_allclose(encoder.matrix(table), scaler.transform(filled), atol=1e-12)
    assert_array_equal(np.vstack(list(encoder.blocks(table, train))), encoder.matrix(table)[:50])
    assert_array_equal(encoder.target(table, train), frame["y"][:50])


@pytest.mark.parametrize("cells", [1, 24, 36])
def test_the_design_is_the_same_when_filled_a_few_features_at_a_time(monkeypatch, cells):
    rows = [f"{'pqr'[i % 3]},{i * i % 5 or ''},{'uv'[i % 2]},{i % 7}.5,{i % 4}" for i in range(12)]
    table = read(["kind,a,side,b,y", *rows])
    encoder = fit(table)
    whole = np.vstack(list(encoder.blocks(table)))
    monkeypatch.setattr("sdlab.tables.design.encoder._BLOCK_CELLS", cells)
    assert whole.shape == (12, 7)
    assert_array_equal(encoder.matrix(table), whole)


def test_a_large_offset_costs_no_digits():
    frame = pd.DataFrame({"x": 1e12 + np.array([0, 1, 2, 5]), "y": [1, 3, 2, 5]})
    assert_allclose(fit(table_from_frame(frame, "t")).scales, np.std([0, 1, 2, 5]), rtol=1e-14)


def test_rows_out_of_order_are_a_programming_error():
    table = read(lines())
    with pytest.raises(ValueError, match="increasing"):
        fit(table).matrix(table, np.array([2, 0]))


def test_classes():
    encoder = fit(read("x,y\n1,Dog\n5,cat\n2,dog\n7,Dog\n"))
    assert encoder.classes == ("cat", "Dog")
    other = read("x,y\n1,DOG\n2,emu\n3,\n4,Cat\n", like=encoder.hints)
    assert_array_equal(encoder.target(other), [1, -1, -1, 0])
    assert fit(read("x,y\n1,10\n5,9\n2,10\n"), task="classification").classes == ("9", "10")


def test_another_file_is_matched_by_name_and_its_surprises_are_reported():
    encoder = fit(read("size,colour,y\n1,red,1\n2,blue,5\n6,red,2\n"))
    content = "extra, Colour,SIZE\n0,BLUE,4\n0,pink,\n,,\n0,,oops\n\n0,red,1\n"
    expected = [[4, 1, 0], [3, 0, 0], [3, 0, 0], [3, 0, 0], [1, 0, 1]]
    assert raw_design(encoder, content) == expected
    other = read(content, like=encoder.hints)
    assert_array_equal(encoder.complete(other), [1, 0, 0, 0, 1])
    for part in '"pink"', '"oops"', "Filled 5 gaps":
        assert part in said(encoder.notes(other))
    with pytest.raises(InputError, match='lacks 1 column that the model needs: "colour"'):
        raw_design(encoder, "size,y\n1,2\n")


@pytest.mark.parametrize(
    ("training", "content", "expected"),
    [
        ("x;y\n1,5;1\n2;4\n4;2", "x\n1,234", [[1.234]]),
        ("x;y\n1,5;1\n2;4\n4;2", "x\n1.234\n2,5", [[1234], [2.5]]),
        ("x;y\n1.5;1\n2;4\n4;2", "x;y\n1,234;", [[1234]]),
        ("x;y\n1.5;1\n2;4\n4;2", "x;y\n1,234;0,5", [[1.234]]),
        ("x,y\n1,1\n2,4\n6,2", "x\n5\n\nNA\n5", [[5], [3], [3], [5]]),
        ("x,y\n1,1\n2,4\n6,2", 'x\n5\n""\n', [[5], [3]]),
        ("x,y\n1,1\n2,4\n6,2", "x,y\n5,\n,\n", [[5], [3]]),
        ("x,y\n1,1\n2,4\n6,2", "x,y\n,1\n,2", [[3], [3]]),
        ("x,y\n1,1\n2,4\n6,2", "x,y\noops,\n5,\nwhat,", [[3], [5], [3]]),
        ("x,y\n01,1\nA,4\nB,2\nA,3\n01,5", "x\n1.0\n01", [[1, 0, 0], [1, 0, 0]]),
        ("x,y\nNew York,1\nRome,4\nRome,2", "x\nNew York\nNew York", [[1, 0], [1, 0]]),
        ("x,y\n1A,1\n2B,4\n2B,2", "x\n1A", [[1, 0]]),
        ("x,z,y\na,1,1\nb,3,4\nb,2,2", "x,z\na,5\nb,", [[1, 0, 5], [0, 1, 2]]),
        ("2019,2020,y\n1.5,2,1\n2,1,4\n4,7,2", "2020,2019\n8,9", [[9, 8]]),
        ("1,1,5\n4,2,4\n2,6,7\n1,1,1", "8,9", [[8, 9]]),
        ("1,1,5\n4,2,4\n2,6,7\n1,1,1", ",9,1", [[2, 9]]),
        ("1,1,5\n4,2,4\n2,6,7\n1,1,1", "column_2,column_1\n8,9", [[9, 8]]),
        ("1,5;1\n4;2\n2;6", "2,5\n3,5", [[2.5], [3.5]]),
    ],
)
def test_a_small_file_is_read_as_in_training(training, content, expected):
    assert raw_design(fit(read(training), None), content) == expected


def test_without_a_header_the_absent_column_is_the_target():
    encoder = fit(read("1,1,5\n4,2,4\n2,6,7\n1,1,1"), "column_1")
    assert raw_design(encoder, "8,9") == [[8, 9]]
    with pytest.raises(InputError, match="training had 3"):
        raw_design(encoder, "1,2,3,4")


def test_missing_marks_and_date_order_carry_over():
    table = read("x,day,y\n1,13/01/1970,1\n-200,02/01/1970,4\n3,03/01/1970,2", missing=("-200",))
    assert raw_design(fit(table, features=["x", "day"]), "x,day\n-200,01/02/1970") == [[2, 31]]


def test_a_change_of_unit_is_warned_of():
    encoder = fit(read("x,y\n0.1,1\n0.5,4\n0.2,2"))
    assert '"%" here' in said(encoder.notes(read("x\n12%", like=encoder.hints)), warning=True)


def test_json_round_trip():
    table = read(lines(";", ","))
    encoder = fit(table)
    again = Encoder.from_dict(json.loads(json.dumps(encoder.to_dict())))
    assert_array_equal(again.matrix(table), encoder.matrix(table))
    assert (again.hints, again.names) == (encoder.hints, encoder.names)


def paths_in(data, path=()):
    keys = data if isinstance(data, dict) else range(len(data)) if isinstance(data, list) else ()
    for key in keys:
        yield (*path, key)
        yield from paths_in(data[key], (*path, key))


@pytest.mark.parametrize(
    "junk", [None, float("nan"), {"a": 1}, [[]], 10**400], ids=lambda v: type(v).__name__
)
def test_damage_anywhere_in_the_json_is_refused(junk):
    sound = fit(read(lines())).to_dict()
    for *parents, key in paths_in(sound):
        data = part = copy.deepcopy(sound)
        for parent in parents:
            part = part[parent]
        part[key] = junk
        with pytest.raises(InputError, match="save the model again"):
            Encoder.from_dict(data)


@pytest.mark.parametrize(
    ("training", "content", "expected"),
    [
        ("x,y\nEU,1\nNA,4\nEU,2", "x\nNA", [[0, 1]]),
        ("x,y\nNa,1\nK,4\nK,2\nNA,3", "x\nNA\nEU", [[0, 0], [0, 0]]),
        ("x,y\n1K,1\n2M,4\n5K,2", "x\n3K", [[3000]]),
        ("x,y\n1K,1\n2K,4\n5K,2", "x\n3K", [[3]]),
    ],
)
def test_a_saved_model_reads_na_and_multiples_as_in_training(training, content, expected):
    saved = json.dumps(fit(read(training)).to_dict())
    assert raw_design(Encoder.from_dict(json.loads(saved)), content) == expected


@pytest.mark.parametrize("scale", [True, False])
@pytest.mark.parametrize("centre", [True, False])
def test_scaling_and_centring_can_each_be_left_out(scale, centre):
    table = read("x,k,y\n1,p,3\n,q,1\n3,p,4\n8,,1")
    encoder = Encoder.fit(table, plan_columns(table, "y"), scale=scale, centre=centre)
    encoder = Encoder.from_dict(json.loads(json.dumps(encoder.to_dict())))
    raw = np.array([[1, 1, 0], [4, 0, 1], [3, 1, 0], [8, 0, 0]])
    spreads = np.array([np.std([1, 3, 8]) * np.sqrt(3 / 4), *raw[:, 1:].std(axis=0)])
    expected = (raw - centre * raw.mean(axis=0)) / (spreads if scale else 1)
    np.testing.assert_allclose(encoder.matrix(table), expected, atol=1e-15)
    assert (encoder.scaled, encoder.centred) == (scale, centre)
