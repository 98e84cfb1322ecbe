"""How well a classifier ranks the rows, and whether its probabilities come true."""

import numpy as np

from sdcore.checks import Array
from sdlab.charts import style
from sdlab.charts.curves import Curve
from sdlab.charts.panels import Axes, panels
from sdlab.charts.style import Chart, Size
from sdlab.models.targets import Classes
from sdlab.recommendation import Recommendation
from sdlab.recommendation.performance import Performance, probabilities
from sdlab.study.measuring.outcomes import Outcomes
from sdlab.study.measuring.ranking import Ranking, rank
from sdlab.views.diagnostics import colour_of, short_label
from sdlab.views.study import titled

_BINS = 10
_FEWEST_IN_A_BIN = 20


def probability_charts(recommendation: Recommendation, size: Size) -> dict[str, Chart]:
    """By name. There are none for an amount, and a ranking only where one class stands out."""
    study, performance = recommendation.study, recommendation.performance
    if (classes := performance.classes) is None:
        return {}
    outcomes, where = recommendation.shown_outcomes()
    chances, values = probabilities(classes, outcomes), outcomes.seen.values
    colour = colour_of(recommendation)
    charts, focus = {}, _class_of_interest(classes, performance)
    if focus is None:
        name, said, happened = (
            "the likeliest class",
            chances.max(axis=1),
            chances.argmax(1) == values,
        )
    else:
        name, said, happened = (
            short_label(classes.labels[focus]),
            chances[:, focus],
            values == focus,
        )
        if ranking := rank(said, happened, outcomes.seen.weights):
            chart = _ranking_chart(ranking, name, where, colour, size)
            charts["ranking"] = titled(chart, study, "How well the model ranks the rows")
    chart = _calibration_chart(said, happened, outcomes, name, colour, size)
    return charts | {"calibration": titled(chart, study, "Whether the probabilities come true")}


def _class_of_interest(classes: Classes, performance: Performance) -> int | None:
    """The rare class, or else the less common of two."""
    if performance.rare is None and len(classes.labels) == 2:
        return 1 - classes.commonest
    return performance.rare


def _ranking_chart(ranking: Ranking, name: str, where: str, colour: str, size: Size) -> Chart:
    passed = np.linspace(0, 100, 201)
    found = 100 * np.interp(passed / 100, ranking.rows, ranking.cases)
    curves = [
        Curve("Chance", passed[[0, -1]], passed[[0, -1]], style.NEUTRAL, "thin"),
        Curve(f"The model ({where})", passed, found, colour, "dash"),
        Curve("Top tenth", np.array([10.0]), np.array([100 * ranking.top_tenth]), colour, "disc"),
    ]
    axes = Axes(
        f"Rows of class {name} found (%)",
        "Rows looked at, from the likeliest down (%)",
        "share",
        x_log=False,
        y_range=(0, 103),
    )
    caption = f"**The top tenth holds {ranking.top_tenth:.0%}.** The AUC is {ranking.auc:.2f}."
    chart = panels(curves, axes, size)
    return Chart(chart.spec, chart.table, caption)


def _calibration_chart(
    said: Array, happened: np.ndarray, outcomes: Outcomes, name: str, colour: str, size: Size
) -> Chart:
    """Each point is an equal share of the rows, taken in the order of their probability."""
    weights = np.ones(len(said)) if outcomes.seen.weights is None else outcomes.seen.weights
    count = int(np.clip(len(said) // _FEWEST_IN_A_BIN, 1, _BINS))
    bins = np.array_split(np.argsort(said, kind="stable"), count)
    predicted = 100 * np.array([np.average(said[rows], weights=weights[rows]) for rows in bins])
    observed = 100 * np.array([np.average(happened[rows], weights=weights[rows]) for rows in bins])
    ends = np.array([0.0, min(1.1 * max(predicted.max(), observed.max(), 1.0), 103.0)])
    curves = [
        Curve("Perfect", ends, ends, style.NEUTRAL, "thin"),
        Curve(f"About {len(bins[0]):,} rows each", predicted, observed, colour, "disc"),
    ]
    axes = Axes(
        "Rows that are of that class (%)",
        f"Predicted probability of {name} (%)",
        "probability",
        x_log=False,
        y_range=(-0.03 * ends[1], float(ends[1])),
    )
    chart = panels(curves, axes, size)
    return Chart(
        chart.spec, chart.table, "**Points on the line** are probabilities that come true."
    )
