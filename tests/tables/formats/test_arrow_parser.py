"""Columns that Arrow parses straight to floats are read as their text would have been."""

import os
import random
import threading

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from sdlab.errors import InputError
from sdlab.tables import read_table
from sdlab.tables.formats.arrow_parser import ArrowParser
from sdlab.tables.parsing.typing.cells import CellReader
from tests.tables.helpers import encode, read, said

pytestmark = pytest.mark.usefixtures("small_blocks")

SAMPLE, ROWS = 450, 900  # the first block, of about 5 kB, ends before row SAMPLE
CELLS = [
    *["", " ", " 7 ", "NA", "nan", "-NaN", "inf", "-Infinity", "1e300", "1e-400", "+5", ".5", "5."],
    *[
        "1.234",
        '"1,234"',
        '"2,5"',
        '"1.234,5"',
        '"1,234.5"',
        '"3.5"',
        '""',
        '"1\n2"',
        "0x1F",
        "1_0",
    ],
    *["1d3", "1e", "-", ".", "-200", "$7", "5 kg", "oops", "\xa08", "16777217", "-0.0", "9" * 30],
]


def odd_file(rng):
    separator, header = rng.choice(",;\t "), rng.choice([["a", "b", "y"], ["a", "400.50", "y"]])
    rows = [
        [repr(round(rng.uniform(-9, 99), rng.randint(1, 4))) for _ in header] for _ in range(ROWS)
    ]
    for column in rng.sample(range(3), rng.randint(0, 1)):
        for row in rows:
            row[column] = rng.choice(["3", "4"] if len(row[0]) % 2 else ["3", "tea"])
    for _ in range(rng.randint(0, 3)):
        column, start, cell = rng.randrange(3), rng.randrange(SAMPLE, ROWS), rng.choice(CELLS)
        for row in rows[start : start + rng.choice([1, 1, 30, ROWS])]:
            row[column] = cell
    odd_rows = [[], ["", "", ""], header, ["# note"], ["Total", "12.5", "3"], ["1.5"], ["7"] * 4]
    for _ in range(rng.randint(0, 2)):
        rows.insert(rng.choice([rng.randrange(SAMPLE, ROWS), len(rows)]), rng.choice(odd_rows))
    return [separator.join(row) for row in [header, *rows]]


def outcome(lines, options):
    try:
        table = read(lines, **options)
    except InputError as error:
        return str(error)
    return table.columns, table.notes, table.lines().tolist(), table.preview(10**6).to_csv()


@pytest.mark.parametrize("seed", range(100))
def test_odd_cells_and_rows_have_the_outcome_of_text(monkeypatch, seed):
    rng = random.Random(seed)
    lines = odd_file(rng)
    options = rng.choice([{}, {}, {}, {"decimal": "."}, {"decimal": ","}, {"missing": ("-200",)}])
    direct = outcome(lines, options)
    monkeypatch.setattr(ArrowParser, "choose_float_columns", lambda *_: None)
    assert direct == outcome(lines, options)


def test_plain_decimals_skip_the_text_and_keep_every_bit(monkeypatch):
    typed, real = [], CellReader.read
    monkeypatch.setattr(CellReader, "read", lambda *given: typed.append(given) or real(*given))
    rng = np.random.default_rng(0)
    values = rng.standard_normal((2000, 2)) * 10.0 ** rng.integers(-30, 30, (2000, 2))
    table = read(["x,y", *(f"{x!r},{y!r}" for x, y in values.tolist())])
    assert_array_equal(np.transpose([table.numbers("x"), table.numbers("y")]), values)
    assert len(typed) == 2 and len(list(table.pieces())) > 20


def test_a_repeated_header_of_wavelengths_is_skipped():
    part = ["kind,400.50,410.50", *["tea,0.25,0.75"] * ROWS]
    assert_array_equal(read(part + part, header=1).numbers("400.50"), [0.25] * 2 * ROWS)


def late_commas(count):
    cells = ["0.500000000"] * SAMPLE + ["1.234"] * ROWS + ["2,5"] * count
    return encode(["x;y", *(f"{cell};{row % 7}" for row, cell in enumerate(cells))])


def test_late_decimal_commas_still_settle_the_cells_before_them():
    shares = []
    table = read_table(late_commas(5000), "t", progress=shares.append)
    assert_array_equal(table.numbers("x"), [0.5] * SAMPLE + [1234] * ROWS + [2.5] * 5000)
    assert "both decimal points and decimal commas" in said(table.column("x").notes)
    assert shares == sorted(shares)
    with pytest.raises(InputError, match=r"1\.234 on line 452"):
        read_table(late_commas(SAMPLE), "t")


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="no named pipes")
def test_a_pipe_is_read_once(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Thread(target=pipe.write_bytes, args=[late_commas(5000)], daemon=True).start()
    assert read_table(pipe, "t").numbers("x")[SAMPLE + ROWS // 2] == 1234


def test_a_refusal_leaves_no_thread_behind():
    before = set(threading.enumerate())
    with pytest.raises(InputError, match="has 3 cells") as kept:
        read(["x,y", *["0.5,1.5"] * 2000, "1,2,3", *["0.5,1.5"] * 2000])
    assert kept.traceback and set(threading.enumerate()) <= before
