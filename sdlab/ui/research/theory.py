"""The theory page's own controls."""

from dataclasses import replace

import streamlit as st

from sdlab.research import shared_params as shared
from sdlab.research import theory_params as params
from sdlab.research.kept import MOST_KEPT, with_defaults
from sdlab.research.params import Flag
from sdlab.research.theory import theory_view
from sdlab.research.theory.along_other import AlongOther
from sdlab.research.theory.at_one_penalty import AtOnePenalty
from sdlab.research.theory.base import TheoryView
from sdlab.research.theory.curves import CurvesView
from sdlab.research.view import Given
from sdlab.ui.frame import shell
from sdlab.ui.frame.state import State
from sdlab.ui.research import population, presets, scenario

_MARK = Flag("mark", False, "Mark one λ", "Adds a line at a λ of your choice, with its numbers.")
_TUNED = Flag(
    "tuned", True, "Best λ", "Each model takes its own best λ at each point. Turn it off to fix λ."
)


def view_of(state: State) -> TheoryView:
    kept = tuple(population.own_of(with_defaults(settings)) for settings in state["kept"])
    return theory_view(state.values, Given(population.own_of(state.values), kept))


def sidebar(state: State, view: TheoryView) -> None:
    presets.preset_menu(state)
    if isinstance(view, AtOnePenalty):
        state.slider(params.PENALTY_SLIDER, view.penalty)
    elif view.fixed_penalty is not None:
        state.slider(params.PENALTY_SLIDER)
    scenario.controls(state, view, *params.COMPARED.values(), shared.SNR, shared.GAMMA)
    scenario.population_controls(state, view)
    scenario.range_control(state, view)


def toolbar(state: State, view: TheoryView) -> None:
    table = view.model.table
    where = f", for data like {shell.text(table.name)}" if table else ""
    st.markdown(f"**{view.title}{where}.** {view.hint}")
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        state.segments(params.VIEW)
        if isinstance(view, CurvesView):
            _axis_menu(state, view)
        if view.uses(params.MODE):
            state.select(params.MODE, label_visibility="collapsed", width=175)
        if isinstance(view, AlongOther):
            is_tuned, fixed = view.fixed_penalty is None, view.usual_penalty
            state.toggle(_TUNED, is_tuned, lambda on: state.set(lam=shared.BEST if on else fixed))
        scenario.controls(state, view, shared.SIMULATION)
        if isinstance(view, CurvesView):
            _more_curves(state, view)
        scenario.sampling_controls(state, view)


def _axis_menu(state: State, view: TheoryView) -> None:
    options = {name: params.ALONG.options[name] for name in view.possible_axes}
    state.select(
        replace(params.ALONG, options=options),
        lambda name: state.set(along=name, zoom=()),
        shown=view["along"],
        label_visibility="collapsed",
        width=135,
    )


def _more_curves(state: State, view: CurvesView) -> None:
    with st.popover("More curves", type="tertiary", key="more_curves"):
        scenario.controls(state, view, params.CONSTRAINED, params.CORRECTED, params.PRINTED)
        if view.uses(params.PENALTY) and not isinstance(view, AlongOther):
            fixed, none = view.usual_penalty, params.PENALTY.default
            state.toggle(_MARK, bool(view["lam"]), lambda on: state.set(lam=fixed if on else none))


def keep_buttons(state: State, view: TheoryView) -> None:
    if not (isinstance(view, CurvesView) and view.uses(params.KEPT)):
        return
    kept, settings = view["kept"], view.to_keep(population.number_of_typed_spectrum(view.given.own))
    help = "Leaves these curves on the chart, faint, while you change anything else."
    if len(kept) == MOST_KEPT:
        help = f"At most {MOST_KEPT} can be kept. Clear them first."
    st.button(
        "Keep this curve",
        icon=":material/keep:",
        help=help,
        disabled=settings in kept or len(kept) == MOST_KEPT,
        on_click=lambda: state.set(kept=(*kept, settings)),
    )
    if kept:
        st.button("Clear kept", type="tertiary", on_click=lambda: state.set(kept=()))
    if any(population.has_lost_its_spectrum(with_defaults(each)) for each in kept):
        st.caption("**A link cannot hold a typed spectrum, so a kept curve shows the sample one.**")
