"""What self-distillation is, and the ways in."""

import streamlit as st

from sdlab.charts.style import Size
from sdlab.classroom.scene import Setting
from sdlab.scenarios.scenario import Scenario
from sdlab.ui import chart, classroom, shell
from sdlab.ui.state import State

DIAGRAM = (
    "The teacher is fitted to the labels. Its predictions, weighted by ξ, are mixed with the "
    "labels, weighted by 1 − ξ, and the student is fitted to that mix."
)
WAYS_IN = {
    "theory": ("Explore the theory", "Risk curves for any Σ, SNR and γ, with simulations on top."),
    "heatmaps": ("Walk the landscape", "Where distilling pays, across SNR, γ and λ."),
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
        st.markdown(
            "Fit a ridge model with penalty λ, the **teacher**, then fit it again to a mix of the "
            "labels and its own predictions: that is the **student**. "
            "The best mixing weight ξ\\* has a closed form, and is negative when the teacher "
            "shrank too much. "
            "With it the student repairs a badly chosen penalty, and sometimes beats the best one."
        )
        st.image(shell.asset("diagram.svg"), width="stretch", alt=DIAGRAM)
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
    st.caption(
        "After *Optimal Unconstrained Self-Distillation in Ridge Regression: Strict Improvements, "
        "Precise Asymptotics, and One-Shot Tuning* "
        "by Hien Dang, Pratik Patil and Alessandro Rinaldo."
    )
