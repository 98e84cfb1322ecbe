"""Running the pages without a browser."""

import base64
import json
import re
from unittest.mock import patch

import numpy as np
from streamlit.testing.v1 import AppTest

from tests.public_data import ROOT


def open_page(name, state=None, **query):
    app = AppTest.from_file(str(ROOT / "pages" / f"{name}.py"), default_timeout=120)
    app.query_params.update({key: str(value) for key, value in query.items()})
    for key, value in (state or {}).items():
        app.session_state[key] = value
    return app.run()


def slide(app, name, value):
    """Sets a slider's value, through the link: a test without a browser has no slider to move."""
    app.query_params[name] = str(value)
    return app.run()


def go_back(app, **query):
    """As the browser's Back does, to an address with that query."""
    app.query_params.clear()
    app.query_params.update(query)
    with patch("sdlab.ui.frame.internals.went_back", return_value=True):
        return app.run()


def figures(app):
    parts = [element.proto for element in app.get("bidi_component")]
    return [json.loads(part.bytes) for part in parts if part.component_name == "chart"]


def values(data):
    if isinstance(data, dict):  # Plotly's binary form
        return np.frombuffer(base64.b64decode(data["bdata"]), data["dtype"])
    return np.array(data, dtype=float)


def curve(app, name):
    """The values behind the first trace of that name."""
    trace = next(t for figure in figures(app) for t in figure["data"] if t.get("name") == name)
    return values(trace.get("customdata", trace["y"]))


def words(app):
    elements = [*app.markdown, *app.caption, *app.subheader, *app.header, *app.warning, *app.info]
    texts = [element.value for element in elements] + [each["caption"] for each in figures(app)]
    return " ".join(texts).replace("\u00a0", " ")


def assert_sound(app):
    """No error, a chart, and no NaN or infinity in any figure or sentence."""
    assert [element.value for element in (*app.exception, *app.error)] == []
    assert not re.search(r"\b(nan|inf)\b", words(app))
    assert figures(app)
    for figure in figures(app):
        assert re.search(r"\d.*\.$", figure["description"]), figure["description"]
        for trace in figure["data"]:
            has_breaks = None in trace.get("x", ())  # legend samples and contours
            for key in {"x", "y", "z", "customdata"} & trace.keys():
                assert has_breaks or np.isfinite(values(trace[key])).all(), (trace.get("name"), key)
        for axis in (v for k, v in figure["layout"].items() if k[1:5] == "axis" and "range" in v):
            assert np.isfinite(values(axis["range"])).all()
            assert axis["range"][0] < axis["range"][1]


def on_tab(app, name):
    app.session_state["data_tab"] = name
    return app.run()


def upload(app, content, name="table.csv", target=-1):
    """Opens a file on the data page. If the page asks for a target, it gets that column."""
    app.sidebar.file_uploader[0].upload(name, content).run()
    for box in app.main.selectbox:
        if box.label.startswith("Which column") and target is not None:
            return box.set_value(box.options[target]).run()
    return app
