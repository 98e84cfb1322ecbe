"""What self-distillation is, and the ways in."""

import streamlit as st

from sdlab.charts.style import Size
from sdlab.classroom.scene import Setting
from sdlab.scenarios.scenario import Scenario
from sdlab.ui import classroom
from sdlab.ui.drawing import chart
from sdlab.ui.frame import shell
from sdlab.ui.frame.state import State

WAYS_IN = {
    "theory": ("Explore the theory", "How much distilling gains, why, and how much is left."),
    "heatmaps": ("Walk the landscape", "Maps of where it pays, by noise, size, penalty or signal."),
    "data": ("Try your data", "Upload a table, get a verdict, take the model away."),
    "classroom": ("Learn or teach it", "Short lessons that ask you to predict first."),
    "extensions": ("Go further", "More rounds, unlabelled rows, kernels, classes."),
    "paper": ("See the paper", "Each of its figures, with the authors' settings."),
}

with shell.page("home"):
    state = State("home", [classroom.POSITION])
    words, picture = st.columns([5, 6], gap="large")
    with words:
        st.title("Self-distillation in ridge regression", anchor=False)
        st.markdown(shell.asset("introduction.md"))
        classroom.diagram()
    with picture:
        st.markdown("**The student's risk, its error on new rows, is a parabola in ξ.**")
        parabola = Setting(Scenario(), revealed=True)
        figure = classroom.live_demo(state, "home", "parabola", parabola, Size(370))
        with st.container(horizontal=True):
            chart.tools(figure, "home")

    for column, (name, (label, blurb)) in zip(
        st.columns(len(WAYS_IN), border=True), WAYS_IN.items(), strict=True
    ):
        column.page_link(shell.script(name), label=f"**{label} →**")
        column.caption(blurb)
    st.caption(shell.asset("credit.md"))
