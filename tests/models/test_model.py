import csv
import io
import json
import warnings
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from sklearn.metrics.pairwise import rbf_kernel

import sdlab
from sdcore.validation.evidence import Student
from sdlab.errors import InputError
from sdlab.models import kernels, registry
from sdlab.models.model_file import parse_model
from tests.conftest import AWKWARD
from tests.study.steps import fitted

SAVED = Path(__file__).parent / "saved"
OMEGA = pd.DataFrame(np.eye(6) * np.arange(1, 7) + 0.5).add_prefix("c")
KINDS = {
    "ridge": {},
    "flexible": {},
    "weighted": {"weights": {"town": 5.0, AWKWARD: 0.1}},
    "smooth": {},
    "omega": {"omega": OMEGA},
    "gaussian": {},
    "polynomial": {"degree": 2},
    "precomputed": {},
}


def test_every_kind_of_model_is_tested_here():
    assert KINDS.keys() == registry.KINDS.keys()


def kernel_file(houses):
    frame = pd.read_csv(houses)
    kernel = pd.DataFrame(rbf_kernel(frame[["area"]], gamma=1e-3)).add_prefix("k")
    kernel.assign(price=frame.price).to_csv(houses, index=False)


@pytest.mark.parametrize("plain", [True, False], ids=["plain", "every option"])
@pytest.mark.parametrize("kind", KINDS)
def test_a_model_reloads_and_has_the_risk_that_was_measured(houses, kind, plain):
    if kind == "precomputed":
        kernel_file(houses)
    frame, settings = pd.read_csv(houses).copy(), {"model": kind} | KINDS[kind]
    if not plain:
        frame.assign(w=frame.index % 4, g=frame.index // 3).to_csv(houses, index=False)
        settings |= {"log_target": True, "no_scale": kind != "polynomial", "no_intercept": True}
        settings |= {"group": "g", "sample_weight": "w"}
    fit = fitted(houses, target="price", holdout=0.25, seed=4, **settings)
    model = fit.bare_model(Student(0.2, -0.8))
    predicted = model.predict(houses)
    assert (parse_model(model.to_json().encode()).predict(houses) == predicted).all()

    held, actual = fit.design.test.index, frame.price.to_numpy()
    predicted, actual = (predicted, actual) if plain else (np.log(predicted), np.log(actual))
    risk = np.average((predicted - actual)[held] ** 2, weights=None if plain else held % 4)
    assert fit.scored_on(fit.design.test).path(0.2).risk_at(-0.8) == pytest.approx(risk)


@pytest.mark.parametrize("kind", ["ridge", "gaussian", "precomputed"])
def test_an_estimator_on_read_design_s_rows_is_the_same_model(houses, kind):
    if kind == "precomputed":
        kernel_file(houses)
    frame = pd.read_csv(houses).copy()
    frame.assign(w=frame.index % 4, g=frame.index // 3).to_csv(houses, index=False)
    shared = {"target": "price", "group": "g", "sample_weight": "w", "log_target": True, "seed": 4}
    fit = fitted(houses, model=kind, holdout=0.25, **shared)
    X, y = sdlab.read_design(
        houses, split="random", train_share=0.75, precomputed=kind == "precomputed", **shared
    )
    estimator = sdlab.SelfDistilledRidge(lam=0.2, xi=-0.8)
    if kind != "ridge":
        estimator = sdlab.SelfDistilledKernelRidge(
            lam=0.2, xi=-0.8, kernel=kind, fit_intercept=True
        )
    estimator.fit(X, y, sample_weight=X.index.get_level_values("sample_weight"))
    predicted = fit.bare_model(Student(0.2, -0.8)).predict(houses)[fit.design.train.index]
    assert_allclose(estimator.predict(X), np.log(predicted), rtol=1e-8)


def test_read_design_follows_the_user_s_roles_for_classes(houses):
    roles, shared = {AWKWARD: "skip", "id": "number"}, {"incomplete": "drop", "subsample": 80}
    X, y = sdlab.read_design(houses, "town", roles=roles, **shared)
    fit = fitted(houses, target="town", drop=[AWKWARD], numbers="id", **shared)
    rebuilt = sdlab.SelfDistilledRidgeClassifier(lam=0.1, xi=0.5).fit(X, y).predict(X)
    model = fit.bare_model(Student(0.1, 0.5))
    assert list(X) == ["id", "area", "age", "price"]
    assert list(model.predict(houses)[fit.design.train.index]) == list(rebuilt)


def test_a_kernel_past_its_limit_offers_a_labelled_subsample(command, tune, houses, monkeypatch):
    monkeypatch.setattr(kernels, "KERNEL_ROWS", 100)
    assert "at most 100 training rows" in (
        error := command("tune", houses, "--model", "gaussian")[2]
    )
    assert "(--subsample)" in error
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
    damaged += [good | {"version": 4}, good | {"xi": float("nan")}, good | {"kernel": None}, []]
    for fields in damaged:
        with pytest.raises(InputError):
            parse_model(json.dumps(fields).encode())
    with pytest.raises(InputError, match="not complete JSON"):
        parse_model(b"\x80\x04pickle")


def test_a_label_that_pandas_takes_for_a_gap_is_warned_of(tmp_path):
    path = tmp_path / "houses.csv"
    rows = [f"{('None', 'Brick', 'Stone')[at % 3]},{at},{at + 5 * (at % 3)}" for at in range(30)]
    path.write_text("\n".join(["veneer,area,price", *rows]))
    model = sdlab.tune(path, "price").model
    with pytest.warns(UserWarning, match='"veneer" has 10 gaps, and never has the label "None"'):
        model.predict(pd.read_csv(path))
    with warnings.catch_warnings(action="error"):
        as_advised = model.predict(pd.read_csv(path, keep_default_na=False))
    assert list(as_advised) == list(model.predict(path))
