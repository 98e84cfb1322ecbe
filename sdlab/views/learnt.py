"""What the saved model has learnt: each column's importance, and the effects of a few."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from sdlab.charts import style
from sdlab.charts.style import Chart, Size, Spec
from sdlab.models.effects import Effects
from sdlab.recommendation import Recommendation
from sdlab.verdict.learnt import what_matters
from sdlab.views.diagnostics import colour_of, names_axis, short_label
from sdlab.views.study import titled
from sdlab.wording import number

_MOST_BARS = 12
_MOST_LABELS = 12
_MOST_MARKS = 300
_CLASS_COLOURS = (style.VARIANT, style.CONTRAST, style.PRINTED, style.FLOOR, style.FROM_NOISE)


def importance_chart(recommendation: Recommendation, size: Size) -> Chart:
    found = recommendation.importances
    top = found.table.head(_MOST_BARS)[::-1]
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": top.importance.tolist(),
        "y": list(range(len(top))),
        "text": [number(growth) for growth in top.importance],
        "textposition": "outside",
        "cliponaxis": False,
        "marker": {"color": colour_of(recommendation)},
        "hovertemplate": "%{x:.4~g}<extra></extra>",
    }
    low, high = min(top.importance.min(), 0.0), max(top.importance.max(), 0.0)
    room = 0.22 * ((high - low) or 1.0)  # for the figures beside the bars
    span = [low - room if low < 0 else 0.0, high + room]
    layout = style.layout(
        size,
        xaxis=style.axis(f"Growth of the {found.measure}", size, range=span),
        yaxis=names_axis("", list(top.column), size),
    )
    spec = {"data": [bars], "layout": layout}
    chart = Chart(spec, found.table.copy, description=what_matters(recommendation))
    title = f"How much the error {found.where} grows when a column is shuffled"
    return titled(chart, recommendation.study, title)


def effect_charts(
    recommendation: Recommendation, columns: Sequence[str], size: Size
) -> dict[str, Chart]:
    """They share one vertical range, so that a weak effect looks weak."""
    effects = [_Effect.of(recommendation, column) for column in columns]
    if not effects:
        return {}
    heights = np.concatenate([line.prediction for each in effects for line in each.lines.values()])
    low, high = style.padded(heights.min(), heights.max())
    span = [low - 0.06 * (high - low), high]  # the spread of the rows is drawn along the bottom
    return {each.column: each.chart(recommendation, span, size) for each in effects}


@dataclass(frozen=True, eq=False)
class _Effect:
    column: str
    table: pd.DataFrame
    lines: dict[str, pd.DataFrame]
    """The parts of the table that are drawn, each under its name in the legend."""
    spread: np.ndarray
    is_category: bool

    @classmethod
    def of(cls, recommendation: Recommendation, column: str) -> "_Effect":
        effects = recommendation.effects
        table, spread = effects.effect(column), effects.spread(column)
        lines = _lines(effects, table)
        is_category = effects.feature(column).kind == "category"
        if is_category:
            commonest = pd.Series(spread).value_counts().index[:_MOST_LABELS]
            lines = {name: line[line.value.isin(commonest)] for name, line in lines.items()}
        return cls(column, table, lines, spread, is_category)

    def chart(self, recommendation: Recommendation, span: list[float], size: Size) -> Chart:
        target = recommendation.study.design.target
        colours = _CLASS_COLOURS if len(self.lines) > 1 else [colour_of(recommendation)]
        data = [
            self._trace(name, line, colour)
            for (name, line), colour in zip(self.lines.items(), colours, strict=False)
        ]
        if not self.is_category:
            data.append(self._marks(span))
        title = "Probability" if target.output_labels else f"Predicted {short_label(target.name)}"
        layout = style.layout(
            size, xaxis=self._x_axis(size), yaxis=style.axis(title, size, range=span)
        )
        layout["showlegend"] = True
        ends = np.concatenate([line.prediction for line in self.lines.values()])
        description = (
            f"As {self.column} varies, the mean prediction lies between {number(ends.min())} and "
            f"{number(ends.max())}."
        )
        chart = Chart({"data": data, "layout": layout}, self.table.copy)
        chart = replace(chart, description=description)
        return titled(chart, recommendation.study, f"The mean prediction as {self.column} varies")

    def _trace(self, name: str, line: pd.DataFrame, colour: str) -> Spec:
        trace: Spec = {
            "type": "scatter",
            "name": short_label(name),
            "y": line.prediction.tolist(),
            "hovertemplate": "%{y:.4~g}<extra></extra>",
        }
        if not self.is_category:
            x, stroke = _positions(line.value.to_numpy()), {"color": colour, "width": 2.5}
            marker = {"color": colour, "size": 7}
            mode = "lines+markers" if len(line) <= _MOST_LABELS else "lines"
            return trace | {"mode": mode, "x": x, "line": stroke, "marker": marker}
        shares = pd.Series(self.spread).value_counts(normalize=True)[line.value].to_numpy()
        marker = {"color": colour, "size": (6 + 16 * np.sqrt(shares / shares.max())).tolist()}
        return trace | {"mode": "markers", "x": list(range(len(line))), "marker": marker}

    def _marks(self, span: list[float]) -> Spec:
        """Rows beyond the curve's ends are left out, since a few far ones would squeeze it."""
        values = self.table.value.to_numpy()
        shown = self.spread[(values.min() <= self.spread) & (self.spread <= values.max())]
        shown = shown[:_MOST_MARKS]
        line = {"color": style.translucent(style.NEUTRAL, 0.45), "width": 1}
        return {
            "type": "scatter",
            "mode": "markers",
            "name": "Where the rows lie",
            "x": _positions(shown),
            "y": [span[0] + 0.03 * (span[1] - span[0])] * len(shown),
            "marker": {"symbol": "line-ns", "size": 10, "line": line},
            "hoverinfo": "skip",
        }

    def _x_axis(self, size: Size) -> Spec:
        title, shown = short_label(self.column), next(iter(self.lines.values())).value
        if self.is_category:
            if len(shown) < (count := self.table.value.nunique()):
                title += f" (the {len(shown)} commonest of {count:,})"
            return names_axis(title, list(shown), size) | {"range": [-0.6, len(shown) - 0.4]}
        if shown.dtype.kind == "m":
            title += " (hours)"
        return style.axis(title, size, automargin=True)


def _lines(effects: Effects, table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Of two classes, the rarer says it all. Of many, those that move most are drawn."""
    labels = effects.model.target.output_labels
    if not labels:
        return {"Mean prediction": table}
    count = len(table) // len(labels)
    lines = {label: table[at * count : (at + 1) * count] for at, label in enumerate(labels)}
    if len(lines) == 2:
        rarer = min(lines, key=lambda label: lines[label].prediction.mean())
        return {rarer: lines[rarer]}
    moving = sorted(lines, key=lambda label: -np.ptp(lines[label].prediction))
    return {label: lines[label] for label in labels if label in moving[: len(_CLASS_COLOURS)]}


def _positions(values: np.ndarray) -> list[Any]:
    """Numbers, dates as text, or times of day in hours."""
    if values.dtype.kind == "m":
        values = values / np.timedelta64(1, "h")
    elif values.dtype.kind == "M":
        values = np.datetime_as_string(values)
    return list(values.tolist())
