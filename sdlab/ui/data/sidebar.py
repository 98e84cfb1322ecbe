"""The data page's sidebar, from the top down."""

import streamlit as st

from sdlab.settings import SETTINGS, Step
from sdlab.ui.data import choices, model_choices
from sdlab.ui.data.link import EXAMPLE
from sdlab.ui.data.opening import note_in_link
from sdlab.ui.data.reading import has_parts, reading_choices
from sdlab.ui.data.request import Request
from sdlab.ui.data.runner import TableInUse, set_open_table
from sdlab.ui.data.session import Stage, Upload
from sdlab.ui.frame.state import State
from sdlab.wording import joined


def sidebar(state: State, request: Request, file: Upload | None) -> None:
    set_open_table(None, None)  # if the file is refused, no other page may use an earlier table
    with st.sidebar:
        if example := request.opened.example:
            # An example and a file each get two blocks. With a third for either, the last
            # expander would show twice while a file loads.
            with st.container():
                state.select(EXAMPLE)
                st.caption(example.about)
        first = st.container()
        target = first.container()
        with first:
            _undo(request)
        if file:  # these are drawn before the file is read, so that they are there if it cannot be
            with st.expander("Reading options", expanded=has_parts(file)):
                reading_choices(request.controls, file, "table", Stage.TABLE)
        table = request.table
        note_in_link(state, request.opened)
        with target:
            choices.target_choice(request)
        with first, st.expander("Features"):
            choices.feature_choices(request)
        with st.expander("Groups, time and weights"):
            choices.validation_choices(request)
        with st.expander("Held-out or shifted rows"):
            choices.held_out_choices(request)
        with st.expander("Model"):
            model_choices.model_choices(request)
        with st.expander("Curve"):
            model_choices.curve_choices(request)
    if request.settings.target is not None:
        in_use = TableInUse(request.workspace.source.name, request.workspace.fit)
        set_open_table((table, request.settings.up_to(Step.FIT)), in_use)


def _undo(request: Request) -> None:
    changed = dict.fromkeys(SETTINGS[name].control for name in request.workspace.last_change)
    names = joined([f"**{control}**" for control in changed if control])
    st.button(
        "Undo",
        icon=":material/undo:",
        help=f"Go one step back, which restores {names}." if changed else None,
        disabled=not changed,
        type="tertiary",
        on_click=request.controls.edit,
        args=(request.workspace.undo,),
    )
