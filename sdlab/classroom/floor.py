"""The lesson on the floor: what each model keeps along each direction, and what is best to keep."""

from dataclasses import replace

from sdlab.charts.curves import BEST_RIDGE
from sdlab.charts.kept import kept_axes, kept_curves, with_spread
from sdlab.charts.panels import marked
from sdlab.charts.style import Chart, Size
from sdlab.classroom.scene import Demo, Scene, Setting
from sdlab.scenarios.floor import sample_spectrum, share_of
from sdlab.scenarios.scenario import FINE, round_steps
from sdlab.scenarios.sentences import taken_words
from sdlab.views.kept import (
    BEST_POSSIBLE,
    STUDENT,
    TEACHER,
    kept_models,
    kept_there,
    strong_direction,
)
from sdlab.wording import number

_STEPS = round_steps(0.1, 50, FINE)


def _scene(setting: Setting, lam: float) -> Scene:
    model = setting.model
    models = kept_models(model, lam)
    shown = [each for name, each in models.items() if setting.revealed or name != STUDENT]
    strong, share = kept_there(model, lam), share_of(model)
    numbers = {
        "lam": number(lam),
        "xi": number(model.theory().path(lam).xi[0]),
        "mu": strong["μ"],
        "teacher_keeps": strong[TEACHER],
        "student_keeps": strong[STUDENT],
        "ridge_keeps": strong[BEST_RIDGE],
        "best_keeps": strong[BEST_POSSIBLE],
        "taken": "all" if share is None else taken_words(share),
    }
    caption = f"**λ = {numbers['lam']}**"
    if setting.revealed:
        caption += f". The student has ξ* = {numbers['xi']}"
    return Scene(kept_curves(sample_spectrum(model), shown), caption, numbers, model)


def _best_penalty(setting: Setting) -> float:
    return setting.model.optima().distilled.lam


def _finish(chart: Chart, setting: Setting, size: Size) -> Chart:
    chart = with_spread(chart, sample_spectrum(setting.model), size)
    return marked(chart, strong_direction(setting.model), "") if setting.revealed else chart


FLOOR = Demo(
    "How much of the least-squares fit each model keeps along each direction",
    "Penalty λ",
    _STEPS,
    1.0,
    _scene,
    lambda _: replace(kept_axes((-25.0, 125.0)), y_title="Least-squares fit kept (%)"),
    names=(
        "lam",
        "xi",
        "mu",
        "teacher_keeps",
        "student_keeps",
        "ridge_keeps",
        "best_keeps",
        "taken",
    ),
    link={"view": "kept"},
    best=_best_penalty,
    finish=_finish,
)
