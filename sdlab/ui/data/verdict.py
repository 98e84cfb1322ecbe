"""The data page's first tab: what to use, advice that one click applies, and the curves."""

from dataclasses import replace

import streamlit as st

from sdlab.charts.panels import marked
from sdlab.charts.style import Chart, Size
from sdlab.study.study import Study
from sdlab.ui import chart, live, panel, shell
from sdlab.ui.data import choices
from sdlab.ui.data.flow import Request
from sdlab.ui.data.notes import inert, show_notes
from sdlab.ui.data.opening import OWN_PENALTY, missing_key
from sdlab.ui.data.session import Upload, remember
from sdlab.ui.population import theory_link
from sdlab.ui.state import State
from sdlab.verdict.advice import Advice
from sdlab.verdict.cautions import Question
from sdlab.verdict.scoreboard import legend
from sdlab.verdict.verdict import Verdict
from sdlab.views.study import chart_notes, curves_chart, readout, score_chart


def verdict_tab(state: State, request: Request, file: Upload | None) -> None:
    study, method = request.study(), request.settings.method
    figure = remember("curve", (study, method), lambda: curves_chart(study, method, Size(430)))

    def at(lam: float) -> Chart:
        return marked(figure, lam, "your λ", readout(study, method, lam))

    top = st.container(key="headline", gap=None)
    left, right = st.columns([3, 2], gap="medium")
    with left:  # first, since the verdict waits for its advice to be tried
        shown = at(state["lam"])
        chart.draw(shown, "curve")
        state.slider(replace(OWN_PENALTY, steps=tuple(study.curves.lambdas.tolist())))
        with st.container(horizontal=True):
            chart.tools(shown, "curve")
            panel.formulas("data")
        if scores := score_chart(study, Size(300)):
            chart.show(scores, study.design.target.measure)

    verdict = request.verdict()
    top.markdown(f"### {inert(verdict.headline.sentence)}", anchors=False)
    top.markdown(inert(verdict.headline.reason))
    with right:
        _warnings(state, request, verdict, file)
        for place, advice in enumerate(verdict.advice):
            _advice(state, request, advice, place)
        _board(verdict)
        if verdict.no_advice_note:
            st.caption(verdict.no_advice_note)
        with live.faded("details"), st.expander("Details"):
            for title, text in verdict.findings.items():
                st.markdown(f"**{title}.** {inert(text)}")
            st.markdown(f"**The chart.** {inert(chart_notes(study, method))}")
        theory_link(study.fit)
        design = study.design
        st.caption(
            f"Predicting **{shell.text(design.target.name)}** from "
            f"{len(design.plan.features):,} columns and {len(design.train):,} training rows."
        )
        show_notes(note for note in verdict.notes if not note.warning)
    live.follow(state, lambda values: {"curve": at(values["lam"])})


def _warnings(state: State, request: Request, verdict: Verdict, file: Upload | None) -> None:
    """Those on reading the file come first, since they may change every figure."""
    show_notes(note for note in verdict.study.design.notes if note.warning)
    if file:
        _offer_missing_marks(verdict.study, file)
    for caution in verdict.cautions:
        if caution.warning:
            show_notes([caution])
        if isinstance(caution, Question):
            with st.container(horizontal=True):
                for label, changes in caution.answers.items():
                    st.button(label, on_click=choices.apply, args=(state, request.opened, changes))


def _advice(state: State, request: Request, advice: Advice, place: int) -> None:
    with st.container(border=True, gap="xsmall"):
        st.markdown(f"**Advice.** {inert(advice.text)}")
        st.button(
            advice.action,
            key=f"advice_{place}",
            type="secondary" if place else "primary",
            on_click=choices.apply,
            args=(state, request.opened, advice.settings),
        )


def _board(verdict: Verdict) -> None:
    """Its cells are ours alone: numbers, and the models' names."""
    board = verdict.board(with_own=True)
    rows = [list(board.columns), [":--", *["--:"] * (len(board.columns) - 1)]]
    for cells in board.to_numpy().tolist():
        is_saved = cells[0].endswith("✓")
        rows.append([f"**{cell}**" if is_saved and cell else cell for cell in cells])
    with live.faded("board"):
        st.markdown("\n".join(f"| {' | '.join(row)} |" for row in rows))
        st.caption(inert(legend(verdict.study)))


def _offer_missing_marks(study: Study, file: Upload) -> None:
    table, plan, key = study.design.train.table, study.design.plan, missing_key(file)

    def add(mark: str) -> None:
        st.session_state[key] = "; ".join(filter(None, [st.session_state.get(key), mark]))

    marks = {
        code for name in (plan.target, *plan.features) for code in table.column(name).missing_codes
    }
    for mark in sorted(marks):
        st.button(f"Treat {shell.text(mark)} as missing", on_click=add, args=(mark,))
