"""The charts that a lesson can choose from."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from sdcore import RiskPath
from sdcore.checks import Array
from sdcore.theory.asymptotics import limit_path
from sdcore.theory.landscape import lowest_risk
from sdlab.charts import style
from sdlab.charts.curves import Curve, optimum_marks, path_curves, point
from sdlab.charts.panels import Axes, on_common_axes
from sdlab.charts.style import Chart, Size
from sdlab.classroom.curve_fit import CURVE_FIT
from sdlab.classroom.floor import FLOOR
from sdlab.classroom.growing_n import GROWING_N
from sdlab.classroom.parts import BIAS_AND_VARIANCE
from sdlab.classroom.scene import Demo, Scene, Setting
from sdlab.classroom.shift import SHIFT
from sdlab.research.caption import settings_text
from sdlab.scenarios import sentences
from sdlab.scenarios.scenario import FINE, MEDIUM, Scenario, even_steps, round_steps, with_stop
from sdlab.wording import number, percent

PAGE_SIZE, PRESENTER_SIZE = Size(490, 1.05), Size(490, 1.55)
_LAMBDAS = np.geomspace(0.01, 100, 81)
_GAMMAS = np.geomspace(0.1, 10, 121)
_AT_ONE_PENALTY = (
    "lam",
    "xi",
    "teacher_risk",
    "distilled_risk",
    "clipped_risk",
    "gain",
    "best_lam",
)
_SHARES = even_steps(0.1, 1, 0.05)
_PARABOLA_LAMBDAS = round_steps(0.05, 5, FINE)


def _numbers(model: Scenario, at: RiskPath) -> dict[str, str]:
    """What every lesson on the theory can quote about one λ."""
    return {
        "lam": number(at.lambdas[0]),
        "xi": number(at.xi[0]),
        "teacher_risk": number(at.teacher_risk[0]),
        "distilled_risk": number(at.distilled_risk[0]),
        "clipped_risk": number(at.risk_at(np.clip(at.xi, 0, 1))[0]),
        "gain": percent(at.gain[0] / at.teacher_risk[0]),
        "best_lam": number(model.optima().ridge.lam),
    }


def _parabola_span(model: Scenario) -> tuple[Array, RiskPath]:
    path = model.theory().path(_PARABOLA_LAMBDAS)
    return np.linspace(min(path.xi.min(), 0) - 1.5, max(path.xi.max(), 1) + 1.5, 121), path


def _parabola(setting: Setting, lam: float) -> Scene:
    at = setting.model.theory().path(lam)
    xi = _parabola_span(setting.model)[0] if setting.revealed else np.linspace(0, 1, 21)
    curves = [
        Curve("Student", xi, at.risk_at(xi), style.DISTILLED),
        point("Teacher", 0, at.teacher_risk[0], style.TEACHER, "disc"),
        point("Pure student", 1, at.pure_risk[0], style.PURE, "disc"),
    ]
    numbers = _numbers(setting.model, at)
    caption = f"**λ = {numbers['lam']}**"
    if setting.revealed:
        curves.append(point("Best weight ξ*", at.xi[0], at.distilled_risk[0], style.XI, "star"))
        caption += (
            f". ξ* = {numbers['xi']} takes the risk from {numbers['teacher_risk']} "
            f"to {numbers['distilled_risk']}"
        )
    return Scene(curves, caption, numbers, setting.model)


def _parabola_axes(setting: Setting) -> Axes:
    xi, path = _parabola_span(setting.model)
    low, high = path.distilled_risk.min(), max(path.pure_risk.max(), path.teacher_risk.max())
    span = (low - 0.16 * (high - low), high + 0.12 * (high - low))
    return Axes("Risk", "Mixing weight ξ", "ξ", False, span, x_is_xi=True, x_range=(xi[0], xi[-1]))


def _sign_rule(setting: Setting, lam: float) -> Scene:
    theory = setting.model.theory()
    at, path = theory.path(lam), theory.path(_LAMBDAS)
    # The axis is logarithmic, so the tangent spans a tenfold λ, and its rise is what is quoted.
    ends, rise = np.array([-0.5, 0.5]), float(-2 * at.slope[0] * np.log(10))
    tangent = at.teacher_risk + rise * ends
    shown = ["teacher_risk", "distilled_risk", "xi"] if setting.revealed else ["teacher_risk"]
    curves = [
        *path_curves(path, shown),
        Curve("Tangent", lam * 10**ends, tangent, style.NEUTRAL, scales_axis=False),
        replace(point("Teacher", lam, at.teacher_risk[0], style.TEACHER, "disc"), legend=""),
    ]
    rising = at.slope[0] < 0
    numbers = _numbers(setting.model, at) | {
        "slope": number(-2 * at.slope[0] / lam),
        "rise": number(abs(rise), 2),
        "direction": "rising" if rising else "falling",
    }
    shape = "all but flat" if abs(rise) < 1e-3 * at.teacher_risk[0] else numbers["direction"]
    caption = f"**λ = {numbers['lam']}**. The risk is {shape}"
    if setting.revealed:
        best = setting.model.optima()
        curves += optimum_marks(best.ridge, best.distilled, _LAMBDAS)[:1]
        curves.append(point("ξ*", lam, at.xi[0], style.XI, "disc", is_xi=True))
        caption += f", and ξ* = {numbers['xi']}"
    return Scene(curves, caption, numbers, setting.model)


@lru_cache(maxsize=16)
def _best_ridge(model: Scenario) -> Array:
    return np.asarray(lowest_risk(model.theory().population, _GAMMAS, np.ones(1))[0])


def _risks_shown(setting: Setting) -> list[str]:
    return ["teacher_risk", "distilled_risk"] if setting.revealed else ["teacher_risk"]


def _double_descent(setting: Setting, lam: float) -> Scene:
    path = limit_path(setting.model.theory().population, np.array([lam]), _GAMMAS)
    curves = path_curves(path, _risks_shown(setting))
    curves = [replace(curve, x=_GAMMAS) for curve in curves]
    square, best = replace(setting.model, gamma=1.0), _best_ridge(setting.model)
    numbers = _numbers(square, square.theory().path(lam))
    numbers["best_risk"] = number(square.optima().ridge.risk)
    caption = f"**λ = {numbers['lam']}**. Risk at γ = 1: {numbers['teacher_risk']}"
    if setting.revealed:
        curves.insert(0, Curve("Best ridge at each γ", _GAMMAS, best, style.TEACHER, "wide"))
        caption += f" → {numbers['distilled_risk']}"
    return Scene(curves, caption, numbers, square, settings_text(square, ["gamma"]))


def _alignment(setting: Setting, share: float) -> Scene:
    model = replace(setting.model, share=share)
    path, optima = model.theory().path(_LAMBDAS), model.optima()
    # Each position has its own level of risk, so the curves are drawn against the best ridge.
    curves = path_curves(path, _risks_shown(setting))
    marks = optimum_marks(optima.ridge, optima.distilled, _LAMBDAS)
    curves += marks[:2] if setting.revealed else marks[:1]
    curves = [replace(curve, y=100 * (curve.y / optima.ridge.risk - 1)) for curve in curves]
    curves.insert(
        0, Curve("Best ridge's risk", _LAMBDAS, 0 * _LAMBDAS, style.NEUTRAL, "thin", legend="")
    )
    numbers = {
        "share": percent(share),
        "fraction": percent(model.fraction),
        "verdict": sentences.short_verdict(optima),
        "curvature_test": sentences.curvature_sentence(optima),
    }
    caption = f"**{numbers['share']} of the signal on those directions**"
    if setting.revealed:
        caption += f". Distilling gains {sentences.advantage(optima)}"
    return Scene(curves, caption, numbers, model)


def _best_share(setting: Setting) -> float:
    return max(_SHARES, key=lambda share: replace(setting.model, share=share).optima().advantage)


def _alignment_axes(setting: Setting) -> Axes:
    depth = max(
        2.0, *(100 * replace(setting.model, share=s).optima().advantage for s in (0.0, 1.0))
    )
    return Axes("Risk above the best ridge (%)", y_range=(-1.4 * depth, 3 * depth))


DEMOS = {
    "curve-fit": CURVE_FIT,
    "parabola": Demo(
        "The student's risk is a parabola in the mixing weight ξ",
        "Penalty λ",
        _PARABOLA_LAMBDAS,
        2.0,
        _parabola,
        _parabola_axes,
        _AT_ONE_PENALTY,
        link={"constrained": "1"},
    ),
    "sign-rule": Demo(
        "The teacher's risk at each penalty λ, and its tangent",
        "Penalty λ",
        with_stop(round_steps(0.02, 50, FINE), float(f"{Scenario().optima().ridge.lam:.3g}")),
        3.0,
        _sign_rule,
        lambda _: Axes("Risk", y_may_be_log=False, xi_title="ξ*"),
        (*_AT_ONE_PENALTY, "slope", "rise", "direction"),
    ),
    "parts": BIAS_AND_VARIANCE,
    "double-descent": Demo(
        "The risk at a fixed penalty, as the features come to outnumber the rows",
        "Penalty λ",
        round_steps(0.001, 1, MEDIUM),
        0.01,
        _double_descent,
        lambda _: Axes("Risk", "Features per row, γ = p/n", "γ"),
        (*_AT_ONE_PENALTY, "best_risk"),
    ),
    "alignment": Demo(
        "The risk at each penalty λ, against that of the best ridge",
        "Share of the signal on the strong directions",
        _SHARES,
        0.9,
        _alignment,
        _alignment_axes,
        ("share", "fraction", "verdict", "curvature_test"),
        best=_best_share,
    ),
    "growing-n": GROWING_N,
    "shift": SHIFT,
    "kept": FLOOR,
}


@lru_cache(maxsize=96)
def demo_charts(
    name: str, setting: Setting, size: Size, extra: float | None = None
) -> dict[float, Chart]:
    """The chart at each stop of its slider and at `extra`, all on the same axes. Cached, since a
    whole room asks for the same few."""
    demo = DEMOS[name]
    stops = demo.stops(setting)
    positions = stops if extra is None else with_stop(stops, extra)
    scenes = [demo.scene(setting, position) for position in positions]
    charts = on_common_axes([scene.curves for scene in scenes], demo.axes(setting), size)
    return {
        position: replace(demo.finish(chart, setting, size), caption=scene.caption).for_download(
            demo.title, scene.settings or settings_text(scene.free_play)
        )
        for position, scene, chart in zip(positions, scenes, charts, strict=True)
    }
