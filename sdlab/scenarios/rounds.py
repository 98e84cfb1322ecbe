"""Several rounds of distillation, from any source of risk: the risks and the verdict."""

from dataclasses import dataclass, replace

import numpy as np

from sdcore.checks import Array
from sdcore.rounds import SCHEMES, Rounds, best_rounds, fixed_weight_risk
from sdcore.source import RiskSource
from sdcore.validation.guards import guarded_path
from sdlab.jobs import Job
from sdlab.scenarios.simulated import SimulationPlan
from sdlab.wording import number, percent

FIXED_ROUNDS = 20
_WEIGHTS = np.linspace(0, 1, 201)


@dataclass(frozen=True)
class RoundsComparison:
    """Either the best ξ in each of `rounds` rounds, or one free round against twenty fixed ones."""

    scheme: str
    """One of `SCHEMES`, or "both"."""
    rounds: int
    against_fixed: bool

    def answer(self, source: RiskSource, lambdas: Array) -> Rounds:
        """Against fixed rounds, the rows are the teacher, one free round, and the twenty.

        The schemes share the first round. With both, the anchored rows follow the recursive ones.
        """
        if self.scheme == "both":
            a, b = (replace(self, scheme=scheme).answer(source, lambdas) for scheme in SCHEMES)
            risk, xi = np.vstack([a.risk, b.risk[2:]]), np.vstack([a.xi, b.xi[2:]])
            return Rounds(lambdas, risk, xi, np.vstack([a.resolved, b.resolved[2:]]))
        if not self.against_fixed:
            return best_rounds(source, lambdas, self.rounds, self.scheme)
        one = guarded_path(source, lambdas)
        risks = fixed_weight_risk(source, lambdas, FIXED_ROUNDS, self.scheme, _WEIGHTS)
        risk = np.array([one.teacher_risk, one.distilled_risk, risks.min(axis=0)])
        xi = np.array([0 * one.xi, one.xi, _WEIGHTS[risks.argmin(axis=0)]])
        return Rounds(lambdas, risk, xi, np.ones(risk.shape, dtype=bool))

    def job(self, plan: SimulationPlan, lambdas: Array) -> Job[Rounds]:
        def draw(index: int) -> Rounds:
            exact = plan.setup(plan.scenario.snr).fit(index, np.ones((2, 1)))
            return self.answer(exact, lambdas)

        return plan.each_draw(("rounds", self, plan, lambdas.tobytes()), draw)


def rounds_verdict(comparison: RoundsComparison, found: Rounds) -> str:
    if comparison.scheme == "both":
        texts, later = [], np.split(np.arange(2, len(found.risk)), 2)
        for scheme, own in zip(SCHEMES, later, strict=True):
            rows = [0, 1, *own]
            part = Rounds(found.lambdas, found.risk[rows], found.xi[rows], found.resolved[rows])
            text = rounds_verdict(replace(comparison, scheme=scheme), part)
            texts.append(f"{scheme.capitalize()}: {text}")
        return "  \n".join(texts)
    risk, lambdas = np.maximum(found.risk, np.finfo(float).tiny), found.lambdas
    if comparison.against_fixed:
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
