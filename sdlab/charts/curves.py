"""Curves, and the traces, legend and table that are made of them."""

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sdcore import RiskPath
from sdcore.checks import Array
from sdcore.optima import Optimum
from sdlab.charts import style
from sdlab.charts.style import Size, Spec
from sdlab.quantities import GAIN, XI

Mark = Literal[
    "line", "wide", "thin", "dash", "dot", "area", "long dash", "dash dot",
    "points", "joined", "disc", "open", "cross", "ring", "star",
]  # fmt: skip

# Theory is a line, simulation and test rows are points, an estimate is dashed. Dense points along
# a curve are joined.
_LINES = {"line": 2.6, "wide": 8.0, "thin": 1.4, "dash": 2.4, "dot": 2.4, "area": 1.6}
_DASHES = {
    "dash": "7px,4px",
    "dot": "2px,4px",
    "long dash": "14px,5px",
    "dash dot": "9px,4px,2px,4px",
}
_AREA, _FAINT = 0.45, 0.45  # opacities
_SYMBOLS = {
    "points": ("circle", 6),
    "disc": ("circle", 12),
    "open": ("diamond-open", 8),
    "cross": ("x-thin-open", 8),
    "ring": ("circle-open", 15),
    "star": ("star", 14),
}

BEST_RIDGE, BEST_DISTILLED = "Best ridge", "Best distilled"
MODELS = {
    "teacher_risk": ("Teacher", style.TEACHER),
    "pure_risk": ("Pure student (ξ = 1)", style.PURE),
    "distilled_risk": ("Distilled (best ξ)", style.DISTILLED),
    "gain": (GAIN, style.DISTILLED),
    "xi": (XI, style.XI),
}


@dataclass(frozen=True, eq=False)
class Curve:
    name: str
    x: Array
    y: Array
    colour: str
    mark: Mark = "line"
    is_xi: bool = False
    """Drawn in the lower panel."""
    band: tuple[Array, Array] | None = None
    legend: str | None = None
    """Curves with the same entry share it. None stands for the name, "" for no entry."""
    scales_axis: bool = True
    shown: Array | None = None
    """The values that a pointer reads, for a layer whose y is the top of a stack."""
    key: Hashable = None
    """Finds the curve in a slider's frames, if its name may change with them."""
    faint: bool = False

    @property
    def entry(self) -> str:
        return self.name if self.legend is None else self.legend

    def over_draws(self, band: bool = True, of_mean: bool = False) -> "Curve":
        """For y of shape (draws, x): the mean, within a band of one standard deviation, or with
        `of_mean`, one standard error."""
        mean, spread = self.y.mean(axis=0), self.y.std(axis=0, ddof=min(1, len(self.y) - 1))
        spread /= np.sqrt(len(self.y)) if of_mean else 1
        # A skewed risk can have a deviation above its mean, which a log axis could not show.
        low = mean - spread if self.is_xi else np.maximum(mean - spread, self.y.min(axis=0))
        return replace(self, y=mean, band=(low, mean + spread) if band else None)


def path_curves(
    path: RiskPath, quantities: Sequence[str], mark: Mark = "line", source: str = ""
) -> list[Curve]:
    """One curve for each of the path's named arrays. Curves of a `source` share its entry."""
    curves = []
    for quantity in quantities:
        name, colour = MODELS[quantity]
        curves.append(
            Curve(
                f"{name}: {source}" if source else name,
                path.lambdas,
                getattr(path, quantity),
                colour,
                mark,
                is_xi=quantity == "xi",
                legend=source or ("" if quantity == "xi" else None),
                scales_axis=quantity != "pure_risk",
            )
        )
    return curves


def broken_at(curve: Curve, jumps: NDArray[np.bool_]) -> Curve:
    """With no line across the steps that are `jumps`, nor to a point without a value."""
    gaps = np.flatnonzero(jumps) + 1
    x = np.where(np.isfinite(curve.y), curve.x, np.nan)
    return replace(curve, x=np.insert(x, gaps, np.nan), y=np.insert(curve.y, gaps, np.nan))


def point(name: str, x: float, y: float, colour: str, mark: Mark, is_xi: bool = False) -> Curve:
    return Curve(
        name, np.array([x]), np.array([y]), colour, mark, is_xi, legend="" if is_xi else None
    )


def on_the_axis(mark: Curve, lambdas: Array) -> Curve:
    """A mark beyond the axis keeps its curve, so that a slider can bring it in, but has no point.

    Its entry in the legend says so.
    """
    if lambdas[0] <= mark.x[0] <= lambdas[-1]:
        return mark
    return replace(mark, x=mark.x[:0], y=mark.y[:0], legend=f"{mark.name}: off the chart")


def optimum_marks(ridge: Optimum, distilled: Optimum, lambdas: Array) -> list[Curve]:
    marks = [
        point(BEST_RIDGE, ridge.lam, ridge.risk, style.TEACHER, "ring"),
        point(BEST_DISTILLED, distilled.lam, distilled.risk, style.DISTILLED, "star"),
    ]
    return [on_the_axis(mark, lambdas) for mark in marks]


