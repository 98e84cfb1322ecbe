"""The whole landscape of SNR, γ and λ, two at a time."""

import streamlit as st

from sdlab.charts.style import Size
from sdlab.scenarios.landscape import PLANES, Landscape, finite_penalty, landscape
from sdlab.ui import chart, heatmaps, scenario, shell
from sdlab.ui.state import State
from sdlab.views.heatmap import live_heatmap, still_heatmap
from sdlab.views.snippets import cell_snippet

with shell.page("heatmaps"):
    state = State("heatmaps", heatmaps.PARAMS)
    colour, model = state["colour"], scenario.scenario_of(state)
    over_all_lambdas = colour == "best"
    plane = "snr-gamma" if over_all_lambdas else state["plane"]
    x, y, slid = PLANES[plane]
    with st.sidebar:
        scenario.scenario_controls(state, elsewhere=("snr", "gamma"))
        state.typed(heatmaps.PENALTY)

    st.markdown(f"**{heatmaps.HEADLINES[colour]}**")
    with st.container(horizontal=True, vertical_alignment="center"):
        state.select(heatmaps.COLOUR, label_visibility="collapsed", width=290)
        if not over_all_lambdas:
            state.segments(heatmaps.PLANE)
        st.caption("Click a cell to see its curves.", width="content")

    def compute() -> Landscape:
        return landscape(model, plane, state[slid], heatmaps.QUANTITIES.get(colour, (colour,)))

    def choose(at_x: float, at_y: float) -> None:
        state.set_from_text(x, str(at_x))
        state.set_from_text(y, str(at_y))

    left, right = st.columns([2, 1] if colour == "both" else [3, 2], gap="medium")
    cell, size = (finite_penalty(model, state[x]), state[y]), Size(520)
    with left:
        if over_all_lambdas:
            figure = still_heatmap(compute(), cell, size)
            chart.draw(figure, "heatmap", choose)
        else:
            figure = chart.live(
                "heatmap",
                state,
                slid,
                (model.structure, colour, plane, cell),
                lambda: live_heatmap(compute(), cell, size),
                on_cell=choose,
            )
        with st.container(horizontal=True):
            chart.tools(figure, "heatmap")
            chart.python_button(lambda: cell_snippet(model, finite_penalty(model, state["lam"])))
            shell.formulas("heatmaps")
    with right:
        curves = heatmaps.cell_panel(model, None if over_all_lambdas else state["lam"], 420)
        with st.container(horizontal=True):
            chart.tools(curves, "cell")
    if "gamma" in (x, y):
        st.caption(heatmaps.SINGULAR_LINE)
