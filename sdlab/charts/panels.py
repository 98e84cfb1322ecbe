"""The standard figure: risks, with ξ in a second panel below on the same horizontal axis."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from math import ceil

import numpy as np

from sdcore.checks import Array
from sdlab.charts import curves as drawing
from sdlab.charts import style
from sdlab.charts.curves import Curve
from sdlab.charts.style import Chart, Size, Spec

_LEGEND_COLUMNS = 4  # as many entries as fit side by side above compared panels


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
    floor: float | None = None
    """No risk can be lower. The axis starts there if that costs little, which leaves room for a
    slider to move the curves."""
    ceiling: float = np.inf
    """Curves may leave the panel above this, so that hopeless penalties do not flatten the rest."""
    labelled: bool = False
    """Names each line at its end, in place of its legend entry, where the page has the room."""
    column: str = ""
    """The horizontal axis's name in a download, if its symbol does not give it."""


def panels(curves: Sequence[Curve], axes: Axes, size: Size) -> Chart:
    return on_common_axes([curves], axes, size)[0]


def on_common_axes(series: Sequence[Sequence[Curve]], axes: Axes, size: Size) -> list[Chart]:
    """A chart for each set of curves, all with the axes that fit every set."""
    layout = _layout([curve for curves in series for curve in curves], axes, size)
    return [
        Chart(
            {
                "data": drawing.traces(curves, size, axes.symbol) + drawing.legend(curves, size),
                "layout": layout,
            },
            partial(drawing.table, curves, _column(axes), axes.y_title, axes.xi_title),
        )
        for curves in series
    ]


def small_multiples(columns: Mapping[str, Sequence[Curve]], axes: Axes, size: Size) -> Chart:
    """A titled column of panels for each set of curves, on shared axes."""
    every = [curve for curves in columns.values() for curve in curves]
    count = len(columns)
    layout = _layout(every, axes, size, most_ticks=9 if count < 3 else 4)
    first, data, gap = layout["xaxis"], [], 0.13 / count
    finer = replace(size, zoom=size.zoom * (1 if count < 3 else 0.8))
    for index, (title, curves) in enumerate(columns.items()):
        suffix = str(index + 1) if index else ""
        domain = [index * (1 + gap) / count, min(1, (index + 1) * (1 + gap) / count - gap)]
        layout[f"xaxis{suffix}"] = first | {"domain": domain, "title": {"text": ""}}
        data += drawing.traces(curves, finer, axes.symbol, f"x{suffix}")
        place = {"xref": f"x{suffix} domain", "yref": "paper", "yanchor": "bottom"}
        heading = style.note(f"<b>{title}</b>", size, x=0.5, y=1, font=size.font(14), **place)
        layout["annotations"].append(heading)
    below = {"xref": "paper", "yref": "paper", "x": 0.5, "y": 0, "yanchor": "top", "yshift": -24}
    layout["annotations"].append(style.note(axes.x_title, size, font=size.font(14), **below))
    layout["legend"] |= {"yref": "container", "y": 1, "yanchor": "top"}
    entries = len({curve.entry for curve in every if curve.entry})
    layout["margin"]["t"] = size.px(36 + 20 * ceil(entries / _LEGEND_COLUMNS))
    layout["meta"] |= {"least_width": 90 + (130 if count > 2 else 200) * count, "labelled": False}
    named = [
        replace(curve, name=f"{curve.name}, {title}")
        for title, curves in columns.items()
        for curve in curves
    ]
    return Chart(
        {"data": data + drawing.legend(every, size), "layout": layout},
        partial(drawing.table, named, _column(axes), axes.y_title, axes.xi_title),
    )


def marked(chart: Chart, x: float, label: str, caption: str = "") -> Chart:
    """`chart` with a labelled vertical line at `x`, which a slider can move."""
    layout, axis = chart.spec["layout"], chart.spec["layout"]["xaxis"]
    at = float(np.log10(x)) if axis.get("type") == "log" else x
    low, high = axis["range"]
    mark = {"name": "mark", "visible": bool(low <= at <= high), "xref": "x", "yref": "paper"}
    line = {"type": "line", "line": {"color": style.NEUTRAL, "width": 1.5}, "layer": "below"}
    note = {
        "text": label,
        "showarrow": False,
        "x": at,
        "y": 0.405 if "yaxis2" in layout else 1,
        "xanchor": "left" if at < low + 0.85 * (high - low) else "right",
    }
    added = {
        "shapes": [*layout["shapes"], mark | line | {"x0": x, "x1": x, "y0": 0, "y1": 1}],
        "annotations": [*layout["annotations"], mark | note],
    }
    return replace(chart, spec=chart.spec | {"layout": layout | added}, caption=caption)


