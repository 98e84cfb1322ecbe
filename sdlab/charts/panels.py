"""The standard figure: risks, with ξ in a second panel below on the same horizontal axis."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sdcore.checks import Array
from sdlab.charts import curves as drawing
from sdlab.charts import style
from sdlab.charts.curves import Curve
from sdlab.charts.live import Frame, Live, caption_note
from sdlab.charts.style import Chart, Size, Spec


@dataclass(frozen=True)
class Axes:
    y_title: str = "Risk (mean squared error)"
    x_title: str = "Ridge penalty λ"
    symbol: str = "λ"
    x_log: bool = True
    y_range: tuple[float, float] | None = None
    x_range: tuple[float, float] | None = None
    y_may_be_log: bool = True
    xi_title: str = "Best weight ξ*"
    x_is_xi: bool = False
    """Shades and names the three regimes along the horizontal axis."""


@dataclass(frozen=True)
class Step:
    """What a live chart shows at one position of its slider."""

    value: float
    curves: Sequence[Curve]
    caption: str


def panels(curves: Sequence[Curve], axes: Axes, size: Size) -> Chart:
    spec = {
        "data": drawing.traces(curves, size, axes.symbol),
        "layout": _layout(curves, axes, size),
    }
    return Chart(spec, lambda: drawing.table(curves, _column(axes.symbol)))


def live_panels(steps: Sequence[Step], name: str, axes: Axes, size: Size) -> Live:
    """Each step must hold the same curves in the same order. The axes fit them all."""
    layout = _layout([curve for step in steps for curve in step.curves], axes, size, live=True)
    frames = []
    for step in steps:
        data = [part for curve in step.curves for part in drawing.coordinates(curve)]
        packed = [{key: style.packed(np.array(part[key])) for key in part} for part in data]
        notes = [*layout["annotations"], caption_note(step.caption, size)]
        frames.append(Frame(step.value, packed, {"annotations": notes}))

    def table() -> pd.DataFrame:
        parts = {step.value: drawing.table(step.curves, _column(axes.symbol)) for step in steps}
        return pd.concat(parts, names=[f"slider_{name}"]).droplevel(1).reset_index()

    return Live(
        frames, lambda at: drawing.traces(steps[at].curves, size, axes.symbol), layout, size, table
    )


def _column(symbol: str) -> str:
    return {"λ": "lambda", "ξ": "xi", "γ": "gamma"}.get(symbol, symbol)


def _values(curves: Sequence[Curve]) -> Array:
    return np.concatenate([curve.y for curve in curves if curve.scales_axis])


def _padded(low: float, high: float) -> list[float]:
    pad = 0.07 * ((high - low) or abs(high) or 1.0)
    return [float(low - pad), float(high + pad)]


def _layout(curves: Sequence[Curve], axes: Axes, size: Size, live: bool = False) -> Spec:
    upper, lower = ([curve for curve in curves if curve.is_xi == xi] for xi in (False, True))
    x, y = np.concatenate([curve.x for curve in curves if curve.scales_axis]), _values(upper)
    if axes.x_log:
        pad = (x.max() / x.min()) ** 0.012 if x.max() > x.min() else 2.0
        x_scale = style.log_axis(x.min() / pad, x.max() * pad)
    else:
        x_scale = {"range": list(axes.x_range or (x.min(), x.max()))}
    if axes.y_range:
        y_scale: Spec = {"range": list(axes.y_range)}
    elif axes.y_may_be_log and 0 < 6 * y.min() < y.max():
        low, high = np.exp(_padded(np.log(y.min()), np.log(y.max())))
        y_scale = style.log_axis(low, high, most=6)
    else:
        y_scale = {"range": _padded(y.min(), y.max()), "exponentformat": "e"}

    layout = style.layout(
        size,
        xaxis=style.axis(axes.x_title, size, **x_scale),
        yaxis=style.axis(axes.y_title, size, **y_scale),
        shapes=[],
        annotations=[],
    )
    if any(curve.key_only for curve in curves):
        above = {"y": 1.01 + 26 / (size.height - 115), "itemclick": False, "itemdoubleclick": False}
        layout[drawing.KEY] = layout["legend"] | above
        layout["margin"]["t"] += 26
    if lower:
        _add_xi_panel(layout, _values(lower), axes, size, live)
    if axes.x_is_xi:
        layout["shapes"].append(_band(xref="x", yref="paper"))
        place = {"xref": "x", "yref": "paper", "y": 0, "yanchor": "bottom"}
        layout["annotations"] += [
            style.note("ξ < 0", size, x=0, xanchor="right", xshift=-size.px(24), **place),
            style.note("0 ≤ ξ ≤ 1", size, x=0.5, **place),
            style.note("ξ > 1", size, x=1, xanchor="left", xshift=size.px(24), **place),
        ]
    return layout


def _band(**place: object) -> Spec:
    box = {"type": "rect", "x0": 0, "x1": 1, "y0": 0, "y1": 1, "layer": "below"}
    return box | {"fillcolor": style.translucent(style.NEUTRAL, 0.2), "line": {"width": 0}} | place


def _add_xi_panel(layout: Spec, xi: Array, axes: Axes, size: Size, live: bool) -> None:
    low, high = min(xi.min(), -1.5), max(xi.max(), 3.0)
    span = _padded(float(style.symlog(low)), float(style.symlog(high)))
    # Keep the band well inside the panel, so that the three names beside it stay apart.
    width, one = span[1] - span[0], float(style.symlog(1.0))
    span = [min(span[0], -0.3 * width), max(span[1], one + 0.3 * width)]
    pixels = 0.38 * (size.height - size.px(110) - size.px(70) * live)
    ticks = style.symlog_ticks(span, (span[1] - span[0]) * size.px(13) / pixels)
    layout["yaxis"]["domain"] = [0.43, 1]
    layout["xaxis"]["anchor"] = "y2"
    layout["yaxis2"] = style.axis(axes.xi_title, size, domain=[0, 0.38], range=span, **ticks)
    layout["margin"]["r"] = size.px(76)
    layout["shapes"].append(_band(xref="paper", yref="y2", y1=one))
    place = {"xref": "paper", "yref": "y2", "x": 1, "xanchor": "left", "xshift": 4}
    layout["annotations"] += [
        style.note("ξ > 1", size, y=(one + span[1]) / 2 + 0.03 * width, **place),
        style.note("0 ≤ ξ ≤ 1", size, y=one / 2, **place),
        style.note("ξ < 0", size, y=span[0] / 2 - 0.03 * width, **place),
    ]
