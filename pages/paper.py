"""The paper's figures: a gallery, and those that need one of its data files."""

import streamlit as st

from sdlab.ui import gallery, progress, shell
from sdlab.ui.data import paper
from sdlab.ui.data.session import Stage, upload
from sdlab.ui.state import State

with shell.page("paper"):
    state = State("paper", paper.PARAMS)
    with st.sidebar:
        file = upload(
            "A public data file",
            "table",
            "For the figures on public data. It takes the place of the data page's file, and stays "
            "in this server's memory, where only you can see it.",
            Stage.TABLE,
        )
    if state["data"] == paper.DATA.default:
        gallery.show(state)
    else:
        with progress.bar(st.empty()) as report:
            paper.experiment(state, file, report)
