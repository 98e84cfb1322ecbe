"""The data page's question for a target, and its tab on the columns."""

from functools import partial

import pandas as pd
import streamlit as st

from sdlab.study.steps import plan_of
from sdlab.tables import Table
from sdlab.tables.design.plan import ROLES
from sdlab.ui.data.notes import show_notes
from sdlab.ui.data.request import Request

_PREVIEW_ROWS, _PREVIEW_COLUMNS = 20, 200


def _preview(table: Table, height: int) -> None:
    shown = min(_PREVIEW_ROWS, table.n_rows)
    st.markdown(f"**The first {shown} of {table.n_rows:,} rows, as they were read.**")
    rows = table.preview(_PREVIEW_ROWS).iloc[:, :_PREVIEW_COLUMNS]
    st.dataframe(rows, height=height, hide_index=True)


def ask_for_target(request: Request) -> None:
    """In place of any result, since a verdict on a guessed column would pass for an answer."""
    table = request.table
    st.markdown("### Which column do you want to predict?", anchors=False)
    st.selectbox(
        "Which column do you want to predict?",
        index=None,
        placeholder="Choose a column, or type its name",
        label_visibility="collapsed",
        width=420,
        **request.controls.widget(
            "question", None, lambda name: {"target": name}, options=table.names
        ),
    )
    _preview(table, 320)
    show_notes(table.notes)


def columns_tab(request: Request) -> None:
    workspace, table = request.workspace, request.table
    left, right = st.columns([3, 2], gap="medium")
    with right:
        _preview(table, 380)
    with left:
        plan = plan_of(table, request.settings, request.runner)
        st.markdown("**What is done to each column.** Double-click under “Used as” to change it.")
        rows = [(column.name, column.role, column.reason) for column in plan.columns]
        edits = st.session_state.get("column edits", 0)
        key = f"editor_{hash((table, request.settings))}_{edits}"

        def edited() -> None:
            st.session_state["column edits"] = edits + 1  # a new editor forgets a refused edit
            for row, cells in st.session_state[key]["edited_rows"].items():
                give = partial(workspace.give_role, table, rows[row][0], cells["Used as"])
                request.controls.edit(give)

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
