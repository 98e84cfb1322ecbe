"""The paper's figures: a gallery, and those that need one of its data files."""

import streamlit as st

from sdlab.ui.data import paper
from sdlab.ui.frame import progress, shell
from sdlab.ui.frame.state import State
from sdlab.ui.paper import gallery

with shell.page("paper"):
    state = State("paper", paper.PARAMS)
    if state["data"] == paper.DATA.default:
        gallery.show(state, paper.files_open())
    else:
        with progress.bar(st.empty()) as report:
            paper.experiment(state, report)
