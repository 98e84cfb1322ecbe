"""`sdlab.tune` and `sdlab.plot`, as they are called from Python."""

import inspect
import pydoc
import subprocess
import sys
from html.parser import HTMLParser

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from numpy.testing import assert_allclose

import sdcore
import sdlab
from sdlab.cli.arguments import parse
from sdlab.settings import SETTINGS
from tests.conftest import AWKWARD
from tests.public_data import ROOT
from tests.study.samples import linear, standardised

MODEL = {"eigenvalues": np.linspace(0.5, 2, 20), "signal_energy": np.full(20, 0.05)}


def trace(figure, name):
    return next(each for each in figure.data if each.name == name)


def test_printing_a_result_gives_what_the_command_prints(command, tune, houses):
    result = sdlab.tune(houses, target="price", holdout=0.25)
    flags = houses, "--target", "price", "--holdout", 0.25
    assert f"{result}\n" == command("tune", *flags)[1]
    assert result.to_dict() == tune(*flags)
    assert list(result.curves["lambda"]) == result.to_dict()["lambdas"]
    assert isinstance(result.model, sdlab.Model)


@pytest.mark.parametrize("convert", [pd.DataFrame, pl.from_pandas, pa.Table.from_pandas])
def test_a_frame_of_any_library_gives_the_file_s_numbers(houses, convert):
    frame, expected = convert(pd.read_csv(houses)), sdlab.tune(houses, "price")
    result = sdlab.tune(frame, "price")
    assert_allclose(result.curves.fair_risk, expected.curves.fair_risk)
    assert_allclose(result.model.predict(frame), expected.model.predict(houses))


def test_a_frame_may_number_its_columns_and_mark_its_gaps():
    frame = pd.DataFrame(linear().to_numpy())
    marked = frame.copy()
    marked.loc[::9, 1], frame.loc[::9, 1] = -200, np.nan
    found, expected = sdlab.tune(marked, 4, drop=[2], missing=-200), sdlab.tune(frame, 4, drop=2)
    assert found.to_dict()["features"] == ["0", "1", "3"]
    assert_allclose(found.curves.xi, expected.curves.xi)


def test_help_lists_every_keyword_and_each_is_a_flag():
    shown = pydoc.render_doc(sdlab.tune)
    assert [*inspect.signature(sdlab.tune).parameters] == ["data", *SETTINGS]
    assert all(f"{name} : " in shown for name in SETTINGS)
    assert SETTINGS.keys() <= vars(parse(["tune", "t.csv"])).keys()


@pytest.mark.parametrize(
    ("wrong", "right"), [("groups", "group"), ("log_taget", "log_target"), ("lamda", "lambdas")]
)
def test_a_misspelt_keyword_gets_the_nearest_right_one(wrong, right):
    with pytest.raises(TypeError, match=f"Did you mean '{right}'"):
        sdlab.tune(linear(), **{wrong: 1})


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"ordered": "no"}, r"True or False \(ordered=…\)"),
        ({"tune_rows": 7.5}, r"a whole number \(tune_rows=…\)"),
        ({"group": ["a", "b"]}, r"one name \(group=…\)"),
        ({"model": "lasso"}, "one of ridge, "),
        ({"tune_rows": 20}, r"\(holdout=…, test_file=…\)"),
        ({"test_file": 3}, "not a table"),
    ],
)
def test_a_refusal_names_keywords_and_no_flag(settings, words):
    with pytest.raises(ValueError, match=words) as refusal:
        sdlab.tune(linear(), **settings)
    assert "--" not in str(refusal.value)


def test_the_model_file_and_the_report_record_the_settings_without_a_folder(houses):
    result = sdlab.tune(houses, "price", drop=["age"], test_file=houses)
    assert result.model.settings == {"target": "price", "drop": ["age"], "test_file": "houses.csv"}
    assert "drop=[&#x27;age&#x27;]" in result.to_html()
    assert str(houses.parent) not in result.model.to_json() + result.to_html()


def test_a_notebook_gets_users_text_as_text(houses):
    class Page(HTMLParser):
        def handle_starttag(self, tag, attributes):
            tags.append(tag)

        def handle_data(self, data):
            texts.append(data)

    frame = pd.read_csv(houses).drop(columns=AWKWARD).rename(columns={"price": AWKWARD})
    tags, texts = [], []
    Page().feed(sdlab.tune(frame, AWKWARD)._repr_html_())
    assert "table" in tags and "img" not in tags
    assert any(AWKWARD[:57] in text for text in texts)


@pytest.mark.slow
def test_a_real_kernel_shows_the_verdict_the_table_and_the_chart(houses):
    import nbclient
    import nbformat

    cell = nbformat.v4.new_code_cell(f"import sdlab\nsdlab.tune({str(houses)!r}, 'price')")
    nbclient.execute(nbformat.v4.new_notebook(cells=[cell]), cwd=str(ROOT))
    words, chart = (each.data for each in cell.outputs if each.output_type == "display_data")
    assert "Use plain ridge" in words["text/html"] and "<table" in words["text/html"]
    assert "Distilled" in [
        each.get("name") for each in chart["application/vnd.plotly.v1+json"]["data"]
    ]


def test_a_result_plots_its_own_curves(houses):
    result = sdlab.tune(houses)
    assert_allclose(trace(result.plot(), "Distilled").y, result.curves.fair_risk**0.5)


def test_plot_draws_theory_in_order_of_the_penalty():
    path = sdcore.asymptotic_path([1, 0.01, 100], gamma=0.5, **MODEL)
    figure = sdlab.plot(path)
    assert_allclose(trace(figure, "Distilled (best ξ)").y, path.distilled_risk[[1, 0, 2]])
    assert_allclose(trace(figure, "Best weight ξ*").customdata, path.xi[[1, 0, 2]])
    assert trace(figure, "Teacher").mode == "lines"


def test_plot_draws_a_simulation_as_means_within_a_band():
    path = sdcore.simulate([0.1, 1, 10], n=40, draws=4, seed=0, **MODEL).path()
    figure = sdlab.plot(path)
    assert_allclose(trace(figure, "Teacher").y, path.teacher_risk.mean(axis=0))
    assert trace(figure, "Teacher").mode == "markers"
    assert any(each.fill == "toself" for each in figure.data)


@pytest.mark.parametrize("estimator", ["SelfDistilledRidge", "SelfDistilledRidgeCV"])
def test_plot_draws_an_estimator_s_path_even_of_one_penalty(estimator):
    model = getattr(sdlab, estimator)().fit(*standardised(linear()))
    drawn = trace(sdlab.plot(model.path_), "Teacher")
    assert_allclose(drawn.y, model.path_.teacher_risk)
    assert len(drawn.y) > 1 or drawn.mode == "markers"
    with pytest.raises(TypeError, match="path_"):
        sdlab.plot(model)


@pytest.mark.slow
def test_none_of_it_imports_streamlit():
    code = (
        "import sys, sdlab; result = sdlab.tune('assets/sensors.csv', 'ozone', no_advice=True); "
        "result.plot(); result._repr_html_(); result.to_html(); print('streamlit' in sys.modules)"
    )
    run = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, check=True)
    assert run.stdout.split() == [b"False"]
