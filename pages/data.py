"""A table in; a ξ* curve, a verdict and a model out."""

import streamlit as st

from sdlab.ui.data import columns, fit, link, opening, paper, predict, takeaway, verdict
from sdlab.ui.data.controls import show_refusal
from sdlab.ui.data.notes import say_if_second_file_fails
from sdlab.ui.data.request import Request
from sdlab.ui.data.runner import SessionRunner
from sdlab.ui.data.sidebar import sidebar
from sdlab.ui.frame import progress, shell
from sdlab.ui.frame.state import State

TABS = ("Curve and verdict", "Columns", "Fit", "Take it away", "Predict", "The paper's experiments")

with shell.page("data"):
    state = State("data", link.PARAMS)
    with st.sidebar:
        file = opening.file_box()
    tabs = st.tabs(TABS, key="data_tab", on_change="rerun")
    name, tab = next((name, tab) for name, tab in zip(TABS, tabs, strict=True) if tab.open)
    opened = opening.open_table(state, file)
    opening.note_in_link(state, opened)

    with tab, shell.messages(), progress.bar(st.empty()) as report:
        request = Request(opened, opened.controls(state), SessionRunner(report))
        was_closed = opening.was_closed(state, file)
        if name == "The paper's experiments":
            paper.paper_tab(file, report)
        elif was_closed and name == "Predict":
            predict.predict_tab(request, has_table=False)
        elif was_closed:
            opening.ask_for_closed_file(state)
        else:
            sidebar(state, request, file)
            with st.container():  # one block, so that a remark moves nothing that follows it
                show_refusal()
                opening.offer_last_settings(state, opened)
                if name != "Predict":
                    opening.say_if_example(opened)
                if name != "Columns" and request.settings.target is not None:
                    say_if_second_file_fails(request.workspace.second_file_fault(request.runner))
            if name == "Predict":
                predict.predict_tab(request, has_table=True)
            elif request.settings.target is None:
                columns.ask_for_target(request)
            elif name == "Columns":
                columns.columns_tab(request)
            elif name == "Fit":
                fit.fit_tab(request)
            elif name == "Take it away":
                takeaway.download_tab(request)
            else:
                verdict.verdict_tab(state, request)
