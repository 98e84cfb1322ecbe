"""The data page's tabs on the columns and on the fit."""

from collections.abc import Iterable
from dataclasses import replace

import pandas as pd
import streamlit as st

from sdlab.analysis.study import Study
from sdlab.charts.style import Size
from sdlab.errors import InputError
from sdlab.tables import Note
from sdlab.ui import chart, shell
from sdlab.ui.data.choices import overrides
from sdlab.ui.data.flow import Request
from sdlab.ui.data.session import remember
from sdlab.views.diagnostics import driver_chart, prediction_chart
from sdlab.views.study import curvature, paper_curves

_PREVIEW_ROWS, _PREVIEW_COLUMNS = 20, 200


def show_notes(notes: Iterable[Note]) -> None:
    """Warnings each in a box, then the rest in small print."""
    texts = {note: shell.text(shell.without_flags(note.text)) for note in notes}
    for note, text in texts.items():
        if note.warning:
            st.warning(text, icon=":material/warning:")
    if plain := [text for note, text in texts.items() if not note.warning]:
        st.caption("  \n".join(plain))


def _change_role(request: Request, target: str, name: str, role: str) -> None:
    opened = request.opened
    if role == "target":
        replace(request.columns, target=name, task="auto").plan(opened.table)
        st.session_state[opened.widget("target")["key"]] = name
    elif name == target:
        raise InputError("That column is the target. Make another column the target first.")
    else:
        roles = overrides(opened) | {name: role}
        replace(request.columns, overrides=tuple(roles.items())).plan(opened.table)
        overrides(opened)[name] = role


def columns_tab(request: Request) -> None:
    opened, table = request.opened, request.opened.table
    left, right = st.columns([3, 2], gap="medium")
    with right:
        st.markdown(f"**The first of {table.n_rows:,} rows, as they were read.**")
        st.dataframe(
            table.preview(_PREVIEW_ROWS).iloc[:, :_PREVIEW_COLUMNS], height=380, hide_index=True
        )
    with left:
        plan = request.columns.plan(table)
        st.markdown("**What is done to each column.** Double-click under “Used as” to change it.")
        rows = [(column.name, column.role, column.reason) for column in plan.columns]
        edits = st.session_state.get("column edits", 0)
        key = f"editor_{opened.token}_{hash(request.columns)}_{edits}"

        def edited() -> None:
            st.session_state["column edits"] = edits + 1  # a new editor forgets a refused edit
            try:
                for row, cells in st.session_state[key]["edited_rows"].items():
                    _change_role(request, plan.target, rows[row][0], cells["Used as"])
            except InputError as error:
                st.session_state["refused edit"] = f"That change was not made. {error}"

        if refusal := st.session_state.pop("refused edit", None):
            show_notes([Note(refusal, warning=True)])
        options = ["number", "category", "skip", "target"]
        st.data_editor(
            pd.DataFrame(rows, columns=["Column", "Used as", "Why"]),
            height=380,
            hide_index=True,
            disabled=["Column", "Why"],
            column_config={
                "Used as": st.column_config.SelectboxColumn(options=options, required=True)
            },
            key=key,
            on_change=edited,
        )
    show_notes([*table.notes, *plan.notes])


def fit_tab(study: Study, method: str) -> None:
    st.markdown("**The recommended model, on rows that it was not fitted to, and what drives it.**")
    left, right = st.columns(2, gap="medium")
    with left:
        chart.show(
            remember("predictions", study, lambda: prediction_chart(study, Size(440))),
            "predictions",
        )
    with right:
        if study.prepared.transform.gives_kernel:
            st.info(
                "A kernel model weighs training rows, so its columns have no effect of their own."
            )
        else:
            chart.show(
                remember("drivers", study, lambda: driver_chart(study, Size(440))), "drivers"
            )
    box = st.expander("The paper's curves for this table", key="paper_curves", on_change="rerun")
    if box.open:
        with box:
            figures = paper_curves(study, method, Size(380))
            for column, figure, name in zip(
                st.columns(2), figures, ("risks", "gains"), strict=True
            ):
                with column:
                    chart.show(figure, name)
            st.markdown(remember("curvature", study, lambda: curvature(study)))
