"""The whole landscape of SNR, γ and λ, two at a time."""

from functools import partial

import streamlit as st

from sdlab.scenarios.landscape import OVER_ALL_PENALTIES, PLANES, finite_penalty
from sdlab.scenarios.sentences import DERIVED
from sdlab.ui import chart, heatmaps, live, opened_figure, panel, population, scenario, shell
from sdlab.ui.state import State
from sdlab.views.snippets import cell_snippet

with shell.page("heatmaps"):
    state = State("heatmaps", heatmaps.PARAMS)
    colour, model = state["colour"], heatmaps.model_of(state.values)
    x, y, _ = PLANES[heatmaps.plane_of(state.values)]
    with st.sidebar:
        for param in heatmaps.sliders(state.values):
            scenario.slider(state, param)
        scenario.scenario_controls(state, elsewhere=("snr", "gamma"))

    opened_figure.heading(state)
    st.markdown(heatmaps.headline(state.values))
    with st.container(horizontal=True, vertical_alignment="center"):
        state.select(heatmaps.COLOUR, label_visibility="collapsed", width=290)
        if colour not in OVER_ALL_PENALTIES:
            state.segments(heatmaps.PLANE)
        st.caption("Point at the map to see the curves there. Click to keep them.", width="content")

    def choose(at_x: str, at_y: str) -> None:
        state.set_from_text(x, at_x)
        state.set_from_text(y, at_y)

    charts = heatmaps.charts(state.values)
    left, right = st.columns([2, 1] if colour == "both" else [3, 2], gap="medium")
    with left:
        chart.draw(charts["heatmap"], "heatmap", choose, pointer=f"{x},{y}")
        with st.container(horizontal=True):
            chart.tools(charts["heatmap"], "heatmap")
            panel.python(lambda: cell_snippet(model, finite_penalty(model, state["lam"])))
            panel.formulas("heatmaps")
    with right:
        chart.draw(charts["cell"], "cell")
        scenario.theory_link(
            state.values, "Open the chosen cell on the theory page", decades="-3,3"
        )
        with st.container(horizontal=True):
            chart.tools(charts["cell"], "cell")
    if "gamma" in (x, y) and colour != "possible":
        st.caption(heatmaps.SINGULAR_LINE)
    if model.shifted:
        st.caption(DERIVED)
    population.note(model)
    inputs = population.identity(model)
    moving = partial(heatmaps.charts, resting=model)
    live.follow(state, moving, inputs, pointer=(f"{x},{y}", heatmaps.cell_charts))
