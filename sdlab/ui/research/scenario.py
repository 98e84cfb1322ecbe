"""The controls for a scenario and its simulation, shared by the pages that have one."""

from dataclasses import replace

import streamlit as st

from sdlab.research import shared_params as shared
from sdlab.research.params import Choice, Flag, Number, Param
from sdlab.research.scenario_view import ScenarioView
from sdlab.research.view import View
from sdlab.ui.drawing import chart
from sdlab.ui.frame.state import State
from sdlab.ui.research import population
from sdlab.wording import number


def controls(state: State, view: View, *params: Param) -> None:
    """The widget of each of those parameters, if the view has a use for it."""
    for param in filter(view.uses, params):
        if isinstance(param, Flag):
            state.toggle(param)
        elif isinstance(param, Choice):
            state.select(param)
        elif isinstance(param, Number):
            _slider(state, view, param)
        else:
            state.typed(param)


def _slider(state: State, view: View, param: Number) -> None:
    """A table's own SNR and γ must not enter a link, so their sliders differ."""
    if param.name == "snr" and state["covariance"] == "table":
        help = "1 is the table as it is. Another value scales the part that least squares explains."
        state.slider(replace(param, label="SNR factor", help=help))
    elif param.name == "gamma" and state["gamma"] == shared.OWN_GAMMA:
        assert isinstance(view, ScenarioView)
        state.slider(param, view.scenario.gamma)
    else:
        state.slider(param)


def population_controls(state: State, view: ScenarioView) -> None:
    """Those for Σ, the signal and the shift, over a picture of them."""

    def covariance_chosen(covariance: str) -> None:
        if covariance == "table":
            state.set(snr=1.0)
        state.set(covariance=covariance)

    state.select(shared.COVARIANCE, covariance_chosen)
    controls(state, view, shared.RHO, shared.SPIKES, shared.STRENGTH, shared.DECAY)
    population.controls(state, view)
    controls(state, view, shared.SIGNAL, shared.SHARE, *shared.SHIFTING)
    _say_what_was_changed(view)
    picture = view.spectrum["spectrum"]
    chart.draw(picture, "spectrum")
    more = st.expander("More on Σ and the signal", key="more_scenario", on_change="rerun")
    if more.open:
        with more:
            controls(state, view, shared.FRACTION, shared.DIMENSION, shared.GROWS)
            with st.container(horizontal=True):
                chart.tools(picture, "spectrum")


def _say_what_was_changed(view: ScenarioView) -> None:
    asked, drawn = view.scenario, view.models[-1]
    if asked.own and view.uses(shared.GAMMA) and abs(drawn.gamma / asked.gamma - 1) > 0.01:
        st.caption(f"**To match the simulation, γ is p/n = {number(drawn.gamma)}.**")
    elif not asked.own and drawn.directions != asked.p:
        reason = "" if drawn.grows else "To match the simulation, "
        st.caption(f"**{reason}Σ has γn = {drawn.directions:,} directions, not {asked.p}.**")


def sampling_controls(state: State, view: View) -> None:
    if not view.uses(shared.DRAWS):
        return
    box = st.popover("Draws", icon=":material/casino:", key="sampling", on_change="rerun")
    if box.open:
        with box:
            for size in filter(view.uses, (shared.ROWS, shared.DRAWS)):
                state.slider(size, live=False, width=280)
            state.whole_number(shared.SEED)
            controls(state, view, shared.FEATURES, shared.NONLINEAR, shared.BAND)


def range_control(state: State, view: View) -> None:
    if not view.uses(shared.DECADES):
        return
    box = st.expander("Range of λ", key="more_range", on_change="rerun")
    if box.open:
        with box:
            state.decades(shared.DECADES)
