"""A model reads what it was trained on, and sheets are read as people lay them out."""

import io
import zipfile

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import sdlab
from sdlab.errors import InputError
from sdlab.models.model_file import parse_model
from tests.study.samples import linear
from tests.tables.helpers import column_of, encode, fit, raw_design, read, said, workbook

FRAME = linear(40, 2).round(3).assign(town=["Åre", "Bro"] * 20)[["x0", "town", "x1", "y"]]
OTHER = linear(90, 2, seed=1).round(3).assign(town="Bro")[list(FRAME)]
PREAMBLE = "".join(f"setting{n}\t{n}\n" for n in range(35))


def csv(frame=FRAME, **options):
    return frame.to_csv(index=False, **options)


def sheets():
    return workbook(
        **{n: [list(f), *f.to_numpy().tolist()] for n, f in (("a", OTHER), ("b", FRAME))}
    )


def zipped(**members):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


FILES = {
    "csv": (csv(), {}),
    "parquet": (FRAME.to_parquet(), {}),
    "json": (FRAME.to_json(orient="records"), {}),
    "sheet": (sheets(), {"sheet": "b"}),
    "sheet by number": (sheets(), {"sheet": 2}),
    "member": (zipped(a=csv(OTHER), b=csv()), {"member": "b"}),
    "member and sheet": (zipped(a=csv(OTHER), b=sheets()), {"member": "b", "sheet": "b"}),
    "separator": (csv(sep="~"), {"separator": "~"}),
    "decimal": (csv(sep=";", decimal=","), {"decimal": "comma"}),
    "encoding": (csv().encode("cp850"), {"encoding": "cp850"}),
    "wide encoding": (csv().encode("utf-16-le"), {"encoding": "utf-16-le"}),
    "no header": (csv(header=False), {"header": "none"}),
    "late header": ("note\n" * 300 + csv(), {"header": 301}),
    "preamble": (PREAMBLE + csv(sep="\t"), {}),
    "two headers": (PREAMBLE + "In\tIn\tOut\tOut\na\tb\ta\tb\n" + csv(sep="\t", header=False), {}),
    "wrapped": ("Floor,Town,Monthly,Rent\nArea,Name,Rent,Growth\n" + csv(header=False), {}),
    "stacked": (csv() + "\nSums by year\n" + csv(OTHER), {}),
}


@pytest.mark.parametrize("name", FILES)
def test_a_saved_model_predicts_its_own_training_file(name, tmp_path):
    content, options = FILES[name]
    (tmp_path / "file").write_bytes(encode(content))
    model = sdlab.tune(tmp_path / "file", no_advice=True, **options).model
    loaded = parse_model(model.to_json().encode())
    predicted = loaded.predict_table(loaded.read(tmp_path / "file"))
    assert_allclose(predicted, sdlab.tune(FRAME, no_advice=True).model.predict(FRAME))
    if model.target.name == "y":  # the options of training are not forced on a plain file
        (tmp_path / "plain").write_bytes(encode(csv()))
        assert_allclose(loaded.predict(tmp_path / "plain"), predicted)


SPELLINGS = [("True", "False"), ("1", "0"), ("yes", "no"), ("Y", "N"), ("1.0", "0.0")]


@pytest.mark.parametrize("trained", SPELLINGS)
@pytest.mark.parametrize("new", SPELLINGS)
def test_the_spellings_of_yes_and_no_are_one_type(trained, new):
    encoder = fit(column_of(trained * 5))
    expected = raw_design(encoder, ["x", *trained])
    assert_allclose(raw_design(encoder, ["x", *new]), expected)
    assert not said(encoder.notes(read(["x", *new], like=encoder.hints)), warning=True)


@pytest.mark.parametrize(
    ("values", "kind"),
    [
        (["1.23457", "1.2345678"], "constant"),
        (["0.3", "0.30000000000000004", "0.30000001192092896"], "constant"),
        (["1.5", "1.46"], "number"),
        (["47.6", "47.6001"], "number"),
        (["1700000000", "1700000001"], "number"),
        (["1700000000", "1700000000.25"], "number"),
    ],
)
def test_a_column_that_varies_only_by_its_rounding_is_constant(values, kind):
    assert column_of(values * 9).column("x").kind == kind


def test_such_a_column_is_not_blown_up_even_if_it_is_chosen():
    frame = FRAME.assign(gain=[1.23457] + [1.2345678] * 39)
    model = sdlab.tune(frame, "y", features=["x0", "gain"], no_advice=True).model
    moved = model.predict_table(model.read(frame.assign(gain=1.3)))
    assert_allclose(moved, model.predict(frame), atol=1e-3)


def test_a_second_table_is_named_and_a_new_page_is_none():
    table = read(FILES["stacked"][0])
    assert table.n_rows == 40 and "A second table starts at line 43" in said(table.notes, True)
    assert "another table starts at line 43" in said(read(csv() + "\n" + csv()).notes, True)
    assert read(csv() + "Page 2\n" + csv()).n_rows > 80


def test_wrapped_names_are_joined_where_one_line_would_mislead():
    table = read(FILES["wrapped"][0])
    assert table.names == ("Floor Area", "Town Name", "Monthly Rent", "Rent Growth")
    with pytest.raises(InputError, match=r"Did you mean .*Monthly Rent"):
        table.column("Rent")


@pytest.mark.parametrize("mark", ["-99", "refused"])
def test_a_declared_gap_is_no_blank(mark):
    assert column_of(["1", "1", mark] * 4, missing=(mark,)).column("x").kind == "constant"
    encoder = fit(column_of(["1", "", "", "", mark] * 4, missing=(mark,)))
    design = raw_design(encoder, ["x,y", "1,1", ",1", f"{mark},1"])
    assert_allclose(design[:, 0], [1, 0, 0.25], atol=1e-12)


@pytest.mark.parametrize(("usual", "codes"), [(1440, ()), (-200, ("-200",))])
def test_the_usual_value_is_suspected_only_if_it_is_written_as_a_code(usual, codes):
    cells = np.where(np.arange(400) % 20, usual, 700 + np.arange(400) % 7)
    assert column_of(pd.Series(cells)).column("x").missing_codes == codes
