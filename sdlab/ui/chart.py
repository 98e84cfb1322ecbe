"""Showing a chart, with its downloads and its events.

`st.plotly_chart` is not used. It cannot follow a slider or report a click on a heatmap, and in
the browser it rewrites and draws every figure twice.
"""

from collections.abc import Callable

import streamlit as st
from plotly.io.json import to_json_plotly

from sdlab.charts import frames
from sdlab.charts.style import Chart
from sdlab.tables import safe_csv
from sdlab.ui import components


def draw(
    chart: Chart,
    name: str,
    on_cell: Callable[[str, str], object] | None = None,
    pointer: str | None = None,
) -> None:
    """For a heatmap, `on_cell` gets a clicked cell's x and y, and `pointer` is `live.follow`'s."""
    key = f"chart_{name}"

    def clicked() -> None:
        if on_cell and (cell := st.session_state[key].get("cell")):
            on_cell(*cell.split(","))

    library = components.plotly_address()
    content = frames.figure(chart) | {"name": name, "library": library, "pointer": pointer}
    components.mount(
        "chart", key=key, data=to_json_plotly(content).encode(), on_cell_change=clicked
    )


def tools(chart: Chart, name: str) -> None:
    """The buttons of the chart drawn under `name`. Goes in a horizontal container."""
    data = {"name": name, "zoom": chart.spec["layout"].get("meta", {}).get("zoom")}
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
