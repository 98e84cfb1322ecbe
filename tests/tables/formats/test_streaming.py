"""A file read in many blocks, spooled to disk or not, is the file read in one."""

import gzip
import tempfile

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sdlab.errors import InputError
from sdlab.tables import read_table
from tests.tables.helpers import fit, said

EARLY = 3000


@pytest.fixture
def stream(request, tmp_path):
    """Reads bytes in small blocks from a path, and checks them against one block in memory."""

    def both(data):
        whole = read_table(data, "t")
        request.getfixturevalue("small_blocks")
        (tmp_path / "t").write_bytes(gzip.compress(data))
        table = read_table(tmp_path / "t", "t")
        assert len(list(table.pieces())) > 5
        assert (table.columns, table.notes) == (whole.columns, whole.notes)
        assert_array_equal(table.lines(), whole.lines())
        pd.testing.assert_frame_equal(table.preview(10**6), whole.preview(10**6), check_exact=True)
        assert_allclose(fit(table).matrix(table), fit(whole).matrix(whole), rtol=0, atol=1e-11)
        return table

    return both


def file_of(cells, end="\n"):
    rows = [f"{cell};{row % 7};{row % 11}" for row, cell in enumerate(cells)]
    return end.join(["x;z;y", *rows, ""]).encode()


@pytest.mark.parametrize(
    ("early", "late", "first", "last"),
    [
        ("5", "2,5", 5, 2.5),
        ("1.234", "1.234,5", 1234, 1234.5),
        ("1.234", "0.5", 1.234, 0.5),
        ("1,234", "1,234.5", 1234, 1234.5),
        ("1,234", "0,5", 1.234, 0.5),
        ("", "2.5", np.nan, 2.5),
        ("5", "$7", 5, 7),
        ("5", "oops", 5, np.nan),
    ],
)
def test_a_late_cell_settles_how_early_ones_are_read(stream, early, late, first, last):
    table = stream(file_of([early] * EARLY + [late] * 2))
    assert_array_equal(table.numbers("x"), [first] * EARLY + [last] * 2)


@pytest.mark.parametrize(
    "cell", ["16777217", "0.1", "1e39", "1e-46", "-0.50000000001", "16777216", "0.25"]
)
def test_one_cell_among_small_whole_numbers_and_gaps_keeps_every_digit(stream, cell):
    cells = ["1", "", "2"] * EARLY + [cell, "3"]
    assert_array_equal(stream(file_of(cells)).numbers("x"), [float(c or "nan") for c in cells])


def test_a_cell_that_is_multiplied_later_keeps_every_digit(stream):
    table = stream(file_of(["16777215K"] * EARLY + ["5M"]))
    assert_array_equal(table.numbers("x"), [16_777_215_000] * EARLY + [5_000_000])


def test_numbers_then_words_are_categories(stream):
    table = stream(file_of(["01", "2.0"] * (EARLY // 2) + ["a", "B"] * EARLY))
    assert table.column("x").kind == "category"
    assert fit(table).names[:4] == ("x=1", "x=2", "x=a", "x=B")


def test_a_late_stray_cell_has_its_line(stream):
    table = stream(file_of([*range(EARLY), "oops", 1], end="\r\n"))
    assert f'"oops" (line {EARLY + 2:,})' in said(table.column("x").notes)


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16"])
def test_a_late_accent(stream, encoding):
    table = stream(file_of(["tea"] * EARLY + ["café"]).decode().encode(encoding))
    assert table.labels("x")[-1] == "café"


def test_cells_of_several_lines_across_blocks(stream):
    table = stream(file_of(['"a\nb;\n\nc"', '5" d', '"e"'] * 700))
    assert list(table.labels("x")) == ["a b; c", '5" d', "e"] * 700


def test_notes_and_many_empty_rows_at_the_end(stream):
    table = stream(file_of(range(EARLY)) + b"Source: a; b; c; d\n" + b";;\n" * 2000)
    assert_array_equal(table.numbers("x"), range(EARLY))


def test_a_late_ragged_line_is_refused(small_blocks):
    with pytest.raises(InputError, match=f"Line {EARLY + 2:,} has 4 cells"):
        read_table(file_of([*range(EARLY), "1;5", *range(500)]), "t")


def test_only_a_path_is_spooled(small_blocks, monkeypatch, tmp_path):
    opened, real = [], tempfile.TemporaryFile
    monkeypatch.setattr(tempfile, "TemporaryFile", lambda: opened.append(real()) or opened[-1])
    data = file_of(range(EARLY))
    read_table(data, "t")
    assert not opened
    (tmp_path / "t").write_bytes(data)
    table = read_table(tmp_path / "t", "t")
    assert [file.closed for file in opened] == [False]
    del table
    assert opened[0].closed


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_progress_rises_to_one(small_blocks, pack):
    shares = []
    read_table(pack(file_of(range(EARLY))), "t", progress=shares.append)
    assert shares == sorted(shares) and shares[0] >= 0 and shares[-1] == 1 and len(shares) > 3
