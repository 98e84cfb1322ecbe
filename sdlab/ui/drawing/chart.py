"""Showing a chart, with its downloads and its events.

`st.plotly_chart` is not used. It cannot follow a slider or report a click on a heatmap, and in
the browser it rewrites and draws every figure twice.
"""

from collections.abc import Callable

import streamlit as st
from plotly.io.json import to_json_plotly

from sdlab.charts import frames
from sdlab.charts.style import Chart
from sdlab.research.shared_params import ZOOM
from sdlab.tables import safe_csv
from sdlab.ui.frame import components
from sdlab.ui.frame.state import current_state


def draw(
    chart: Chart,
    name: str,
    on_cell: Callable[[str, str], object] | None = None,
    pointer: str | None = None,
) -> None:
    """For a heatmap, `on_cell` gets a clicked cell's x and y, and `pointer` is `live.follow`'s."""
    key, state = f"chart_{name}", current_state()

    def clicked() -> None:
        if on_cell and (cell := st.session_state[key].get("cell")):
            on_cell(*cell.split(","))

    def zoomed() -> None:
        zoom = st.session_state[key].get("zoom")
        if zoom and not state.set_from_text(ZOOM.name, zoom["range"]):
            state.set(zoom=ZOOM.default)

    content = frames.figure(chart) | {
        "name": name,
        "library": components.plotly_address(),
        "pointer": pointer,
        "zoom": state.zoom_on(chart),
    }
    data = to_json_plotly(content).encode()
    components.mount("chart", key=key, data=data, on_cell_change=clicked, on_zoom_change=zoomed)


def tools(chart: Chart, name: str) -> None:
    """The buttons of the chart drawn under `name`. Goes in a horizontal container."""
    data = {"name": name, "zoom": chart.zoom_symbol}
    components.mount("tools", key=f"tools_{name}", data=data, width="content")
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
