import csv
import io
import random
import subprocess
import sys

import numpy as np
import pytest

from benchmarks.fuzzers.fuzz_tables import run_case
from tests.public_data import ROOT
from tests.tables.helpers import read


@pytest.mark.slow
def test_mutated_files_end_in_a_result_or_a_refusal():
    assert {run_case(number) for number in range(250)} == {"result", "refusal"}


def random_table(rng):
    """Columns of true values, and a file of them in a random dialect."""
    n, separator = rng.choice([4, 7, 30]), rng.choice(",;\t| ")
    marks = str.maketrans(".,", rng.choice([".,", ",.", ", " if separator != " " else ",'"]))
    gap = rng.choice(["NA", "?"] + [""] * (separator != " "))
    columns = [[round(rng.gauss(0, 3), 1) + 0.25 for _ in range(n)]]
    for _ in range(rng.randint(1, 5)):
        draw = rng.choice(
            [
                lambda: rng.randint(0, 9),
                lambda: rng.randint(-5000, 5000),
                lambda: rng.randint(0, 10**7) / 4,
                lambda: rng.choice(["red", "dark blue", "a, b", "x;y"]),
            ]
        )
        columns.append([None if row > 1 and rng.random() < 0.1 else draw() for row in range(n)])
    columns[0] = [round(value, 2) for value in columns[0]]
    rng.shuffle(columns)

    def write(cell):
        if cell is None or isinstance(cell, str):
            return cell or gap
        return f"{cell:,}".translate(marks)

    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter=separator, quoting=rng.choice([0, 0, csv.QUOTE_ALL]))
    buffer.write(rng.choice(["", "", "Survey\n", "Our survey, as of May 2020\n\n"]))
    writer.writerow(["first", "mass (kg)", "c", "d, e", "f", "g"][: len(columns)])
    writer.writerows([write(cell) for cell in row] for row in zip(*columns, strict=True))
    buffer.write(rng.choice(["", "", "\nSource: us\n"]))
    return columns, buffer.getvalue()


@pytest.mark.parametrize("first", [0, 100])
def test_random_dialects_give_back_the_values_written(first):
    for seed in range(first, first + 100):
        check_random_table(seed)


def check_random_table(seed):
    columns, text = random_table(random.Random(seed))
    table = read(text)
    for name, cells in zip(table.names, columns, strict=True):
        if isinstance(cells[0], str):
            assert list(table.labels(name)) == cells, text
        else:
            np.testing.assert_array_equal(table.numbers(name), np.array(cells, float), text)


def test_the_reader_imports_neither_scikit_learn_nor_streamlit():
    code = "import sys, sdlab.tables; print({'sklearn', 'streamlit'} & set(sys.modules))"
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, cwd=ROOT)
    assert result.stdout.strip() == "set()"
