"""The chart of several rounds of distillation."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sdcore.rounds import Rounds
from sdlab.charts import style
from sdlab.charts.curves import Curve, Mark
from sdlab.charts.panels import Axes, panels, small_multiples
from sdlab.charts.style import Chart, Size
from sdlab.scenarios.rounds import FIXED_ROUNDS, RoundsComparison
from sdlab.views.risk import SIMULATED


@dataclass(frozen=True)
class _Look:
    name: str
    colour: str
    group: str = ""
    """The rounds between the first and the last are thin, and share this entry in the legend."""


def _looks(comparison: RoundsComparison, scheme: str) -> list[_Look]:
    """Of each row after the teacher's. The first round is the same under both schemes."""
    suffix = f", {scheme}" if comparison.scheme == "both" else ""
    if comparison.against_fixed:
        colour = style.NEUTRAL if scheme == "recursive" else style.VARIANT
        fixed = f"{FIXED_ROUNDS} rounds, ξ in [0, 1]{suffix}"
        return [_Look("One round, any ξ", style.DISTILLED), _Look(fixed, colour)]
    last, hue = comparison.rounds, style.DISTILLED if scheme == "recursive" else style.VARIANT
    if last == 1:
        return [_Look("Round 1", style.DISTILLED)]
    group = "Round 2" if last == 3 else f"Rounds 2 to {last - 1}"
    return [
        _Look("Round 1", style.shade(style.DISTILLED, 0.1)),
        *(_Look(f"Round {k}{suffix}", style.NEUTRAL, group) for k in range(2, last)),
        _Look(f"Round {last}{suffix}", style.shade(hue, 0.7)),
    ]


def _curves(looks: list[_Look], found: Rounds, mark: Mark, draws: list[Rounds]) -> list[Curve]:
    curves = [Curve("Teacher", found.lambdas, found.risk[0], style.TEACHER, mark)]
    for k, look in enumerate(looks, 1):
        clear, entry = found.resolved[k], look.group or look.name
        risk = Curve(look.name, found.lambdas[clear], found.risk[k, clear], look.colour, mark)
        risk = replace(risk, mark="thin" if look.group else mark, legend=entry)
        curves += [risk, replace(risk, name=f"ξ: {look.name}", y=found.xi[k, clear], is_xi=True)]
        if draws and not look.group:
            risks = np.array([draw.risk[k] for draw in draws])
            points = Curve(
                f"{look.name}, simulated", draws[0].lambdas, risks, look.colour, "points"
            )
            curves.append(replace(points, legend=SIMULATED).over_draws())
    return curves


def rounds_chart(
    comparison: RoundsComparison,
    found: Rounds,
    mark: Mark,
    draws: Sequence[Rounds] | None,
    size: Size,
    y_title: str = Axes.y_title,
) -> Chart:
    columns = {}
    for scheme, part in comparison.by_scheme(found).items():
        drawn = [comparison.by_scheme(draw)[scheme] for draw in draws or ()]
        columns[scheme.capitalize()] = _curves(_looks(comparison, scheme), part, mark, drawn)
    curves = list({curve.name: curve for each in columns.values() for curve in each}.values())
    axes = Axes(y_title, xi_title="Weight ξ", labelled=True)
    if not comparison.against_fixed:
        # The teacher's curve would flatten the rounds into one line, so it may leave the panel.
        shown = np.concatenate([curve.y for curve in curves[1:] if not curve.is_xi])
        low, high = shown.min(), max(shown.max(), found.risk[0].min())
        width = max(high - low, 0.01 * high)
        axes = replace(axes, y_range=(low - 0.1 * width, high + 0.25 * width))
    if len(columns) > 1 and comparison.rounds > 2 and not comparison.against_fixed:
        return small_multiples(columns, axes, size)
    return panels(curves, axes, size)
