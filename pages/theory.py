"""Theorem 3 along λ, with simulations and GCV estimates laid over it."""

import streamlit as st

from sdcore.simulation import Simulation
from sdlab.charts.style import Size
from sdlab.scenarios import sentences
from sdlab.scenarios.simulated import MOST_WORK, SimulationPlan
from sdlab.ui import chart, progress, scenario, shell, theory
from sdlab.ui.state import State
from sdlab.views.risk import risk_chart, sweep_chart
from sdlab.views.snippets import SIMULATED_POINTS, risk_snippet

with shell.page("theory"):
    state = State("theory", theory.PARAMS)
    mode, _, varied = state["mode"].partition("-")
    view = theory.view_of(state)
    model = scenario.scenario_of(state)
    models = [model]
    if mode == "compare":
        models = [model.with_value(varied, v) for v in state[theory.COMPARED[varied].name]]

    plans = []
    if view.simulates:
        budget = MOST_WORK / len({each.gamma for each in models})
        plans = [SimulationPlan.of(each, scenario.sampling_of(state), budget) for each in models]
        models = [plan.scenario for plan in plans]
    jobs = [plan.job(view.lambdas(SIMULATED_POINTS)) for plan in plans]
    finished = [Simulation.joined(draws) for job in jobs if (draws := job.result())]

    with st.sidebar:
        theory.preset_menu(state)
        if mode == "compare":
            state.typed(theory.COMPARED[varied])
        scenario.scenario_controls(state, elsewhere=(varied,), drawn=models[-1])
        theory.range_control(state)
    theory.toolbar(state, view)

    if mode == "sweep":
        identity = (model.with_value(varied, None), view)
        figure = chart.live(
            "theory", state, varied, identity, lambda: sweep_chart(model, view, varied, Size(475))
        )
    else:
        ready = finished if len(finished) == len(jobs) else None
        figure = risk_chart(models, ready, view, varied, Size(475))
        chart.draw(figure, "theory")

    status = st.empty()
    st.markdown(sentences.verdicts(models, varied, view.lambdas(), view.constrained))
    with st.container(horizontal=True, vertical_alignment="center"):
        chart.tools(figure, "theory")
        chart.python_button(lambda: risk_snippet(models, plans, view))
        shell.formulas("theory")
    if plans:
        st.caption(theory.overlay_note(plans, view))
    with status.container(), shell.messages():
        if mode == "sweep" and (obstacle := theory.sweep_obstacle(model, varied)):
            st.info(obstacle)
        progress.finish(jobs, st.empty())