def marked_in_sight(chart: Chart, x: float, label: str, caption: str) -> Chart:
    """`marked`, on a logarithmic axis. Past an end, the line stands there and says so."""
    low, high = 10 ** np.array(chart.spec["layout"]["xaxis"]["range"]) * [1.001, 0.999]
    if not low <= x <= high:
        label = f"{label}, off the chart"
    return marked(chart, float(np.clip(x, low, high)), label, caption)


def _column(axes: Axes) -> str:
    names = {"λ": "lambda", "ξ": "xi", "γ": "gamma", "μ": "eigenvalue"}
    return axes.column or names.get(axes.symbol, axes.symbol)


def _finite(arrays: Iterable[Array]) -> Array:
    values = np.concatenate([np.zeros(0), *arrays])
    return values[np.isfinite(values)]


def _values(curves: Sequence[Curve]) -> Array:
    return _finite(curve.y for curve in curves if curve.scales_axis)


def _layout(curves: Sequence[Curve], axes: Axes, size: Size, most_ticks: int = 9) -> Spec:
    upper, lower = ([curve for curve in curves if curve.is_xi == xi] for xi in (False, True))
    x, y = _finite(curve.x for curve in curves if curve.scales_axis), _values(upper)
    y = np.minimum(y, axes.ceiling)
    if axes.floor is not None and y.min() - axes.floor < min(y.max() - y.min(), axes.floor):
        y = np.append(y, axes.floor)
    if axes.x_log:
        pad = (x.max() / x.min()) ** 0.012 if x.max() > x.min() else 2.0
        x_scale = style.log_axis(x.min() / pad, x.max() * pad, most_ticks)
    else:
        x_scale = {"range": list(axes.x_range or (x.min(), x.max()))}
    if axes.y_range:
        y_scale: Spec = {"range": list(axes.y_range)}
    elif axes.y_may_be_log and 0 < 6 * y.min() < y.max():
        low, high = np.exp(style.padded(np.log(y.min()), np.log(y.max())))
        y_scale = style.log_axis(low, high, most=6)
    else:
        y_scale = {"range": style.padded(y.min(), y.max()), "exponentformat": "e"}

    layout = style.layout(
        size,
        xaxis=style.axis(axes.x_title, size, **x_scale),
        yaxis=style.axis(axes.y_title, size, **y_scale),
        shapes=[],
        annotations=[],
        meta={"zoom": axes.symbol if axes.x_log else None, "labelled": axes.labelled},
    )
    if lower:
        _add_xi_panel(layout, _values(lower), axes, size)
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


def _add_xi_panel(layout: Spec, xi: Array, axes: Axes, size: Size) -> None:
    low, high = xi.min(initial=-1.5), xi.max(initial=3.0)
    span = style.padded(float(style.symlog(low)), float(style.symlog(high)))
    # Keep the band well inside the panel, so that the three names beside it stay apart.
    width, one = span[1] - span[0], float(style.symlog(1.0))
    span = [min(span[0], -0.3 * width), max(span[1], one + 0.3 * width)]
    pixels = 0.38 * (size.height - size.px(110))
    ticks = style.symlog_ticks(span, (span[1] - span[0]) * size.px(13) / pixels)
    layout["yaxis"]["domain"] = [0.43, 1]
    layout["xaxis"]["anchor"] = "y2"
    layout["yaxis2"] = style.axis(axes.xi_title, size, domain=[0, 0.38], range=span, **ticks)
    layout["shapes"].append(_band(xref="paper", yref="y2", y1=one))
    layout["meta"]["xi_axis"] = "y2"
    # ξ* falls from the upper left to the lower right, which leaves these places free.
    right = {"xref": "paper", "yref": "y2", "x": 1, "xanchor": "right"}
    left = right | {"x": 0, "xanchor": "left", "xshift": size.px(16)}
    layout["annotations"] += [
        style.note("ξ > 1", size, y=(one + span[1]) / 2 + 0.03 * width, **right),
        style.note("0 ≤ ξ ≤ 1", size, y=one / 2, **right),
        style.note("ξ < 0", size, y=span[0] / 2 - 0.03 * width, **left),
    ]
