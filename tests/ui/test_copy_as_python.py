"""The Python that a research page prints gives that page's CSVs, sentence and chart."""

import io
from unittest.mock import patch
from urllib.parse import parse_qsl

import pandas as pd
import pytest
import streamlit as st
from pandas.testing import assert_frame_equal

from tests.public_data import public_file
from tests.ui.app import figures, open_page, upload, words

LINKS = [
    "theory",
    "theory?view=share&lam=0.1&constrained=1",
    "theory?view=gain&mode=compare-gamma&gammas=0.5,2&shift=turn&decades=-2,1.5",
    "theory?view=kept&covariance=spiked&spikes=20&lam=0.05&shift=grow",
    "theory?simulation=1&gcv=1&printed=1&n=20&draws=2&seed=5&features=heavy-tailed&nonlinear=1",
    "theory?mode=compare-snr&snrs=3&simulation=1&n=20&draws=2&band=se&shift=reversed",
    "theory?covariance=table&table=curved&gamma=own&simulation=1&draws=2",
    "theory?covariance=table&lam=zero",
    "theory?covariance=typed&gamma=own&lam=inf&zoom=0.1,3",
    "heatmaps?colour=both&plane=lambda-gamma&gamma=20",
    "theory?along=gamma&lam=best&simulation=1&gcv=1&p=20&draws=2",
    "theory?along=shift_size&shift=grow&lam=0.3&view=share&kept=rho:0.7,lam:best",
    "theory?along=strength&kept=default;covariance:table,table:curved,gamma:own;covariance:typed",
    "theory?view=parts&lam=3&simulation=1&n=20&draws=2",
    "heatmaps?x=rho&y=share&colour=best&p=20",
    "heatmaps?x=lam&y=spikes&colour=best&p=20",
    "extensions?scheme=joint&source=simulation&n=20&draws=2",
    "extensions?scheme=joint&topic=twenty",
    "heatmaps?colour=xi&lam=inf",
    "heatmaps?colour=cost&shift=grow&lam=0",
    "heatmaps?colour=best&plane=lambda-snr&p=20",
    "heatmaps?colour=possible&shift=grow&p=20",
    "extensions?scheme=both&source=simulation&n=20&draws=2&seed=3",
    "extensions?topic=twenty&rho=0.25",
    "extensions?source=test&covariance=table",
    "extensions?topic=fresh&simulation=1&n=20&draws=2&ratio=1",
    "extensions?topic=smoothers",
    pytest.param("extensions?topic=smoothers&case=classes", marks=pytest.mark.slow),
]


def plain(text):
    return " ".join(text.replace("**", "").replace("\\", "").split())


def assert_the_code_gives_the_page(link, session=()):
    page, _, query = link.partition("?")
    with patch("streamlit.download_button", wraps=st.download_button) as button:
        app = open_page(page, {"python": True, **dict(session)}, **dict(parse_qsl(query)))
    downloads = {call.args[2]: call.args[1] for call in button.call_args_list}
    assert not app.info and not app.error
    code, scope = app.code[0].value, {}
    exec(code, scope)
    view = scope["view"]

    assert downloads
    for file, content in downloads.items():
        numbers = view.charts[file.removeprefix("sdlab-").removesuffix(".csv")].numbers
        assert_frame_equal(numbers, pd.read_csv(io.StringIO(content())), False, rtol=1e-12, atol=0)
    shown = {figure["name"]: figure for figure in figures(app)}
    assert view.charts.keys() == shown.keys()
    main = shown[next(iter(view.charts))]
    assert view.numbers.equals(view.charts[main["name"]].numbers)
    assert view.caption == main["download"]["settings"]
    assert plain(view.sentence) == plain(f"{main['caption']} {main['download']['finding']}")
    assert plain(view.sentence)[-40:] in plain(words(app))
    assert [trace.name for trace in view.plot().data] == [each.get("name") for each in main["data"]]
    return code


@pytest.mark.parametrize("link", LINKS)
def test_every_kind_of_view(link):
    assert len(assert_the_code_gives_the_page(link).splitlines()) == 2


def test_a_typed_spectrum_is_given_as_arrays():
    app = open_page("theory", covariance="typed")
    app.text_area(key="typed_eigenvalues").set_value("1, 9").run()
    app.text_area(key="typed_signal").set_value("3 -4").run()
    session = {"typed spectrum": app.session_state["typed spectrum"]}
    code = assert_the_code_gives_the_page("theory?covariance=typed", session)
    assert code.endswith("sdlab.theory(eigenvalues=[9, 1], signal=[-4, 3])")


@pytest.mark.parametrize(
    "link", ["theory?covariance=table&gamma=own&simulation=1&draws=2", "extensions?source=loo"]
)
def test_the_open_table_is_given_as_what_tune_returns(link, houses, monkeypatch):
    monkeypatch.chdir(houses.parent)
    file = houses.rename('it\'s "mine".csv' if houses.anchor == "/" else "it's mine.csv")
    app = upload(open_page("data"), file.read_bytes(), file.name)
    next(box for box in app.multiselect if box.label == "Leave out").set_value(["age"]).run()
    code = assert_the_code_gives_the_page(link, {"data steps": app.session_state["data steps"]})
    assert "drop=['age']" in code


@pytest.mark.slow
def test_so_is_the_table_of_one_of_the_paper_s_figures(monkeypatch):
    path = public_file("paper/AirQualityUCI.csv")
    monkeypatch.chdir(path.parent)
    app = open_page("paper", data="air-quality")
    app.file_uploader[0].set_value((path.name, path.read_bytes(), "text/csv")).run()
    session = {"data steps": app.session_state["data steps"]}
    assert "AirQuality" in assert_the_code_gives_the_page("extensions?source=test", session)
