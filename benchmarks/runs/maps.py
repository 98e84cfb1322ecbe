"""The time of a map over any two numbers, against that of SNR × γ in the same colour."""

import time
from itertools import count
from statistics import median
from typing import Any

from benchmarks.measure import within
from sdlab.research.heatmap import HeatmapView
from sdlab.research.view import Given

_MAPS: list[dict[str, Any]] = [
    {"x": "rho", "y": "share"},
    {"x": "fraction", "y": "share"},
    {"x": "share", "y": "snr"},
    {"x": "rho", "y": "gamma"},
    {"x": "spikes", "y": "strength", "covariance": "spiked"},
    {"x": "decay", "y": "shift_size", "covariance": "power-law", "shift": "reversed"},
]
_REPEATS = 5
_serial = count(1)


def _seconds(asked: dict[str, Any], changed: str, usual: float) -> float:
    """Of all the page's charts. One number is a little different each time, so no map is cached."""
    view = HeatmapView(asked | {changed: usual * (1 + 1e-6 * next(_serial))}, Given())
    start = time.perf_counter()
    assert view.charts
    return time.perf_counter() - start


def run() -> None:
    for colour in ("gain", "gap", "best", "possible"):
        for axes in _MAPS:
            if colour == "possible" and "shift" in axes:  # the floor takes no shift
                continue
            asked = axes | {"colour": colour}
            usual = {name: value for name, value in asked.items() if name not in ("x", "y")}
            changed, value = ("gamma", 0.5) if axes["y"] == "snr" else ("snr", 1.0)
            _seconds(asked, changed, value)  # fills the cache of spectra
            pairs = [
                (_seconds(asked, changed, value), _seconds(usual, "share", 0.9))
                for _ in range(_REPEATS)
            ]
            ours, theirs = (median(each) for each in zip(*pairs, strict=True))
            within(f"{colour}: {axes['x']} × {axes['y']}", ours, theirs, 2)
