"""A study as one HTML file that needs nothing else."""

from html import escape
from string import Template

import pandas as pd
import plotly.io

from sdlab.charts.style import Chart, Size
from sdlab.errors import as_keyword, worded
from sdlab.resources import ASSETS
from sdlab.settings.spelling import change_of_keywords, python_call
from sdlab.verdict.scoreboard import legend
from sdlab.verdict.verdict import Verdict
from sdlab.version import __version__
from sdlab.views import study as charts
from sdlab.views.diagnostics import driver_chart, prediction_chart
from sdlab.views.probabilities import probability_charts


def main_chart(verdict: Verdict, size: Size) -> Chart:
    """With the user's λ marked, if one was given."""
    study, settings = verdict.study, verdict.settings
    if settings.lam is None:
        return charts.curves_chart(study, settings.method, size)
    return charts.study_chart(study, settings.method, settings.lam, size)


def verdict_html(verdict: Verdict) -> str:
    """The sentences, the advice, the warnings and the table. A notebook shows this part too."""
    advice = [
        f'<p class="advice">{escape(each.text)}<br>'
        f"<code>{escape(change_of_keywords(each.settings))}</code></p>"
        for each in verdict.advice
    ]
    warnings = [
        f'<p class="warning">{escape(worded(note, as_keyword))}</p>'
        for note in verdict.notes
        if note.warning
    ]
    notes = [verdict.no_advice_note]
    notes += [worded(note, as_keyword) for note in verdict.notes if not note.warning]
    return _template("verdict.html").substitute(
        headline=escape(verdict.headline.sentence),
        reason=escape(verdict.headline.reason),
        advice="".join(advice),
        warnings="".join(warnings),
        board=verdict.board().to_html(index=False, border=0, escape=True),
        legend=escape(legend(verdict.study)),
        notes="".join(f"<li>{escape(note)}</li>" for note in notes if note),
    )


def report(verdict: Verdict) -> str:
    study, settings = verdict.study, verdict.settings
    design, file = study.design, study.design.train.table.name
    curves = [main_chart(verdict, Size(520)), charts.score_chart(study, Size(380))]
    diagnostics = [
        prediction_chart(study, verdict.performance, Size(420)),
        *probability_charts(study, verdict.performance, Size(420)).values(),
    ]
    if not study.fit.transform.gives_kernel:
        diagnostics.append(driver_chart(study, Size(420)))
    columns = pd.DataFrame(
        [(column.name, column.role, column.reason) for column in design.plan.columns],
        columns=["Column", "Used as", "What was done"],
    )
    return _template("report.html").substitute(
        title=escape(f"{design.target.name} in {file}"),
        about=escape(
            f"{study.fit.label}: {len(design.train):,} training rows, "
            f"{len(design.plan.features):,} source columns."
        ),
        verdict=verdict_html(verdict),
        findings="".join(
            f"<p><b>{escape(title)}.</b> {escape(text)}</p>"
            for title, text in verdict.findings.items()
        ),
        method=escape(charts.chart_notes(study, settings.method)),
        curves="".join(
            chart_html(chart, with_library=chart is curves[0]) for chart in curves if chart
        ),
        diagnostics="".join(chart_html(chart, with_library=False) for chart in diagnostics),
        columns=columns.to_html(index=False, border=0, escape=True),
        settings=escape(python_call(file, settings)),
        version=__version__,
    )


def chart_html(chart: Chart, with_library: bool) -> str:
    html: str = plotly.io.to_html(
        chart.spec,
        config={"displayModeBar": False},
        include_plotlyjs=with_library,
        full_html=False,
        validate=False,
        default_height=chart.spec["layout"]["height"],
    )
    return html


def _template(name: str) -> Template:
    return Template((ASSETS / name).read_text(encoding="utf-8"))
