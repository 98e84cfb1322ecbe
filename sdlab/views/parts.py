"""The squared bias and the two variances, stacked along ξ."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from sdcore.checks import Array
from sdcore.theory.parts import RiskParts, simulated_parts
from sdlab.charts import style
from sdlab.charts.curves import MODELS, Curve, point, table
from sdlab.charts.panels import Axes, panels
from sdlab.charts.style import Chart, Size
from sdlab.scenarios.parts import PARTS, best_weight, parts_at, weights_around
from sdlab.scenarios.scenario import Scenario

_COLOURS = dict(zip(PARTS, (style.BIAS, style.FROM_ROWS, style.FROM_NOISE), strict=True))
Y_TITLE = "Risk above the noise"
_SIMULATED = "Simulation"


def _curves(parts: RiskParts, xi: Array) -> list[Curve]:
    return [Curve(PARTS[name], xi, getattr(parts, name), _COLOURS[name]) for name in PARTS]


def _stacked(curves: Sequence[Curve]) -> list[Curve]:
    tops = np.cumsum([curve.y for curve in curves], axis=0)
    return [
        replace(
            curve, y=top, shown=curve.y, band=(top - curve.y, top) if curve.mark == "area" else None
        )
        for curve, top in zip(curves, tops, strict=True)
    ]


def layers(model: Scenario, lam: float, xi: Array) -> list[Curve]:
    """The theory's three parts as areas, each on top of the last."""
    return _stacked([replace(each, mark="area") for each in _curves(parts_at(model, lam, xi), xi)])


def parts_chart(model: Scenario, lam: float, draws: Sequence[Array], size: Size) -> Chart:
    """The CSV has each part by itself, and not the top of its layer."""
    best = best_weight(model, lam)
    xi = weights_around(best, 61)
    stack = layers(model, lam, xi)
    simulated = []
    if draws:
        found = _curves(simulated_parts(draws, xi[::6], model.snr), xi[::6])
        simulated = [
            replace(curve, name=f"{curve.name}: {_SIMULATED}", mark="points", legend=_SIMULATED)
            for curve in found
        ]
    marked = np.array([0, 1, best])
    teacher, pure, distilled = np.sum(
        [each.y for each in _curves(parts_at(model, lam, marked), marked)], axis=0
    )
    marks = [
        point("Teacher (ξ = 0)", 0, teacher, style.TEACHER, "disc"),
        point(MODELS["pure_risk"][0], 1, pure, style.PURE, "disc"),
        point(MODELS["distilled_risk"][0], best, distilled, style.DISTILLED, "star"),
    ]
    # The far ends of the parabola may leave the panel, so that the three marks have its height.
    top = min(stack[-1].y.max(), 1.5 * max(teacher, pure)) or 1.0
    axes = Axes(Y_TITLE, "Mixing weight ξ", "ξ", x_log=False, y_range=(0, 1.05 * top))
    chart = panels([*stack, *(_stacked(simulated) if draws else []), *marks], axes, size)
    theory = _curves(parts_at(model, lam, xi), xi)
    return replace(chart, table=partial(table, [*theory, *simulated, *marks], "xi", Y_TITLE))
