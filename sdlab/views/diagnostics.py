"""A look inside the recommended model: its predictions and what drives them."""

import numpy as np
import pandas as pd

from sdlab.charts import style
from sdlab.charts.style import Chart, Size, Spec
from sdlab.study.drivers import drivers
from sdlab.study.final_model import recommended_model
from sdlab.study.outcomes import Outcomes, calibration_outcomes, outcomes_on_test_rows
from sdlab.study.performance import Performance
from sdlab.study.study import Study
from sdlab.views.study import titled

_MOST_POINTS = 2000
_MOST_BARS = 12


def short_label(text: str) -> str:
    return style.plain(text if len(text) <= 32 else text[:31] + "…")


def _names_axis(title: str, names: list[str], size: Size) -> Spec:
    """Positions with labels: a category axis would merge equal labels, or read them as numbers."""
    ticks = list(range(0, len(names), max(1, len(names) // 20)))
    labels = [short_label(names[tick]) for tick in ticks]
    return style.axis(title, size, tickvals=ticks, ticktext=labels, showgrid=False, automargin=True)


def shown_outcomes(study: Study) -> tuple[Outcomes, str]:
    """The recommended model on rows that it was not fitted to, and which rows those are."""
    if tested := outcomes_on_test_rows(study):
        return tested, "held-out rows"
    return calibration_outcomes(study), "tuning rows" if study.shift else "in validation"


def prediction_chart(study: Study, performance: Performance, size: Size) -> Chart:
    outcomes, where = shown_outcomes(study)
    title, actual = f"Predicted ({where})", outcomes.seen.values
    if classes := performance.classes:
        chart = _confusion(actual, outcomes.predictions(classes), list(classes.labels), title, size)
    else:
        chart = _scatter(study, outcomes, title, size)
    return titled(chart, study, "Predictions against the truth")


def _scatter(study: Study, outcomes: Outcomes, title: str, size: Size) -> Chart:
    target = study.design.target
    actual, predicted = outcomes.seen.values, outcomes.predictions(target)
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
        xaxis=_names_axis("Actual class", classes, size),
        yaxis=_names_axis(title, classes, size),
    )
    index = pd.MultiIndex.from_product([classes, classes], names=["predicted", "actual"])
    return Chart(
        {"data": [trace], "layout": layout},
        lambda: pd.DataFrame({"rows": counts.ravel()}, index).reset_index(),
    )


def driver_chart(study: Study, size: Size) -> Chart:
    found = drivers(recommended_model(study), study.design.train)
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
    title = study.design.target.output_name
    layout = style.layout(
        size,
        xaxis=style.axis(f"Typical effect on {title}", size, range=[0, 1.25 * top.effect.max()]),
        yaxis=_names_axis("", list(top.column), size),
    )
    chart = Chart({"data": [bars], "layout": layout}, lambda: found)
    return titled(chart, study, "The columns that move the predictions most")
