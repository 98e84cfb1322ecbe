"""Distillation as curves through noisy points: kernel ridge in one dimension."""

from functools import lru_cache

import numpy as np

from sdcore import RiskPath
from sdcore.checks import Array
from sdcore.fitting.decomposition import decompose_kernel
from sdcore.smoothers import gaussian_kernel
from sdcore.validation.estimates import holdout
from sdlab.charts import style
from sdlab.charts.curves import Curve
from sdlab.charts.panels import Axes
from sdlab.classroom.scene import Demo, Scene, Setting
from sdlab.scenarios.scenario import even_steps
from sdlab.wording import number, percent

PENALTIES = {"stiff": 0.1, "loose": 0.002}
TEACHERS = {"stiff": "Large λ", "loose": "Small λ"}
_ON_THE_TEACHER = {
    "stiff": "Now switch to a small λ.",
    "loose": "With this small λ the teacher follows the noise, and more shrinkage usually helps.",
}
_POINTS, _NOISE, _BANDWIDTH = 40, 0.35, 0.06
_GRID = np.linspace(0, 1, 121)


def _truth(x: Array) -> Array:
    return np.sin(3 * np.pi * x)


@lru_cache(maxsize=256)
def _fit(seed: int, lam: float) -> tuple[Array, Array, Array, Array, RiskPath]:
    """The points, the two models' curves, and their squared distance from the true curve."""
    rng = np.random.default_rng(seed)
    x = (np.arange(_POINTS) + rng.random(_POINTS)) / _POINTS
    y = _truth(x) + _NOISE * rng.standard_normal(_POINTS)
    own, across = (gaussian_kernel(at[:, None], x[:, None], _BANDWIDTH) for at in (x, _GRID))
    fit = decompose_kernel(own, y, fit_intercept=False)
    teacher, pure = (across @ fit.student(lam, xi)[0][:, 0] for xi in (0.0, 1.0))
    return x, y, teacher, pure, holdout(fit, across, _truth(_GRID)).path(lam)


def _scene(setting: Setting, xi: float) -> Scene:
    x, y, teacher, pure, errors = _fit(setting.seed, PENALTIES[setting.teacher])
    curves = [
        Curve("Noisy labels", x, y, style.NEUTRAL, "points"),
        Curve("Teacher", _GRID, teacher, style.TEACHER),
        Curve("Pure student", _GRID, pure, style.PURE),
        Curve("Student at ξ", _GRID, (1 - xi) * teacher + xi * pure, style.DISTILLED),
    ]
    numbers = {
        "xi": number(xi),
        "error": number(errors.risk_at(xi)[0], 2),
        "teacher_error": number(errors.teacher_risk[0], 2),
        "pure_error": number(errors.pure_risk[0], 2),
        "best_xi": number(errors.xi[0]),
        "best_error": number(errors.distilled_risk[0], 2),
        "gain": percent(errors.gain[0] / errors.teacher_risk[0]),
        "on_the_teacher": _ON_THE_TEACHER[setting.teacher],
    }
    caption = f"**ξ = {numbers['xi']}**"
    if setting.revealed:
        curves.insert(0, Curve("True curve", _GRID, _truth(_GRID), style.NEUTRAL, "wide"))
        caption += f". Mean squared distance from the true curve: {numbers['error']}"
    settings = (
        f"Gaussian kernel ridge with λ = {number(PENALTIES[setting.teacher])} and bandwidth "
        f"{_BANDWIDTH}, on {_POINTS} points with noise of deviation {_NOISE}. Seed: {setting.seed}."
    )
    return Scene(curves, caption, numbers, setting.model, settings)


def _best_weight(setting: Setting) -> float:
    return float(_fit(setting.seed, PENALTIES[setting.teacher])[-1].xi[0])


CURVE_FIT = Demo(
    "A teacher and its students, fitted to noisy points",
    "Mixing weight ξ",
    even_steps(-4, 4, 0.2),
    0.4,
    _scene,
    lambda _: Axes("Label y", "Input x", "x", x_log=False, y_range=(-2, 2)),
    names=(
        "xi",
        "error",
        "teacher_error",
        "pure_error",
        "best_xi",
        "best_error",
        "gain",
        "on_the_teacher",
    ),
    controls=("teacher", "seed"),
    exported_seeds=5,
    best=_best_weight,
)
