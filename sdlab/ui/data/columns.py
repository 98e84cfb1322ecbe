"""The data page's question for a target, and its tab on the columns."""

import pandas as pd
import streamlit as st

from sdlab.errors import InputError
from sdlab.study.columns import plan_for
from sdlab.study.steps import plan_of
from sdlab.tables import Note, Table
from sdlab.tables.design.plan import ROLES
from sdlab.ui.data.choices import role_settings
from sdlab.ui.data.flow import Request
from sdlab.ui.data.notes import show_notes
from sdlab.ui.data.opening import OpenTable

_PREVIEW_ROWS, _PREVIEW_COLUMNS = 20, 200


def _preview(table: Table, height: int) -> None:
    shown = min(_PREVIEW_ROWS, table.n_rows)
    st.markdown(f"**The first {shown} of {table.n_rows:,} rows, as they were read.**")
    rows = table.preview(_PREVIEW_ROWS).iloc[:, :_PREVIEW_COLUMNS]
    st.dataframe(rows, height=height, hide_index=True)


def ask_for_target(opened: OpenTable) -> None:
    """In place of any result, since a verdict on a guessed column would pass for an answer."""
    key = f"question_{opened.token}"

    def answered() -> None:
        st.session_state[opened.widget("target")["key"]] = st.session_state[key]

    st.markdown("### Which column do you want to predict?", anchors=False)
    st.selectbox(
        "Which column do you want to predict?",
        opened.table.names,
        None,
        placeholder="Choose a column, or type its name",
        label_visibility="collapsed",
        width=420,
        key=key,
        on_change=answered,
    )
    _preview(opened.table, 320)
    show_notes(opened.table.notes)


def _change_role(request: Request, name: str, role: str) -> None:
    """Raises, and changes nothing, if the columns could not be used that way."""
    opened, settings = request.opened, request.settings
    if role != "target" and name == settings.target:
        raise InputError("That column is the target. Make another column the target first.")
    roles = dict.fromkeys(settings.drop, "skip") | opened.roles
    if role == "target":
        features = [other for other in settings.features or () if other != name] or None
        changes = {"target": name, "task": "auto", "features": features}
        plan_for(opened.table, settings.changed(**changes, **role_settings(roles, name)))
        st.session_state[opened.widget("target")["key"]] = name
    else:
        changes = role_settings(roles | {name: role}, settings.target)
        plan_for(opened.table, settings.changed(**changes))
        opened.roles[name] = role


def columns_tab(request: Request) -> None:
    opened, table = request.opened, request.opened.table
    left, right = st.columns([3, 2], gap="medium")
    with right:
        _preview(table, 380)
    with left:
        plan = plan_of(table, request.settings, request.runner)
        st.markdown("**What is done to each column.** Double-click under “Used as” to change it.")
        rows = [(column.name, column.role, column.reason) for column in plan.columns]
        edits = st.session_state.get("column edits", 0)
        key = f"editor_{opened.token}_{hash(request.settings)}_{edits}"

        def edited() -> None:
            st.session_state["column edits"] = edits + 1  # a new editor forgets a refused edit
            try:
                for row, cells in st.session_state[key]["edited_rows"].items():
                    _change_role(request, rows[row][0], cells["Used as"])
            except InputError as error:
                st.session_state["refused edit"] = f"That change was not made. {error.text}"

        if refusal := st.session_state.pop("refused edit", None):
            show_notes([Note(refusal, warning=True)])
        st.data_editor(
            pd.DataFrame(rows, columns=["Column", "Used as", "Why"]),
            height=380,
            hide_index=True,
            disabled=["Column", "Why"],
            column_config={
                "Used as": st.column_config.SelectboxColumn(options=ROLES, required=True)
            },
            key=key,
            on_change=edited,
        )
    show_notes([*table.notes, *plan.notes])
