"""Charts as Plotly figures, for Python outside the dashboard."""

from dataclasses import replace

import plotly.graph_objects as go

from sdcore import RiskPath
from sdlab.charts.curves import Curve, path_curves
from sdlab.charts.panels import Axes, panels
from sdlab.charts.style import Chart, Size

_QUANTITIES = ["teacher_risk", "pure_risk", "distilled_risk", "xi"]


def as_figure(chart: Chart) -> go.Figure:
    """The dashboard fixes the axes and has its own zoom. Here Plotly's own tools are left on."""
    figure = go.Figure(chart.spec)
    figure.update_layout(template="plotly_white", dragmode="zoom")
    return figure.update_xaxes(fixedrange=False).update_yaxes(fixedrange=False)


def path_chart(path: RiskPath, size: Size) -> Chart:
    """Lines for one path. For a simulation's draws, their mean as points within a band."""
    if path.teacher_risk.ndim > 1:
        curves = [_mean_of_draws(curve) for curve in path_curves(path, _QUANTITIES, "points")]
    else:
        curves = path_curves(path, _QUANTITIES, "line" if len(path.lambdas) > 1 else "disc")
    if len(path.lambdas) == 1:
        curves = [replace(curve, scales_axis=True) for curve in curves]
    return panels([in_order(curve) for curve in curves], Axes(), size)


def _mean_of_draws(curve: Curve) -> Curve:
    return replace(curve, y=curve.y.reshape(-1, len(curve.x))).over_draws()


def in_order(curve: Curve, stride: int = 1) -> Curve:
    """From left to right, with every `stride`-th point."""
    order = curve.x.argsort()[::stride]
    band = curve.band and (curve.band[0][order], curve.band[1][order])
    return replace(curve, x=curve.x[order], y=curve.y[order], band=band)
