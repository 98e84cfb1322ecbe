"""Numbers as people write them, and missing values."""

import numpy as np
import pytest
from numpy import nan
from numpy.testing import assert_array_equal

from sdlab.errors import InputError
from sdlab.tables import plan_columns
from tests.tables.helpers import column_of, read, said


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1,5", "-0,25", "3"], [1.5, -0.25, 3]),
        (["1,234.5", "1,234", "12"], [1234.5, 1234, 12]),
        (["1.234,5", "1.234", "12"], [1234.5, 1234, 12]),
        (["1,234,567", "1,001", "12"], [1234567, 1001, 12]),
        (["1.234.567", "-1.001", "12"], [1234567, -1001, 12]),
        (["1,234", "0,125", "2"], [1.234, 0.125, 2]),
        (["1.234", "2.345", "3.100"], [1.234, 2.345, 3.1]),
        (["1 234,5", "1\xa0234", "2\u202f000 000"], [1234.5, 1234, 2e6]),
        (["1'234.5", "1’000", "12,34,567"], [1234.5, 1000, 1234567]),
        (["$1,200.50", "-$3", "$-4", "($5)", "$ (6)"], [1200.5, -3, -4, -5, -6]),
        (["1.200,50 €", "-3 €", "4€"], [1200.5, -3, 4]),
        (["10,-", "12,50", "-8,-", "1.200,-"], [10, 12.5, -8, 1200]),
        (["$ 5.00", "$ -", "$ 7.00"], [5, 0, 7]),
        (["USD 5", "7 USD", "USD 1.5"], [5, 7, 1.5]),
        (["12%", "-3.5 %", "(2%)"], [12, -3.5, -2]),
        (["−1", "–2", "(3)", "4-", "- 5", "+6"], [-1, -2, -3, -4, -5, 6]),
        (["1e3", "2.5E-2", ".5", "3.", "1.5e2"], [1000, 0.025, 0.5, 3, 150]),
        (["1,5E+03", "2E−2", ",5"], [1500, 0.02, 0.5]),
        (["１２", " 7 ", "8\0"], [12, 7, 8]),
        (["5 kg", "7.5kg", "-1 kg"], [5, 7.5, -1]),
        (["0.1234567890123456789", "1e-300", "5"], [0.1234567890123456789, 1e-300, 5]),
    ],
)
def test_ways_to_write_numbers(cells, values):
    table = column_of(cells)
    assert table.column("x").kind == "number"
    assert_array_equal(table.numbers("x"), values)


@pytest.mark.parametrize(
    "mark", ["", " ", "NA", "n/a", "NaN", "null", "None", "?", "-", ".", "#N/A", "#DIV/0!", "\\N"]
)
def test_usual_missing_marks(mark):
    table = column_of(["1", mark, "2.5", mark, "4"])
    assert_array_equal(table.numbers("x"), [1, nan, 2.5, nan, 4])
    assert (table.column("x").missing, table.column("x").notes) == (2, ())


@pytest.mark.parametrize(
    "stray",
    [
        "oops",
        "about 5",
        "<0.1",
        "5k",
        "inf",
        "1e999",
        "1e200",
        "1.2.3",
        "12,34,5",
        "10²",
        "3-4",
        "--5",
    ],
)
def test_a_stray_cell_is_missing_and_reported(stray):
    table = column_of(["1", "2.5", stray, "4", "7"])
    assert_array_equal(table.numbers("x"), [1, 2.5, nan, 4, 7])
    assert f'"{stray}" (line 4)' in said(plan_columns(table, "y").notes, warning=True)


def test_different_units_are_never_mixed():
    assert_array_equal(column_of(["$1", "$2", "€3", "$5"]).numbers("x"), [1, 2, nan, 5])
    assert not column_of(["1 kg", "500 g", "2 kg", "20 g"]).column("x").numeric
    assert list(column_of(["3-door", "5-door", "3-door"]).labels("x"))[:2] == ["3-door", "5-door"]


def test_other_columns_settle_a_doubtful_mark():
    assert_array_equal(read("a;b\n1.234;0,5\n2.500;1,5\n").numbers("a"), [1234, 2500])
    assert_array_equal(read("a;b\n1,234;0,5\n2,500;1,5\n").numbers("a"), [1.234, 2.5])
    assert_array_equal(read("a;b\n1,234;0.5\n2,500;1.5\n").numbers("a"), [1234, 2500])


