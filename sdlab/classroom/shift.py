"""The lesson on shift: the parabola moves, and the weight that was tuned stays behind."""

from dataclasses import replace

import numpy as np

from sdcore import RiskPath
from sdcore.checks import Array
from sdlab.charts import style
from sdlab.charts.curves import Curve, point
from sdlab.charts.panels import Axes
from sdlab.classroom.scene import Demo, Scene, Setting
from sdlab.research.caption import settings_text
from sdlab.scenarios.scenario import Scenario, even_steps
from sdlab.scenarios.shifts import SHIFTS
from sdlab.wording import number, percent

_LAMBDA = 0.2
_SIZES = even_steps(0, 1, 0.05)


def _at(model: Scenario, size: float) -> RiskPath:
    return replace(model, shift_size=size).theory().path(_LAMBDA)


def _weights(model: Scenario) -> Array:
    best = [_at(model, size).xi[0] for size in (0.0, 0.5, 1.0)]
    return np.linspace(min(*best, 0) - 1.2, max(*best, 1) + 1.2, 81)


def _against_teacher(path: RiskPath, xi: Array | float) -> Array:
    """Each shift has its own level of risk, so all are drawn as per cent above their teacher's."""
    return 100 * (path.risk_at(xi) / path.teacher_risk - 1)


def _scene(setting: Setting, size: float) -> Scene:
    model, xi = setting.model, _weights(setting.model)
    before, after = _at(model, 0.0), _at(model, size)
    tuned, shown = before.xi[0], after if setting.revealed else before
    curves = [Curve("Before the shift", xi, _against_teacher(before, xi), style.NEUTRAL, "thin")]
    if setting.revealed:
        curves.append(Curve("After the shift", xi, _against_teacher(after, xi), style.DISTILLED))
    curves += [
        point("Teacher", 0, 0, style.TEACHER, "disc"),
        point("Tuned ξ", tuned, _against_teacher(shown, tuned)[0], style.CONTRAST, "disc"),
    ]
    change = _against_teacher(after, tuned)[0] / 100
    numbers = {
        "lam": number(_LAMBDA),
        "shift": SHIFTS[model.shift].words(size),
        "tuned_xi": number(tuned),
        "tuned_gain": percent(before.gain[0] / before.teacher_risk[0]),
        "outcome": f"{percent(abs(change))} {'worse' if change > 0 else 'better'}",
        "xi": number(after.xi[0]),
        "gain": percent(after.gain[0] / after.teacher_risk[0]),
    }
    caption = f"**{numbers['shift'].capitalize()}**"
    if setting.revealed:
        best = _against_teacher(after, after.xi)[0]
        curves.append(point("Best ξ after the shift", after.xi[0], best, style.XI, "star"))
        caption += f". The tuned ξ is {numbers['outcome']}"
    shifted = replace(model, shift_size=size)
    settings = f"λ = {numbers['lam']}. {settings_text(shifted)}"
    return Scene(curves, caption, numbers, shifted, settings)


def _axes(setting: Setting) -> Axes:
    xi, paths = _weights(setting.model), [_at(setting.model, size) for size in _SIZES]
    heights = [_against_teacher(p, np.array([p.xi[0], paths[0].xi[0], 0])) for p in paths]
    low, high = float(np.min(heights)), float(np.max(heights))
    room = 0.3 * max(high - low, 0.1)
    return Axes(
        "Risk above the teacher's (%)",
        "Mixing weight ξ",
        "ξ",
        x_log=False,
        y_range=(low - room, high + room),
        x_range=(xi[0], xi[-1]),
        x_is_xi=True,
    )


SHIFT = Demo(
    "The student's risk before and after a shift in the test rows",
    "Size of the shift",
    _SIZES,
    0.8,
    _scene,
    _axes,
    names=("lam", "shift", "tuned_xi", "tuned_gain", "outcome", "xi", "gain"),
)
