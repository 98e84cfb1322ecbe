"""Workbooks, Parquet, npz, archives, frames and limits."""

import dataclasses
import datetime
import gzip
import io
import tarfile

import numpy as np
import pandas as pd
import pytest
import xlwt
from numpy.testing import assert_array_equal

from benchmarks.fuzzers.fuzz_tables import as_xls, unzipped, zipped
from sdlab.errors import InputError
from sdlab.tables import LIMITS, Parts, list_parts, read_table, table_from_frame
from tests.tables.helpers import (
    NAMES,
    ROWS,
    assert_is_clean_table,
    encode,
    fit,
    lines,
    read,
    said,
    workbook,
)

FRAME = pd.DataFrame(ROWS, columns=NAMES)
FILES = {
    "csv": encode(lines()),
    "xlsx": workbook(Data=[NAMES, *ROWS]),
    "xls": as_xls(FRAME),
    "parquet": FRAME.to_parquet(),
}
PACKERS = {"bare": bytes, "gz": gzip.compress, "zip": lambda data: zipped({"in/t.dat": data})}


def npz(**arrays):
    buffer = io.BytesIO()
    np.savez_compressed(buffer, **arrays)
    return buffer.getvalue()


@pytest.mark.parametrize("packer", PACKERS)
@pytest.mark.parametrize("form", FILES)
def test_each_format_packed_or_not_from_bytes_or_a_path(form, packer, tmp_path):
    data = PACKERS[packer](FILES[form])
    assert_is_clean_table(read(data))
    path = tmp_path / "misleading.name"
    path.write_bytes(data)
    assert_is_clean_table(read_table(path, path.name))


