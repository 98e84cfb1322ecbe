"""Theorem 3 along λ, with simulations and GCV estimates laid over it."""

import streamlit as st

from sdcore.theory.simulation import Simulation
from sdlab.scenarios import sentences, table_sentences
from sdlab.ui import chart, live, population, progress, scenario, shell, theory
from sdlab.ui.state import State
from sdlab.views.risk import risk_chart
from sdlab.views.snippets import SIMULATED_POINTS, risk_snippet

with shell.page("theory"):
    state = State("theory", theory.PARAMS, theory.without_sweep)
    view, varied = theory.view_of(state.values), theory.varied_of(state.values)
    models, plans = theory.models_of(state.values)
    jobs = [plan.job(view.lambdas(SIMULATED_POINTS)) for plan in plans]
    finished = [Simulation.joined(draws) for job in jobs if (draws := job.result())]
    simulating = len(finished) < len(jobs)

    with st.sidebar:
        theory.preset_menu(state)
        if varied:
            state.typed(theory.COMPARED[varied])
        scenario.scenario_controls(state, elsewhere=(varied,), drawn=models[-1])
        theory.range_control(state)
    theory.toolbar(state, view, models[0])

    figure = risk_chart(models, None if simulating else finished, view, varied, theory.SIZE)
    chart.draw(figure, "theory")
    status = st.empty()
    if models[0].table:
        drawn = finished if view.simulation and not simulating else []
        live.faded("table").markdown(table_sentences.theory_against_rows(models, drawn))
    live.faded("verdict").markdown(
        sentences.verdicts(models, varied, view.lambdas(), view.constrained)
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        chart.tools(figure, "theory")
        chart.python_button(lambda: risk_snippet(models, plans, view))
        shell.formulas("theory")
    live.follow(state, theory.moving_charts, population.identity(models[0]), simulating=simulating)
    if plans:
        live.faded("note").caption(theory.overlay_note(plans, view))
    population.note(models[0])
    with status.container(), shell.messages():
        progress.finish(jobs, st.empty())
