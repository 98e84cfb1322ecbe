"""A look inside the recommended model: its predictions and what drives them."""

import numpy as np
import pandas as pd

from sdlab.analysis.drivers import drivers
from sdlab.analysis.scoring import predictions, residuals_of
from sdlab.analysis.shift import linear_residuals
from sdlab.analysis.study import Study
from sdlab.charts import style
from sdlab.charts.style import Chart, Size, Spec

_MOST_POINTS = 2000
_MOST_BARS = 12


def _label(text: str) -> str:
    return style.plain(text if len(text) <= 32 else text[:31] + "…")


def _names_axis(title: str, names: list[str], size: Size) -> Spec:
    """Positions with labels: a category axis would merge equal labels, or read them as numbers."""
    ticks = list(range(0, len(names), max(1, len(names) // 20)))
    labels = [_label(names[tick]) for tick in ticks]
    return style.axis(title, size, tickvals=ticks, ticktext=labels, showgrid=False, automargin=True)


def prediction_chart(study: Study, size: Size) -> Chart:
    """Out of sample: on the held-out rows if there are any, else by validation."""
    prepared = study.prepared
    rows = prepared.test or prepared.train
    if study.shift and prepared.tune:
        rows = prepared.test or prepared.tune
        residuals = linear_residuals(prepared, rows, [study.shift.linear])
        where = "held-out rows" if prepared.test else "tuning rows"
    else:
        source = prepared.scored_on(rows) if prepared.test else prepared.validation_source()
        residuals = residuals_of(source, [study.recommended])
        where = "held-out rows" if prepared.test else "in validation"
    parts = [
        (said[0], truth, rows.index[at])
        for _, said, truth, at in predictions(prepared, rows, residuals)
    ]
    predicted, actual, index = map(np.concatenate, zip(*parts, strict=True))
    title = f"Predicted ({where})"
    if prepared.encoder.classes:
        return _confusion(actual, predicted, list(prepared.encoder.classes), title, size)

    shown = np.sort(np.random.default_rng(0).permutation(len(actual))[:_MOST_POINTS])
    ends = [float(actual.min()), float(actual.max())]
    line = {"color": style.NEUTRAL, "width": 1.5}
    colour = style.DISTILLED if study.recommended.xi else style.TEACHER
    data = [
        {"type": "scatter", "mode": "lines", "x": ends, "y": ends, "line": line, "name": "Perfect"},
        {
            "type": "scatter",
            "mode": "markers",
            "name": "Rows" if len(shown) == len(actual) else f"{len(shown):,} rows at random",
            "x": actual[shown].tolist(),
            "y": predicted[shown].tolist(),
            "marker": {"color": style.translucent(colour, 0.5), "size": 6},
            "hovertemplate": "actual %{x:.4~g}<br>predicted %{y:.4~g}<extra></extra>",
        },
    ]
    layout = style.layout(
        size,
        xaxis=style.axis(f"Actual {_label(prepared.plan.target)}", size),
        yaxis=style.axis(title, size),
    )
    columns = {"row": index + 1, "actual": actual, "predicted": predicted}
    return Chart({"data": data, "layout": layout}, lambda: pd.DataFrame(columns).sort_values("row"))


def _confusion(
    actual: np.ndarray, predicted: np.ndarray, classes: list[str], title: str, size: Size
) -> Chart:
    counts = np.zeros((len(classes), len(classes)), dtype=int)
    np.add.at(counts, (predicted[actual >= 0], actual[actual >= 0]), 1)
    trace = {
        "type": "heatmap",
        "z": counts.tolist(),
        "colorscale": [[0, "#F6F5F1"], [0.02, "#CFEBE1"], [1, style.DISTILLED]],
        "showscale": False,
        "texttemplate": "%{z}" if len(classes) <= 15 else "",
        "hovertemplate": "%{z} rows<extra></extra>",
    }
    layout = style.layout(
        size,
        xaxis=_names_axis("Actual class", classes, size),
        yaxis=_names_axis(title, classes, size),
    )
    index = pd.MultiIndex.from_product([classes, classes], names=["predicted", "actual"])
    return Chart(
        {"data": [trace], "layout": layout},
        lambda: pd.DataFrame({"rows": counts.ravel()}, index).reset_index(),
    )


def driver_chart(study: Study, size: Size) -> Chart:
    prepared = study.prepared
    found = drivers(prepared, study.model(calibrated=False))
    top = found.head(_MOST_BARS)[::-1]
    signs = {"raises": "▲ raises", "lowers": "▼ lowers"}
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": top.effect.tolist(),
        "y": list(range(len(top))),
        "text": [signs.get(direction, direction) for direction in top.direction],
        "textposition": "outside",
        "cliponaxis": False,
        "marker": {"color": style.DISTILLED if study.recommended.xi else style.TEACHER},
        "hovertemplate": "%{x:.4~g}<extra></extra>",
    }
    unit = " of the logarithm" if prepared.scale.is_log else ""
    title = "the class scores" if prepared.encoder.classes else f"a prediction{unit}"
    layout = style.layout(
        size,
        xaxis=style.axis(f"Typical effect on {title}", size, range=[0, 1.25 * top.effect.max()]),
        yaxis=_names_axis("", list(top.column), size),
    )
    return Chart({"data": [bars], "layout": layout}, lambda: found)
