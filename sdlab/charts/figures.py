"""Charts as Plotly figures, for Python outside the dashboard."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import cycle

import numpy as np
import plotly.graph_objects as go

from sdcore import RiskPath
from sdlab.charts import style
from sdlab.charts.curves import Curve, Mark, path_curves
from sdlab.charts.open_figure import OpenFigure
from sdlab.charts.panels import Axes, panels
from sdlab.charts.style import Chart, Size, Spec

_QUANTITIES = ["teacher_risk", "pure_risk", "distilled_risk", "xi"]
_LINES: tuple[Mark, ...] = ("line", "dash", "dot", "thin")


def as_figure(chart: Chart, zoom: Sequence[float] = ()) -> go.Figure:
    """The dashboard fixes the axes and has its own zoom. Here Plotly's own tools are left on.

    `zoom` is the part of a logarithmic horizontal axis to start with.
    """
    layout = chart.spec["layout"]
    if zoom and chart.zoom_symbol:
        layout = _zoomed(layout, chart.spec["data"], *zoom)
    figure = OpenFigure([_with_blanks(trace) for trace in chart.spec["data"]], layout)
    figure.update_layout(template="plotly_white", dragmode="zoom")
    return figure.update_xaxes(fixedrange=False).update_yaxes(fixedrange=False)


def _with_blanks(trace: Spec) -> Spec:
    """The dashboard's map has bytes, and takes 0 for a blank cell. Plotly takes NaN."""
    if not trace.get("meta", {}).get("blanks"):
        return trace
    return trace | {"z": np.where(trace["z"], trace["z"], np.nan), "zsmooth": False}


def _zoomed(layout: Spec, data: list[Spec], low: float, high: float) -> Spec:
    """As in assets/js/zoom.js, the upper panel's axis holds the values that are in view."""
    across = [name for name in layout if name.startswith("xaxis")]
    plain = {"tickvals": None, "ticktext": None}
    ticks = plain | style.log_axis(low, high, 9 // len(across) + 1)
    zoomed = layout | {name: layout[name] | ticks for name in across}
    scaling = [t for t in data if t.get("meta", {}).get("scales_axis") and t["yaxis"] == "y"]
    heights = np.concatenate([t["y"][(low <= t["x"]) & (t["x"] <= high)] for t in scaling])
    if len(heights) > 1:
        heights = np.log10(heights) if layout["yaxis"].get("type") == "log" else heights
        span = style.padded(heights.min(), heights.max())
        zoomed["yaxis"] = layout["yaxis"] | plain | {"range": span}
    return zoomed


def path_chart(path: RiskPath, size: Size) -> Chart:
    return panels(_curves_of(path, _QUANTITIES, "line"), Axes(), size)


def named_paths_chart(paths: Mapping[str, RiskPath], size: Size) -> Chart:
    """A model keeps its colour, and each path has a shade and a kind of line of its own."""
    shown = [quantity for quantity in _QUANTITIES if quantity != "pure_risk"]
    depths = np.linspace(0.85, 0.25, len(paths)) if len(paths) > 1 else [0.5]
    curves = []
    for (name, path), depth, line in zip(paths.items(), depths, cycle(_LINES), strict=False):
        for curve in _curves_of(path, shown, line):
            named = f"{curve.name}, {style.plain(name)}"
            colour = style.shade(curve.colour, depth)
            curves.append(replace(curve, name=named, colour=colour, legend=None))
    chart = panels(curves, Axes(), size)
    beside = {"orientation": "v", "x": 1.01, "y": 1, "yanchor": "top"}
    chart.spec["layout"]["legend"] |= beside
    return chart


def _curves_of(path: RiskPath, quantities: Sequence[str], line: Mark) -> list[Curve]:
    """Lines for one path. For a simulation's draws, their mean as points within a band."""
    if path.teacher_risk.ndim > 1:
        curves = [_mean_of_draws(curve) for curve in path_curves(path, quantities, "points")]
    else:
        curves = path_curves(path, quantities, line if len(path.lambdas) > 1 else "disc")
    if len(path.lambdas) == 1:
        curves = [replace(curve, scales_axis=True) for curve in curves]
    return [in_order(curve) for curve in curves]


def _mean_of_draws(curve: Curve) -> Curve:
    return replace(curve, y=curve.y.reshape(-1, len(curve.x))).over_draws()


def in_order(curve: Curve, stride: int = 1) -> Curve:
    """From left to right, with every `stride`-th point."""
    order = curve.x.argsort()[::stride]
    band = curve.band and (curve.band[0][order], curve.band[1][order])
    return replace(curve, x=curve.x[order], y=curve.y[order], band=band)
