"""The data page's first tab: what to use, any warnings with their remedies, and the curves."""

from dataclasses import replace

import streamlit as st

from sdlab.analysis.cautions import Caution
from sdlab.analysis.study import Study
from sdlab.analysis.verdict import Verdict, verdict
from sdlab.charts.panels import marked
from sdlab.charts.style import Chart, Size
from sdlab.ui import chart, live, shell
from sdlab.ui.data.choices import target_widget
from sdlab.ui.data.flow import Request
from sdlab.ui.data.opening import OWN_PENALTY, OpenTable, missing_key
from sdlab.ui.data.results import show_notes
from sdlab.ui.data.session import Upload, remember
from sdlab.ui.population import theory_link
from sdlab.ui.state import State
from sdlab.views.study import accuracy_chart, chart_notes, curves_chart, readout
from sdlab.wording import unbroken


def verdict_tab(state: State, study: Study, request: Request, file: Upload | None) -> None:
    prepared, method, lam = study.prepared, state["method"], state["lam"]
    figure = remember("curve", (study, method), lambda: curves_chart(study, method, Size(430)))

    def at(lam: float) -> Chart:
        return marked(figure, lam, "your λ", readout(study, lam))

    top = st.container(key="headline", gap=None)
    left, right = st.columns([3, 2], gap="medium")
    with left:  # first, since the verdict may take a moment to look for dependent rows
        chart.draw(at(lam), "curve")
        state.slider(replace(OWN_PENALTY, steps=tuple(study.lambdas.tolist())))
        with st.container(horizontal=True):
            chart.tools(figure, "curve")
            shell.formulas("data")
        if study.accuracies:
            chart.show(accuracy_chart(study, Size(300)), "accuracy")

    given = request.columns.task != "auto"
    words = remember("verdict", (study, lam, given), lambda: verdict(study, lam, given))
    top.markdown(f"### {_inert(words.headline)}", anchors=False)
    top.markdown(_inert(words.reason))
    with right:
        show_notes(note for note in prepared.notes if note.warning)
        if file:
            _offer_missing_marks(study, file)
        for caution in words.cautions:
            if caution.warning:
                _caution(caution, request.opened)
        _board(words)
        for caution in words.cautions:
            if not caution.warning:
                _caution(caution, request.opened)
        with live.faded("details"), st.expander("Details"):
            for title, text in words.findings.items():
                st.markdown(f"**{title}.** {_inert(text)}")
            st.markdown(f"**The chart.** {_inert(chart_notes(study, method))}")
        theory_link(prepared)
        st.caption(
            f"Predicting **{shell.text(prepared.plan.target)}** from "
            f"{len(prepared.plan.features):,} columns and {len(prepared.train):,} training "
            "rows."
        )
        show_notes(note for note in prepared.notes if not note.warning)
    live.follow(state, lambda values: {"curve": at(values["lam"])})


def _inert(sentence: str) -> str:
    """Sentences quote the user's names."""
    return unbroken(shell.text(shell.without_flags(sentence)).replace("\\=", "="))


def _board(words: Verdict) -> None:
    """Its cells are ours alone: numbers, and the models' names."""
    header = list(words.board.columns)
    rows = [header, [":--", *["--:"] * (len(header) - 1)]]
    for entry, cells in zip(words.entries, words.board.to_numpy().tolist(), strict=True):
        rows.append([f"**{cell}**" if entry.recommended and cell else cell for cell in cells])
    with live.faded("board"):
        st.markdown("\n".join(f"| {' | '.join(row)} |" for row in rows))
        st.caption(_inert(words.legend))


def _caution(caution: Caution, opened: OpenTable) -> None:
    """With a button for each answer, which sets the sidebar's controls."""
    answers: dict[str, dict[str, object]] = {}
    if validation := caution.validation:
        answers["Validate that way"] = {
            opened.widget("scheme")["key"]: validation.kind,
            opened.widget(f"{validation.kind}_column")["key"]: validation.column,
        }
    elif caution.topic == "classes":
        key = target_widget(opened, "task")["key"]
        answers = {
            "They are classes": {key: "classification"},
            "They are amounts": {key: "regression"},
        }
    elif caution.topic == "log":
        answers["Fit the logarithm"] = {target_widget(opened, "log")["key"]: True}
    show_notes([caution])
    if answers:
        with st.container(horizontal=True):
            for label, settings in answers.items():
                st.button(label, on_click=st.session_state.update, args=(settings,))


def _offer_missing_marks(study: Study, file: Upload) -> None:
    table, plan, key = study.prepared.train.table, study.prepared.plan, missing_key(file)

    def add(mark: str) -> None:
        st.session_state[key] = "; ".join(filter(None, [st.session_state.get(key), mark]))

    marks = {
        code for name in (plan.target, *plan.features) for code in table.column(name).missing_codes
    }
    for mark in sorted(marks):
        st.button(f"Treat {shell.text(mark)} as missing", on_click=add, args=(mark,))
