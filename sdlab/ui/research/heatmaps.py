"""The heatmap page's own controls, and its two charts."""

from dataclasses import replace

import streamlit as st

from sdlab.research import heatmap_params as params
from sdlab.research.heatmap import HeatmapView
from sdlab.research.shared_params import GAMMA
from sdlab.ui.drawing import chart, live
from sdlab.ui.frame import shell
from sdlab.ui.frame.state import State
from sdlab.ui.research import presets, scenario, showing


def sidebar(state: State, view: HeatmapView) -> None:
    presets.preset_menu(state)
    gamma = GAMMA if view.model.table else params.GAMMA_SLIDER
    scenario.controls(state, view, params.PENALTY_SLIDER, params.SNR_SLIDER, gamma)
    scenario.population_controls(state, view)


def toolbar(state: State, view: HeatmapView) -> None:
    text, quotes_numbers = f"**{view.title}.** {view.key.text}", bool(view.key.figures)
    if state["shift"] != view["shift"]:
        text += " This map leaves the shift aside."
    (live.faded("key") if quotes_numbers else st).markdown(text)
    with st.container(horizontal=True, vertical_alignment="center"):
        state.select(params.COLOUR, label_visibility="collapsed", width=310)
        _axis_menus(state, view)
        st.caption("Point at the map for its curves. Click to choose.", width="content")


def _axis_menus(state: State, view: HeatmapView) -> None:
    """To choose the other axis's number swaps the two."""
    x, y = view.axes

    def set_axes(across: str, up: str) -> None:
        state.set(x=across, y=up, plane=params.PLANE.default)

    for param, shown, chosen in (
        (params.X, x, lambda name: set_axes(name, x if name == y else y)),
        (params.Y, y, lambda name: set_axes(y if name == x else x, name)),
    ):
        menu = replace(param, options={name: param.options[name] for name in view.possible_axes})
        state.select(menu, chosen, shown=shown, label_visibility="collapsed", width=165)


def charts(state: State, view: HeatmapView) -> None:
    x, y = view.axes

    def choose(at_x: str, at_y: str) -> None:
        state.set_from_text(x, at_x)
        state.set_from_text(y, at_y)

    left, right = st.columns([2, 1] if view["colour"] == "both" else [3, 2], gap="medium")
    with left:
        chart.draw(view.charts["heatmap"], "heatmap", choose, pointer=f"{x},{y}")
        showing.main_tools(state, view)
    with right:
        chart.draw(view.charts["cell"], "cell")
        shell.link("theory", "Open the chosen cell on the theory page", view.theory_query)
        with st.container(horizontal=True):
            chart.tools(view.charts["cell"], "cell")
