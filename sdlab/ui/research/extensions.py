"""The extensions page, with a function for each topic."""

from contextlib import suppress
from dataclasses import replace

import streamlit as st

from sdlab.errors import InputError
from sdlab.research.extensions import params
from sdlab.research.extensions.fresh import FreshRows
from sdlab.research.extensions.rounds import RoundsInTheory, RoundsOnData, RoundsView
from sdlab.research.extensions.smoothers import OtherSmoothers
from sdlab.research.shared_params import GAMMA, SNR
from sdlab.research.view import Given, View
from sdlab.ui.data.runner import SessionRunner, open_fit
from sdlab.ui.drawing import chart, live
from sdlab.ui.frame import progress, shell
from sdlab.ui.frame.state import State
from sdlab.ui.research import population, scenario, showing
from sdlab.wording import unbroken


def _main_chart(state: State, view: View) -> None:
    """With its sentence and its tools below. Call it last, since it runs the simulation."""
    name, figure = next(iter(view.charts.items()))
    chart.draw(figure, name)
    status = st.empty()
    live.faded("verdict").markdown(unbroken(view.finding.text))
    showing.main_tools(state, view)
    showing.finish(state, view, status)


def _rounds_toolbar(state: State, view: RoundsView) -> None:
    options = dict(params.SCHEME.options)
    if params.why_not_joint(state.values):
        del options["joint"]
    with st.container(horizontal=True, vertical_alignment="center"):
        state.segments(replace(params.SCHEME, options=options), shown=view["scheme"])
        scenario.sampling_controls(state, view)
        st.markdown(f"**{view.title}.**  \n{params.scheme_words(view.values)}.")
    showing.refusals(view)


def rounds_in_theory(state: State) -> None:
    view = RoundsInTheory(state.values, Given(population.own_of(state.values)))
    with st.sidebar:
        scenario.controls(state, view, params.SOURCE, params.ROUNDS, SNR, GAMMA)
        scenario.population_controls(state, view)
        scenario.range_control(state, view)
    _rounds_toolbar(state, view)
    _main_chart(state, view)


def rounds_on_data(state: State) -> None:
    is_testing, fit = state["source"] == "test", None
    with progress.bar(st.empty()) as report:
        with suppress(InputError):  # the data page says why
            fit = open_fit(report)
        if fit and is_testing and fit.design.test is None:
            fit = None
        view = RoundsOnData(state.values, Given(fit=fit, runner=SessionRunner(report)))
        with st.sidebar:
            state.select(params.SOURCE)
            if view.uses(params.ROUNDS):
                state.slider(params.ROUNDS, live=False)
            scenario.range_control(state, view)
        _rounds_toolbar(state, view)
        _main_chart(state, view)
    if fit is None:
        steps = "open it and hold out rows" if is_testing else "open it"
        st.caption(f"This is an example. To use your own, {steps} on the data page.")


def fresh_rows(state: State) -> None:
    view = FreshRows(state.values, Given(population.own_of(state.values)))
    with st.sidebar:
        scenario.controls(state, view, params.RATIO, SNR, GAMMA)
        scenario.population_controls(state, view)
    with st.container(horizontal=True, vertical_alignment="center"):
        state.toggle(params.SIMULATION)
        scenario.sampling_controls(state, view)
        st.markdown(
            "**Is it better to distil on new, unlabelled rows?** For the affine student, only "
            "where the map is green.  \nThe mixed-loss student is not on the map, and can win "
            "where it is orange."
        )
    left, right = st.columns([4, 3], gap="medium")
    with right:
        picture = view.charts["fresh_map"]
        chart.draw(picture, "fresh_map", lambda _, y: state.set_from_text("ratio", y))
        with st.container(horizontal=True):
            chart.tools(picture, "fresh_map")
    with left:
        _main_chart(state, view)


def other_smoothers(state: State) -> None:
    view = OtherSmoothers(state.values, Given())
    with st.container(horizontal=True, vertical_alignment="center"):
        state.segments(params.SHOWCASE)
        shell.link("data", "Open it on the data page", view.data_query)
    with st.spinner("Fitting the example"):
        accuracy = view.charts.get("accuracy")
    st.markdown(f"**Distilling repairs other models too.** {view.title}.")
    left, *right = st.columns([3, 2] if accuracy else 1, gap="medium")
    if accuracy:
        with right[0]:
            chart.show(accuracy, "accuracy")
    with left:
        _main_chart(state, view)
