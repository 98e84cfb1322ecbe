"""The theory page's chart along γ, the SNR or another of a scenario's numbers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from sdcore import RiskPath
from sdcore.checks import Array
from sdcore.theory.simulation import Simulation
from sdlab import quantities
from sdlab.charts import style
from sdlab.charts.curves import BEST_DISTILLED, BEST_RIDGE, MODELS, Curve, Mark, broken_at, table
from sdlab.charts.panels import Axes, panels
from sdlab.charts.style import Chart, Size
from sdlab.scenarios import units
from sdlab.scenarios.along import Along, Tuned
from sdlab.scenarios.along_simulated import BEFORE, STUDENT, TEACHER, SimulatedAlong
from sdlab.scenarios.at_penalty import SCALED_XI
from sdlab.scenarios.scenario import axis_for, axis_title, symbol
from sdlab.views.risk import ESTIMATED, FLOOR, PRINTED, TUNED_BEFORE, RiskView, as_oracle
from sdlab.wording import number


@dataclass(frozen=True)
class _Drawing:
    """How risks and weights become curves, in the units and under the names of one view."""

    found: Along
    view: RiskView
    against_best_ridge: bool
    """Whether a gain is over the best ridge, and not over the student's own teacher."""

    @classmethod
    def of(cls, found: Along, view: RiskView) -> Self:
        return cls(found, view, against_best_ridge=found.lam is None)

    @property
    def is_tuned(self) -> bool:
        return self.found.lam is None

    @property
    def gain_name(self) -> str:
        if self.against_best_ridge:
            return quantities.TUNED_GAINS[self.view.shows]
        return quantities.GAIN_OF_EXCESS if self.view.shows == "share" else quantities.GAIN

    @property
    def teacher_name(self) -> str:
        return BEST_RIDGE if self.is_tuned else MODELS["teacher_risk"][0]

    @property
    def student_name(self) -> str:
        if self.view.gain:
            return self.gain_name
        return BEST_DISTILLED if self.is_tuned else MODELS["distilled_risk"][0]

    @property
    def xi_name(self) -> str:
        scaled = SCALED_XI.get(-1.0 if self.found.lam is None else self.found.lam)
        return f"Best weight, scaled: {scaled[1]}" if scaled else quantities.XI

    def height(self, risk: Array, teacher: RiskPath) -> Array:
        return units.height(risk, teacher, self.found.model.noise, self.view.shows)

    def weights(self, xi: Array, student: Tuned, places: slice | np.ndarray) -> Array:
        """In a limit of λ, ξ* diverges. It is scaled if that limit was asked for, and else NaN."""
        lambdas = student.path.lambdas[places]
        if self.found.lam in SCALED_XI:
            return xi / lambdas if self.found.lam else xi * lambdas
        is_infinite = student.is_at_a_limit & (student.xi != 0)
        return np.where(is_infinite[places], np.nan, np.where(student.is_at_a_limit[places], 0, xi))

    def student_curves(
        self, name: str, xi_name: str, student: Tuned, colours: tuple[str, str], jumps: np.ndarray
    ) -> list[Curve]:
        x, xi = self.found.x, self.weights(student.xi, student, slice(None))
        ridge = self.found.best_ridge if self.against_best_ridge else self.found.student
        risk = Curve(name, x, self.height(student.risk, ridge.path), colours[0])
        return [risk, broken_at(Curve(xi_name, x, xi, colours[1], is_xi=True), jumps)]


def kept_curves(found: Along, view: RiskView, *, against_best_ridge: bool) -> list[Curve]:
    """A kept gain is measured as the chart's axis says, whatever λ it was kept with."""
    curves = _model_curves(_Drawing(found, view, against_best_ridge))
    return as_oracle(curves) if found.model.shifted else curves


def _model_curves(drawing: _Drawing) -> list[Curve]:
    """The teacher, its student and ξ*."""
    found, view, colours = drawing.found, drawing.view, (style.DISTILLED, style.XI)
    names, student = (drawing.student_name, drawing.xi_name), found.student
    curves = drawing.student_curves(*names, student, colours, found.student_jumps)
    if view.gain:
        return curves
    return [Curve(drawing.teacher_name, found.x, found.teacher.risk, style.TEACHER), *curves]


def _theory_curves(found: Along, view: RiskView) -> list[Curve]:
    drawing, x, student = _Drawing.of(found, view), found.x, found.student
    curves = _model_curves(drawing)
    if not view.gain and not drawing.is_tuned:
        curves.insert(0, Curve(BEST_RIDGE, x, found.best_ridge.risk, style.TEACHER, "wide"))
    if not view.gain and found.floor is not None:
        curves.insert(0, Curve(FLOOR, x, found.floor, style.FLOOR, "thin"))
    if view.constrained:
        risk = drawing.height(student.path.risk_at(np.clip(student.xi, 0, 1)), student.path)
        curves.insert(0, Curve("Best ξ within [0, 1]", x, risk, style.NEUTRAL, "wide"))
    if not found.model.shifted:
        return curves
    before, jumps = found.tuned_before, found.jumps_before_the_shift
    name = "λ and ξ tuned before the shift" if drawing.is_tuned else TUNED_BEFORE
    achieved, weight = drawing.student_curves(
        name, "ξ* before the shift", before, (style.CONTRAST,) * 2, jumps
    )
    return [*as_oracle(curves), achieved, replace(weight, legend=name)]


