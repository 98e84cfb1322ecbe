"""Heatmaps with labelled contours, on colour scales that stay fixed from frame to frame."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from contourpy import contour_generator

from sdcore.checks import Array
from sdlab import quantities
from sdlab.charts import style
from sdlab.charts.style import Chart, Size, Spec
from sdlab.scenarios.at_penalty import SCALED_XI
from sdlab.scenarios.axes import axis_named
from sdlab.scenarios.landscape import Landscape
from sdlab.scenarios.own import cached
from sdlab.scenarios.scenario import axis_title, position_text, symbol
from sdlab.scenarios.table_population import TablePopulation
from sdlab.wording import number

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
    "gap": (quantities.GAP, _GAP),
    "teacher-gap": (quantities.TEACHER_GAP, _GAP),
    "best": (quantities.BEST_GAP, _Scale((-50, -10, -3, -1, 0), 0.5, _GREENS[::-1], ())),
    "possible": (
        quantities.POSSIBLE,
        _Scale((0, 25, 50, 75, 90, 100), 1e4, (), _SHARE_GREENS, at_zero="#E9E3B4"),
    ),
    "fresh": (
        quantities.FRESH_GAP,
        _Scale((-100, -10, -1, 0, 1, 10, 100), 0.4, _GREENS[::-1], _ORANGES[:3]),
    ),
    "gain": (quantities.GAIN_OF_TEACHER, _Scale((0, 1, 3, 10, 30, 100), 1.5, (), _GREENS)),
    "cost": (quantities.COST, _Scale((0, 1, 3, 10, 30, 100, 300), 1.5, (), _ORANGES)),
    "xi": (
        quantities.XI,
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


def is_on_the_map(land: Landscape, cell: tuple[float, float]) -> bool:
    return bool(land.x[0] <= cell[0] <= land.x[-1] and land.y[0] <= cell[1] <= land.y[-1])


def heatmap(land: Landscape, cell: tuple[float, float] | None, size: Size) -> Chart:
    """A `cell` past an edge is marked on that edge, with words that say so."""
    chart = _map(land, size)
    if cell is None:
        return chart
    x, y = (
        np.clip([at], axis[0], axis[-1]) for at, axis in zip(cell, (land.x, land.y), strict=True)
    )
    dot = {
        "x": x,
        "y": y,
        "mode": "markers+text",
        "marker": {"size": 11, "color": "#FFFFFF", "line": {"color": INK, "width": 2.5}},
        "cliponaxis": False,
        "text": ["" if is_on_the_map(land, cell) else "<b>Chosen cell: off the map</b>"],
        "textposition": _towards_the_middle(land, x[0], y[0]),
        "textfont": _haloed(size),
    }
    marks = [overlay("Chosen cell", panel) | dot for panel in range(len(land.values))]
    return replace(chart, spec=chart.spec | {"data": chart.spec["data"] + marks})


def _towards_the_middle(land: Landscape, x: float, y: float) -> str:
    """Where a point's label stays on the map."""
    side = "left" if x > land.x[len(land.x) // 2] else "right"
    return f"{'bottom' if y == land.y[-1] else 'top'} {side}"


def overlay(name: str, panel: int = 0) -> Spec:
    """The start of a trace that lies over the map."""
    place = {"xaxis": f"x{_suffix(panel)}", "uid": style.uid(name, panel)}
    return {"type": "scatter", "hoverinfo": "skip", "name": name} | place


def _suffix(panel: int) -> str:
    return str(panel + 1) if panel else ""


def _title(land: Landscape, quantity: str) -> str:
    if quantity == "xi" and land.limit:
        return f"Best weight, scaled: {SCALED_XI[land.position or 0.0][1]}"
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
    """Where the table itself stands: a point, or a line if it has a place on one axis only. Past
    an edge, it is drawn on that edge."""
    if not isinstance(table := land.own, TablePopulation) or "ratio" in land.names:
        return []
    own, place = {"gamma": table.gamma, "snr": 1.0}, {}
    if not own.keys() & land.names[:2]:
        return []
    for axis, name, cells in zip("xy", land.names, (land.x, land.y), strict=False):
        place[axis] = np.clip([own[name]], cells[0], cells[-1]) if name in own else cells[[0, -1]]
    x, y = np.broadcast_arrays(place["x"], place["y"])
    words = f"This table: γ = {number(table.gamma)}" if "gamma" in land.names[:2] else "This table"
    if "gamma" in land.names[:2] and not 0.01 <= table.gamma <= 10:
        words += ", off the map"
    look = {
        "mode": "lines+markers+text",
        "cliponaxis": False,
        "line": {"color": INK, "width": 1.5},
        "marker": {"symbol": "x", "size": 13, "color": INK, "line": {"color": _PAPER, "width": 1}},
        "text": [f"<b>{words}</b>", ""][: len(x)],
        "textposition": _towards_the_middle(land, x[0], y[0]),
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
    shortest = min(values.shape) // 10  # in points: less is a speck
    traces, labels = [], _Labels(2 * shortest + 2)
    across, up = (np.linspace(0, 1, len(axis)) for axis in (land.x, land.y))
    for name, heights, named_levels, look in families:
        tracer, pieces = contour_generator(across, up, heights), []
        for text, level in named_levels.items():
            found = [np.asarray(line) for line in tracer.lines(level) if len(line) > shortest]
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

    def __init__(self, shortest: int) -> None:
        """A line needs more than `shortest` points to get a label."""
        self.shortest = shortest
        self.texts: list[str] = []
        self.points: list[Array] = []

    def place(self, text: str, line: Array) -> None:
        label_size = np.array([0.08, 0.04])
        room = (np.minimum(line, 1 - line) / label_size).min(axis=1)
        for point in self.points:
            room = np.minimum(room, (np.abs(line - point) / (1.6 * label_size)).max(axis=1))
        free = np.flatnonzero(room >= 1)
        if len(free) and len(line) > self.shortest:
            self.texts.append(text)
            self.points.append(line[free[len(free) // 4]][None])


def _on_axes(land: Landscape, pieces: Iterable[Array]) -> Spec:
    """Points of the unit square, as coordinates on the map's axes."""

    def placed(name: str, cells: Array, shares: Array) -> Array:
        if axis_named(name).is_log:
            return np.asarray(cells[0] * (cells[-1] / cells[0]) ** shares)
        return np.asarray(cells[0] + (cells[-1] - cells[0]) * shares)

    across, up = np.concatenate([np.zeros((0, 2)), *pieces]).T
    return {"x": placed(land.names[0], land.x, across), "y": placed(land.names[1], land.y, up)}


def _layout(land: Landscape, size: Size) -> Spec:
    def axis(name: str, cells: Array, most: int) -> Spec:
        scale: Spec = {"type": "linear", "range": cells[[0, -1]].tolist(), "nticks": most}
        if axis_named(name).is_log:
            scale = style.log_axis(cells[0], cells[-1], most)
        return style.axis(axis_title(name, land.own), size, showgrid=False, **scale)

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
    if "xi" in columns and land.limit:  # ξ* itself diverges there
        scaled = columns[SCALED_XI[land.position or 0.0][0]] = columns["xi"]
        columns["xi"] = np.where(scaled, np.copysign(np.inf, scaled), 0.0)
    table = pd.DataFrame({name: values.ravel() for name, values in columns.items()})
    if land.position is not None:
        table.insert(0, third, land.position)
    return table.assign(quantity="; ".join(_title(land, name) for name in land.values))
