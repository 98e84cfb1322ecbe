"""A study as one HTML file that needs nothing else."""

from html import escape
from string import Template

import pandas as pd
import plotly.io

from sdlab.analysis.fitted import Fitted
from sdlab.analysis.model import model_of
from sdlab.analysis.study import Study
from sdlab.analysis.verdict import Verdict
from sdlab.charts import study as charts
from sdlab.charts.diagnostics import coefficient_chart, prediction_chart
from sdlab.charts.style import Size
from sdlab.resources import ASSETS


def column_frame(fitted: Fitted) -> pd.DataFrame:
    rows = [(column.name, column.role, column.reason) for column in fitted.plan.columns]
    return pd.DataFrame(rows, columns=["Column", "Used as", "What was done"])


def report(study: Study, method: str, verdict: Verdict) -> str:
    fitted, size = study.fitted, Size(520)
    model = model_of(fitted, study.recommended)
    figures = [
        charts.study_chart(study, method, verdict.own.lam, size),
        prediction_chart(study, Size(420)),
    ]
    if study.accuracies:
        figures.insert(1, charts.accuracy_chart(study, Size(380)))
    if model.kernel is None:
        figures.append(coefficient_chart(model, Size(420)))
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
    warnings = [note.text for note in fitted.notes if note.warning] + [verdict.warning]
    notes = [note.text for note in fitted.notes if not note.warning]
    return Template((ASSETS / "report.html").read_text(encoding="utf-8")).substitute(
        title=escape(f"{fitted.plan.target} in {fitted.train.table.name}"),
        about=escape(
            f"{fitted.label}: {len(fitted.train):,} training rows, {len(fitted.plan.features):,} "
            f"source columns. {charts.risk_meaning(study)}"
        ),
        headline=escape(verdict.headline),
        warnings="".join(f'<p class="warning">{escape(text)}</p>' for text in warnings if text),
        findings="".join(
            f"<p><b>{escape(title)}.</b> {escape(text)}</p>"
            for title, text in verdict.findings.items()
        ),
        method=escape(charts.chart_notes(study, method)),
        curves=drawn[0],
        diagnostics="".join(drawn[1:]),
        notes="".join(f"<li>{escape(note)}</li>" for note in notes) or "<li>None.</li>",
        columns=column_frame(fitted).to_html(index=False, border=0, escape=True),
    )
