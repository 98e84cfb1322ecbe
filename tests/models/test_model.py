import csv
import io
import json
from dataclasses import replace
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from sklearn.metrics.pairwise import rbf_kernel

import sdlab
from sdcore.validation.evidence import Student
from sdlab.analysis.prepared import prepare_table
from sdlab.analysis.snippet import OMEGA_FILE, rebuild_snippet
from sdlab.analysis.split import Split
from sdlab.analysis.validation import Validation
from sdlab.errors import InputError
from sdlab.models import kernels
from sdlab.models.choice import ModelChoice
from sdlab.models.model_file import parse_model
from sdlab.tables import ReadOptions, plan_columns, read_table, safe_csv, table_from_frame
from tests.conftest import AWKWARD

SAVED = Path(__file__).parent / "saved"
OMEGA = table_from_frame(pd.DataFrame(np.eye(6) * np.arange(1, 7) + 0.5).add_prefix("c"), "omega")
CHOICES = [
    ModelChoice(),
    ModelChoice("weighted", (("town", 5.0), (AWKWARD, 0.1))),
    ModelChoice("smooth"),
    ModelChoice("omega", omega=OMEGA),
    ModelChoice("gaussian"),
    ModelChoice("polynomial", degree=2),
    ModelChoice("precomputed"),
]


def kernel_file(houses):
    frame = pd.read_csv(houses)
    kernel = pd.DataFrame(rbf_kernel(frame[["area"]], gamma=1e-3)).add_prefix("k")
    kernel.assign(price=frame.price).to_csv(houses, index=False)


