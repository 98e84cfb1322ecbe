"""Rows that sum other rows, and rows that only look as if they did."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from sdlab.tables import plan_columns
from sdlab.tables.formats import delimited
from sdlab.tables.parsing.storing import store
from tests.tables.helpers import fit, read, said

HEADER = "region,a,y"
NORTH = ["N,5,12", "N,7,11", "N,4,19"]
SOUTH = ["S,6,14", "S,9,13", "S,3,17"]
Y = [12, 11, 19, 14, 13, 17]
BARE = ["a,y", *(line[2:] for line in NORTH + SOUTH)]


@pytest.mark.parametrize(
    "body",
    [
        [*NORTH, "N Total,16,42", *SOUTH, "S Total,18,44", "Grand Total,34,86"],
        [*NORTH, "Total,16,42", *SOUTH, "Total,18,44"],
        [*NORTH, "N Ergebnis,16,42", *SOUTH, "S Ergebnis,18,44"],
        ["Total N,16,42", *NORTH, "Total S,18,44", *SOUTH],
        ["TOTAL,34,86", *NORTH, *SOUTH],
        [*NORTH, "Sub-total,,42", *SOUTH],
        [*NORTH, "N Total,1,2", *SOUTH, "S Total,3,4"],
    ],
)
def test_labelled_totals_are_left_out_wherever_they_stand(body):
    table = read([HEADER, *body])
    assert_array_equal(table.numbers("y"), Y)
    assert table.column("region").distinct == 2
    assert "of totals, from line" in said(table.notes)


def test_a_total_that_does_not_add_up_is_left_out_with_a_warning():
    table = read([HEADER, "Total,50,99", *NORTH, *SOUTH])
    assert_array_equal(table.numbers("y"), Y)
    assert "line 2" in said(table.notes, warning=True)


def test_totals_are_left_out_of_a_file_read_in_blocks(tmp_path, monkeypatch):
    monkeypatch.setattr(store, "MEMORY_BEFORE_SPOOLING", 0)
    monkeypatch.setattr(delimited, "_CELLS_AT_ONCE", 12)
    path = tmp_path / "t.csv"
    path.write_text("\n".join([HEADER, *["EU,5,12", "NA,7,11", "Total,12,23"] * 60, "# end"]))
    table = read(path)
    assert_array_equal(table.numbers("y"), [12, 11] * 60)
    assert list(table.labels("region")) == ["eu", "na"] * 60
    assert list(table.lines()[:4]) == [2, 3, 5, 6]


@pytest.mark.parametrize("labels", [["Partial", "Total"] * 3, [*"ab", "Total Recall", *"cde"]])
def test_a_label_that_sums_nothing_is_data(labels):
    rows = [f"{label},{n},{y}" for n, (label, y) in enumerate(zip(labels, Y, strict=True), 1)]
    table = read([HEADER, *rows])
    assert_array_equal(table.numbers("y"), Y)
    assert not table.notes


def test_an_unlabelled_sum_is_reported_by_its_line():
    table = read([*BARE, "34,86"])
    assert_array_equal(table.numbers("y"), Y)
    assert "Skipped line 8" in said(table.notes, warning=True)
    table = read([*BARE, "8,86"])
    assert_array_equal(table.numbers("y"), [*Y, 86])
    assert "line 8" in said(table.notes, warning=True)


def test_heavy_tails_and_doublings_are_not_totals():
    rng = np.random.default_rng(0)
    for values in [*rng.pareto(0.8, (50, 30, 3)), 2.0 ** np.arange(14)[:, None] * [1, 3, 5]]:
        table = read(["a,b,y", *(",".join(map(str, row)) for row in values)])
        assert (table.n_rows, table.notes) == (len(values), ())


def test_one_extreme_row_does_not_make_a_copy():
    table = read([*BARE, *BARE[1:], "5000,9000"])
    assert np.corrcoef(table.numbers("a"), table.numbers("y"))[0, 1] > 0.99
    assert "copied" not in said(plan_columns(table, "y").notes)


@pytest.mark.parametrize("last", ["Total,50", "Mean,50", "Rows:,50"])
def test_a_file_to_predict_on_keeps_every_row_with_values(last):
    table = read(["region,a", "N,5", "S,6", last], like=fit(read([HEADER, *NORTH, *SOUTH])).hints)
    assert_array_equal(table.numbers("a"), [5, 6, 50])
    assert ["line 4" in note.text.lower() for note in table.notes if note.warning] == [True]


def test_a_total_in_a_second_file_is_predicted_but_not_scored():
    encoder = fit(read([HEADER, *NORTH, *SOUTH]))
    table = read([HEADER, *NORTH, *SOUTH, "Total,34,86"], like=encoder.hints)
    assert_array_equal(encoder.target(table), [*Y, np.nan])


@pytest.mark.parametrize(("last", "rows"), [("1001,2001", 5), ("1010,2020", 6)])
def test_a_total_may_be_off_by_rounding_but_not_by_one_percent(last, rows):
    assert read(["a,y", "150,400", "250,300", "200,500", "100,350", "300,450", last]).n_rows == rows