@pytest.mark.parametrize("form", ["xlsx", "xls", "parquet"])
@pytest.mark.parametrize("packer", PACKERS)
def test_a_file_cut_short_is_refused(form, packer):
    data = PACKERS[packer](FILES[form])
    with pytest.raises(InputError, match="damaged"):
        read(data[: len(data) // 2])


def test_a_sheet_with_margins_titles_and_totals():
    rows = [[], [None, "Report"], [], *([None, *row] for row in [NAMES, *ROWS])]
    table = read(workbook(Data=[*rows, [None, "Total", None, 73]]))
    assert_is_clean_table(table)
    assert table.lines()[0] == 5
    assert_is_clean_table(read(workbook(Data=rows), header=4))


def test_a_sheets_true_numbers_ignore_the_decimal_mark():
    day = datetime.date(1970, 1, 3)
    data = workbook(S=[["a", "b", 2020], [1.234, "1,5", day], [2.5, "1.234", day], [3, 7.125, day]])
    for table in read(data), read(data, decimal=","):
        assert_array_equal(table.numbers("a"), [1.234, 2.5, 3])
        assert_array_equal(table.numbers("b"), [1.5, 1234, 7.125])
        assert_array_equal(table.numbers("2020"), [2, 2, 2])


def test_dates_and_truth_values_in_xls():
    book, buffer = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("S")
    sheet.write(0, 0, "day")
    sheet.write(0, 1, "open")
    for row in 1, 2, 3:
        sheet.write(row, 0, datetime.date(1970, 1, row), xlwt.easyxf(num_format_str="DD/MM/YY"))
        sheet.write(row, 1, row == 2)
    book.save(buffer)
    table = read(buffer.getvalue())
    assert_array_equal(table.numbers("day"), [0, 1, 2])
    assert list(table.labels("open")) == ["false", "true", "false"]


def test_sheets_are_listed_and_chosen():
    data = workbook(Cover=[["Read me"]], First=[NAMES, *ROWS], Second=[NAMES, *ROWS[:4]])
    assert list_parts(data, "b") == Parts(sheets=("Cover", "First", "Second"), sheet="First")
    assert_is_clean_table(read(data))
    assert '"First"' in said(read(data).notes)
    assert read(data, sheet="second").n_rows == read(data, sheet="3").n_rows == 4
    with pytest.raises(InputError, match=r'"Second".*sheet='):
        read(data, sheet="Secund")


def test_one_far_off_cell_is_refused_before_the_sheet_is_allocated():
    parts = unzipped(FILES["xlsx"])
    sheet = "xl/worksheets/sheet1.xml"
    parts[sheet] = parts[sheet].replace(b'r="C7"', b'r="XFD1048576"')
    with pytest.raises(InputError, match="limit of 20,000,000 cells"):
        read(zipped(parts))


def test_the_obvious_member_is_taken_and_named():
    data = zipped({"README.txt": b"x" * 999, "t.csv": FILES["csv"], "__MACOSX/._t.csv": b"x"})
    assert list_parts(data, "z") == Parts(("README.txt", "t.csv"), "t.csv")
    assert_is_clean_table(read(data))
    assert '"t.csv"' in said(read(data).notes)


def test_members_of_like_size_need_a_choice():
    data = zipped({"d/a.csv": FILES["csv"], "d/b.csv": encode(lines()[:5])})
    assert list_parts(data, "z") == Parts(("d/a.csv", "d/b.csv"), None)
    with pytest.raises(InputError, match=r'"d/a.csv", "d/b.csv".*member='):
        read(data)
    assert read(data, member="b.csv").n_rows == 4


def test_other_archives_and_absent_files_are_refused(tmp_path):
    with tarfile.open(tmp_path / "t.tgz", "w:gz") as archive:
        archive.addfile(tarfile.TarInfo("a.csv"))
    with pytest.raises(InputError, match="Unpack"):
        read_table(tmp_path / "t.tgz", "t")
    for path in tmp_path / "absent.csv", tmp_path:
        with pytest.raises(InputError, match="Cannot open"):
            read_table(path, "t")


def test_typed_columns_of_frames_and_parquet():
    frame = pd.DataFrame(
        {
            "flag": [True, False, True],
            "count": pd.array([1, None, 3], "Int64"),
            "grade": pd.Categorical(["a", "b", None]),
            "when": pd.to_datetime(["1970-01-02 12:00", "1970-01-04 00:00", None], utc=True),
            "text": ["1,5", "2", "NA"],
            "wild": [1, np.inf, 2],
        }
    )
    for table in table_from_frame(frame, "f"), read(frame.to_parquet()):
        assert list(table.labels("flag")) == ["true", "false", "true"]
        assert list(table.labels("grade")) == ["a", "b", None]
        assert_array_equal(table.numbers("count"), [1, np.nan, 3])
        assert_array_equal(table.numbers("when"), [1.5, 3, np.nan])
        assert_array_equal(table.numbers("text"), [1.5, 2, np.nan])
        assert '"inf" (row 2)' in said(table.column("wild").notes)


@pytest.fixture
def lower_limit():
    """Every module holds the one LIMITS object, so it is changed in place."""
    yield lambda name, value: object.__setattr__(LIMITS, name, value)
    for field in dataclasses.fields(LIMITS):
        object.__setattr__(LIMITS, field.name, field.default)


@pytest.mark.parametrize(
    ("limit", "value", "data"),
    [
        ("upload_bytes", 50, FILES["csv"]),
        ("unpacked_bytes", 50, PACKERS["gz"](FILES["csv"])),
        ("unpacked_bytes", 50, gzip.compress(FILES["csv"]) + gzip.compress(b"\n")),
        ("unpacked_bytes", 50, PACKERS["zip"](FILES["csv"])),
        ("unpacked_bytes", 50, FILES["xlsx"]),
        ("unpacked_bytes", 50, FILES["parquet"]),
        ("unpacked_bytes", 5000, npz(X=np.zeros((99, 9)), y=np.zeros(99))),
        ("line_bytes", 50, b"a," * 99),
        ("rows", 5, FILES["csv"]),
        ("rows", 5, FILES["parquet"]),
        ("columns", 2, FILES["csv"]),
        ("table_cells", 17, FILES["csv"]),
        ("categories", 2, FILES["csv"]),
        ("design_cells", 23, FILES["csv"]),
    ],
    ids=lambda value: "file" if isinstance(value, bytes) else None,
)
def test_limits(lower_limit, limit, value, data):
    lower_limit(limit, value)
    with pytest.raises(InputError, match="limit"):
        table = read(data)
        fit(table).matrix(table)


def test_merged_cells_are_filled_down_and_blank_ones_are_not():
    frame = pd.DataFrame({"g": [*"aabb"], "k": [1, 2, 1, 2], "x": [5, None, 6, 8], "y": range(4)})
    xlsx, xls, book = io.BytesIO(), io.BytesIO(), xlwt.Workbook()
    frame.set_index(["g", "k"]).to_excel(xlsx, startrow=2, startcol=1)
    sheet = book.add_sheet("s")
    for row, cells in enumerate([["x", "y"], [5, 0], [None, 1], [6, 2], [8, 3]]):
        for column, cell in enumerate(cells, 1):
            sheet.write(row, column, cell)
    for first, last, label in (0, 0, "g"), (1, 2, "a"), (3, 4, "b"):
        sheet.write_merge(first, last, 0, 0, label)
    book.save(xls)
    for table in read(xlsx.getvalue()), read(xls.getvalue()):
        assert list(table.labels("g")) == [*"aabb"]
        assert_array_equal(table.numbers("x"), [5, np.nan, 6, 8])
        assert "2 merged cells" in said(table.notes)


def test_a_sheet_of_one_column_advises_another_sheet():
    with pytest.raises(InputError, match=r"one column.*sheet=") as refusal:
        read(workbook(Notes=[["y"], [1], [2], [4]]))
    assert "separator" not in str(refusal.value)


@pytest.mark.parametrize(
    ("start", "name"),
    [
        (b"$FL2@(#) SPSS DATA FILE", "SPSS"),
        (b"$FL3@(#) IBM SPSS STATISTICS", "SPSS"),
        (bytes(12) + bytes.fromhex("c2ea8160b31411cfbd92080009c7318c181f1011"), "SAS"),
        (b"HEADER RECORD*******LIBRARY HEADER RECORD!!!!!!!", "SAS"),
    ],
)
def test_spss_and_sas_are_refused_by_name(start, name):
    with pytest.raises(InputError, match=f"holds {name} data.*CSV"):
        read(start + bytes(range(256)) * 4)


def test_a_deflate64_zip_is_not_called_damaged():
    data = bytearray(zipped({"data.csv": encode(lines())}))
    data[8] = data[data.index(b"PK\1\2") + 10] = 9  # the method, in both of its places
    with pytest.raises(InputError, match=r"Deflate64.*Unpack it first"):
        read(bytes(data))


def test_a_newer_error_value_is_a_gap():
    parts = unzipped(workbook(data=[["a", "y"], [1, 2], ["#N/A", 3], [4, 6]]))
    table = read(zipped({name: part.replace(b"#N/A", b"#SPILL!") for name, part in parts.items()}))
    assert_array_equal(table.numbers("a"), [1, np.nan, 4])


@pytest.mark.parametrize(("times", "member"), [(5, "large.csv"), (4, None)])
def test_the_obvious_member_is_five_times_the_next(times, member):
    data = zipped({"small.csv": encode(lines()), "large.csv": encode(lines()) * times})
    assert list_parts(data, "t").member == member


@pytest.mark.parametrize(("rows", "sheet"), [(5, "first"), (4, "second")])
def test_the_first_sheet_is_read_if_it_is_a_quarter_of_the_largest(rows, sheet):
    data = workbook(first=[[1, 2]] * rows, second=[[1, 2]] * 20)
    assert list_parts(data, "t").sheet == sheet
