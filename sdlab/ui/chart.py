"""Showing a chart, with its downloads and its events.

`st.plotly_chart` is not used. It reports neither a figure's own slider nor a click on a heatmap,
and in the browser it rewrites and draws every figure twice.
"""

from collections.abc import Callable, Hashable
from functools import cache
from pathlib import Path
from typing import Any

import plotly
import streamlit as st
from plotly.io.json import to_json_plotly
from streamlit.components.v1 import declare_component

from sdlab.charts.live import Live
from sdlab.charts.style import Chart
from sdlab.tables import safe_csv
from sdlab.ui.shell import asset
from sdlab.ui.state import State

OnCell = Callable[[float, float], object]


@cache
def _library() -> str:
    """Have the server offer the plotly package's own plotly.js, and give its address."""
    folder = declare_component("plotly", path=Path(plotly.__file__).with_name("package_data"))
    return f"component/{folder.name}/plotly.min.js?v={plotly.__version__}"


def _component(name: str) -> Callable[..., object]:
    return st.components.v2.component(name, js=asset(f"{name}.js"), isolate_styles=False)


def draw(
    chart: Chart,
    name: str,
    on_cell: OnCell | None = None,
    on_slide: Callable[[str], object] | None = None,
) -> None:
    key = f"chart_{name}"

    def slid() -> None:
        if on_slide and isinstance(value := st.session_state[key].get("slid"), str):
            on_slide(value)

    def clicked() -> None:
        if on_cell and (cell := st.session_state[key].get("cell")):
            on_cell(*cell[:2])
            if on_slide:  # the slider may have been playing
                on_slide(str(cell[2]))

    _component("chart")(
        key=key,
        data=to_json_plotly(chart.spec | {"library": _library()}).encode(),
        height=chart.spec["layout"]["height"],
        on_slid_change=slid,
        on_cell_change=clicked,
    )


def tools(chart: Chart, name: str) -> None:
    """PNG, SVG and CSV buttons for the chart drawn under `name`. Goes in a horizontal container."""
    _component("chart_images")(key=f"tools_{name}", data=name, width="content")
    st.download_button(
        "CSV",
        lambda: safe_csv(chart.table()),
        f"sdlab-{name}.csv",
        "text/csv",
        key=f"csv_{name}",
        icon=":material/download:",
        on_click="ignore",
    )


def show(chart: Chart, name: str) -> None:
    draw(chart, name)
    with st.container(horizontal=True):
        tools(chart, name)


def live(
    name: str,
    state: State,
    param: str,
    identity: Hashable,
    build: Callable[[], Live],
    position: float | None = None,
    on_cell: OnCell | None = None,
) -> Chart:
    """Draw a chart whose own slider stands for the state's parameter `param`.

    When the thumb is let go, the browser already shows the right frame. The figure is then sent
    unchanged, since a changed one would be redrawn under the user's hand. `identity` is all
    else that the figure depends on.
    """
    memory: dict[str, Any] = st.session_state.setdefault("live chart", {})
    identity = (state.page, name, param, identity)
    at = state[param] if position is None else position
    fresh = st.session_state["previous page"] != state.page
    if fresh or (memory.get("identity"), memory.get("at")) != (identity, at):
        chart = build().starting_at(at)
        # A figure equal to an earlier one would come back with its slider where that was left.
        serial = memory.get("serial", 0) + 1
        chart.spec["layout"]["meta"] = {"serial": serial}
        memory.update(identity=identity, at=at, chart=chart, serial=serial)

    def slid(text: str) -> None:
        if state.set_from_text(param, text):
            memory["at"] = state[param]

    shown: Chart = memory["chart"]
    draw(shown, name, on_cell, slid)
    return shown


def python_button(code: Callable[[], str]) -> None:
    box = st.popover("Copy as Python", icon=":material/code:", key="python", on_change="rerun")
    if box.open:
        box.code(code(), language="python")
