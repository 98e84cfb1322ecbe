import csv
import io

import numpy as np
import pandas as pd
import pytest

from sdlab.tables import safe_csv


def cells_of(frame, separator=","):
    return list(csv.reader(io.StringIO(safe_csv(frame)), delimiter=separator))


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", "\t=1", "＝1", "\r=1"])
def test_formulas_become_text(text):
    header, row = cells_of(pd.DataFrame({text: [text], "kind": pd.Categorical([text])}))
    assert [cell[0] for cell in (header[0], *row)] == ["'"] * 3


def test_no_formula_appears_when_a_spreadsheet_splits_at_semicolons():
    assert cells_of(pd.DataFrame({"a": ["x;=1+1"]}), ";")[1] == ["x", "'=1+1"]


def test_numbers_keep_their_sign_and_precision():
    values = [-0.1 - 0.2, -1e-300, np.pi]
    frame = pd.DataFrame({"a": values, "b": [-5, "-2.5", None], "c": pd.array([-1, None, 2])})
    rows = cells_of(frame)[1:]
    assert [float(row[0]) for row in rows] == values
    assert [row[1:] for row in rows] == [["-5", "-1"], ["-2.5", ""], ["", "2"]]
