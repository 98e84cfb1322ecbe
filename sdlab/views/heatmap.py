"""Heatmaps of a landscape, on colour scales that stay fixed from frame to frame."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sdcore.checks import Array
from sdlab.charts import style
from sdlab.charts.live import Frame, Live, caption_note
from sdlab.charts.style import Chart, Size, Spec
from sdlab.scenarios.landscape import Landscape
from sdlab.scenarios.scenario import SYMBOLS
from sdlab.wording import number

_TITLES = {
    "lam": "Ridge penalty λ",
    "snr": "Signal-to-noise ratio (SNR)",
    "gamma": "Features per row, γ = p/n",
    "ratio": "Fresh rows per training row, m/n",
}
INK = "#1F2630"
_PAPER = "#F6F5F1"


@dataclass(frozen=True)
class _Scale:
    """Symmetric-log and clipped, so that the pole at γ = 1 cannot wash out the rest."""

    ticks: tuple[float, ...]
    linear: float
    below: tuple[str, ...]
    above: tuple[str, ...]
    unit: str = "%"

    def level(self, values: Array | float) -> Array:
        low, high = (style.symlog(self.ticks[i], self.linear) for i in (0, -1))
        return np.clip((style.symlog(values, self.linear) - low) / (high - low), 0, 1)

    def axis(self, size: Size) -> Spec:
        zero = float(self.level(0.0))
        places = [
            *np.linspace(0, zero, len(self.below), endpoint=False),
            *np.linspace(zero, 1, len(self.above) + 1),
        ]
        colours = [*self.below, _PAPER, *self.above]
        bar = {
            "tickvals": (255 * self.level(np.array(self.ticks))).tolist(),
            "ticktext": [number(tick) + self.unit for tick in self.ticks],
            "tickfont": size.font(12),
            "thickness": 12,
            "xpad": 4,
            "outlinewidth": 0,
        }
        stops = [[float(place), colour] for place, colour in zip(places, colours, strict=True)]
        return {"cmin": 0, "cmax": 255, "colorscale": stops, "colorbar": bar}


_GREENS = ("#8FD3BC", style.DISTILLED, "#00472F")
_ORANGES = ("#FBD9A5", "#EE9440", "#B84500", "#4F1500")
_GAP = _Scale(
    (-50, -10, -1, 0, 1, 10, 100, 1000),
    0.15,
    _GREENS[::-1],
    _ORANGES,
)
_QUANTITIES = {
    "gap": ("Distilled: gap to the best ridge", _GAP),
    "teacher-gap": ("Teacher: gap to the best ridge", _GAP),
    "best": (
        "Best distilled over all λ: gap to the best ridge",
        _Scale((-50, -10, -3, -1, 0), 0.5, _GREENS[::-1], ()),
    ),
    "fresh": (
        "Risk on fresh rows, against the same rows",
        _Scale((-100, -10, -1, 0, 1, 10, 100), 0.15, _ORANGES[2::-1], _GREENS),
    ),
    "gain": ("Gain over the teacher", _Scale((0, 1, 3, 10, 30, 100), 1.5, (), _GREENS)),
    "xi": (
        "Best weight ξ*",
        _Scale(
            (-1000, -100, -10, -1, 0, 1, 10, 100, 1000),
            0.5,
            ("#0A3560", style.TEACHER, "#A5CDEE"),
            ("#E9B9D6", style.XI, "#591040"),
            "",
        ),
    ),
}


def position_text(name: str, value: float) -> str:
    sign = "→" if value in (0, np.inf) else "="
    return f"{SYMBOLS[name]} {sign} {number(value)}"


def quantity_title(quantity: str, lam: float) -> str:
    if quantity == "xi" and lam in (0, np.inf):
        return f"Best weight, scaled: {'λ·ξ*' if lam == 0 else 'ξ*/λ'}"
    return _QUANTITIES[quantity][0]


def live_heatmap(land: Landscape, cell: tuple[float, float], size: Size) -> Live:
    frames = [_frame(land, index, size) for index in range(len(land.slider))]
    return Live(
        frames,
        lambda at: _traces(land, frames[at], cell),
        _layout(land, size),
        size,
        lambda: _table(land, sliding=True),
    )


def still_heatmap(land: Landscape, cell: tuple[float, float] | None, size: Size) -> Chart:
    """For a quantity that does not depend on the slider."""
    frame = _frame(land, 0, size)
    layout = _layout(land, size) | {"annotations": frame.layout["annotations"][:-1]}
    spec = {"data": _traces(land, frame, cell), "layout": layout}
    return Chart(spec, lambda: _table(land, sliding=False))


def _suffix(panel: int) -> str:
    return str(panel + 1) if panel else ""


def _frame(land: Landscape, index: int, size: Size) -> Frame:
    value = land.slider[index]
    lam = value if land.names[2] == "lam" else 1.0
    data: list[Spec] = []
    notes = []
    for panel, (quantity, cube) in enumerate(land.values.items()):
        levels = np.round(255 * _QUANTITIES[quantity][1].level(cube[index]))
        data.append({"z": style.packed(levels, "u1"), "customdata": style.packed(cube[index])})
        place = {"xref": f"x{_suffix(panel)} domain", "yref": "paper", "yanchor": "bottom"}
        title = f"<b>{quantity_title(quantity, lam)}</b>"
        notes.append(style.note(title, size, x=0.5, y=1, font=size.font(13), **place))
    caption = f"<b>{position_text(land.names[2], value)}</b>"
    if "xi" in land.values:
        xi = style.symlog(land.values["xi"][index])
        one = np.inf if lam in (0, np.inf) else style.symlog(1.0)  # a scaled ξ* has no such line
        data += [_contour(land, xi), _contour(land, xi - one)]
    return Frame(value, data, {"annotations": [*notes, caption_note(caption, size)]})


def _contour(land: Landscape, height: Array) -> Spec:
    """Where `height` is zero: one segment for each square of four cells that it crosses."""
    x, y = np.meshgrid(np.log(land.x), np.log(land.y))
    nodes = np.stack([x, y, height])
    corners = np.stack(
        [nodes[:, :-1, :-1], nodes[:, :-1, 1:], nodes[:, 1:, 1:], nodes[:, 1:, :-1]], -1
    )
    following = np.roll(corners, -1, axis=-1)
    crossed = (corners[2] > 0) != (following[2] > 0)  # an even number of sides in each square
    start, end = corners[:, crossed], following[:, crossed]
    ends = np.exp(start + (end - start) * start[2] / (start[2] - end[2]))[:2].reshape(2, -1, 2)
    return {
        name: [value for pair in pairs.round(6).tolist() for value in (*pair, None)]
        for name, pairs in zip("xy", ends, strict=True)
    }


def _traces(land: Landscape, frame: Frame, cell: tuple[float, float] | None) -> list[Spec]:
    x, y = (SYMBOLS[name] for name in land.names[:2])
    place = f"{x} = %{{x:.3~g}}<br>{y} = %{{y:.3~g}}"
    traces: list[Spec] = []
    for panel, quantity in enumerate(land.values):
        value = f"<b>%{{customdata:.3~g}}{_QUANTITIES[quantity][1].unit}</b>"
        traces.append(
            frame.data[panel]
            | {
                "type": "heatmap",
                "name": quantity,
                "x": land.x.tolist(),
                "y": land.y.tolist(),
                "xaxis": f"x{_suffix(panel)}",
                "coloraxis": "coloraxis",
                "hovertemplate": f"{place}<br>{value}<extra></extra>",
            }
        )
    over = {"type": "scatter", "hoverinfo": "skip"}
    for data, name, dash in zip(
        frame.data[len(traces) :], ("ξ* = 0", "ξ* = 1"), ("solid", "2px,3px"), strict=False
    ):
        line = {"color": INK, "width": 2, "dash": dash}
        traces.append(over | data | {"mode": "lines", "name": name, "line": line})
    if cell is None:
        return traces
    marker = {"size": 11, "color": "#FFFFFF", "line": {"color": INK, "width": 2.5}}
    for panel in range(len(land.values)):
        at = {"x": [cell[0]], "y": [cell[1]], "xaxis": f"x{_suffix(panel)}"}
        traces.append(over | at | {"mode": "markers", "marker": marker, "name": "Chosen cell"})
    return traces


def _layout(land: Landscape, size: Size) -> Spec:
    def axis(name: str, cells: Array, most: int) -> Spec:
        half = np.sqrt(cells[1] / cells[0])
        scale = style.log_axis(cells[0] / half, cells[-1] * half, most)
        return style.axis(_TITLES[name], size, showgrid=False, **scale)

    domains = [[0, 1.0]] if len(land.values) == 1 else [[0, 0.475], [0.525, 1]]
    layout = style.layout(
        size,
        yaxis=axis(land.names[1], land.y, 9),
        coloraxis=_QUANTITIES[next(iter(land.values))][1].axis(size),
        showlegend=False,
        shapes=[],
    )
    layout["margin"] |= {"t": 26, "r": 92}
    line = {"type": "line", "line": {"color": style.NEUTRAL, "width": 1.5, "dash": "6px,4px"}}
    for panel, domain in enumerate(domains):
        name = f"x{_suffix(panel)}"
        layout[f"xaxis{_suffix(panel)}"] = axis(land.names[0], land.x, 8 // len(domains)) | {
            "domain": domain,
            "anchor": "y",
        }
        if land.names[0] == "gamma":
            ends = {"xref": name, "x0": 1, "x1": 1, "yref": "paper", "y0": 0, "y1": 1}
            layout["shapes"].append(line | ends)
        elif land.names[1] == "gamma":
            ends = {"xref": f"{name} domain", "x0": 0, "x1": 1, "yref": "y", "y0": 1, "y1": 1}
            layout["shapes"].append(line | ends)
    return layout


def _table(land: Landscape, sliding: bool) -> pd.DataFrame:
    x, y, slid = (name.replace("lam", "lambda") for name in land.names)
    grid = np.meshgrid(land.slider if sliding else [0.0], land.y, land.x, indexing="ij")
    columns = dict(zip((slid, y, x), grid, strict=True))
    if not sliding:
        del columns[slid]
    for name, values in land.values.items():
        columns[name if name == "xi" else f"{name.replace('-', '_')}_percent"] = values
    return pd.DataFrame({name: values.ravel() for name, values in columns.items()})
