"""What `sdlab.theory`, `sdlab.heatmap` and `sdlab.extension` return."""

import html
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd
from plotly.graph_objects import Figure

from sdlab import notebook
from sdlab.charts.figures import as_figure
from sdlab.charts.style import Chart
from sdlab.errors import InputError
from sdlab.research.scenario_view import ScenarioView
from sdlab.research.view import View
from sdlab.scenarios.finding import Finding
from sdlab.wording import joined, printable


class ResearchChart:
    """One of a view's charts."""

    def __init__(self, chart: Chart, zoom: Sequence[float]) -> None:
        if zoom and chart.zoom_symbol and not chart.reaches(*zoom):
            raise InputError(
                f"zoom takes a range of {chart.zoom_symbol} that lies on the chart's axis. It "
                f"cannot be {tuple(zoom)}. To compute other penalties, give decades."
            )
        self._numbers, self._zoom = chart.table(), zoom
        self._chart = replace(chart, table=self._numbers.copy)

    def plot(self) -> Figure:
        """The chart, as a Plotly figure.

        The ξ panel is the axis ``"y2"``, and the figure's `add_` methods take plain values of ξ
        for it, as `sdlab.plot` explains. A map stores the colours' levels, with its values as
        `customdata`.
        """
        return as_figure(self._chart, self._zoom)

    @property
    def numbers(self) -> pd.DataFrame:
        """What the chart's CSV holds, as a data frame."""
        return self._numbers.copy()

    @property
    def caption(self) -> str:
        """The settings, as they stand below the chart's picture."""
        return self._chart.settings


class ResearchView(ResearchChart):
    """What a research page shows. Print it for the sentence; a notebook shows the chart too.

    `plot`, `numbers` and `caption` are those of the page's main chart.
    """

    def __init__(self, view: View) -> None:
        super().__init__(next(iter(view.charts.values())), view["zoom"])
        self._charts = {
            name: ResearchChart(each, view["zoom"]) for name, each in view.charts.items()
        }
        self._title, self._text = view.title, view.finding.text
        self._figures = reduce(Finding.then, view.remarks, view.finding).figures
        limits = view.limits if isinstance(view, ScenarioView) else ""
        remarks = [_plain(remark.text) for remark in view.remarks]
        self._notes = list(filter(None, [*remarks, limits, *view.notes(str), _idle_keywords(view)]))

    @property
    def sentence(self) -> str:
        """What the page says about its chart, in plain text."""
        return _plain(self._text)

    @property
    def figures(self) -> dict[str, Any]:
        """The sentence's figures by name, unrounded.

        A name with "percent" is in per cent. Where models are compared, each figure is a list.
        """
        return {name: np.asarray(value).tolist() for name, value in self._figures.items()}

    @property
    def notes(self) -> list[str]:
        """The page's small print, such as a simulation's sizes, or what a table cannot tell."""
        return list(self._notes)

    @property
    def charts(self) -> dict[str, ResearchChart]:
        """Every chart of the page by name, such as a heatmap's "cell", or the "spectrum"."""
        return dict(self._charts)

    def __str__(self) -> str:
        return printable(self.sentence)

    def __repr__(self) -> str:
        return printable("\n".join([f"{self._title}.", self.sentence, *self._notes]))

    def _words_html(self) -> str:
        sentence = re.sub(r"(?<!\\)\*\*(.+?)(?<!\\)\*\*", r"<b>\1</b>", html.escape(self._text))
        notes = "".join(f"<p><small>{html.escape(note)}</small></p>" for note in self._notes)
        words = f"<p><b>{html.escape(self._title)}.</b></p><p>{_plain(sentence)}</p>{notes}"
        return f'<div class="tex2jax_ignore mathjax_ignore">{words}</div>'

    def _repr_html_(self) -> str:
        chart: str = self.plot().to_html(full_html=False)
        return self._words_html() + chart

    def _ipython_display_(self) -> None:
        notebook.show(repr(self), self._words_html(), self.plot)


def _plain(markdown: str) -> str:
    unmarked = re.sub(r"(?<!\\)\*\*", "", markdown).replace("\\*", "*")
    return unmarked.replace("\u00a0", " ").replace("  \n", "\n")


def _idle_keywords(view: View) -> str:
    idle = [name for name, value in view.values.items() if view.asked[name] != value]
    if not idle:
        return ""
    return f"With these settings, {joined(idle)} {'has' if len(idle) == 1 else 'have'} no effect."
