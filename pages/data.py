"""A table in; a ξ* curve, a verdict and a model out."""

import streamlit as st

from sdlab.ui import progress, shell
from sdlab.ui.data import flow, opening, paper, results, takeaway, verdict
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
        if name == "The paper's experiments":
            paper.paper_tab(file, report)
        elif not opening.ask_for_closed_file(state, file):
            request = flow.sidebar(state, file, report)
            if name == "Columns":
                results.columns_tab(request)
            elif name == "Predict":
                takeaway.predict_tab(state, lambda: flow.study_for(request, report))
            elif name == "Fit":
                results.fit_tab(flow.study_for(request, report), state["method"])
            elif name == "Take it away":
                takeaway.download_tab(state, flow.study_for(request, report), request)
            else:
                verdict.verdict_tab(state, flow.study_for(request, report), request, file)
