import ast
import gc
import shlex

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import sdlab
from sdlab.datasets.examples import EXAMPLES
from sdlab.study import steps
from sdlab.study.preparing import reading
from sdlab.ui.frame import memory
from tests.study.samples import bent, linear, panel, rare, subjects
from tests.study.test_advice import power_law
from tests.ui.app import (
    assert_sound,
    curve,
    figures,
    go_back,
    on_tab,
    open_page,
    slide,
    upload,
    values,
    words,
)


def widget(widgets, label):
    return next(each for each in widgets if each.label == label)


def plain(app):
    return words(app).replace("\\", "").replace("\u200b", "")


@pytest.mark.parametrize("example", EXAMPLES)
def test_every_example_on_every_tab(example):
    app = open_page("data", example=example)
    assert_sound(app)
    assert "This is an example" in words(app)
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


def as_csv(frame):
    return frame.to_csv(index=False).encode()


def test_an_upload_is_asked_for_its_target_unless_the_file_names_one(houses):
    app = upload(open_page("data"), houses.read_bytes(), target=None)
    assert "Which column do you want to predict?" in words(app)
    assert not figures(app)
    assert list(app.dataframe[0].value.area[:3]) == list(pd.read_csv(houses).area[:3])
    app.main.selectbox[0].set_value("area").run()
    assert 'predicts "area"' in plain(app)
    assert "This is an example" not in words(app)
    named = upload(open_page("data"), as_csv(linear().iloc[:, ::-1]), target=None)
    assert 'predicts "y"' in plain(named)