def test_a_comma_in_a_comma_separated_file_groups_digits_with_a_warning():
    table = column_of(['"1,234"', "980", '"2,000"'], ",")
    assert_array_equal(table.numbers("x"), [1234, 980, 2000])
    assert "--decimal" in said(table.column("x").notes, warning=True)


@pytest.mark.parametrize(
    ("cells", "separator", "by_point", "by_comma"),
    [
        (["1,234", "2,500"], "\t", [1234, 2500], [1.234, 2.5]),
        (["1.234", "2.500"], ";", [1.234, 2.5], [1234, 2500]),
        (["1.234", "980"], "\t", [1.234, 980], [1234, 980]),
    ],
)
def test_a_truly_doubtful_mark_is_refused_until_it_is_set(cells, separator, by_point, by_comma):
    with pytest.raises(InputError, match=r"1.234 on line 2.*decimal="):
        column_of(cells, separator)
    assert_array_equal(column_of(cells, separator, decimal="point").numbers("x"), by_point)
    assert_array_equal(column_of(cells, separator, decimal="comma").numbers("x"), by_comma)


def test_a_mark_that_looks_like_grouping_is_pointed_out():
    table = read("a;b\n1,360;0,5\n980;1,5\n")
    assert "1,360 (line 2) is read as 1.360" in said(table.column("a").notes, warning=True)


def test_mixed_marks_are_read_with_a_warning():
    table = column_of(["1.5", "2,5", "3.25"])
    assert_array_equal(table.numbers("x"), [1.5, 2.5, 3.25])
    assert "both" in said(table.column("x").notes, warning=True)
    with pytest.raises(InputError, match="decimal="):
        column_of(["1.5", "2,5", "1,234"])


@pytest.mark.parametrize("mark", ["-200", "-200.0", "-200,0"])
def test_own_missing_marks_match_by_value(mark):
    table = column_of(["1,5", "-200", "-200,0", "−200", "2", "gone"], missing=(mark, "Gone"))
    assert_array_equal(table.numbers("x"), [1.5, nan, nan, nan, 2, nan])
    assert table.column("x").notes == ()


def test_own_missing_marks_apply_to_categories():
    table = column_of(["a", "-1", "b", "UNKNOWN", "a"], missing=("-1", "unknown"))
    assert list(table.labels("x")) == ["a", None, "b", None, "a"]


@pytest.mark.parametrize(
    ("cells", "code"),
    [
        ([3, -200, 5, 8], "-200"),
        ([-3, -999, 5, 8], "-999"),
        ([3, 9999, 5, 8], "9999"),
        ([-150, -200, 50, 180], None),
        ([20, 99, 55, 80], None),
    ],
)
def test_a_likely_missing_code_is_pointed_out(cells, code):
    table = column_of(cells)
    assert table.column("x").missing_codes == ((code,) if code else ())
    assert ("--missing" in said(plan_columns(table, "y").notes, warning=True)) == bool(code)
    assert not np.isnan(table.numbers("x")).any()


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["4.1M", "48.7K", "950", "2k"], [4_100_000, 48_700, 950, 2000]),
        (["$1.5bn", "$20m", "-$3K", "$7"], [1.5e9, 2e7, -3000, 7]),
        (["1,5 M", "1.200 K", "3 K"], [1.5e6, 1.2e6, 3000]),
    ],
)
def test_mixed_multiples_are_multiplied_out(cells, values):
    table = column_of(cells)
    assert_array_equal(table.numbers("x"), values)
    assert "multiplied" in said(plan_columns(table, "y").notes, warning=False)


def test_a_letter_that_may_be_a_unit_is_not_a_multiple():
    assert_array_equal(column_of(["273K", "300K", "77K"]).numbers("x"), [273, 300, 77])
    assert not column_of(["800m", "5k", "400m", "10k"]).column("x").numeric
    assert not column_of(["1A", "2B", "3K", "4M", "5C"]).column("x").numeric


@pytest.mark.parametrize(("with_unit", "unit"), [(18, "kg"), (17, "")])
def test_a_columns_unit_is_on_nine_numbers_in_ten(with_unit, unit):
    cells = [f"{n}.5{' kg' * (n < with_unit)}" for n in range(20)]
    assert column_of(cells).column("x").unit == unit


def test_three_decimals_among_somewhat_larger_whole_numbers_are_decimals():
    assert_array_equal(column_of(["1.234", "12", "15", "9"]).numbers("x"), [1.234, 12, 15, 9])
