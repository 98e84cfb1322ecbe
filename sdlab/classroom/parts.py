"""The lesson on bias and variance: what a weight saves in one part, and pays in another."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from sdcore.checks import Array
from sdlab.charts import style
from sdlab.charts.curves import Curve, point
from sdlab.charts.panels import Axes
from sdlab.classroom.scene import Demo, Scene, Setting
from sdlab.research.caption import settings_text
from sdlab.scenarios.parts import PARTS, best_weight, parts_at
from sdlab.scenarios.scenario import Scenario, even_steps
from sdlab.views.parts import Y_TITLE, layers
from sdlab.wording import number

_LAMBDA = 2.0
_STEPS = even_steps(-4, 1, 0.2)
_SHORT_NAMES = ("bias", "from_rows", "from_noise")


def _best(setting: Setting) -> float:
    return best_weight(setting.model, _LAMBDA)


@lru_cache(maxsize=16)
def _layers(model: Scenario) -> list[Curve]:
    best = best_weight(model, _LAMBDA)
    return layers(model, _LAMBDA, np.linspace(min(_STEPS[0], best), max(_STEPS[-1], best), 51))


def _parts(model: Scenario, xi: float) -> Array:
    found = parts_at(model, _LAMBDA, np.array([xi]))
    return np.array([getattr(found, name).item() for name in PARTS])


def _scene(setting: Setting, xi: float) -> Scene:
    model, best = setting.model, _best(setting)
    here, teacher, distilled = (_parts(model, weight) for weight in (xi, 0.0, best))
    numbers = {"lam": number(_LAMBDA), "xi": number(xi), "best_xi": number(best)}
    for prefix, parts in (("", here), ("teacher_", teacher), ("best_", distilled)):
        for name, part in zip(_SHORT_NAMES, parts, strict=True):
            numbers[prefix + name] = number(part, 2)
    stack = _layers(model)
    curves = [Curve("All three parts", stack[-1].x, stack[-1].y, style.NEUTRAL)]
    caption = f"**ξ = {numbers['xi']}**"
    if setting.revealed:
        curves = list(stack)
        caption += (
            f". Bias {numbers['bias']}, rows {numbers['from_rows']}, noise {numbers['from_noise']}"
        )
    student = point("Student at ξ", xi, here.sum(), style.DISTILLED, "disc")
    curves += [
        point("Teacher", 0, teacher.sum(), style.TEACHER, "disc"),
        replace(student, legend="") if setting.revealed else student,  # the layers need the room
    ]
    return Scene(curves, caption, numbers, model, f"λ = {numbers['lam']}. {settings_text(model)}")


def _axes(setting: Setting) -> Axes:
    top = _layers(setting.model)[-1]
    return Axes(Y_TITLE, "Mixing weight ξ", "ξ", x_log=False, y_range=(0, 1.08 * top.y.max()))


BIAS_AND_VARIANCE = Demo(
    "The squared bias and the two variances of the student, at each mixing weight ξ",
    "Mixing weight ξ",
    _STEPS,
    -1.0,
    _scene,
    _axes,
    names=(
        "lam",
        "xi",
        "best_xi",
        *(prefix + name for prefix in ("", "teacher_", "best_") for name in _SHORT_NAMES),
    ),
    link={"view": "parts", "lam": number(_LAMBDA)},
    best=_best,
)
