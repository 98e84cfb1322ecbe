"""The chart of several rounds of distillation."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sdcore.rounds import Rounds
from sdlab.charts import style
from sdlab.charts.curves import Curve, Mark, broken_at
from sdlab.charts.panels import Axes, panels, small_multiples
from sdlab.charts.style import Chart, Size
from sdlab.scenarios.rounds import FIXED_ROUNDS, RoundsComparison
from sdlab.views.risk import FLOOR, SIMULATED

_POLE = 3.0  # a step this long on the ξ axis, from one sign to the other, went through infinity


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


def _joint_curves(found: Rounds, draws: Sequence[Rounds]) -> list[Curve]:
    """The least risk of each number of rounds, and below, the weights of the largest number."""
    curves, last = (
        [Curve("Teacher", found.lambdas, found.risk[0], style.TEACHER)],
        len(found.risk) - 1,
    )
    for k in range(1, last + 1):
        name, is_between = "1 round" if k == 1 else f"{k} rounds", 1 < k < last
        group = "2 rounds" if last == 3 else f"2 to {last - 1} rounds"
        colour = (
            style.NEUTRAL if is_between else style.shade(style.DISTILLED, 0.7 if k == last else 0.1)
        )
        mark: Mark = "thin" if is_between else "line"
        curves.append(
            Curve(
                name,
                found.lambdas,
                found.risk[k],
                colour,
                mark,
                legend=group if is_between else None,
            )
        )
        if draws and not is_between:
            risks = np.array([draw.risk[k] for draw in draws])
            points = Curve(f"{name}, simulated", draws[0].lambdas, risks, colour, "points")
            curves.append(replace(points, legend=SIMULATED).over_draws())
    for k, xi in enumerate(found.xi[1:], 1):
        colour = style.shade(style.XI, k / last if last > 1 else 0.5)
        weight = Curve(f"ξ of round {k} of {last}", found.lambdas, xi, colour, is_xi=True)
        # A weight is a ratio, which passes through infinity where its divisor changes sign.
        poles = (xi[:-1] * xi[1:] < 0) & (np.abs(np.diff(style.symlog(xi))) > _POLE)
        curves.append(broken_at(weight, poles))
    return curves


def joint_chart(
    found: Rounds, floor: float, draws: Sequence[Rounds], size: Size, y_title: str
) -> Chart:
    level = Curve(FLOOR, found.lambdas[[0, -1]], np.full(2, floor), style.FLOOR, "thin")
    curves = _joint_curves(found, draws)
    axes = Axes(
        y_title, xi_title="Weight ξ", labelled=True, y_range=_range_of(curves, found, floor)
    )
    return panels([level, *curves], axes, size)


def _range_of(curves: list[Curve], found: Rounds, floor: float = np.inf) -> tuple[float, float]:
    """The teacher's curve would flatten the rounds into one line, so it may leave the panel."""
    shown = np.concatenate([curve.y for curve in curves[1:] if not curve.is_xi])
    low, high = min(shown.min(), floor), max(shown.max(), found.risk[0].min())
    width = max(high - low, 0.01 * high)
    return low - 0.1 * width, high + 0.25 * width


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
        axes = replace(axes, y_range=_range_of(curves, found))
    if len(columns) > 1 and comparison.rounds > 2 and not comparison.against_fixed:
        return small_multiples(columns, axes, size)
    return panels(curves, axes, size)
