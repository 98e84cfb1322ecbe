"""The data page's first tab: what to use, advice that one click applies, and the curves."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import streamlit as st

from sdlab.charts.panels import marked
from sdlab.charts.style import Chart, Size
from sdlab.tables.notes import counted
from sdlab.ui.data.link import OWN_PENALTY
from sdlab.ui.data.notes import inert, show_notes
from sdlab.ui.data.request import Request
from sdlab.ui.data.session import remember
from sdlab.ui.drawing import chart, live, panel
from sdlab.ui.frame import shell
from sdlab.ui.frame.state import State
from sdlab.ui.research.population import theory_link
from sdlab.verdict.advice import Advice
from sdlab.verdict.advice.validation import TO_DECLINE
from sdlab.verdict.question import Question
from sdlab.verdict.verdict import Verdict
from sdlab.views.study import (
    chart_notes,
    curves_chart,
    marks_explained,
    own_mark,
    readout,
    score_chart,
)
from sdlab.wording import number


def verdict_tab(state: State, request: Request) -> None:
    recommendation, settings = request.recommendation(), request.settings
    study, automatic, method = recommendation.study, recommendation.automatic, settings.method
    figure = remember(
        "curve",
        (automatic, method, settings.use_lam),
        lambda: curves_chart(recommendation, method, Size(430)),
    )

    def at(lam: float, is_chosen: bool = True) -> Chart:
        label = own_mark(recommendation) if is_chosen else f"λ = {number(lam)}"
        return marked(figure, lam, label, readout(automatic, method, lam))

    top = st.container(key="headline", gap=None)
    left, right = st.columns([3, 2], gap="medium")
    with left:  # first, since the verdict waits for its advice to be tried
        shown = at(settings.own_penalty, settings.has_own_penalty)
        chart.draw(shown, "curve")
        _slider(state, request, study.curves.lambdas.tolist())
        with st.container(horizontal=True):
            chart.tools(shown, "curve")
            panel.formulas("data")
        st.caption(marks_explained(recommendation, method))
        if scores := score_chart(automatic, Size(300)):
            chart.show(scores, study.design.target.measure)

    verdict = request.verdict()
    top.markdown(f"### {inert(verdict.headline.sentence)}", anchors=False)
    top.markdown(inert(verdict.headline.reason))
    with right:
        if settings.use_lam:
            _button(request, "Use sdlab's choice", {"use_lam": False})
        _warnings(request, verdict)
        for place, advice in enumerate(verdict.advice):
            _advice(request, advice, place)
        _board(verdict)
        if verdict.no_advice_note:
            st.caption(inert(verdict.no_advice_note))
        for attempt in verdict.near_misses:
            _button(request, f"Try {shell.text(attempt.what)}", attempt.settings)
        with live.faded("details"), st.expander("Details"):
            for title, text in verdict.findings.items():
                st.markdown(f"**{title}.** {inert(text)}")
            st.markdown(f"**The chart.** {inert(chart_notes(automatic, method))}")
        theory_link(study.fit)
        design = study.design
        columns = counted(len(design.plan.features), "column")
        st.caption(
            f"Predicting **{shell.text(design.target.name)}** from "
            f"{columns} and {len(design.train):,} training rows."
        )
        show_notes(note for note in verdict.notes if not note.warning)
    live.follow(state, lambda values: {"curve": at(values["lam"])})


def _slider(state: State, request: Request, lambdas: list[float]) -> None:
    label = OWN_PENALTY.label if request.settings.has_own_penalty else "Try another λ"
    state.slider(
        replace(OWN_PENALTY, label=label, steps=tuple(lambdas)),
        on_release=lambda lam: request.controls.change({"lam": lam}),
    )


def _button(request: Request, label: str, changes: Mapping[str, Any], **others: Any) -> None:
    st.button(label, on_click=request.controls.change, args=(changes,), **others)


def _warnings(request: Request, verdict: Verdict) -> None:
    """Those on reading the file come first, since they may change every figure."""
    show_notes(note for note in verdict.study.design.notes if note.warning)
    if not request.opened.example:
        _offer_missing_marks(request, verdict)
    for caution in verdict.cautions:
        if caution.warning:
            show_notes([caution])
        if isinstance(caution, Question):
            with st.container(horizontal=True):
                for label, changes in caution.answers.items():
                    _button(request, label, changes)


def _advice(request: Request, advice: Advice, place: int) -> None:
    with st.container(border=True, gap="xsmall"):
        st.markdown(f"**Advice.** {inert(advice.text)}")
        kind = "secondary" if place else "primary"
        with st.container(horizontal=True, gap="xsmall"):
            _button(request, advice.action, advice.settings, key=f"advice_{place}", type=kind)
            if advice.declining:
                label, key = "New rows will be like these", f"decline_{place}"
                _button(request, label, advice.declining, key=key, help=TO_DECLINE)


def _board(verdict: Verdict) -> None:
    """Its cells are ours alone: numbers, and the models' names."""
    board = verdict.board()
    rows = [list(board.columns), [":--", *["--:"] * (len(board.columns) - 1)]]
    for cells in board.to_numpy().tolist():
        is_saved = cells[0].endswith("✓")
        rows.append([f"**{cell}**" if is_saved and cell else cell for cell in cells])
    with live.faded("board"):
        st.markdown("\n".join(f"| {' | '.join(row)} |" for row in rows))
        st.caption(inert(verdict.legend))


def _offer_missing_marks(request: Request, verdict: Verdict) -> None:
    table, plan = request.table, verdict.study.design.plan
    marks = {
        code for name in (plan.target, *plan.features) for code in table.column(name).missing_codes
    }
    for mark in sorted(marks):
        changes = {"missing": [*request.settings.missing, mark]}
        _button(request, f"Treat {shell.text(mark)} as missing", changes)
