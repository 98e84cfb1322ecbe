"""One sentence on what a figure shows, for a screen reader."""

import html
import re

import numpy as np

from sdlab.charts.style import Chart, Spec
from sdlab.wording import number

_MOST_CURVES = 4


def describe(chart: Chart) -> str:
    if chart.description:
        return chart.description
    layout = chart.spec["layout"]
    across, up = (layout[f"{axis}axis"].get("title", {}).get("text") for axis in "xy")
    across = across or (layout.get("meta") or {}).get("zoom")
    subject = " against ".join(filter(None, [up, across]))
    phrases = {}
    for trace in chart.spec["data"]:
        if trace.get("xaxis", "x") == "x" and (phrase := _phrase(trace)):
            phrases[phrase] = trace.get("yaxis", "y")
    upper = [phrase for phrase, axis in phrases.items() if axis == "y"]
    lower = [phrase for phrase, axis in phrases.items() if axis != "y"]
    columns = sum(name.startswith("xaxis") for name in layout)
    where = f", in the first of {columns} columns" if columns > 1 else ""
    text = f"{subject}{where}: {'; '.join(upper[:_MOST_CURVES] + lower[:1])}."
    return html.unescape(re.sub(r"<[^>]*>", "", text))


def _finite(values: object) -> np.ndarray:
    array = np.asarray(values, dtype=float).ravel()
    return array[np.isfinite(array)]


def _phrase(trace: Spec) -> str | None:
    kind, name = trace.get("type"), trace.get("name")
    field = {"heatmap": "z", "bar": "x" if trace.get("orientation") == "h" else "y"}.get(
        str(kind), "y"
    )
    if trace.get("hoverinfo") == "skip" or not len(values := _finite(trace.get(field, ()))):
        return None
    if kind != "scatter":
        parts = "cells" if kind == "heatmap" else "bars"
        return f"{len(values):,} {parts}, from {number(values.min())} to {number(values.max())}"
    if trace.get("yaxis") == "y2" and "customdata" in trace:  # ξ, whose heights are symmetric-log
        values = _finite(trace["customdata"])
    if not name:
        return None
    if len(values) == 1:
        return f"{name} is {number(values[0])}, at {number(_finite(trace['x'])[0])}"
    if "lines" not in trace.get("mode", ""):
        return f"{name} has points from {number(values.min())} to {number(values.max())}"
    ends = values[[0, -1]]
    turns = []
    if values.min() < ends.min():
        turns.append(f" down to {number(values.min())}")
    if values.max() > ends.max():
        turns.append(f" up to {number(values.max())}")
    middle = f"{' and'.join(turns)} and ends at" if turns else " to"
    return f"{name} goes from {number(ends[0])}{middle} {number(ends[1])}"
