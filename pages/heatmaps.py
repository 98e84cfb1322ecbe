"""The whole landscape, two numbers at a time."""

import streamlit as st

from sdlab.research.heatmap import HeatmapView
from sdlab.research.view import Given
from sdlab.ui.frame import shell
from sdlab.ui.frame.state import State
from sdlab.ui.paper import opened_figure
from sdlab.ui.research import heatmaps, population, showing

with shell.page("heatmaps"):
    state = State("heatmaps", HeatmapView.params)
    with st.sidebar:
        view = HeatmapView(state.values, Given(population.own_of(state.values)))
        heatmaps.sidebar(state, view)
    opened_figure.heading(state)
    heatmaps.toolbar(state, view)
    showing.refusals(view)
    heatmaps.charts(state, view)
    pointer = ",".join(view.axes), lambda values: view.moved(values).cell_charts()
    showing.finish(state, view, st.empty(), pointer)
