"""The chart of several rounds of distillation."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sdcore.rounds import Rounds
from sdlab.charts import style
from sdlab.charts.curves import Curve, Mark
from sdlab.charts.panels import Axes, panels
from sdlab.charts.style import Chart, Size
from sdlab.scenarios.rounds import FIXED_ROUNDS, RoundsComparison
from sdlab.views.risk import SIMULATED


def _looks(comparison: RoundsComparison) -> list[tuple[str, str, str]]:
    """The name, risk colour and ξ colour of each row after the teacher's."""
    if comparison.scheme == "both":
        first, *recursive = _looks(replace(comparison, scheme="recursive"))
        anchored = [
            (f"{name}, anchored", colour, colour)
            for k, (name, _, _) in enumerate(recursive)
            for colour in [style.shade(style.CONTRAST, 0.4 + 0.6 * k / len(recursive))]
        ]
        if comparison.against_fixed:
            recursive = [(recursive[0][0], style.NEUTRAL, style.NEUTRAL)]
        return [first, *((f"{name}, recursive", a, b) for name, a, b in recursive), *anchored]
    if comparison.against_fixed:
        fixed = f"{FIXED_ROUNDS} rounds, best fixed ξ in [0, 1]"
        return [
            ("One round, any ξ", style.DISTILLED, style.XI),
            (fixed, style.CONTRAST, style.CONTRAST),
        ]
    depths = np.linspace(0, 1, comparison.rounds) if comparison.rounds > 1 else [0.5]
    return [
        (f"Round {k}", style.shade(style.DISTILLED, depth), style.shade(style.XI, depth))
        for k, depth in enumerate(depths, 1)
    ]


def rounds_chart(
    comparison: RoundsComparison,
    found: Rounds,
    mark: Mark,
    draws: Sequence[Rounds] | None,
    size: Size,
    y_title: str = Axes.y_title,
) -> Chart:
    curves = [Curve("Teacher", found.lambdas, found.risk[0], style.TEACHER, mark)]
    simulated = []
    for k, (name, colour, xi_colour) in enumerate(_looks(comparison), 1):
        x, clear = found.lambdas[found.resolved[k]], found.resolved[k]
        curves += [
            Curve(name, x, found.risk[k, clear], colour, mark),
            Curve(f"ξ: {name}", x, found.xi[k, clear], xi_colour, mark, is_xi=True, legend=name),
        ]
        if draws:
            risks = np.array([draw.risk[k] for draw in draws])
            curve = Curve(
                f"{name}, simulated", draws[0].lambdas, risks, colour, "points", legend=SIMULATED
            )
            simulated.append(curve.over_draws(band=k in (1, len(found.risk) - 1)))
    axes = Axes(y_title, xi_title="Weight ξ")
    if not comparison.against_fixed:
        # The teacher's curve would flatten the rounds into one line, so it may leave the panel.
        shown = np.concatenate([found.risk[1:].ravel(), *(curve.y for curve in simulated)])
        low, high = shown.min(), max(shown.max(), found.risk[0].min())
        width = max(high - low, 0.01 * high)
        axes = replace(axes, y_range=(low - 0.1 * width, high + 0.25 * width))
    return panels(curves + simulated, axes, size)
