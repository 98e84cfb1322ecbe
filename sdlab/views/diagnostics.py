"""The predictions of the model that is saved, against the truth."""

import numpy as np
import pandas as pd

from sdlab.charts import style
from sdlab.charts.style import Chart, Size, Spec
from sdlab.recommendation import Recommendation
from sdlab.study.measuring.outcomes import Outcomes
from sdlab.views.study import titled

_MOST_POINTS = 2000


def short_label(text: str) -> str:
    return style.plain(text if len(text) <= 32 else text[:31] + "…")


def names_axis(title: str, names: list[str], size: Size) -> Spec:
    """Positions with labels: a category axis would merge equal labels, or read them as numbers."""
    ticks = list(range(0, len(names), max(1, len(names) // 20)))
    labels = [short_label(names[tick]) for tick in ticks]
    return style.axis(title, size, tickvals=ticks, ticktext=labels, showgrid=False, automargin=True)


def colour_of(recommendation: Recommendation) -> str:
    return style.DISTILLED if recommendation.student.xi else style.TEACHER


def prediction_chart(recommendation: Recommendation, size: Size) -> Chart:
    outcomes, where = recommendation.shown_outcomes()
    title, actual = f"Predicted ({where})", outcomes.seen.values
    if classes := recommendation.performance.classes:
        chart = _confusion(actual, outcomes.predictions(classes), list(classes.labels), title, size)
    else:
        chart = _scatter(recommendation, outcomes, title, size)
    return titled(chart, recommendation.study, "Predictions against the truth")


def _scatter(recommendation: Recommendation, outcomes: Outcomes, title: str, size: Size) -> Chart:
    target = recommendation.study.design.target
    actual, predicted = outcomes.seen.values, outcomes.predictions(target)
    shown = np.sort(np.random.default_rng(0).permutation(len(actual))[:_MOST_POINTS])
    ends = [float(actual.min()), float(actual.max())]
    line = {"color": style.NEUTRAL, "width": 1.5}
    colour = colour_of(recommendation)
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
        xaxis=style.axis(f"Actual {short_label(target.name)}", size),
        yaxis=style.axis(title, size),
    )
    columns = {"row": outcomes.rows.index + 1, "actual": actual, "predicted": predicted}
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
        xaxis=names_axis("Actual class", classes, size),
        yaxis=names_axis(title, classes, size),
    )
    index = pd.MultiIndex.from_product([classes, classes], names=["predicted", "actual"])
    return Chart(
        {"data": [trace], "layout": layout},
        lambda: pd.DataFrame({"rows": counts.ravel()}, index).reset_index(),
    )
