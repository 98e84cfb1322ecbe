"""Several rounds of distillation, from any source of risk."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sdcore.checks import Array
from sdcore.rounds import Rounds, best_rounds, fixed_weight_risk
from sdcore.source import RiskSource
from sdlab.charts import style
from sdlab.charts.curves import Curve, Mark
from sdlab.charts.panels import Axes, panels
from sdlab.charts.style import Chart, Size
from sdlab.jobs import Job
from sdlab.scenarios.simulated import Experiment
from sdlab.views.risk import SIMULATED
from sdlab.wording import number, percent

FIXED_ROUNDS = 20
_WEIGHTS = np.linspace(0, 1, 201)


@dataclass(frozen=True)
class Question:
    """Either the best ξ in each of `rounds` rounds, or one free round against twenty fixed ones."""

    scheme: str
    rounds: int
    against_fixed: bool

    def answer(self, source: RiskSource, lambdas: Array) -> Rounds:
        """Against fixed rounds, the rows are the teacher, one free round, and the twenty."""
        if not self.against_fixed:
            return best_rounds(source, lambdas, self.rounds, self.scheme)
        one = source.path(lambdas)
        risks = fixed_weight_risk(source, lambdas, FIXED_ROUNDS, self.scheme, _WEIGHTS)
        risk = np.array([one.teacher_risk, one.distilled_risk, risks.min(axis=0)])
        xi = np.array([0 * one.xi, one.xi, _WEIGHTS[risks.argmin(axis=0)]])
        return Rounds(lambdas, risk, xi, np.ones(risk.shape, dtype=bool))

    def job(self, experiment: Experiment, lambdas: Array) -> Job[Rounds]:
        def draw(index: int) -> Rounds:
            exact = experiment.setup(experiment.scenario.snr).fit(index, np.ones((2, 1)))
            return self.answer(exact, lambdas)

        key = ("rounds", self, experiment, lambdas.tobytes())
        return Job(key, experiment.sampling.draws, draw, experiment.work)

    def looks(self) -> list[tuple[str, str, str]]:
        """The name, risk colour and ξ colour of each row after the teacher's."""
        if self.against_fixed:
            fixed = f"{FIXED_ROUNDS} rounds, best fixed ξ in [0, 1]"
            return [
                ("One round, any ξ", style.DISTILLED, style.XI),
                (fixed, style.CONTRAST, style.CONTRAST),
            ]
        depths = np.linspace(0, 1, self.rounds) if self.rounds > 1 else [0.5]
        return [
            (f"Round {k}", style.shade(style.DISTILLED, depth), style.shade(style.XI, depth))
            for k, depth in enumerate(depths, 1)
        ]


def rounds_chart(
    question: Question, found: Rounds, mark: Mark, draws: Sequence[Rounds] | None, size: Size
) -> Chart:
    curves = [Curve("Teacher", found.lambdas, found.risk[0], style.TEACHER, mark)]
    simulated = []
    for k, (name, colour, xi_colour) in enumerate(question.looks(), 1):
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
    axes = Axes(xi_title="Weight ξ")
    if not question.against_fixed:
        # The teacher's curve would flatten the rounds into one line, so it may leave the panel.
        shown = np.concatenate([found.risk[1:].ravel(), *(curve.y for curve in simulated)])
        low, high = shown.min(), max(shown.max(), found.risk[0].min())
        width = max(high - low, 0.01 * high)
        axes = replace(axes, y_range=(low - 0.1 * width, high + 0.25 * width))
    return panels(curves + simulated, axes, size)


def rounds_verdict(question: Question, found: Rounds) -> str:
    risk, lambdas = np.maximum(found.risk, np.finfo(float).tiny), found.lambdas
    if question.against_fixed:
        ratio = risk[1] / risk[2]
        best, worst = int(ratio.argmin()), int(ratio.argmax())
        text = (
            f"**One free round is up to {percent(max(1 - ratio[best], 0))} better** than twenty "
            f"fixed ones (at λ = {number(lambdas[best])})."
        )
        if found.xi[1, best] < 0:
            text += " There the teacher shrinks too much, and a ξ in [0, 1] only shrinks further."
        if ratio[worst] > 1 + 1e-4:
            lead = percent(1 - 1 / ratio[worst])
            text += f" Twenty rounds win by at most {lead}, at λ = {number(lambdas[worst])}."
        return text

    change = risk[1:] / risk[:-1] - 1
    k, at = np.unravel_index(change.argmax(), change.shape)
    if change[k, at] > 1e-9:
        text = (
            f"**The risk can rise:** at λ = {number(lambdas[at])}, round {k + 1} is "
            f"{percent(change[k, at])} worse than round {k}."
        )
    else:
        text = "**No round raises the risk at any λ.**"
    more = 1 - risk[1:].min(axis=0) / risk[1]
    if more.max() > 1e-9:
        text += (
            f" The later rounds take up to {percent(more.max())} off the first round's risk, at "
            f"λ = {number(lambdas[more.argmax()])}."
        )
    if not found.resolved.all():
        first = int(np.argmin(found.resolved.all(axis=1)))
        text += (
            f" At {int((~found.resolved[-1]).sum())} of the {len(lambdas)} penalties a further "
            f"round is lost in float64 rounding (from round {first} on), so those curves stop."
        )
    return text
