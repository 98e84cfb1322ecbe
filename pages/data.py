"""A table in; a ξ* curve, a verdict and a model out."""

import streamlit as st

from sdlab.ui import progress, shell
from sdlab.ui.data import columns, fit, flow, opening, paper, takeaway, verdict
from sdlab.ui.data.runner import SessionRunner
from sdlab.ui.state import State

TABS = ("Curve and verdict", "Columns", "Fit", "Take it away", "Predict", "The paper's experiments")

with shell.page("data"):
    state = State("data", opening.PARAMS)
    with st.sidebar:
        file = opening.file_box()
    tabs = st.tabs(TABS, key="data_tab", on_change="rerun")
    name, tab = next((name, tab) for name, tab in zip(TABS, tabs, strict=True) if tab.open)
    opening.note_in_link(state, file)

    with tab, shell.messages(), progress.bar(st.empty()) as report:
        runner = SessionRunner(report)
        if name == "The paper's experiments":
            paper.paper_tab(file, report)
        elif name == "Predict":
            closed = opening.was_closed(state, file)
            takeaway.predict_tab(None if closed else flow.sidebar(state, file, runner))
        elif opening.was_closed(state, file):
            opening.ask_for_closed_file(state)
        else:
            request = flow.sidebar(state, file, runner)
            opening.say_if_example(request.opened)
            if request.settings.target is None:
                columns.ask_for_target(request.opened)
            elif name == "Columns":
                columns.columns_tab(request)
            elif name == "Fit":
                fit.fit_tab(request)
            elif name == "Take it away":
                takeaway.download_tab(request)
            else:
                verdict.verdict_tab(state, request, file)