def _look(mark: Mark, colour: str, size: Size) -> Spec:
    if mark == "joined":
        marker = {"size": 4 * size.zoom, "color": colour}
        return _look("thin", colour, size) | {"mode": "lines+markers", "marker": marker}
    if mark in _SYMBOLS:
        symbol, width = _SYMBOLS[mark]
        outline = {"width": 2 * size.zoom if "open" in symbol else 0, "color": colour}
        marker = {"symbol": symbol, "size": size.px(width), "color": colour, "line": outline}
        return {"mode": "markers", "marker": marker}
    line = {
        "color": style.translucent(colour, 0.45) if mark == "wide" else colour,
        "width": _LINES.get(mark, _LINES["dash"]) * size.zoom**1.5,
        "dash": _DASHES.get(mark, "solid"),
    }
    return {"mode": "lines", "line": line}


def _coordinates(curve: Curve) -> list[Spec]:
    """The numbers of the curve's traces: its band, if any, and itself."""

    def height(values: Array) -> Array:
        return style.symlog(values) if curve.is_xi else values

    own = {"x": curve.x, "y": height(curve.y)}
    if curve.is_xi or curve.shown is not None:
        own["customdata"] = curve.y if curve.shown is None else curve.shown
    if curve.band is None:
        return [own]
    outline = np.concatenate([curve.band[0], curve.band[1][::-1]])
    return [{"x": np.concatenate([curve.x, curve.x[::-1]]), "y": height(outline)}, own]


def traces(curves: Sequence[Curve], size: Size, symbol: str, xaxis: str = "x") -> list[Spec]:
    """The traces of each curve in order."""
    drawn = []
    right_end = max(
        (curve.x[-1] for curve in curves if len(curve.x) and curve.x[-1] > 0), default=0.0
    )
    seen: Counter[Hashable] = Counter()
    for curve in curves:
        kind = (curve.key or curve.name, curve.mark, curve.is_xi)
        seen[kind] += 1
        shared = {
            "type": "scatter",
            "xaxis": xaxis,
            "yaxis": "y2" if curve.is_xi else "y",
            "legendgroup": curve.entry,
            "showlegend": False,
        }
        *band, own = _coordinates(curve)
        for outline in band:
            opacity = _AREA if curve.mark == "area" else 0.16
            fill = {"fill": "toself", "fillcolor": style.translucent(curve.colour, opacity)}
            names = {"uid": style.uid(xaxis, kind, seen[kind], "band"), "hoverinfo": "skip"}
            drawn.append(shared | outline | fill | names | {"mode": "none"})
        value = "%{customdata:.4~g}" if "customdata" in own else "%{y:.4~g}"
        hover = f"{curve.name}<br><b>{value}</b> at {symbol} = %{{x:.3~g}}<extra></extra>"
        own |= {"name": curve.name, "uid": style.uid(xaxis, kind, seen[kind])}
        is_named_line = curve.name == curve.entry and curve.mark not in _SYMBOLS
        # A label stands beside the panel, so a line that stops short keeps its legend entry.
        reaches_edge = len(curve.x) > 0 and bool(curve.x[-1] >= 0.8 * right_end)
        meta = {"scales_axis": curve.scales_axis, "takes_label": is_named_line and reaches_edge}
        own |= {"hovertemplate": hover, "meta": meta}
        colour = style.translucent(curve.colour, _FAINT) if curve.faint else curve.colour
        drawn.append(shared | own | _look(curve.mark, colour, size))
    return drawn


def legend(curves: Sequence[Curve], size: Size) -> list[Spec]:
    """A trace without points for each entry."""
    samples = []
    for entry in dict.fromkeys(curve.entry for curve in curves if curve.entry):
        group = [curve for curve in curves if curve.entry == entry]
        # An entry for a source covers several models, so it shows the mark in no model's colour.
        same = group[0].name == entry or len({curve.colour for curve in group}) == 1
        mark = "wide" if group[0].mark == "area" else group[0].mark
        look = _look(mark, group[0].colour if same else style.NEUTRAL, size)
        sample = {"type": "scatter", "x": [None], "y": [None], "showlegend": True}
        samples.append(
            sample | look | {"name": entry, "legendgroup": entry, "uid": style.uid(entry)}
        )
    return samples


def table(curves: Sequence[Curve], symbol: str, upper: str, lower: str = XI) -> pd.DataFrame:
    """One row for each point drawn. `upper` and `lower` say what each panel's values measure."""
    parts = []
    for curve in curves:
        columns = {"curve": curve.name, symbol: curve.x, "value": curve.y}
        if curve.band is not None:
            columns |= {"band_low": curve.band[0], "band_high": curve.band[1]}
        parts.append(pd.DataFrame(columns))
    quantities = [lower if curve.is_xi else upper for curve in curves for _ in curve.x]
    points = pd.concat(parts, ignore_index=True).assign(quantity=quantities)
    return points.dropna(subset="value", ignore_index=True)  # a break in a line is no point
