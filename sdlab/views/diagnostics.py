"""A look inside the recommended model: its predictions and its largest coefficients."""

import numpy as np
import pandas as pd

from sdlab.analysis.scoring import predictions
from sdlab.analysis.study import Study
from sdlab.charts import style
from sdlab.charts.style import Chart, Size, Spec
from sdlab.models.model import Model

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
    """Out of sample: on the held-out rows if there are any, else by leave-one-out."""
    prepared = study.prepared
    rows = prepared.test or prepared.train
    source = prepared.scored_on(rows) if prepared.test else prepared.leave_one_out()
    actual = prepared.encoder.target(rows.table, rows.index)
    predicted = predictions(source, study.recommended, actual)
    title = f"Predicted ({'held-out rows' if prepared.test else 'leave-one-out'})"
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
    columns = {"row": rows.index + 1, "actual": actual, "predicted": predicted}
    return Chart({"data": data, "layout": layout}, lambda: pd.DataFrame(columns))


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


def coefficient_chart(model: Model, size: Size) -> Chart:
    classes = model.encoder.classes
    effects = np.linalg.norm(model.weights, axis=1) if classes else model.weights[:, 0]
    top = np.argsort(np.abs(effects))[-_MOST_BARS:]
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": effects[top].tolist(),
        "y": list(range(len(top))),
        "marker": {"color": style.DISTILLED if model.xi else style.TEACHER},
        "hovertemplate": "%{x:.4~g}<extra></extra>",
    }
    title = "Largest coefficients" + ", over all classes" * bool(classes)
    layout = style.layout(
        size,
        xaxis=style.axis(f"{title}, per standard deviation", size),
        yaxis=_names_axis("", [model.encoder.names[j] for j in top], size),
    )
    return Chart({"data": [bars], "layout": layout}, model.coefficients)
