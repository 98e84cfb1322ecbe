"""Theorem 3 along λ or any other number, with simulations and GCV estimates laid over it."""

import streamlit as st

from sdlab.research import theory_params
from sdlab.ui.drawing import chart, live
from sdlab.ui.frame import shell
from sdlab.ui.frame.state import State
from sdlab.ui.paper import opened_figure
from sdlab.ui.research import showing, theory
from sdlab.wording import unbroken

with shell.page("theory"):
    state = State("theory", theory_params.PARAMS, theory_params.without_sweep)
    with st.sidebar:
        view = theory.view_of(state)
        theory.sidebar(state, view)
    opened_figure.heading(state)
    theory.toolbar(state, view)
    showing.refusals(view)

    chart.draw(view.charts["theory"], "theory")
    status = st.empty()
    with live.faded("verdict"):
        for finding in (*view.remarks, view.verdict):
            st.markdown(unbroken(finding.text))
    showing.main_tools(state, view, view.curvature, lambda: theory.keep_buttons(state, view))
    showing.finish(state, view, status)
