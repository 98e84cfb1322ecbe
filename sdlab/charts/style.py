"""Colours, axes and the chart type that every figure shares."""

import html
import math
import zlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from sdcore.checks import Array
from sdlab.wording import number

Spec = dict[str, Any]

# Okabe and Ito's colour-blind-safe hues and two more, at a lightness that shows on white and on
# near-black. Each has one meaning.
TEACHER = "#2A86D1"  # ridge, at any λ
PURE = "#E69F00"  # the pure student
DISTILLED = "#009E73"  # the student at the best ξ; on a map, better
XI = "#C565A0"  # the weight ξ
CONTRAST = "#D55E00"  # a ξ that was tuned on other rows; on a map, worse
VARIANT = "#8468E8"  # another way to distil: anchored rounds, or fresh rows
PRINTED = "#1FA9C7"  # the paper's printed estimate of ξ
FLOOR = "#9C7A4A"  # the best that any shrinkage can do
BIAS, FROM_ROWS, FROM_NOISE = "#5E6FB5", "#B0623F", "#8FA83C"  # the three parts of a risk
NEUTRAL = "#858C96"  # the data, marks for reference, and ξ within [0, 1]


@dataclass(frozen=True)
class Chart:
    spec: Spec
    table: Callable[[], pd.DataFrame]
    """The numbers drawn, built only when they are downloaded."""
    caption: str = ""
    """A line under the chart that follows a slider. Its only markup is **bold**."""
    description: str = ""
    """For those who cannot see the chart. If empty, one is computed from the traces."""
    title: str = ""
    settings: str = ""
    finding: str = ""

    @property
    def zoom_symbol(self) -> str | None:
        """That of the horizontal axis, if it is logarithmic and so can be zoomed."""
        symbol: str | None = self.spec["layout"].get("meta", {}).get("zoom")
        return symbol

    def reaches(self, low: float, high: float) -> bool:
        """Whether any of that range lies on the logarithmic horizontal axis."""
        first, last = self.spec["layout"]["xaxis"]["range"]
        return bool(low < 10**last and 10**first < high)

    def for_download(self, title: str, settings: str = "", finding: str = "") -> "Chart":
        """With the words that let its picture stand alone. They are not shown on the page.

        The picture has `title` above it. Below it come the caption, then `finding`, whose only
        markup is **bold**, then `settings`. Title and settings may hold a user's text as it is.
        """
        return replace(self, title=title, settings=settings, finding=finding)


@dataclass(frozen=True)
class Size:
    height: int = 470
    """In a window 768 pixels high. The browser adds what a taller window has to spare."""
    zoom: float = 1.0
    """Enlarges type, lines and marks together, for a projector."""

    def px(self, pixels: float) -> int:
        return round(pixels * self.zoom)

    def font(self, pixels: float = 13) -> Spec:
        return {"size": self.px(pixels)}


def translucent(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def shade(colour: str, depth: float) -> str:
    """The same hue, from light (depth 0) to dark (depth 1)."""
    channels = np.array(list(bytes.fromhex(colour[1:])), dtype=float)
    towards, amount = (255, 1.1 * (0.5 - depth)) if depth < 0.5 else (0, 0.55 * (depth - 0.5))
    return "#" + bytes(np.round(channels + amount * (towards - channels)).astype(np.uint8)).hex()


def plain(text: str) -> str:
    """A user's text, made inert: Plotly reads some HTML, and %{…} in hover templates."""
    return html.escape(text, quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


def uid(*identity: object) -> str:
    """Names a trace in every frame of a slider. Plotly uses it as a CSS class."""
    return f"t{zlib.crc32(repr(identity).encode())}"


def symlog(values: Array | float, linear: float = 0.5) -> Array:
    """Linear within about ±`linear`, logarithmic outside."""
    return np.arcsinh(np.asarray(values) / linear)


@cache
def _symlog_candidates(stride: int) -> list[tuple[float, float]]:
    """Ticks and their heights, in order of preference."""
    sizes = [1.0, *(10.0**power for power in range(stride, 40, stride)), 3.0, 30.0]
    return [(sign * size, float(symlog(sign * size))) for size in sizes for sign in (1, -1)]


def symlog_ticks(span: list[float], room: float) -> Spec:
    """Plain labels for a ξ axis, at least `room` apart. Both are in `symlog` units."""
    ticks = {0.0: 0.0}
    for tick, at in _symlog_candidates(math.ceil(room / math.log(10))):
        wanted = room * (1.6 if abs(tick) in (3, 30) else 1)  # these only fill wide gaps
        if span[0] <= at <= span[1] and all(abs(at - other) >= wanted for other in ticks):
            ticks[at] = tick
    return {"tickvals": list(ticks), "ticktext": [number(tick) for tick in ticks.values()]}


def padded(low: float, high: float) -> list[float]:
    """The range of an axis that holds those values."""
    pad = 0.07 * ((high - low) or abs(high) or 1.0)
    return [float(low - pad), float(high + pad)]


def log_axis(low: float, high: float, most: int = 9) -> Spec:
    """A logarithmic axis with plain labels at round numbers."""
    span = np.log10([low, high])
    width = span[1] - span[0]
    if width < 0.7:
        return {"type": "log", "range": span.tolist(), "tickformat": "~g", "nticks": most}
    rounds = ((1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3))
    leading = next((firsts for firsts in rounds if width * len(firsts) <= most), (1,))
    stride = max(1, int(np.ceil(width / most)))
    first = int(np.floor(span[0] / stride)) * stride
    ticks = [m * 10.0**e for e in range(first, int(span[1]) + 2, stride) for m in leading]
    return {
        "type": "log",
        "range": span.tolist(),
        "tickvals": ticks,
        "ticktext": [number(tick) for tick in ticks],
    }


def axis(title: str, size: Size, **settings: Any) -> Spec:
    return {
        "title": {"text": title, "font": size.font(14), "standoff": size.px(6)},
        "tickfont": size.font(12),
        "gridcolor": translucent(NEUTRAL, 0.18),
        "showgrid": True,
        "zeroline": False,
        "automargin": False,  # each margin that has to grow makes Plotly draw the chart again
        "fixedrange": True,
    } | settings


def layout(size: Size, **settings: Any) -> Spec:
    return {
        "height": size.height,
        "margin": {
            "l": size.px(72),
            "r": size.px(20),
            "t": size.px(36),
            "b": size.px(52),
            "pad": 3,
        },
        "font": size.font(),
        "hovermode": "closest",
        "dragmode": False,  # or a swipe over the chart would not scroll a phone
        "hoverlabel": {"font": size.font(), "namelength": -1},
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1.01,
            "yanchor": "bottom",
            "font": size.font(),
            "traceorder": "normal",
            "uirevision": "kept",  # a curve that the reader has hidden stays hidden
        },
    } | settings


def note(text: str, size: Size, **place: Any) -> Spec:
    return {"text": text, "showarrow": False, "font": size.font(12), "align": "left"} | place
