"""A study as one HTML file that needs nothing else."""

from html import escape
from string import Template

import pandas as pd
import plotly.io
from plotly.offline import get_plotlyjs

from sdlab.charts.panels import marked
from sdlab.charts.style import Chart, Size
from sdlab.errors import as_keyword, worded
from sdlab.resources import ASSETS
from sdlab.settings.spelling import change_of_keywords, python_call
from sdlab.tables.parsing.sources import Source
from sdlab.verdict.advice.validation import TO_DECLINE
from sdlab.verdict.learnt import ON_EFFECTS, strongest_columns, what_matters
from sdlab.verdict.verdict import Verdict
from sdlab.version import __version__
from sdlab.views import study as charts
from sdlab.views.diagnostics import prediction_chart
from sdlab.views.learnt import effect_charts, importance_chart
from sdlab.views.probabilities import probability_charts

_LIBRARY = "<!-- Plotly -->"  # no text of the user's can hold this, since that text is escaped


def main_chart(verdict: Verdict, size: Size) -> Chart:
    """The curves, with the user's λ marked if there is one."""
    chart = charts.curves_chart(verdict.recommendation, verdict.settings.method, size)
    if verdict.own is None:
        return chart
    return marked(chart, verdict.own.student.lam, charts.own_mark(verdict.recommendation))


def verdict_html(verdict: Verdict) -> str:
    """The sentences, the advice, the warnings and the table. A notebook shows this part too."""
    advice = [
        f'<p class="advice">{escape(each.text)}<br>'
        f"<code>{escape(change_of_keywords(each.settings))}</code></p>"
        for each in verdict.advice
    ]
    if verdict.declining:
        keywords = escape(change_of_keywords(verdict.declining))
        advice.append(f"<p>{TO_DECLINE} <code>{keywords}</code></p>")
    warnings = [
        f'<p class="warning">{escape(worded(note, as_keyword))}</p>'
        for note in verdict.notes
        if note.warning
    ]
    notes = [verdict.no_advice_note]
    notes += [
        f"To try {each.what}: {change_of_keywords(each.settings)}" for each in verdict.near_misses
    ]
    notes += [worded(note, as_keyword) for note in verdict.notes if not note.warning]
    return _template("verdict.html").substitute(
        headline=escape(verdict.headline.sentence),
        reason=escape(verdict.headline.reason),
        advice="".join(advice),
        warnings="".join(warnings),
        board=verdict.board().to_html(index=False, border=0, escape=True),
        legend=escape(verdict.legend),
        notes="".join(f"<li>{escape(note)}</li>" for note in notes if note),
    )


def report(verdict: Verdict, source: Source) -> str:
    """`source` is the file or the data frame from which the table was read."""
    return with_library(bare_report(verdict, source))


def with_library(page: str) -> str:
    """A `bare_report` with the several megabytes of script that draw its charts."""
    return page.replace(_LIBRARY, f"<script>{get_plotlyjs()}</script>", 1)


def bare_report(verdict: Verdict, source: Source) -> str:
    study, settings, recommendation = verdict.study, verdict.settings, verdict.recommendation
    design, automatic = study.design, recommendation.automatic
    curves = [main_chart(verdict, Size(520)), charts.score_chart(automatic, Size(380))]
    diagnostics = [
        prediction_chart(recommendation, Size(420)),
        *probability_charts(recommendation, Size(420)).values(),
    ]
    effects = effect_charts(recommendation, list(strongest_columns(recommendation)), Size(340))
    columns = pd.DataFrame(
        [(column.name, column.role, column.reason) for column in design.plan.columns],
        columns=["Column", "Used as", "What was done"],
    )
    return _template("report.html").substitute(
        title=escape(f"{design.target.name} in {source.name}"),
        about=escape(
            f"{study.fit.label}: {len(design.train):,} training rows, "
            f"{len(design.plan.features):,} source columns."
        ),
        verdict=verdict_html(verdict),
        findings="".join(
            f"<p><b>{escape(title)}.</b> {escape(text)}</p>"
            for title, text in verdict.findings.items()
        ),
        method=escape(
            f"{charts.chart_notes(automatic, settings.method)} "
            f"{charts.marks_explained(recommendation, settings.method)}"
        ),
        curves=_LIBRARY + "".join(_chart_html(chart) for chart in curves if chart),
        model_title=recommendation.title,
        diagnostics="".join(map(_chart_html, diagnostics)),
        what_matters=escape(what_matters(recommendation)),
        importances=_chart_html(importance_chart(recommendation, Size(400))),
        on_effects=escape(ON_EFFECTS) if effects else "",
        effects="".join(map(_chart_html, effects.values())),
        columns=columns.to_html(index=False, border=0, escape=True),
        settings=escape(python_call(source, settings)),
        version=__version__,
    )


def _chart_html(chart: Chart) -> str:
    html: str = plotly.io.to_html(
        chart.spec,
        config={"displayModeBar": False},
        include_plotlyjs=False,
        full_html=False,
        validate=False,
        default_height=chart.spec["layout"]["height"],
    )
    return html


def _template(name: str) -> Template:
    return Template((ASSETS / name).read_text(encoding="utf-8"))
