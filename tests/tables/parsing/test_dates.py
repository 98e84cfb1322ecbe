import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from sdlab.errors import InputError
from sdlab.tables import plan_columns
from tests.tables.helpers import column_of, fit, raw_design, read, reloaded, said

MONTHS = pd.date_range("2018-01-01", periods=72, freq="MS")
BIRTHS = pd.date_range("1945-01-13", "2004-12-31", freq="293D")
DAYS = pd.date_range("2019-11-20", periods=90, freq="5D")
MOMENTS = pd.date_range("2020-03-01", periods=60, freq="431min")


def days(stamps):
    return np.asarray((pd.DatetimeIndex(stamps) - pd.Timestamp(0)) / pd.Timedelta(days=1))


def dated(stamps, form, name="x"):
    return read([f"{name}\ty", *(f"{t:{form}}\t{at * at % 7}" for at, t in enumerate(stamps))])


FORMS = [
    *((MONTHS, form) for form in ["%b-%y", "%b %y", "%b%y", "%b'%y", "%B/%y", "%y-%b", "%m/%Y"]),
    *((MONTHS, form) for form in ["%m/%y", "%YM%m", "%Y-%m", "%Y %b", "%b %Y"]),
    *((BIRTHS, form) for form in ["%d/%m/%y", "%m/%d/%y", "%d.%m.%y", "%y-%m-%d", "%d-%b-%y"]),
    *((BIRTHS, form) for form in ["%d%b%y", "%b %d, %y", "%Y%m%d", "%Y-%b-%d", "%a, %d %B %Y"]),
    *((DAYS, form) for form in ["%d/%m/%y", "%m-%d-%y", "%y/%m/%d", "%y-%b-%d", "%d/%b/%Y"]),
    *((MOMENTS, form) for form in ["%Y%m%dT%H%M%S", "%Y%m%dT%H%MZ", "%Y%m%d_%H%M", "%Y%m%d %H:%M"]),
    *((MOMENTS, form) for form in ["%Y%m%d%H%M%S", "%Y%m%d%H%M", "%Y%m%d-%H%M%S.%f"]),
    *((MOMENTS, form) for form in ["%d%b%Y:%H:%M:%S", "%m/%d/%y %I:%M %p", "%Y-%m-%dT%H%M"]),
    (pd.date_range("1920-01-13", "1990-01-01", freq="400D"), "%d/%m/%y"),
    (pd.date_range("1995-01-01", periods=120, freq="MS"), "%b-%y"),
    (pd.date_range("2001-01-15", periods=280, freq=pd.DateOffset(months=1)), "%d/%m/%y"),
    (pd.date_range("2020-12-07", periods=9, freq="7D"), "%G-W%V"),
]


@pytest.mark.parametrize(("stamps", "form"), FORMS, ids=[form for _, form in FORMS])
def test_each_form_gives_the_dates_written_in_training_and_for_one_later_row(stamps, form):
    table = dated(stamps, form)
    assert table.column("x").kind == "date"
    assert_allclose(table.numbers("x"), days(stamps), rtol=1e-14)
    encoder = reloaded(fit(table, features=["x"]))
    for stamp in stamps[[0, 7, -1]]:
        assert_allclose(
            raw_design(encoder, f"x\ty\n{stamp:{form}}\t1")[0], days([stamp]), atol=1e-8
        )


@pytest.mark.parametrize(
    ("name", "stamps", "form"),
    [
        ("month", MONTHS, "%Y%m"),
        ("date", DAYS, "%y%m%d"),
        ("Date", DAYS, "%d%m%Y"),
        ("dob", BIRTHS, "%m%d%y"),
    ],
)
def test_short_runs_of_digits_are_dates_only_under_a_dates_name(name, stamps, form):
    assert_allclose(dated(stamps, form, name).numbers(name), days(stamps))
    assert dated(stamps, form, "price").column("price").kind == "number"


@pytest.mark.parametrize(
    ("name", "cells", "kind"),
    [
        ("date", range(2020001, 2020012), "number"),
        ("season", ["09/10", "10/11", "11/12"], "category"),
    ],
)
def test_what_only_resembles_dates(name, cells, kind):
    table = read([f"{name},y", *(f"{cell},{at % 5}" for at, cell in enumerate([*cells] * 3))])
    assert table.column(name).kind == kind


def test_the_range_read_is_noted_only_for_a_column_in_use():
    table = dated(MONTHS, "%b-%y")
    assert 'from 2018-01-01 ("Jan-18") to 2023-12-01' in said(
        plan_columns(table, "y", features=["x"]).notes, False
    )
    table = read(["x,a,y", *(f"{t:%b-%y},{t.month},{t.year}" for t in MONTHS)])
    assert "2018" not in said(plan_columns(table, "y").notes)


def test_a_century_in_doubt_is_a_warning():
    table = column_of(["13/01/40", "13/01/50", "13/01/05", "13/01/10"])
    assert "from 1940-01-13" in said(table.column("x").notes, warning=True)


def test_the_century_follows_the_training_file():
    old = pd.date_range("1890-01-13", "1930-01-01", freq="400D")
    encoder = reloaded(fit(dated(old, "%d/%m/%Y"), features=["x"]))
    assert_allclose(
        raw_design(encoder, "x\n01/02/24\n01/02/95")[:, 0], days(["1924-02-01", "1895-02-01"])
    )


def test_a_model_saved_without_a_century_reads_as_it_was_fitted():
    encoder = reloaded(fit(dated(DAYS, "%Y-%m-%d"), features=["x"]), without=["first_year"])
    assert_allclose(
        raw_design(encoder, "x\n13/02/75\n13/02/76")[:, 0], days(["2075-02-13", "1976-02-13"])
    )
    assert_allclose(raw_design(encoder, "x\nJan-24")[0], np.datetime64("0001-01-24").astype(float))


@pytest.mark.parametrize("form", ["%d-%b", "%b %d"])
def test_days_without_a_year_stay_days(form):
    table = dated(pd.date_range("2021-01-01", periods=70), form)
    assert_allclose(np.diff(table.numbers("x")), 1)
    assert "no year" in said(table.column("x").notes, warning=True)


def test_quarters_zones_and_impossible_dates():
    cells = [
        "1970Q2",
        "Q3 1970",
        "1970-01-02T06:00+06:00",
        "1970-01-02 00:30-0530",
        "1970-02-30",
        "1970-01-02 25:00",
    ]
    table = column_of(cells)
    assert_allclose(table.numbers("x"), [90, 181, 1, 1.25, np.nan, np.nan])
    assert "2 of 6 cells" in said(plan_columns(table, "y", features=["x"]).notes, warning=True)


@pytest.mark.parametrize("cells", [["01/02/24", "03/04/24"], ["13/02/2024", "02/13/2024"]])
def test_an_order_that_the_column_does_not_show_is_refused(cells):
    with pytest.raises(InputError, match="day or the month first"):
        plan_columns(column_of(cells * 2), "y", features=["x"])


def test_a_model_that_took_eight_digits_as_numbers_goes_on_doing_so():
    encoder = fit(column_of([20240101, 20240199, 20240205]))
    later = dated(DAYS, "%Y%m%d")
    table = read(["x", *(f"{t:%Y%m%d}" for t in DAYS)], like=encoder.hints)
    assert later.column("x").kind == "date" and not encoder.notes(table)


def test_the_filters_of_warnings_are_left_alone(monkeypatch):
    table = dated(DAYS, "%d/%m/%y")
    with monkeypatch.context() as patch:
        patch.setattr(warnings, "catch_warnings", None)
        assert_allclose(table.numbers("x"), days(DAYS))
