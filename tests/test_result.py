"""`sdlab.tune` and `sdlab.plot`, as they are called from Python."""

import contextlib
import inspect
import io
import pickle
import pydoc
import re
import subprocess
import sys
from html import unescape
from html.parser import HTMLParser
from types import SimpleNamespace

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
        "result.plot(); result._repr_html_(); result.to_html(); "
        "sdlab.theory(table=result).plot(); sdlab.heatmap(); sdlab.extension(); "
        "print('streamlit' in sys.modules)"
    )
    run = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, check=True)
    assert run.stdout.split() == [b"False"]


@pytest.mark.parametrize(
    "settings", [{}, {"model": "gaussian"}, {"split": "last", "tune_rows": 20}]
)
def test_a_pickled_result_gives_all_that_the_result_gives(houses, settings):
    result = sdlab.tune(houses, "price", **settings)
    copy = pickle.loads(pickle.dumps(sdlab.tune(houses, "price", **settings)))
    assert (str(copy), repr(copy), copy.advice) == (str(result), repr(result), result.advice)
    assert (copy.to_dict(), copy.model.to_json()) == (result.to_dict(), result.model.to_json())
    assert copy.curves.equals(result.curves)
    assert copy.plot().to_json() == result.plot().to_json()
    assert len(copy.to_html()) == len(result.to_html())  # Plotly names each chart at random
    assert len(pickle.dumps(copy)) < len(copy.to_html()) / 10  # without Plotly's library


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_a_result_and_its_model_print_on_a_stream_that_has_no_greek(encoding):
    result = sdlab.tune(linear().rename(columns={"y": "价格"}), lam=3)
    with contextlib.redirect_stdout(io.TextIOWrapper(io.BytesIO(), encoding)) as stream:
        print(result, [result], result.model, flush=True)
    lines = stream.buffer.getvalue().decode(encoding).splitlines()
    assert lines[0].startswith("Use plain ridge with lambda = ")
    table = [line for line in lines if line.startswith(("Model ", "Your lambda", "Best "))]
    assert len(set(map(len, table))) == 1
    assert any(line.startswith("Best ridge *") for line in table)


def test_a_notebook_without_nbformat_still_gets_the_chart(monkeypatch):
    shown = []
    monkeypatch.setitem(sys.modules, "nbformat", None)
    monkeypatch.setattr("IPython.get_ipython", lambda: SimpleNamespace(kernel=None))
    monkeypatch.setattr("IPython.display.display", lambda data, raw: shown.append(data))
    sdlab.tune(linear(), no_advice=True)._ipython_display_()
    words, chart = (each["text/html"] for each in shown)
    assert "Use plain ridge" in words and "Plotly.newPlot" in chart


@pytest.mark.parametrize("frames", [["table"], ["test_file"], ["table", "test_file"], []])
def test_the_code_in_a_report_runs_and_gives_the_model(frames, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    given = {"table": linear(), "test_file": linear(seed=1)}
    for name in given.keys() - frames:
        given[name].to_csv(f"{name}.csv", index=False)
        given[name] = f"{name}.csv"
    result = sdlab.tune(given["table"], test_file=given["test_file"], tune_rows=20)
    scope = {}
    exec(unescape(re.search("<pre>(.*)</pre>", result._report, re.S)[1]), scope)
    again = scope["tune_again"](*map(given.get, frames)) if frames else scope["result"]
    assert again.model.to_json() == result.model.to_json()


def test_an_error_names_the_file_that_is_at_fault(command, houses, tmp_path):
    (empty := tmp_path / "empty.csv").touch()
    sdlab.tune(houses, no_advice=True).model.save(saved := tmp_path / "m.json")
    assert 'second table, "empty.csv"' in command("tune", houses, "--test-file", empty)[2]
    assert 'rows to predict, "empty.csv"' in command("predict", saved, empty)[2]
