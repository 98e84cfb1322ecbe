"""A study as one HTML file that needs nothing else."""

from html import escape
from string import Template

import pandas as pd
import plotly.io

from sdlab.analysis.prepared import PreparedTable
from sdlab.analysis.study import Study
from sdlab.analysis.verdict import Verdict
from sdlab.charts.style import Size
from sdlab.resources import ASSETS
from sdlab.views import study as charts
from sdlab.views.diagnostics import driver_chart, prediction_chart


def column_frame(prepared: PreparedTable) -> pd.DataFrame:
    rows = [(column.name, column.role, column.reason) for column in prepared.plan.columns]
    return pd.DataFrame(rows, columns=["Column", "Used as", "What was done"])


def report(study: Study, method: str, lam: float, verdict: Verdict) -> str:
    prepared, size = study.prepared, Size(520)
    figures = [
        charts.study_chart(study, method, lam, size),
        prediction_chart(study, Size(420)),
    ]
    if study.accuracies:
        figures.insert(1, charts.accuracy_chart(study, Size(380)))
    if not prepared.transform.gives_kernel:
        figures.append(driver_chart(study, Size(420)))
    drawn = [
        plotly.io.to_html(
            figure.spec,
            config={"displayModeBar": False},
            include_plotlyjs=index == 0,
            full_html=False,
            validate=False,
            default_height=figure.spec["layout"]["height"],
        )
        for index, figure in enumerate(figures)
    ]
    every = [*verdict.cautions, *prepared.notes]
    warnings, notes = ([note.text for note in every if note.warning == w] for w in (True, False))
    return Template((ASSETS / "report.html").read_text(encoding="utf-8")).substitute(
        title=escape(f"{prepared.plan.target} in {prepared.train.table.name}"),
        about=escape(
            f"{prepared.label}: {len(prepared.train):,} training rows, "
            f"{len(prepared.plan.features):,} source columns."
        ),
        headline=escape(verdict.headline),
        reason=escape(verdict.reason),
        board=verdict.board.to_html(index=False, border=0, escape=True),
        legend=escape(verdict.legend),
        warnings="".join(f'<p class="warning">{escape(text)}</p>' for text in warnings),
        findings="".join(
            f"<p><b>{escape(title)}.</b> {escape(text)}</p>"
            for title, text in verdict.findings.items()
        ),
        method=escape(charts.chart_notes(study, method)),
        curves=drawn[0],
        diagnostics="".join(drawn[1:]),
        notes="".join(f"<li>{escape(note)}</li>" for note in notes) or "<li>None.</li>",
        columns=column_frame(prepared).to_html(index=False, border=0, escape=True),
    )
