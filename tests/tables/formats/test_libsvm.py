import io

import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.datasets import dump_svmlight_file

from sdlab.errors import InputError
from sdlab.tables import plan_columns
from tests.tables.helpers import fit, raw_design, read, said


@pytest.mark.parametrize("density", [1, 0.3])
@pytest.mark.parametrize(
    "choices", [{"zero_based": False}, {"comment": "by us"}, {"query_id": np.arange(700) // 9}]
)
def test_what_scikit_learn_writes(density, choices, monkeypatch):
    monkeypatch.setattr("sdlab.tables.formats.contents._BATCH_CELLS", 1)
    rng = np.random.default_rng(0)
    X, y = rng.normal(size=(700, 4)) * (rng.random((700, 4)) < density), rng.normal(size=700)
    dump_svmlight_file(X, y, buffer := io.BytesIO(), **choices)
    table = read(buffer.getvalue())
    plan = plan_columns(table)
    assert_allclose(table.numbers(plan.target), y)
    assert_allclose(np.transpose([table.numbers(name) for name in plan.features]), X)


def test_a_second_file_may_lack_the_label_and_the_last_columns():
    encoder = fit(read("+1 1:2 3:1 # first\n-1 2:5\n+1 1:1 2:1 3:4\n"))
    for content in "1 2:7.5", "2:7.5":
        assert_allclose(raw_design(encoder, content), [[0, 7.5, 0]], atol=1e-12)


@pytest.mark.parametrize(
    "content",
    [
        "1 12:30 13:45\n2 09:10 17:00\n3 08:00 11:15",
        "3 2:1 1:0\n1 0:0 2:2\n2 1:1 3:0",
        "n score\n1 2:1\n2 0:3",
    ],
)
def test_times_and_scores_are_not_pairs(content):
    assert "x_1" not in read(content).names


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("1 2:x", "Line 3"),
        ("1,2 2:1", "one label"),
        ("1 1000000000000000:1", "index of more than 15 digits"),
        ("1 2:1 1:4 2:3", "Line 3.*index 2 twice"),
    ],
)
def test_refusals(line, message):
    with pytest.raises(InputError, match=message):
        read(["1 1:2 2:3", "0 1:5", line])


def dumped(X, zero_based):
    dump_svmlight_file(X, np.arange(len(X)), buffer := io.BytesIO(), zero_based=zero_based)
    return buffer.getvalue()


@pytest.mark.parametrize("zero_based", [True, False])
def test_a_second_file_with_the_other_index_base(zero_based):
    X = np.random.default_rng(0).normal(size=(9, 4))
    encoder = fit(read(dumped(X, zero_based)))
    assert not read(dumped(X, zero_based), like=encoder.hints).notes
    cause = f"from {int(zero_based)}, but the training file counted from {int(not zero_based)}"
    with pytest.raises(InputError, match=cause):
        read(dumped(X, not zero_based), like=encoder.hints)
    unsure = read(dumped(X * [1, 1, 0, 0], not zero_based), like=encoder.hints)
    assert cause in said(unsure.notes, warning=True)


def test_columns_that_no_row_uses_are_left_out_however_many():
    table = read(["1 2:3 1000000000:1", "0 7:2", "4 2:1 7:5"])
    assert table.names == ("x_2", "x_7", "x_1000000000", "y")
    assert "999,999,997 columns" in said(table.notes)
    assert_allclose(raw_design(fit(table), "1 3:9 7:4 8:9"), [[0, 4, 0]], atol=1e-12)


@pytest.mark.parametrize(
    ("lines", "first"),
    [(["1 2:0.5 1:3", "0 1:4 2:1"], [3, 4]), (["1 3:1 1:1", "0 2:1 3:1"], [1, 0])],
)
def test_indices_out_of_order_are_read_with_a_warning(lines, first):
    table = read(lines)
    assert_allclose(table.numbers("x_1"), first)
    assert "not in ascending order, first on line 1" in said(table.notes, warning=True)


def test_a_large_file_of_mostly_zeros_is_sent_to_the_sparse_estimators():
    lines = [f"{row % 2} " + " ".join(f"{5 * row + n}:1" for n in (1, 2, 3)) for row in range(3000)]
    with pytest.raises(InputError, match=r"9,000 columns in use.*SelfDistilledRidgeCV"):
        read(lines)