@pytest.mark.parametrize("plain", [True, False], ids=["plain", "every option"])
@pytest.mark.parametrize("choice", CHOICES, ids=lambda choice: choice.kind)
def test_a_model_reloads_and_its_python_rebuilds_it(houses, choice, plain, monkeypatch):
    if choice.kind == "precomputed":
        kernel_file(houses)
    validation = Validation()
    if not plain:
        frame = pd.read_csv(houses).copy()
        frame.assign(w=frame.index % 4, g=frame.index // 3).to_csv(houses, index=False)
        choice = replace(
            choice, log_target=True, scale=choice.kind == "polynomial", intercept=False
        )
        validation = Validation("group", "g", "w")
    monkeypatch.chdir(houses.parent)
    table, student = read_table(houses, houses.name), Student(0.2, -0.8)
    prepared = prepare_table(
        table,
        plan_columns(table, "price", drop=validation.skipped(table, None)),
        Split("random", 0.75, seed=4, validation=validation),
        choice,
    )
    model = prepared.model(student)
    predicted = model.predict(houses)
    assert (parse_model(model.to_json().encode()).predict(houses) == predicted).all()

    held = prepared.test.index
    actual = table.numbers("price")
    predicted, actual = (predicted, actual) if plain else (np.log(predicted), np.log(actual))
    risk = np.average((predicted - actual)[held] ** 2, weights=None if plain else held % 4)
    assert prepared.scored_on(prepared.test).path(0.2).risk_at(-0.8) == pytest.approx(risk)

    if prepared.transform.omega is not None:
        Path(OMEGA_FILE).write_text(safe_csv(pd.DataFrame(prepared.transform.omega)))
    scope = {}
    exec(rebuild_snippet(prepared, student, ReadOptions()), scope)
    assert_allclose(scope["model"].predict(scope["X"]), predicted[prepared.train.index], rtol=1e-8)


@pytest.mark.parametrize("kind", ["ridge", "gaussian"])
def test_a_classifier_is_rebuilt_with_the_user_s_roles(houses, kind, monkeypatch):
    monkeypatch.chdir(houses.parent)
    table = read_table(houses, houses.name)
    plan = plan_columns(
        table, "town", drop=[AWKWARD], overrides={"id": "number"}, incomplete="drop"
    )
    prepared, scope = prepare_table(table, plan, Split(subsample=80), ModelChoice(kind)), {}
    exec(rebuild_snippet(prepared, Student(0.1, 0.5), ReadOptions()), scope)
    rebuilt = scope["model"].predict(scope["X"])
    rebuilt = rebuilt if kind == "ridge" else scope["y"].columns[rebuilt.argmax(axis=1)]
    model = parse_model(prepared.model(Student(0.1, 0.5)).to_json().encode())
    assert list(model.predict(houses)[prepared.train.index]) == list(rebuilt)


def test_a_kernel_past_its_limit_offers_a_labelled_subsample(command, tune, houses, monkeypatch):
    monkeypatch.setattr(kernels, "KERNEL_ROWS", 100)
    assert "--subsample 100" in command("tune", houses, "--model", "gaussian")[2]
    result = tune(houses, "--model", "gaussian", "--subsample", 100)
    assert result["training_rows"] == 100
    assert "random subsample" in result["verdict"][-1]


@pytest.fixture
def saved(tune, houses):
    names = {
        "--save": "m.json",
        "--coefficients": "c.csv",
        "--report": "r.html",
        "--curves": "l.csv",
    }
    tune(houses, *(word for flag, name in names.items() for word in (flag, houses.parent / name)))
    return houses.parent


def test_coefficients_are_in_original_units(saved, houses):
    frame, terms = pd.read_csv(houses), pd.read_csv(saved / "c.csv")
    X = pd.get_dummies(frame, prefix_sep="=", dtype=float).assign(**{"(intercept)": 1})
    X = X[terms.term.str.removeprefix("'")]
    by_hand = np.where(X.isna(), terms.value_for_gaps, X) @ terms.coefficient
    model = sdlab.load_model(saved / "m.json")
    assert_allclose(model.predict(houses), by_hand)
    assert_allclose(model.predict(frame), by_hand)


def test_predict_matches_by_name_and_keeps_every_row(command, saved, houses):
    rows = pd.read_csv(houses).drop(columns=["id", "price"]).iloc[:4, ::-1]
    rows["town"] = [f" {rows.town[0].upper()} ", "Nowhere", None, rows.town[3]]
    rows.loc[2] = None
    rows.to_csv(saved / "new.csv", index=False)
    status, out, errors = command("predict", saved / "m.json", saved / "new.csv")
    predicted = pd.read_csv(io.StringIO(out)).prediction
    assert (status, len(predicted)) == (0, 4)
    assert np.isfinite(predicted).all()
    assert_allclose(predicted[[0, 3]], sdlab.load_model(saved / "m.json").predict(houses)[[0, 3]])
    assert "Nowhere" in errors

    rows.drop(columns="area").to_csv(saved / "new.csv", index=False)
    status, _, errors = command("predict", saved / "m.json", saved / "new.csv")
    assert status == 2
    assert '"area"' in errors


def test_a_data_frame_is_read_as_the_training_file_was(tune, tmp_path):
    x = np.random.default_rng(0).normal(50, 10, 30).round(1)
    pd.DataFrame({"x": [-200, *x], "y": [99, *2 * x]}).to_csv(tmp_path / "t.csv", index=False)
    tune(tmp_path / "t.csv", "--missing", -200, "--save", tmp_path / "m.json")
    predicted = sdlab.load_model(tmp_path / "m.json").predict(pd.DataFrame({"x": [-200, x.mean()]}))
    assert predicted[0] == pytest.approx(predicted[1])


def test_names_stay_text_in_the_report_and_the_spreadsheets(saved):
    class Tags(HTMLParser):
        def handle_starttag(self, tag, attributes):
            tags.append((tag, dict(attributes)))

        def handle_data(self, data):
            texts.append(data)

    tags, texts = [], []
    Tags().feed((saved / "r.html").read_text(encoding="utf-8"))
    assert AWKWARD in texts
    assert not [tag for tag, attributes in tags if tag == "img" or "src" in attributes]
    cells = [row[0] for row in csv.reader(io.StringIO((saved / "c.csv").read_text()))]
    assert f"'{AWKWARD}" in cells


@pytest.mark.parametrize("name", ["v1-kernel", "v2-log-kernel"])
def test_any_damaged_field_is_refused_clearly(name):
    good = json.loads((SAVED / f"{name}.json").read_text())
    damaged = [good | {key: value} for key in good.keys() - {"model"} for value in ("x", [[1]], {})]
    damaged += [good | {"kernel": good["kernel"] | {key: -1}} for key in good["kernel"]]
    damaged += [good | {"version": 3}, good | {"xi": float("nan")}, good | {"kernel": None}, []]
    for fields in damaged:
        with pytest.raises(InputError):
            parse_model(json.dumps(fields).encode())
    with pytest.raises(InputError, match="not complete JSON"):
        parse_model(b"\x80\x04pickle")