def _overlays(plan: SimulatedAlong, draws: Sequence[Simulation], view: RiskView) -> list[Curve]:
    found, drawing = plan.curves, _Drawing.of(plan.curves, view)
    x = found.x[plan.places]
    if found.name == "gamma":
        x = np.array([each.scenario.gamma for each in plan.plans])

    def paths(source: str) -> tuple[RiskPath, RiskPath]:
        return plan.path(draws, source, TEACHER), plan.path(draws, source, STUDENT)

    def weight(name: str, xi: Array, colour: str, mark: Mark) -> Curve:
        return Curve(name, x, drawing.weights(xi, found.student, plan.places), colour, mark, True)

    def of_source(source: str, entry: str, mark: Mark) -> list[Curve]:
        teacher, student = paths(source)
        risk = drawing.height(student.distilled_risk, teacher)
        curves = [
            Curve(drawing.teacher_name, x, teacher.teacher_risk, style.TEACHER, mark),
            Curve(drawing.student_name, x, risk, style.DISTILLED, mark),
            weight(drawing.xi_name, student.xi, style.XI, mark),
        ]
        shown = curves[1:] if view.gain else curves
        return [replace(each, name=f"{each.name}: {entry}", legend=entry) for each in shown]

    def achieved(name: str, xi: Array, colour: str, mark: Mark, penalty: int = STUDENT) -> Curve:
        risk = plan.path(draws, "exact", penalty).risk_at(xi)
        return Curve(name, x, drawing.height(risk, paths("exact")[0]), colour, mark)

    curves, measure = [], "gain" if view.gain else "risk"
    if view.simulation:
        curves += of_source("exact", view.simulated, "points")
    if view.simulation and found.model.shifted:
        name, xi = f"{TUNED_BEFORE}: {view.simulated}", plan.path(draws, "before", BEFORE).xi
        curves.append(
            replace(achieved(name, xi, style.CONTRAST, "points", BEFORE), legend=view.simulated)
        )
    if view.corrected or view.printed:  # the two agree on the risks, and differ only in ξ
        estimates = of_source("gcv", ESTIMATED, "dash")
        curves += estimates if view.corrected else estimates[:-1]
    if view.corrected:
        xi = paths("gcv")[1].xi
        curves.append(achieved(f"True {measure} with GCV's ξ", xi, style.DISTILLED, "open"))
    if view.printed:
        xi = paths("gcv-paper")[1].xi
        curves.append(weight(PRINTED, xi, style.PRINTED, "dot"))
        curves.append(achieved(f"True {measure} with the paper's ξ", xi, style.PRINTED, "cross"))
    return [_mean_over_draws(curve, view) for curve in curves]


def _mean_over_draws(curve: Curve, view: RiskView) -> Curve:
    has_value = np.isfinite(curve.y).all(axis=0)
    curve = replace(curve, x=curve.x[has_value], y=curve.y[:, has_value], legend=curve.entry)
    mean = curve.over_draws(curve.mark not in ("open", "cross"), view.standard_error)
    return replace(mean, scales_axis=curve.mark == "points" and not curve.is_xi)


def _axes(found: Along, view: RiskView) -> Axes:
    drawing, axis, model = _Drawing.of(found, view), axis_for(found.name, found.model), found.model
    axes = view.axes(model)
    title = axis_title(found.name, model.own)
    if found.name == "gamma":
        title += f", for n = {model.p:,}" if model.grows else f", for p = {model.p:,}"
    return replace(
        axes,
        y_title=drawing.gain_name if view.gain else axes.y_title,
        x_title=title,
        symbol=symbol(found.name, model.own),
        column=found.name,
        x_log=axis.is_log,
        xi_title=drawing.xi_name,
    )


def along_chart(
    found: Along,
    simulated: tuple[SimulatedAlong, Sequence[Simulation]] | None,
    view: RiskView,
    kept: Sequence[Curve],
    size: Size,
) -> Chart:
    """`kept` are the curves of other settings, which lie behind."""
    curves = [*kept, *_theory_curves(found, view)]
    if simulated:
        curves += _overlays(*simulated, view)
    axes = _axes(found, view)
    chart = panels(curves, axes, size)
    if found.name == "gamma" and not found.model.grows:
        _label_with_rows(chart, found.model.p, size)
    if found.lam is not None:
        return chart
    penalties = [
        Curve("λ of the best ridge", found.x, found.teacher.lambdas, style.TEACHER),
        Curve("λ of the best distilled model", found.x, found.student.lambdas, style.DISTILLED),
    ]
    return replace(
        chart,
        table=lambda: pd.concat(
            [chart.table(), table(penalties, found.name, Axes.x_title)], ignore_index=True
        ),
    )


def _label_with_rows(chart: Chart, p: int, size: Size) -> None:
    layout = chart.spec["layout"]
    axis = layout["xaxis"]
    axis["ticktext"] = [
        f"{number(gamma)}<br>n = {round(p / gamma):,}" for gamma in axis["tickvals"]
    ]
    axis["tickangle"] = 0
    layout["margin"]["b"] += size.px(16)
    layout["margin"]["r"] += size.px(8)
    layout["meta"]["features"] = p
