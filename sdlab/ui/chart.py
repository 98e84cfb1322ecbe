"""Showing a chart, with its downloads and the events that Streamlit does not report."""

from collections.abc import Callable, Hashable
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from sdlab.charts.live import Live
from sdlab.charts.style import Chart, Spec
from sdlab.tables import safe_csv
from sdlab.ui.shell import asset
from sdlab.ui.state import State

_CONFIG = {"displayModeBar": False, "scrollZoom": False, "doubleClick": False, "showTips": False}


class _Finished(go.Figure):
    """Carries a dictionary past Plotly's validation, which takes longer than all the rest of a
    run. The tests validate every kind of figure instead."""

    def __init__(self, spec: Spec) -> None:
        self._spec = spec

    def to_dict(self) -> Spec:
        return self._spec


def draw(chart: Chart, name: str) -> None:
    with st.container(key=f"chart_{name}"):
        st.plotly_chart(_Finished(chart.spec), config=_CONFIG)


def tools(
    chart: Chart,
    name: str,
    on_cell: Callable[[float, float], object] | None = None,
    on_slide: Callable[[str], object] | None = None,
    slider: Spec | None = None,
) -> None:
    """PNG, SVG and CSV buttons for the chart drawn under `name`. Goes in a horizontal container."""
    key = f"tools_{name}"

    def slid() -> None:
        if on_slide and isinstance(value := st.session_state[key].get("slid"), str):
            on_slide(value)

    def clicked() -> None:
        if on_cell and (cell := st.session_state[key].get("cell")):
            on_cell(*cell[:2])
            if on_slide:  # the slider may have been playing
                on_slide(str(cell[2]))

    component = st.components.v2.component(
        "chart_tools", js=asset("chart_tools.js"), isolate_styles=False
    )
    data = {"name": name, "slider": slider}
    component(key=key, data=data, on_slid_change=slid, on_cell_change=clicked, width="content")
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


class LiveChart:
    """A chart whose own slider stands for the state's parameter `param`.

    When the thumb is let go, the browser already shows the right frame. The figure is then sent
    unchanged, since a changed one would be redrawn under the user's hand. `identity` is all
    else that the figure depends on.
    """

    def __init__(
        self,
        name: str,
        state: State,
        param: str,
        identity: Hashable,
        build: Callable[[], Live],
        position: float | None = None,
    ) -> None:
        self.name, self.state, self.param = name, state, param
        self._memory: dict[str, Any] = st.session_state.setdefault("live chart", {})
        identity = (state.page, name, param, identity)
        at = state[param] if position is None else position
        fresh = st.session_state["previous page"] != state.page
        if fresh or (self._memory.get("identity"), self._memory.get("at")) != (identity, at):
            chart = build().starting_at(at)
            # A figure equal to an earlier one would come back with its slider where that was left.
            serial = self._memory.get("serial", 0) + 1
            chart.spec["layout"]["meta"] = {"serial": serial}
            self._memory.update(identity=identity, at=at, chart=chart, serial=serial)
        self.chart: Chart = self._memory["chart"]
        draw(self.chart, name)

    def tools(self, on_cell: Callable[[float, float], object] | None = None) -> None:
        def slid(text: str) -> None:
            if self.state.set_from_text(self.param, text):
                self._memory["at"] = self.state[self.param]

        slider = {"at": repr(self._memory["at"]), "serial": self._memory["serial"]}
        tools(self.chart, self.name, on_cell, slid, slider)


def python_button(code: Callable[[], str]) -> None:
    box = st.popover("Copy as Python", icon=":material/code:", key="python", on_change="rerun")
    if box.open:
        box.code(code(), language="python")
