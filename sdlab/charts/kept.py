"""What a model keeps of the least-squares fit along each direction of the training rows.

Above, the share kept against the direction's eigenvalue. Below, where the eigenvalues lie.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from sdcore.checks import Array
from sdlab.charts import style
from sdlab.charts.curves import Curve, Mark, table
from sdlab.charts.panels import Axes, panels
from sdlab.charts.style import Chart, Size, Spec

_BINS = 48
_NEGLIGIBLE = 1e-10  # of the largest eigenvalue: anything smaller is a rounded zero
_WIDEST = (-100.0, 200.0)  # per cent: a curve that goes further leaves the panel


@dataclass(frozen=True)
class Kept:
    """One model's curve."""

    name: str
    colour: str
    share: Callable[[Array], Array]
    """From eigenvalues to the share kept, where 1 is all of the least-squares fit."""
    mark: Mark = "line"
    only_at_eigenvalues: bool = False
    """For a curve that means nothing in a gap between the eigenvalues."""


def student_share(lam: float, xi: float = 0.0) -> Callable[[Array], Array]:
    """What the student with weight ξ keeps. With ξ = 0 that is ridge."""

    def share(eigenvalues: Array) -> Array:
        ridge = eigenvalues / (eigenvalues + lam)
        return ridge * (1 - xi * lam / (eigenvalues + lam))

    return share


def kept_chart(eigenvalues: Array, models: Sequence[Kept], size: Size) -> Chart:
    """`eigenvalues` are those of XᵀX/n, in λ's units and in any order. Zeros are left out."""
    curves = kept_curves(eigenvalues, models)
    heights = np.concatenate([[0, 100], *(curve.y for curve in curves)])
    low, high = np.clip([np.nanmin(heights), np.nanmax(heights)], *_WIDEST)
    return with_spread(panels(curves, kept_axes((low - 6, high + 6)), size), eigenvalues, size)


def kept_curves(eigenvalues: Array, models: Sequence[Kept]) -> list[Curve]:
    return [_curve(model, *_binned(eigenvalues)) for model in models]


def kept_axes(y_range: tuple[float, float]) -> Axes:
    across = "Variance μ along a direction, from weak to strong"
    return Axes("Share of the fit kept (%)", across, "μ", y_range=y_range, labelled=True)


def with_spread(chart: Chart, eigenvalues: Array, size: Size) -> Chart:
    """`chart`, over a histogram of the eigenvalues."""
    positive, edges = _binned(eigenvalues)
    directions = 100 * np.histogram(positive, edges)[0] / len(positive)
    spread = Curve("Directions (%)", np.sqrt(edges[1:] * edges[:-1]), directions, style.NEUTRAL)
    layout = chart.spec["layout"]
    strip = {"domain": [0, 0.16], "range": [0, 1.5], "showgrid": False, "showticklabels": False}
    place = {"xref": "paper", "yref": "y2 domain", "x": 0, "y": 1, "xanchor": "left"}
    layout = layout | {
        "xaxis": layout["xaxis"] | {"anchor": "y2"},
        "yaxis": layout["yaxis"] | {"domain": [0.2, 1]},
        "yaxis2": style.axis("", size, **strip),
        "annotations": [style.note("Where the directions lie", size, **place)],
    }
    return replace(
        chart,
        spec={"data": [*chart.spec["data"], _histogram(spread)], "layout": layout},
        table=lambda: pd.concat(
            [chart.table(), table([spread], "eigenvalue", spread.name)], ignore_index=True
        ),
    )


def _binned(eigenvalues: Array) -> tuple[Array, Array]:
    """Those that are not zero, rising, and the edges of bins that hold them."""
    positive = np.sort(eigenvalues[eigenvalues > _NEGLIGIBLE * eigenvalues.max()])
    if not len(positive):
        positive = np.ones(1)
    return positive, np.geomspace(positive[0] / 1.08, positive[-1] * 1.08, _BINS + 1)


def _curve(model: Kept, eigenvalues: Array, edges: Array) -> Curve:
    if not model.only_at_eigenvalues:
        x = np.geomspace(edges[0], edges[-1], 2 * _BINS + 1)
        return Curve(model.name, x, 100 * model.share(x), model.colour, model.mark)
    step = edges[1] / edges[0]
    gaps = np.flatnonzero(eigenvalues[1:] > step**1.5 * eigenvalues[:-1]) + 1
    across, up, gap = [], [], np.array([np.nan])
    for island in np.split(eigenvalues, gaps):
        # A lone eigenvalue gets a level dash, wide enough to see.
        margin = max(step / (island[-1] / island[0]), 1) ** 0.4
        count = 2 + int(2 * np.log(island[-1] / island[0]) / np.log(step))
        x = np.geomspace(island[0] / margin, island[-1] * margin, count)
        across += [x, gap]
        up += [100 * model.share(np.clip(x, island[0], island[-1])), gap]
    x, y = np.concatenate(across[:-1]), np.concatenate(up[:-1])
    return Curve(model.name, x, y, model.colour, model.mark, scales_axis=False)


def _histogram(spread: Curve) -> Spec:
    """Scaled to its highest bar, so that a slider never needs a new axis."""
    return {
        "type": "scatter",
        "name": spread.name,
        "uid": style.uid(spread.name),
        "x": spread.x,
        "y": spread.y / spread.y.max(),
        "customdata": spread.y,
        "yaxis": "y2",
        "mode": "lines",
        "fill": "tozeroy",
        "line": {"color": spread.colour, "shape": "hvh", "width": 1},
        "showlegend": False,
        "hovertemplate": "%{customdata:.2~g}% of the directions, near μ = %{x:.3~g}<extra></extra>",
    }
