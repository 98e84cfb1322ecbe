import pytest
from numpy.testing import assert_allclose

from sdlab.analysis.examples import EXAMPLES
from sdlab.ui.data import flow, opening
from tests.ui.app import assert_sound, curve, open_page, words


def upload(app, content, name="table.csv"):
    return app.file_uploader(key="table").upload(name, content).run()


def widget(widgets, label):
    return next(each for each in widgets if each.label == label)


def on_tab(app, name):
    app.session_state["data_tab"] = name
    return app.run()


@pytest.mark.parametrize("example", EXAMPLES)
def test_every_example_on_every_tab(example):
    app = open_page("data", example=example)
    assert_sound(app)
    assert_sound(on_tab(app, "Fit"))
    for tab in ("Columns", "Take it away", "Predict", "The paper's experiments"):
        assert not on_tab(app, tab).error
        assert not app.exception


def test_an_upload_gives_the_command_s_curve_and_is_decomposed_once(houses, tune, monkeypatch):
    app = upload(open_page("data"), houses.read_bytes())
    assert_allclose(curve(app, "Estimated ξ*"), tune(houses)["xi"])
    monkeypatch.setattr(flow, "prepare_table", None)
    monkeypatch.setattr(opening, "read_table", None)
    app.selectbox(key="data_method").set_value("gcv").run()
    app.text_input(key="data_lam_typed").set_value("0.123").run()
    assert_sound(app)
    result = tune(houses, "--method", "gcv", "--lam", 0.123)
    assert_allclose(curve(app, "Estimated ξ*"), result["xi"])
    assert result["verdict"][1].partition(": ")[2] in words(app)


def test_another_visitor_sees_nothing_of_an_upload(houses):
    assert "price" in words(upload(open_page("data"), houses.read_bytes()))
    assert "price" not in words(open_page("data"))
    assert "table" not in words(open_page("extensions", source="loo")).replace("Table", "")


@pytest.mark.parametrize("content", [b"", b"\x00\x01\x02" * 99, b"a\n1\n2\n3\n4\n"])
def test_a_refusal_leaves_the_reading_options_in_reach(content):
    app = upload(open_page("data"), content)
    assert len(app.error) == 1
    assert "unexpectedly" not in app.error[0].value
    assert widget(app.selectbox, "Separator")


def test_a_suspected_missing_mark_is_settled_with_one_click():
    rows = "".join(f"{i % 7}.5,{-200 if i % 10 == 0 else 20 + i % 13}\n" for i in range(200))
    app = upload(open_page("data"), f"x,y\n{rows}".encode())
    assert "200 training rows" in words(app)
    widget(app.button, r"Treat \-200 as missing").click().run()
    assert "180 training rows" in words(app)
