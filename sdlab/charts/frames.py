"""Charts as the browser receives them: whole figures, and the frames that a slider moves through.

`assets/js/figure.js` reads both.
"""

import base64
import json
from typing import Any

import numpy as np

from sdlab.charts.description import describe
from sdlab.charts.style import Chart, Spec

_MOVING = ("x", "y", "z", "customdata", "text", "textposition")


def figure(chart: Chart) -> Spec:
    download = {"title": chart.title, "finding": chart.finding, "settings": chart.settings}
    words = {"caption": chart.caption, "description": describe(chart), "download": download}
    return chart.spec | words


def frame(chart: Chart) -> Spec:
    """What a slider can change: the numbers of each trace that has a uid, the shapes and
    annotations that have a name, and the caption. The browser fades the traces that are missing.

    The vertical axes come along for the case that the curves leave those on screen.
    """
    layout = chart.spec["layout"]
    return {
        "traces": {
            trace["uid"]: {key: trace[key] for key in _MOVING if key in trace}
            for trace in chart.spec["data"]
            if "uid" in trace and not trace.get("showlegend")
        },
        "named": {
            kind: [item for item in layout.get(kind, ()) if "name" in item]
            for kind in ("shapes", "annotations")
        },
        "yaxis": layout["yaxis"],
        "caption": chart.caption,
    }


def packed(content: Any) -> str:
    """JSON in which each distinct array appears once, in binary and with single precision."""
    places: dict[tuple[str, tuple[int, ...], bytes], int] = {}

    def pooled(value: Any) -> Any:
        if not isinstance(value, np.ndarray):
            return value.item()
        kind = "u1" if value.dtype == np.uint8 else "f4"
        key = (kind, value.shape, value.astype(f"<{kind}").tobytes())
        return {"pooled": places.setdefault(key, len(places))}

    text = json.dumps(content, default=pooled, separators=(",", ":"), allow_nan=False)
    pool = [[kind, shape, base64.b64encode(data).decode()] for kind, shape, data in places]
    return f'{{"pool":{json.dumps(pool)},"content":{text}}}'