@pytest.mark.parametrize(
    "frame", [panel(), bent(), power_law()], ids=["panel", "curve", "logarithms"]
)
def test_one_click_follows_advice_and_the_printed_calls_repeat_it(
    frame, tune, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    frame.to_csv("table.csv", index=False)
    app = upload(open_page("data"), as_csv(frame))
    advice = sdlab.tune("table.csv", "y").advice[0]
    assert advice.text in plain(app)
    app.button(key="advice_0").click().run()
    expected = sdlab.tune("table.csv", "y", **advice.settings).to_dict()
    assert_allclose(curve(app, "Estimated ξ*"), expected["xi"])

    python, predicting, shell, _ = (block.value for block in on_tab(app, "Take it away").code)
    scope = {}
    exec(python, scope)
    assert scope["result"].to_dict() == tune(*shlex.split(shell)[2:]) == expected
    frame.to_csv("new-rows.csv", index=False)
    exec(predicting, scope)
    assert_allclose(scope["model"].predict(frame), scope["result"].model.predict(frame))


def test_advice_on_the_range_and_on_shifted_rows_is_one_click_too():
    frame = linear(400)
    frame.loc[280:, "y"] += 2
    app = upload(open_page("data"), as_csv(frame))
    widget(app.selectbox, "The rows are").set_value("ordered")
    widget(app.selectbox, "Hold out").set_value("last")
    widget(app.toggle, "Set the range of λ").set_value(True).run()
    widget(app.select_slider, "Range of λ").set_range(10.0, 100.0).run()
    widget(app.button, "Widen the range").click().run()
    assert widget(app.select_slider, "Range of λ").value[0] < 0.1
    widget(app.button, "Adapt on a few of these rows").click().run()
    assert "Use the model adapted" in plain(app)


def test_a_refusal_names_the_control_and_no_flag():
    app = upload(open_page("data"), as_csv(linear()))
    widget(app.toggle, "Fit the target's logarithm").set_value(True).run()
    assert "(Model › Fit the target's logarithm)" in app.error[0].value.replace("\\", "")
    assert "log-target" not in app.error[0].value.replace("\\", "")


def test_closing_the_second_file_frees_its_memory():
    app = upload(open_page("data"), as_csv(linear()))
    widget(app.selectbox, "Hold out").set_value("file").run()
    gc.collect()
    before = set(memory._sizes)
    app.file_uploader(key="second").upload("second.csv", as_csv(linear(seed=1))).run()
    on_tab(app, "Fit")
    assert len(set(memory._sizes) - before) == 2  # the file, and its table
    app.file_uploader(key="second").clear()
    on_tab(app, "Columns")
    gc.collect()
    assert set(memory._sizes) <= before


def test_a_rare_class_opens_fit_on_its_ranking_and_predicts_with_identifiers():
    frame = rare().assign(customer=lambda f: [f"C-{7 * row:05}" for row in f.index])
    app = upload(open_page("data"), as_csv(frame))
    assert_sound(on_tab(app, "Fit"))
    top_tenth = sdlab.tune(frame, "y").to_dict()["calibrated"]["top_tenth"]
    assert curve(app, "Top tenth") == pytest.approx(100 * top_tenth)
    on_tab(app, "Predict").file_uploader(key="new").upload("new.csv", as_csv(frame))
    shown = on_tab(app, "Predict").dataframe[0].value
    assert list(shown) == ["row", "line", "customer", "y", "prediction", "p_no", "p_yes"]
    assert list(shown.customer) == list(frame.customer[:1000])


def test_fit_shows_what_the_student_keeps_of_each_direction():
    app = on_tab(upload(open_page("data"), as_csv(linear())), "Fit")
    widget(app.segmented_control, "View").set_value("What distilling does")
    (figure,) = figures(on_tab(app, "Fit"))
    student = next(trace for trace in figure["data"] if trace["name"].startswith("Student"))
    xi, mu = sdlab.tune(linear()).to_dict()["at_lambda"]["xi"], values(student["x"])
    assert_allclose(values(student["y"]), 100 * mu / (mu + 1) * (1 - xi / (mu + 1)))


def printed_call(app):
    """The settings of the Python that the page prints."""
    call = ast.parse(on_tab(app, "Take it away").code[0].value).body[1].value
    return {each.arg: ast.literal_eval(each.value) for each in call.keywords}


def test_leaving_out_wins_over_advice_on_every_tab_and_undo_takes_one_step():
    app = upload(open_page("data"), as_csv(power_law()))
    app.button(key="advice_0").click().run()
    widget(app.multiselect, "Leave out").set_value(["x1"]).run()
    assert "from 1 column and" in plain(app)
    roles = on_tab(app, "Columns").dataframe[0].value
    assert list(roles["Used as"]) == ["logarithm", "skip", "target"]
    widget(app.button, "Undo").click()
    assert printed_call(app) == {"target": "y", "log_target": True, "log_features": ["x0", "x1"]}
    assert widget(app.multiselect, "Leave out").value == []
    widget(app.button, "Undo").click()
    assert printed_call(app) == {"target": "y"}
    assert widget(app.button, "Undo").disabled


def test_a_new_table_starts_afresh_and_one_with_the_same_columns_is_offered_the_last_settings():
    app = upload(open_page("data"), as_csv(bent()))
    app.button(key="advice_0").click().run()
    widget(app.text_input, "Your λ").set_value("100").run()
    widget(app.selectbox, "Hold out").set_value("file").run()
    widget(app.file_uploader, "Second file").upload("second.csv", as_csv(bent(50)))
    widget(on_tab(app, "Predict").radio, "Which model").set_value(
        "Distilled at the λ on the slider"
    )
    widget(app.file_uploader, "Rows to predict").upload("rows.csv", as_csv(bent(9)))
    assert len(on_tab(app, "Predict").dataframe[0].value) == 9
    assert "You chose the distilled model with λ = 100" in plain(app)
    assert "holds the features of 300 training rows" in plain(on_tab(app, "Take it away"))

    upload(app, as_csv(linear()))
    assert (printed_call(app), list(app.query_params)) == ({"target": "y"}, ["upload"])
    assert widget(app.selectbox, "Hold out").value == "none"
    assert not on_tab(app, "Predict").dataframe
    assert "same columns" not in plain(app)

    widget(upload(app, as_csv(bent(200))).button, "Use the last settings").click()
    assert printed_call(app) == {"target": "y", "model": "flexible", "lam": 100, "use_lam": True}


def test_an_address_that_was_already_on_its_way_does_not_bring_the_last_table_s_kernel():
    """A browser replaces a file in two messages, and both may hold the old address."""
    app = upload(open_page("data"), as_csv(bent()))
    old_address = dict(app.button(key="advice_0").click().run().query_params)
    assert "model" in old_address
    app.sidebar.file_uploader[0].clear().run()
    app.query_params.update(old_address)
    upload(app, as_csv(linear()))
    app.query_params.update(old_address)
    assert printed_call(app.run()) == {"target": "y"}


def test_back_brings_this_file_s_earlier_settings_but_not_an_earlier_file_s():
    app = upload(open_page("data"), as_csv(bent()))
    app.button(key="advice_0").click().run()
    assert printed_call(go_back(app, upload="1")) == {"target": "y"}
    upload(app, as_csv(linear()))
    assert printed_call(go_back(app, upload="1", model="flexible")) == {"target": "y"}
    assert list(app.query_params) == ["upload"]


def test_undo_takes_back_a_menu_that_waits_for_its_column():
    app = upload(open_page("data"), as_csv(linear()))
    widget(app.multiselect, "Leave out").set_value(["x1"]).run()
    widget(app.selectbox, "The rows are").set_value("group").run()
    widget(app.button, "Undo").click().run()
    assert widget(app.selectbox, "The rows are").value != "group"
    assert printed_call(app) == {"target": "y", "drop": ["x1"]}


def test_the_switch_for_a_trend_shows_whether_one_is_fitted():
    app = upload(open_page("data"), as_csv(panel()))
    widget(app.selectbox, "The rows are").set_value("time").run()
    widget(app.selectbox, "Column with each row's time").set_value("year").run()
    widget(app.multiselect, "Use only").set_value(["year", "x"]).run()
    assert widget(app.toggle, "Fit a trend in time").value
    widget(app.toggle, "Fit a trend in time").set_value(False).run()
    assert printed_call(app) == {"target": "y", "features": ["x"], "time": "year"}


def test_the_link_and_the_controls_follow_each_other():
    app = open_page("data", example="curved")
    assert "Your λ" not in words(app)
    app.button(key="advice_0").click().run()
    assert "".join(app.query_params["model"]) == "flexible"
    assert widget(go_back(app, example="curved").selectbox, "Kind of model").value == "ridge"
    assert "| Your λ, distilled | 0.5 |" in words(slide(app, "lam", 0.5))
    widget(app.selectbox, "Or try an example").set_value("diabetes").run()
    assert dict(app.query_params) == {}


def test_a_refused_change_is_explained_and_its_control_goes_back():
    app = upload(open_page("data"), as_csv(linear()))
    widget(app.selectbox, "The rows are").set_value("ordered").run()
    widget(app.selectbox, "Estimate by").set_value("gcv").run()
    assert "That change was not made. GCV takes the rows as independent" in plain(app)
    assert widget(app.selectbox, "Estimate by").value == "loo"
    assert_sound(app)


def test_a_bad_second_file_or_bad_rows_are_named_beside_the_verdict():
    app = upload(open_page("data"), as_csv(linear()))
    widget(app.selectbox, "Hold out").set_value("file").run()
    widget(app.file_uploader, "Second file").upload("second.csv", b"\x00\x01" * 99).run()
    assert figures(app) and "Use plain ridge" in words(app)
    widget(on_tab(app, "Predict").file_uploader, "Rows to predict").upload("rows.csv", b"a,b\n1,2")
    second, rows = (each.value.replace("\\", "") for each in on_tab(app, "Predict").error)
    assert '"second.csv"' in second and '"rows.csv"' in rows
    assert "Use plain ridge" in words(app)
    assert printed_call(app) == {"target": "y"}


def test_predict_repeats_the_warning_on_widened_intervals(command, tmp_path):
    frame = linear(600)
    frame.loc[500:, "y"] += 4 * np.random.default_rng(1).standard_normal(100)
    app = upload(open_page("data"), as_csv(frame))
    widget(app.selectbox, "The rows are").set_value("ordered").run()
    (warning,) = (each.value for each in app.warning)
    widget(on_tab(app, "Predict").file_uploader, "Rows to predict").upload("r.csv", as_csv(frame))
    assert warning in [each.value for each in on_tab(app, "Predict").warning]

    sdlab.tune(frame, ordered=True, no_advice=True).model.save(saved := tmp_path / "m.json")
    frame.to_csv(rows := tmp_path / "rows.csv", index=False)
    assert "Intervals are widened" in command("predict", saved, rows, "--interval", 0.9)[2]
    with pytest.warns(UserWarning, match="Intervals are widened"):
        sdlab.load_model(saved).predict(frame, interval=0.9)
