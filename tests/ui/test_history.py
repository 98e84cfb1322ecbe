"""Back, the menu, the zoom, and messages from the browser that are out of date."""

import pytest

from tests.ui.app import figures, go_back, open_page


def link(app):
    return {name: "".join(value) for name, value in app.query_params.items()}


def arrive_from_another_page(app):
    app.session_state["current page"] = "paper"
    app.query_params.clear()
    return app


@pytest.mark.parametrize(
    ("page", "query"),
    [
        ("theory", {"snr": "3"}),
        ("heatmaps", {"snr": "3"}),
        ("extensions", {"rounds": "2"}),
        ("classroom", {"revealed": "1"}),
        ("data", {"example": "curved"}),
        ("home", {"at": "2"}),
    ],
)
def test_back_to_an_empty_link_gives_the_defaults_and_the_menu_the_last_settings(page, query):
    app = open_page(page, **query)
    assert link(arrive_from_another_page(app).run()) == query
    assert link(go_back(arrive_from_another_page(app))) == {}
    assert figures(app) == figures(open_page(page))


@pytest.mark.parametrize(
    ("page", "kind", "key", "query"),
    [
        ("theory", "toggle", "theory_constrained", {"constrained": "1"}),
        ("theory", "selectbox", "theory_covariance", {"covariance": "spiked"}),
        ("theory", "segmented_control", "theory_view", {"view": "gain"}),
        ("classroom", "segmented_control", "classroom_lesson", {"lesson": "parabola"}),
    ],
)
def test_a_widget_s_outdated_value_is_no_edit(page, kind, key, query):
    app = open_page(page, **query)
    getattr(app, kind)(key=key)
    outdated = app._tree.get_widget_states()  # what the browser sends until it has seen the change
    go_back(app)
    assert link(app._run(outdated)) == {}


def test_an_outdated_address_is_no_step_back():
    app = open_page("theory").toggle(key="theory_constrained").set_value(True).run()
    app.query_params.clear()
    assert link(app.run()) == {"constrained": "1"}


def test_a_first_link_that_says_the_same_in_other_words_is_left_as_it_is():
    assert link(open_page("theory", snr=1, gamma="2.0")) == {"snr": "1", "gamma": "2.0"}


def test_the_zoom_stays_with_its_axis():
    def zoom(app):
        return next(figure["zoom"] for figure in figures(app) if figure["name"] == "theory")

    app = open_page("theory", {"python": True}, zoom="0.1,1")
    assert zoom(app.segmented_control(key="theory_view").set_value("gain").run()) == [0.1, 1]
    assert zoom(app.segmented_control(key="theory_view").set_value("kept").run()) == []
    assert link(app) == {"view": "kept"} and "zoom" not in app.code[0].value
    assert zoom(go_back(app, view="gain", zoom="0.1,1")) == [0.1, 1]


def test_a_zoom_beside_the_curves_is_ignored_and_said_to_be():
    app = open_page("theory", zoom="1e5,1e6")
    assert link(app) == {} and "zoom" in app.info[0].value
