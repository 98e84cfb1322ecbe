"""What the three research pages do alike with their view."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import streamlit as st

from sdlab.research.python.printed import printed_call
from sdlab.research.view import View
from sdlab.ui.data.runner import open_table_call
from sdlab.ui.drawing import chart, live, panel
from sdlab.ui.frame import progress, shell
from sdlab.ui.frame.state import State

if TYPE_CHECKING:  # a private module, which an upgrade may move
    from streamlit.delta_generator import DeltaGenerator


def refusals(view: View) -> None:
    """What was asked for and cannot be drawn. It goes above the chart."""
    for reason in view.refusals.values():
        st.caption(f"**{reason}**")


def main_tools(
    state: State, view: View, formulas_note: str = "", more: Callable[[], None] = lambda: None
) -> None:
    """The buttons under the main chart. `more` adds those of one page."""
    name, figure = next(iter(view.charts.items()))
    with st.container(horizontal=True, vertical_alignment="center"):
        chart.tools(figure, name)
        # Drawing the chart may have ended the zoom with which the view was made.
        panel.python(lambda: printed_call(view.moved(state.values), open_table_call))
        panel.formulas(state.page, formulas_note)
        more()


def finish(
    state: State,
    view: View,
    status: "DeltaGenerator",
    pointer: tuple[str, live.Draw] | None = None,
) -> None:
    """The small print, the sliders' frames, and last the simulation, with its bar in `status`."""
    live.follow(
        state,
        lambda values: view.moved(values).frames(view),
        view.identity,
        pointer=pointer,
        whole=list(filter(view.redraws, state.live_sliders)),
        simulating=view.is_simulating,
        is_public=view.given.is_public,
    )
    with live.faded("note"):
        for note in view.notes(shell.text):
            st.caption(note)
    if view.is_simulating:
        with status.container(), shell.messages():
            progress.finish(view.jobs, st.empty())
            st.rerun()  # another visitor has finished the draws meanwhile
