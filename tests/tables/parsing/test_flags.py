import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sdlab.tables import plan_columns
from tests.tables.helpers import column_of, fit, raw_design, read, reloaded, said

VALUES = np.random.default_rng(0).uniform(-20, 90, 40).round(1)
FORMS = ["{} b", "{}p", "{} bep", "{}E", "{}*", "{} **", "{}#", "{}†", "{} (p)", "{}(1)", "{} [a]"]
FORMS += ["{}[12]", "{}¹", "{}ᵃ", "{} 1)", "{} 2/", "*{}", "r {}", "(P){}", "{} Provisional"]
FORMS += ["{} (est.)", "{} # checked twice", "{} [note 3]"]


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("every", [1, 2, 13])
def test_a_flagged_number_is_kept_and_its_flag_noted(form, every):
    table = column_of([f"{v}" if at % every else form.format(v) for at, v in enumerate(VALUES)])
    assert table.column("x").kind == "number"
    assert_array_equal(table.numbers("x"), VALUES)
    assert "dropped" in said(plan_columns(table, "y").notes)


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["12 b", "15 e", ": c", ":", "9 p", ": z"], [12, 15, np.nan, np.nan, 9, np.nan]),
        (["1,5 p", "2,25", "1.200,5 e", "7*"], [1.5, 2.25, 1200.5, 7]),
        (["1,234r", "12,000.5", "[x]", "980"], [1234, 12000.5, np.nan, 980]),
        (["5.5%", "6.1% p", "7%*"], [5.5, 6.1, 7]),
        (["$1,200.50*", "$3", "$8"], [1200.5, 3, 8]),
    ],
)
def test_flags_beside_other_ways_of_writing(cells, values):
    table = column_of(cells)
    assert table.column("x").numeric
    assert_array_equal(table.numbers("x"), values)
    assert "no usable number" not in said(table.column("x").notes)


@pytest.mark.parametrize(
    "cells",
    [
        ["3*", "4*", "5*"] * 5,
        ["1", "2", "2a", "2b", "3a"] * 4,
        [f"{row}{seat}" for row in range(1, 9) for seat in "ABCD"],
        ["1.5 s", "2.5 d", "3 s", "4 d"],
        ["20.5 C", "68.1 F", "21 C", "70 F"],
        ["5.5 s", "2 min", "3 h", "4 s", "7"],
        [f"{n + 40} ({n})" for n in range(30)],
    ],
)
def test_labels_and_mixed_units_are_not_flags(cells):
    assert not column_of(cells).column("x").numeric


def test_a_second_file_may_flag_every_number():
    encoder = reloaded(fit(column_of(VALUES)))
    assert_allclose(raw_design(encoder, "x\ty\n3*\t1\n3*\t1\n3 p\t1\n4 e\t1")[:, 0], [3, 3, 3, 4])


def test_numbers_with_marks_that_are_not_understood_are_left_out_with_a_warning():
    table = read(["x,a,y", *(f"{v} to {v + 1},{at % 3},{at % 7}" for at, v in enumerate(VALUES))])
    assert "what stands beside them" in said(plan_columns(table).notes, warning=True)


def test_words_forced_to_be_numbers_are_warned_of():
    table = column_of(["<5", "<5", "7", "<5", "low", "9"])
    plan = plan_columns(table, "y", overrides={"x": "number"})
    assert '4 of 6 cells hold no number and count as gaps, such as "<5"' in said(plan.notes, True)


def test_flags_in_the_first_and_last_rows_make_neither_a_header_nor_a_footer():
    table = read(["1.5* 2.5*", "3.5 1.5", "4.5 8.5", "6.5# 7.5#"])
    assert_array_equal(table.numbers("column_1"), [1.5, 3.5, 4.5, 6.5])
