import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from sdlab.datasets.examples import EXAMPLES
from sdlab.study import reading, steps
from tests.study.samples import subjects
from tests.ui.app import assert_sound, curve, open_page, upload, words


def widget(widgets, label):
    return next(each for each in widgets if each.label == label)


def plain(app):
    return words(app).replace("\\", "").replace("\u200b", "")


def on_tab(app, name):
    app.session_state["data_tab"] = name
    return app.run()


@pytest.mark.parametrize("example", EXAMPLES)
def test_every_example_on_every_tab(example):
    app = open_page("data", example=example)
    assert_sound(app)
    assert "This is the table" in words(app)
    for view in widget(on_tab(app, "Fit").segmented_control, "View").options:
        assert_sound(widget(on_tab(app, "Fit").segmented_control, "View").set_value(view).run())
    for tab in ("Columns", "Take it away", "Predict", "The paper's experiments"):
        assert not on_tab(app, tab).error
        assert not app.exception


def test_an_upload_gives_the_command_s_curve_and_is_decomposed_once(houses, tune, monkeypatch):
    app = upload(open_page("data"), houses.read_bytes())
    assert_allclose(curve(app, "Estimated ξ*"), tune(houses)["xi"])
    result = tune(houses, "--method", "gcv", "--lam", 0.123)
    monkeypatch.setattr(steps, "fit_design", None)
    monkeypatch.setattr(reading, "read_source", None)
    app.selectbox(key="data_method").set_value("gcv").run()
    app.text_input(key="data_lam_typed").set_value("0.123").run()
    assert_sound(app)
    assert_allclose(curve(app, "Estimated ξ*"), result["xi"])
    assert result["verdict"][2].partition(": ")[2] in plain(app)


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


def test_dependent_rows_are_settled_with_one_click(tune, tmp_path):
    subjects().to_csv(path := tmp_path / "t.csv", index=False)
    app = upload(open_page("data"), path.read_bytes())
    assert "the rows depend on each other" in plain(app)
    widget(app.button, "Validate on new groups").click().run()
    expected = tune(path, "--group", "subject")
    assert_allclose(curve(app, "Estimated ξ*"), expected["xi"])
    assert expected["verdict"][0] in plain(app)
    assert not app.warning


@pytest.mark.parametrize(("answer", "then"), [("classes", "Accuracy"), ("amounts", "Error")])
def test_a_target_of_a_few_whole_numbers_is_asked_about(answer, then):
    x = np.random.default_rng(0).normal(size=90)
    app = upload(
        open_page("data"),
        pd.DataFrame({"x": x, "y": 2 * np.digitize(x, [-1, 1])}).to_csv(index=False).encode(),
    )
    widget(app.button, f"They are {answer}").click().run()
    assert f"| {then} |" in plain(app)
    assert not app.warning


def test_the_switches_on_the_page_give_the_command_s_curve(tune, tmp_path):
    x = np.random.default_rng(0).normal(size=(3, 200))
    frame = pd.DataFrame({"x": 5 * x[0] + 1, "w": np.exp(x[2]), "y": np.exp(x[0] + 0.3 * x[1])})
    frame.to_csv(path := tmp_path / "t.csv", index=False)
    app = upload(open_page("data"), path.read_bytes())
    widget(app.toggle, "Fit the target's logarithm").set_value(True)
    widget(app.toggle, "Standardise the features").set_value(False)
    widget(app.toggle, "Fit an intercept").set_value(False)
    widget(app.selectbox, "Row weights").set_value("w").run()
    expected = tune(path, "--log-target", "--no-scale", "--no-intercept", "--sample-weight", "w")
    assert_allclose(curve(app, "Estimated ξ*"), expected["xi"])

    on_tab(app, "Fit")
    assert_sound(widget(app.segmented_control, "View").set_value("The paper's curves").run())
    assert_allclose(curve(app, "Pure student"), expected["pure_risk"])
    assert_allclose(curve(app, "ξ in [0, 1]"), expected["clipped_risk"])
    assert "curvature test" in words(app)
