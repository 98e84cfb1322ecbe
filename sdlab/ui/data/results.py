"""The data page's tabs that show results."""

from collections.abc import Iterable
from dataclasses import replace

import pandas as pd
import streamlit as st

from sdlab.analysis.study import Study
from sdlab.analysis.verdict import Verdict, verdict
from sdlab.charts.style import Size
from sdlab.errors import InputError
from sdlab.tables import Note
from sdlab.ui import chart, shell
from sdlab.ui.data.choices import overrides
from sdlab.ui.data.flow import Request
from sdlab.ui.data.opening import OWN_PENALTY, missing_key
from sdlab.ui.data.session import Upload, remember
from sdlab.ui.state import State
from sdlab.views.diagnostics import coefficient_chart, prediction_chart
from sdlab.views.study import accuracy_chart, chart_notes, risk_meaning, study_chart
from sdlab.wording import unbroken

_PREVIEW_ROWS, _PREVIEW_COLUMNS = 20, 200


def verdict_for(study: Study, lam: float) -> Verdict:
    return remember("verdict", (study, lam), lambda: verdict(study, lam))


def show_notes(notes: Iterable[Note]) -> None:
    """Warnings each in a box, then the rest in small print."""
    texts = {note: shell.text(shell.without_flags(note.text)) for note in notes}
    for note, text in texts.items():
        if note.warning:
            st.warning(text, icon=":material/warning:")
    if plain := [text for note, text in texts.items() if not note.warning]:
        st.caption("  \n".join(plain))


def _offer_missing_marks(study: Study, file: Upload) -> None:
    table, plan, key = study.prepared.train.table, study.prepared.plan, missing_key(file)

    def add(mark: str) -> None:
        st.session_state[key] = "; ".join(filter(None, [st.session_state.get(key), mark]))

    marks = {table.column(name).suspected_missing for name in (plan.target, *plan.features)}
    for mark in sorted(filter(None, marks)):
        st.button(f"Treat {shell.text(mark)} as missing", on_click=add, args=(mark,))


def curve_tab(state: State, study: Study, file: Upload | None) -> None:
    prepared, words = study.prepared, verdict_for(study, state["lam"])
    st.subheader(words.headline, anchor=False)
    left, right = st.columns([5, 3], gap="medium")
    with left:
        figure = study_chart(study, state["method"], state["lam"], Size(490))
        chart.draw(figure, "curve")
        with st.container(horizontal=True):
            chart.tools(figure, "curve")
            shell.formulas("data")
        if study.accuracies:
            chart.show(accuracy_chart(study, Size(300)), "accuracy")
        st.caption(chart_notes(study, state["method"]))
    with right:
        notes = [*prepared.notes, *[Note(words.warning or "", True)] * bool(words.warning)]
        show_notes(note for note in notes if note.warning)
        if file:
            _offer_missing_marks(study, file)
        st.caption(
            f"Predicting **{shell.text(prepared.plan.target)}** from "
            f"{len(prepared.plan.features):,} columns and {len(prepared.train):,} training rows. "
            + risk_meaning(study)
        )
        state.slider(replace(OWN_PENALTY, steps=tuple(study.lambdas.tolist())))
        findings = (f"**{title}.** {text}" for title, text in words.findings.items())
        st.markdown(unbroken(shell.without_flags("\n\n".join(findings))))
        show_notes(note for note in notes if not note.warning)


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


def fit_tab(study: Study) -> None:
    st.markdown("**The recommended model, on rows that it was not fitted to, and what drives it.**")
    left, right = st.columns(2, gap="medium")
    with left:
        chart.show(
            remember("predictions", study, lambda: prediction_chart(study, Size(480))),
            "predictions",
        )
    with right:
        model = study.prepared.model(study.recommended)
        if model.kernel:
            st.info("A kernel model weighs training rows, so its columns have no coefficients.")
        else:
            chart.show(coefficient_chart(model, Size(480)), "coefficients")
