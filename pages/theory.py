"""Theorem 3 along λ, with simulations and GCV estimates laid over it."""

import streamlit as st

from sdcore.theory.simulation import Simulation
from sdlab.scenarios import table_sentences
from sdlab.ui import (
    chart,
    live,
    opened_figure,
    panel,
    population,
    progress,
    scenario,
    shell,
    theory,
)
from sdlab.ui.state import State
from sdlab.views.snippets import SIMULATED_POINTS, risk_snippet
from sdlab.wording import unbroken

with shell.page("theory"):
    state = State("theory", theory.PARAMS, theory.without_sweep)
    values = theory.in_effect(state.values)
    view, varied = theory.view_of(values), theory.varied_of(values)
    models, plans = theory.models_of(values)
    along_lambda = view.shows != "kept"
    jobs = [plan.job(view.lambdas(SIMULATED_POINTS)) for plan in plans]
    finished = [Simulation.joined(draws) for job in jobs if (draws := job.result())]
    simulating = len(finished) < len(jobs)

    with st.sidebar:
        theory.preset_menu(state)
        if varied:
            state.typed(theory.COMPARED[varied])
        scenario.scenario_controls(state, elsewhere=(varied,), drawn=models[-1])
        if along_lambda:
            theory.range_control(state)
    opened_figure.heading(state)
    theory.toolbar(state, view, models[0])

    figure = theory.resting_chart(values, [] if simulating else finished)
    chart.draw(figure, "theory")
    status = st.empty()
    if state["gamma"] == scenario.OWN_GAMMA and models[0].table and varied != "gamma":
        live.faded("gamma").markdown(table_sentences.own_gamma(models[0].table, models[0].gamma))
    if models[0].table and along_lambda:
        drawn = finished if view.simulation and not simulating else []
        live.faded("table").markdown(table_sentences.theory_against_rows(models, drawn))
    live.faded("verdict").markdown(unbroken(figure.finding))
    if values["shift"] != state["shift"]:
        st.caption("This view is of the training distribution, and leaves the shift aside.")
    with st.container(horizontal=True, vertical_alignment="center"):
        chart.tools(figure, "theory")
        if along_lambda:
            panel.python(lambda: risk_snippet(models, plans, view))
        panel.formulas("theory", theory.curvature_note(models))
    # The eigenvalues move with Σ and γ, and the axis has to follow them.
    whole = () if along_lambda else set(state.live_sliders) - {"lam", "snr", "share", "fraction"}
    inputs = population.identity(models[0])
    live.follow(state, theory.moving_charts, inputs, whole=whole, simulating=simulating)
    if plans:
        live.faded("note").caption(theory.overlay_note(plans, view))
    population.note(models[0])
    with status.container(), shell.messages():
        progress.finish(jobs, st.empty())
