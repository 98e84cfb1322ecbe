"""Heatmaps with labelled contours, on colour scales that stay fixed from frame to frame."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from contourpy import contour_generator

from sdcore.checks import Array
from sdlab.charts import style
from sdlab.charts.style import Chart, Size, Spec
from sdlab.scenarios.landscape import Landscape
from sdlab.scenarios.own import OwnPopulation, cached
from sdlab.scenarios.scenario import symbol
from sdlab.scenarios.table_population import TablePopulation
from sdlab.wording import number

_TITLES = {
    "lam": "Ridge penalty λ",
    "snr": "Signal-to-noise ratio (SNR)",
    "gamma": "Features per row, γ = p/n",
    "ratio": "Fresh rows per training row, m/n",
}
INK = "#1F2630"
_PAPER = "#F6F5F1"
_XI_INK = "#7A1F5C"
_ROUNDING = 1e-3  # per cent: the contour of 0 lies this far above, clear of the cells that tie


@dataclass(frozen=True)
class _Scale:
    """Symmetric-log and clipped, so that the pole at γ = 1 cannot wash out the rest."""

    ticks: tuple[float, ...]
    linear: float
    below: tuple[str, ...]
    above: tuple[str, ...]
    unit: str = "%"
    at_zero: str = _PAPER

    def level(self, values: Array | float) -> Array:
        low, high = (style.symlog(self.ticks[i], self.linear) for i in (0, -1))
        return np.clip((style.symlog(values, self.linear) - low) / (high - low), 0, 1)

    def axis(self, size: Size) -> Spec:
        zero = float(self.level(0.0))
        places = [
            *np.linspace(0, zero, len(self.below), endpoint=False),
            *np.linspace(zero, 1, len(self.above) + 1),
        ]
        colours = [*self.below, self.at_zero, *self.above]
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
_SHARE_GREENS = ("#D9E7C0", "#C0E2C4", "#9FD8BF", "#5FC19F", "#007A58")  # most shares are high
_ORANGES = ("#FBD9A5", "#EE9440", "#B84500", "#4F1500")
_GAP = _Scale((-50, -10, -1, 0, 1, 10, 100, 1000), 0.4, _GREENS[::-1], _ORANGES)
_QUANTITIES = {
    "gap": ("Distilled: gap to the best ridge", _GAP),
    "teacher-gap": ("Teacher: gap to the best ridge", _GAP),
    "best": (
        "Best distilled over all λ: gap to the best ridge",
        _Scale((-50, -10, -3, -1, 0), 0.5, _GREENS[::-1], ()),
    ),
    "possible": (
        "Share of the possible gain that one round takes",
        _Scale((0, 25, 50, 75, 90, 100), 1e4, (), _SHARE_GREENS, at_zero="#E9E3B4"),
    ),
    "fresh": (
        "Risk on fresh rows, against the same rows",
        _Scale((-100, -10, -1, 0, 1, 10, 100), 0.4, _GREENS[::-1], _ORANGES[:3]),
    ),
    "gain": ("Gain over the teacher", _Scale((0, 1, 3, 10, 30, 100), 1.5, (), _GREENS)),
    "cost": (
        "ξ tuned before the shift: risk above the oracle's",
        _Scale((0, 1, 3, 10, 30, 100, 300), 1.5, (), _ORANGES),
    ),
    "xi": (
        "Best weight ξ*",
        _Scale(
            (-1000, -100, -10, -1, 0, 1, 10, 100, 1000),
            0.5,
            ("#4A525E", style.NEUTRAL, "#C9CDD3"),
            ("#E9B9D6", style.XI, "#591040"),
            "",
        ),
    ),
}
_NO_CONTOUR = {"xi": (0, 1), "possible": (100,)}  # ξ* has bold lines there, and 100% is the end


def position_text(name: str, value: float, own: OwnPopulation | None = None) -> str:
    sign = "→" if value in (0, np.inf) else "="
    return f"{symbol(name, own)} {sign} {number(value)}"


def heatmap(land: Landscape, cell: tuple[float, float] | None, size: Size) -> Chart:
    chart = _map(land, size)
    if cell is None:
        return chart
    marker = {"size": 11, "color": "#FFFFFF", "line": {"color": INK, "width": 2.5}}
    at = {"x": np.array(cell[:1]), "y": np.array(cell[1:]), "mode": "markers", "marker": marker}
    marks = [overlay("Chosen cell", panel) | at for panel in range(len(land.values))]
    return replace(chart, spec=chart.spec | {"data": chart.spec["data"] + marks})


def overlay(name: str, panel: int = 0) -> Spec:
    """The start of a trace that lies over the map."""
    place = {"xaxis": f"x{_suffix(panel)}", "uid": style.uid(name, panel)}
    return {"type": "scatter", "hoverinfo": "skip", "name": name} | place


def _suffix(panel: int) -> str:
    return str(panel + 1) if panel else ""


def _title(land: Landscape, quantity: str) -> str:
    if quantity == "xi" and land.limit:
        return f"Best weight, scaled: {'λ·ξ*' if land.position == 0 else 'ξ*/λ'}"
    return _QUANTITIES[quantity][0]


@cached(8)
def _map(land: Landscape, size: Size) -> Chart:
    """Cached, since two of the three sliders move only the chosen cell."""
    x, y = (symbol(name, land.own) for name in land.names[:2])
    place = f"{x} = %{{x:.3~g}}<br>{y} = %{{y:.3~g}}"
    layout, cells, lines, ranges = _layout(land, size), [], [], []
    for panel, (quantity, values) in enumerate(land.values.items()):
        scale, title = _QUANTITIES[quantity][1], _title(land, quantity)
        levels = np.round(255 * scale.level(values))
        value: Spec = {
            "customdata": values,
            "hovertemplate": f"{place}<br><b>%{{customdata:.3~g}}{scale.unit}</b><extra></extra>",
        }
        if quantity == "possible":
            # Level 0 is a blank cell. It has no value to show, so the cell's sentence gives them.
            levels = np.where(np.isnan(levels), 0, np.maximum(levels, 1))
            value = {"meta": {"blanks": True}, "hovertemplate": f"{place}<extra></extra>"}
            lines.append(_blank_label(land, values, size))
        cells.append(
            {
                "type": "heatmap",
                "name": quantity,
                "uid": style.uid(quantity),
                "x": land.x,
                "y": land.y,
                "z": levels.astype(np.uint8),
                "zsmooth": "best",
                "xaxis": f"x{_suffix(panel)}",
                "coloraxis": "coloraxis",
            }
            | value
        )
        lines += _contours(land, quantity, panel, size) + _table_mark(land, panel, size)
        above = {"xref": f"x{_suffix(panel)} domain", "yref": "paper", "yanchor": "bottom"}
        layout["annotations"].append(
            style.note(f"<b>{title}</b>", size, name=quantity, x=0.5, y=1, **above)
        )
        ranges.append(f"“{title}” {_range_words(values, scale.unit)}")
    at = (
        ""
        if land.position is None
        else f" at {position_text(land.names[2], land.position, land.own)}"
    )
    return Chart(
        {"data": cells + lines, "layout": layout},
        lambda: _table(land),
        description=f"Map over {x} and {y}{at}, in which {' and '.join(ranges)}.",
    )


def _range_words(values: Array, unit: str) -> str:
    if np.isnan(values).all():
        return f"is blank in all {values.size:,} cells"
    return f"runs from {number(np.nanmin(values))}{unit} to {number(np.nanmax(values))}{unit}"


def _blank_label(land: Landscape, values: Array, size: Size) -> Spec:
    """Says why the map is blank, in the middle of the blank cells if there are many."""
    rows, columns = np.nonzero(np.isnan(values))
    middle = []
    if len(rows) > values.size / 10:
        middle = [np.array([[columns.mean() / len(land.x), rows.mean() / len(land.y)]])]
    font = size.font(16) | {"color": style.NEUTRAL}
    words = {
        "text": ["<b>Nothing to gain:<br>the best ridge is on the floor</b>"],
        "textfont": font,
    }
    return overlay("Blank") | _on_axes(land, middle) | words | {"mode": "text"}


def _table_mark(land: Landscape, panel: int, size: Size) -> list[Spec]:
    """Where the table itself stands: a point, or a line if λ is an axis. Past an edge, it is
    drawn on that edge."""
    if not isinstance(table := land.own, TablePopulation) or "ratio" in land.names:
        return []
    own, place = {"gamma": table.gamma, "snr": 1.0}, {}
    for axis, name, cells in zip("xy", land.names, (land.x, land.y), strict=False):
        place[axis] = np.clip([own[name]], cells[0], cells[-1]) if name in own else cells[[0, -1]]
    x, y = np.broadcast_arrays(place["x"], place["y"])
    words = f"This table: γ = {number(table.gamma)}" if "gamma" in land.names[:2] else "This table"
    beyond = "gamma" in land.names[:2] and not 0.01 <= table.gamma <= 10
    side = "left" if x[0] > np.sqrt(land.x[0] * land.x[-1]) else "right"
    look = {
        "mode": "lines+markers+text",
        "cliponaxis": False,
        "line": {"color": INK, "width": 1.5},
        "marker": {"symbol": "x", "size": 13, "color": INK, "line": {"color": _PAPER, "width": 1}},
        "text": [f"<b>{words}{', off the map' * beyond}</b>", ""][: len(x)],
        "textposition": f"{'bottom' if y[0] == land.y[-1] else 'top'} {side}",
        "textfont": _haloed(size),
    }
    return [overlay("This table", panel) | {"x": x, "y": y} | look]


def _haloed(size: Size) -> Spec:
    halo = ", ".join(f"{x}px {y}px 2px {_PAPER}" for x in (-2, 0, 2) for y in (-1, 1))
    return size.font(12) | {"color": INK, "shadow": halo}


def _contours(land: Landscape, quantity: str, panel: int, size: Size) -> list[Spec]:
    """Lines at the colour bar's ticks and, on the first panel, at ξ* = 0 and ξ* = 1. Each trace is
    there even if it is empty, so that a slider can bring it in."""
    scale, values = _QUANTITIES[quantity][1], land.values[quantity]
    levels = {
        number(tick) + scale.unit: tick or _ROUNDING
        for tick in scale.ticks
        if (tick or (values < -10 * _ROUNDING).any()) and tick not in _NO_CONTOUR.get(quantity, ())
    }
    thin = {"color": style.translucent(INK, 0.45), "width": 1}
    families = [("Contours", values, levels, thin)]
    if land.xi is not None and panel == 0:
        bold = {"color": _XI_INK, "width": 2}
        one = {} if land.limit else {"ξ* = 1": 1.0}  # a scaled ξ* has no such line
        families[:0] = [
            ("ξ* = 0", land.xi, {"ξ* = 0": 0.0}, bold),
            ("ξ* = 1", land.xi, one, bold | {"dash": "2px,3px"}),
        ]
    traces, labels = [], _Labels()
    across, up = (np.linspace(0, 1, len(axis)) for axis in (land.x, land.y))
    for name, heights, named_levels, look in families:
        tracer, pieces = contour_generator(across, up, heights), []
        for text, level in named_levels.items():
            found = [np.asarray(line) for line in tracer.lines(level) if len(line) > 6]
            pieces += [part for line in found for part in (line, np.full((1, 2), np.nan))]
            for line in sorted(found, key=len, reverse=True)[:2]:
                labels.place(text if name == "Contours" else f"<b>{text}</b>", line)
        line_look = {"mode": "lines", "line": look}
        traces.append(overlay(name, panel) | _on_axes(land, pieces) | line_look)
    words = {"text": labels.texts, "textfont": _haloed(size)}
    traces.append(
        overlay("Labels", panel) | _on_axes(land, labels.points) | words | {"mode": "text"}
    )
    return traces


class _Labels:
    """Puts each label on its line, away from the map's edges and from the labels before it."""

    def __init__(self) -> None:
        self.texts: list[str] = []
        self.points: list[Array] = []

    def place(self, text: str, line: Array) -> None:
        label_size = np.array([0.08, 0.04])
        room = (np.minimum(line, 1 - line) / label_size).min(axis=1)
        for point in self.points:
            room = np.minimum(room, (np.abs(line - point) / (1.6 * label_size)).max(axis=1))
        free = np.flatnonzero(room >= 1)
        if len(free) and len(line) > 14:
            self.texts.append(text)
            self.points.append(line[free[len(free) // 4]][None])


def _on_axes(land: Landscape, pieces: Iterable[Array]) -> Spec:
    """Points of the unit square, as coordinates on the map's logarithmic axes."""
    points = np.concatenate([np.zeros((0, 2)), *pieces])
    return {
        name: axis[0] * (axis[-1] / axis[0]) ** shares
        for name, axis, shares in zip("xy", (land.x, land.y), points.T, strict=True)
    }


def _layout(land: Landscape, size: Size) -> Spec:
    def axis(name: str, cells: Array, most: int) -> Spec:
        scale = style.log_axis(cells[0], cells[-1], most)
        title = _TITLES[name]
        if name == "snr" and isinstance(land.own, TablePopulation):
            title = f"SNR factor: 1 is the table's own SNR, {number(land.own.snr)}"
        return style.axis(title, size, showgrid=False, **scale)

    domains = [[0, 1.0]] if len(land.values) == 1 else [[0, 0.475], [0.525, 1]]
    layout = style.layout(
        size,
        yaxis=axis(land.names[1], land.y, 9),
        coloraxis=_QUANTITIES[next(iter(land.values))][1].axis(size),
        showlegend=False,
        shapes=[],
        annotations=[],
        meta={"least_width": 280 * len(domains)},
    )
    layout["margin"] |= {"l": 60, "t": 26, "r": 80}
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


def _table(land: Landscape) -> pd.DataFrame:
    x, y, third = (name.replace("lam", "lambda") for name in land.names)
    columns = dict(zip((y, x), np.meshgrid(land.y, land.x, indexing="ij"), strict=True))
    for name, values in land.values.items():
        columns[name if name == "xi" else f"{name.replace('-', '_')}_percent"] = values
    table = pd.DataFrame({name: values.ravel() for name, values in columns.items()})
    if land.position is not None:
        table.insert(0, third, land.position)
    return table
