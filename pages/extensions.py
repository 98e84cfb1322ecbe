"""The paper's variants: more rounds, fresh rows, and other smoothers."""

import streamlit as st

from sdlab.research.extensions import params
from sdlab.ui.frame import shell
from sdlab.ui.frame.state import State
from sdlab.ui.paper import opened_figure
from sdlab.ui.research import extensions, presets

with shell.page("extensions"):
    state = State("extensions", params.PARAMS)
    if state["topic"] != "smoothers":  # that topic has no sidebar
        with st.sidebar:
            presets.preset_menu(state)
    opened_figure.heading(state)
    state.segments(params.TOPIC)
    if params.is_on_data(state.values):
        extensions.rounds_on_data(state)
    elif params.has_rounds(state.values):
        extensions.rounds_in_theory(state)
    elif state["topic"] == "fresh":
        extensions.fresh_rows(state)
    else:
        extensions.other_smoothers(state)
