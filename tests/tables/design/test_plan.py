"""What each column is taken to be, and what is done with it."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from sdlab.errors import InputError
from sdlab.tables import plan_columns, table_from_frame
from tests.tables.helpers import column_of, fit, read, said

N = 60
RNG = np.random.default_rng(0)
NOISE, Y = RNG.normal(size=(2, N))
SHUFFLED = RNG.permutation(N) * 13 + 500


def table_of(**columns):
    return table_from_frame(pd.DataFrame(columns | {"noise": NOISE, "y": Y}), "t")


@pytest.mark.parametrize(
    ("name", "cells", "kind"),
    [
        ("Row", range(1, N + 1), "row-number"),
        ("X", range(1, N + 1), "row-number"),
        ("Unnamed: 0", SHUFFLED, "id"),
        ("customerId", SHUFFLED, "id"),
        ("store_id", SHUFFLED % 7, "id"),
        ("Order No.", SHUFFLED, "id"),
        ("ref", [f"A-{n}" for n in SHUFFLED], "id"),
        ("price", SHUFFLED, "number"),
        ("area", sorted(SHUFFLED), "number"),
        ("paid", SHUFFLED, "number"),
        ("price index", SHUFFLED, "number"),
        ("built", range(1950, 1950 + N), "number"),
        ("Hour", range(N), "number"),
        ("NO", SHUFFLED % 7, "number"),
        ("a", [f"2024-01-{n % 28 + 1:02} 10:30:00" for n in range(N)], "date"),
        ("a", [f"{n % 9 + 1}/2/2024" for n in range(N)], "date"),
        ("a", [f"Mar {n % 28 + 1}, 2024" for n in range(N)], "date"),
        ("a", [f"{n % 24}:30" for n in range(N)], "date"),
        ("date", [20240101 + n % 28 for n in range(N)], "date"),
        ("a", ["May", "June"] * 30, "category"),
        ("a", ["0", "1", "2", "3+"] * 15, "category"),
        ("a", ["1Fam", "2fmCon", "Duplex"] * 20, "category"),
        ("a", ["10-19", "20-29"] * 30, "category"),
        ("a", [f"remark number {n % 50}" for n in range(N)], "text"),
        ("a", [2.5] * N, "constant"),
        ("a", ["Same", "same "] * 30, "constant"),
        ("a", ["", "NA"] * 30, "empty"),
    ],
)
def test_kinds_and_their_default_roles(name, cells, kind):
    table = table_of(**{name: cells})
    assert table.column(name).kind == kind
    assert plan_columns(table, "y").roles[name] == (
        kind if kind in ("number", "category") else "skip"
    )


def test_labels_ignore_case_padding_and_letter_forms():
    table = column_of(["Café", " CAFÉ ", "cafe\u0301", "ｃａｆé", "None", "NA", "Na", "-"])
    assert list(table.labels("x")) == ["café"] * 4 + ["none", None, "na", "-"]
    assert (table.column("x").distinct, table.column("x").missing) == (4, 1)
    assert list(column_of(["01", "1.0", "2.5", ""]).labels("x")) == ["1", "1", "2.5", None]


def test_a_counter_is_kept_as_the_target_or_the_only_feature():
    table = table_of(id=range(N))
    assert plan_columns(table, "id").task == "regression"
    assert plan_columns(column_of(range(1, 11)), "y").features == ("x",)


def test_the_default_target_is_the_last_usable_column():
    plan = plan_columns(read("a,b,c,d\n1,5,x,\n4,2,x,\n2,9,x,\n"), None)
    assert (plan.target, plan.features) == ("b", ("a",))
    assert '"b"' in said(plan.notes, warning=False)


def test_the_task_follows_the_target_unless_it_is_set():
    table = table_of(kind=["a", "b", "c"] * 20, code=[1, 5] * 30)
    assert plan_columns(table, "kind").task == "classification"
    assert plan_columns(table, "code").task == "regression"
    assert plan_columns(table, "code", task="classification").task == "classification"


def test_gaps():
    table = read("a,b,c,y\n1,,u,1\n,,v,2\n3,7,,4\n4,,u,\n5,8,v,3\n9,,u,8\n2,,v,5\n")
    plan = plan_columns(table, "y")
    assert plan.features == ("a", "c")
    assert "mostly empty" in plan.columns[1].reason
    assert_array_equal(plan.rows, [1, 1, 1, 0, 1, 1, 1])
    assert_array_equal(plan_columns(table, "y", incomplete="drop").rows, [1, 0, 0, 0, 1, 1, 1])
    with pytest.raises(InputError, match="leaves 1 row"):
        plan_columns(table, "y", features=["b", "c"], incomplete="drop")


def test_the_user_overrides_any_role():
    table = table_of(id=range(N), code=[1, 5] * 30, flat=[1] * N)
    assert plan_columns(table, "y", features=["FLAT ", "id"]).features == ("id", "flat")
    plan = plan_columns(table, drop=["noise"], overrides={"code": "category", "id": "target"})
    assert list(plan.roles.values()) == ["target", "category", "skip", "skip", "number"]


@pytest.mark.parametrize(
    ("cells", "days"),
    [
        (["1970-01-02", "1970-02-01", "1970-01-03T12:00"], [1, 31, 2.5]),
        (["02/01/1970", "01/02/1970", "13/01/1970"], [1, 31, 12]),
        (["02/01/1970", "01/02/1970", "01/13/1970"], [31, 1, 12]),
        (["2 Jan 1970", "Feb 1, 1970", "03-Jan-1970"], [1, 31, 2]),
        (["06:00", "12:00", "6:00 PM"], [0.25, 0.5, 0.75]),
        (["06.00.00", "12.00.00", "18.00.00"], [0.25, 0.5, 0.75]),
    ],
)
def test_a_chosen_date_becomes_days(cells, days):
    table = column_of(cells)
    assert plan_columns(table, "y", features=["x"]).roles["x"] == "number"
    assert_array_equal(table.numbers("x"), days)


def test_dates_written_as_eight_digits_become_days():
    table = read("date,y\n19700102,1\n19700201,4\n19710101,2\n")
    assert_array_equal(table.numbers("date"), [1, 31, 365])


@pytest.mark.parametrize(
    ("target", "choices", "message"),
    [
        ("noize", {}, 'Did you mean "noise"'),
        ("y", {"drop": ["zzz"]}, 'no column named "zzz"'),
        ("y", {"features": ["y"]}, "is the target"),
        ("y", {"features": ["day"]}, "day or the month first"),
        ("y", {"features": []}, "No column is left"),
        ("y", {"overrides": {"ref": "number"}}, "holds no numbers"),
        ("y", {"overrides": {"noise": "target"}}, "only one target"),
        ("y", {"overrides": {"noise": "big"}}, "role cannot be"),
        ("flat", {}, "same value"),
        ("ref", {}, "identifier"),
    ],
)
def test_impossible_choices_are_refused(target, choices, message):
    refs = [f"A{n}" for n in range(N)]
    table = table_of(flat=[1] * N, ref=refs, day=["01/02/2024", "03/04/2024"] * 30)
    with pytest.raises(InputError, match=message):
        plan_columns(table, target, **choices)


def test_a_feature_that_nearly_copies_the_target_is_warned_of():
    table = table_of(leak=5 - 3 * Y + 0.01 * NOISE, fair=Y + NOISE)
    assert 'copied by "leak". ' in said(plan_columns(table, "y").notes, warning=True)
    table = table_of(kind=["a", "b", "c"] * 20, code=[7, 1, 4] * 20, fair=[1, 2, 3, 4] * 15)
    assert 'copied by "code". ' in said(plan_columns(table, "kind").notes, warning=True)


@pytest.mark.parametrize("tick", ["x", "✓", "*", "1"])
def test_a_tick_or_a_blank_is_yes_or_no(tick):
    table = table_of(flag=[tick, "", "", "", ""] * 12)
    plan = plan_columns(table, "y", incomplete="drop")
    assert (plan.features, plan.n_rows) == (("flag", "noise"), N)
    encoder = fit(table)
    np.testing.assert_allclose(encoder.matrix(table)[:, 0], [2, -0.5, -0.5, -0.5, -0.5] * 12)
    assert encoder.complete(table).all()
    assert not encoder.notes(table)
    with pytest.raises(InputError, match=r"one value, apart from gaps.*in the gaps"):
        plan_columns(table, "flag")


def test_another_lone_number_with_gaps_is_left_out_for_a_true_reason():
    plan = plan_columns(table_of(dose=[2.5, None] * 30), "y")
    assert plan.columns[0].reason == "only one value, apart from gaps"


@pytest.mark.parametrize(
    "cells",
    [
        ["1Story", "2Story"] * 29 + ["SLvl", "SFoyer"],
        ["1Fam"] * 50 + ["Duplex", "2fmCon"] * 5,
        ["1 Story", "2 Story"] * 28 + ["Split level"] * 4,
    ],
)
def test_labels_that_start_with_a_digit_are_categories(cells):
    table = table_of(style=cells)
    assert (table.column("style").kind, table.column("style").notes) == ("category", ())
    assert list(table.labels("style")) == [cell.lower() for cell in cells]


def test_measurements_with_a_stray_word_stay_numbers():
    assert table_of(w=[f"{n}kg" for n in range(N - 1)] + ["lost"]).column("w").numeric
    assert table_of(w=["5 kg", "9 kg"] * 29 + ["5 kg", "lost"]).column("w").numeric


def test_na_among_codes_is_a_label_unless_it_is_said_to_be_missing():
    cells = ["EU", "NA", "APAC", "", "NA"]
    table = column_of(cells)
    assert list(table.labels("x")) == ["eu", "na", "apac", None, "na"]
    assert "--missing" in said(plan_columns(table, "x").notes, warning=False)
    assert column_of(cells, missing=("NA",)).column("x").missing == 3


@pytest.mark.parametrize("others", [["M", "F"], ["TRUE", "FALSE"], ["Gd", "TA"], ["AB", "7"]])
def test_na_among_other_cells_is_missing(others):
    assert column_of([*others, "NA"] * 2).column("x").missing == 2


def test_excel_day_numbers_are_warned_of_under_the_name_of_a_date():
    days = 45717.04 + np.arange(N)
    notes = said(plan_columns(table_of(start_time=days, salary=days), "y").notes, warning=True)
    assert '"start_time"' in notes
    assert "2025-03-01 to 2025-04-29" in notes
    assert "salary" not in notes


@pytest.mark.parametrize(("correlation", "warned"), [(0.98, False), (0.995, True)])
def test_a_copy_has_a_correlation_of_at_least_99_percent(correlation, warned):
    angles = np.linspace(0, 2 * np.pi, 200, endpoint=False)
    frame = pd.DataFrame({"x": np.cos(angles + np.arccos(correlation)), "y": np.cos(angles)})
    assert ("nearly copied" in said(plan_columns(table_from_frame(frame, "f")).notes)) == warned


def with_gaps(gaps):
    """Ten rows, of which the first few lack the last column."""
    return read(["a,y,x", *(f"{n % 3},{n * n % 7},{'' if n < gaps else n / 4}" for n in range(10))])


@pytest.mark.parametrize(("gaps", "usable"), [(5, True), (6, False)])
def test_a_column_may_be_half_empty_and_no_more(gaps, usable):
    assert ("x" in plan_columns(with_gaps(gaps), "y").features) == usable
    assert plan_columns(with_gaps(gaps)).target == ("x" if usable else "y")


@pytest.mark.parametrize(("gaps", "warning"), [(4, False), (6, True)])
def test_dropping_most_rows_is_a_warning(gaps, warning):
    plan = plan_columns(with_gaps(gaps), "y", features=["x"], incomplete="drop")
    assert f"Dropped {gaps} rows" in said(plan.notes, warning)


@pytest.mark.parametrize(("dates", "kind"), [(8, "date"), (7, "category")])
def test_four_cells_in_five_make_a_column_of_dates(dates, kind):
    cells = [f"2024-01-1{n % 3}" if n < dates else "later" for n in range(10)]
    assert column_of(cells).column("x").kind == kind


@pytest.mark.parametrize(("labels", "kind"), [(200, "category"), (201, "text")])
def test_more_than_200_labels_are_free_text(labels, kind):
    assert column_of([f"k{n % labels}" for n in range(900)]).column("x").kind == kind
