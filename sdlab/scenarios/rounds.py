"""Several rounds of distillation, from any source of risk: the risks and the verdict."""

from dataclasses import dataclass, replace

import numpy as np

from sdcore.checks import Array
from sdcore.rounds import SCHEMES, Rounds, best_rounds, fixed_weight_risk
from sdcore.source import RiskSource
from sdcore.validation.guards import guarded_path
from sdlab.jobs import Job
from sdlab.scenarios.simulated import SimulationPlan
from sdlab.wording import apart, number

FIXED_ROUNDS = 20
_TINY = np.finfo(float).tiny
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

    def by_scheme(self, found: Rounds) -> dict[str, Rounds]:
        """The rows of an `answer` that belong to each scheme, after the two that they share."""
        if self.scheme != "both":
            return {self.scheme: found}
        parts = {}
        for scheme, own in zip(SCHEMES, np.split(np.arange(2, len(found.risk)), 2), strict=True):
            rows = [0, 1, *own]
            parts[scheme] = Rounds(
                found.lambdas, found.risk[rows], found.xi[rows], found.resolved[rows]
            )
        return parts

    def job(self, plan: SimulationPlan, lambdas: Array) -> Job[Rounds]:
        def draw(index: int) -> Rounds:
            exact = plan.setup(plan.scenario.snr).fit(index, np.ones((2, 1)))
            return self.answer(exact, lambdas)

        return plan.each_draw(("rounds", self, plan, lambdas.tobytes()), draw)


def rounds_verdict(comparison: RoundsComparison, found: Rounds) -> str:
    verdict = _against_fixed if comparison.against_fixed else _round_by_round
    parts = comparison.by_scheme(found)
    if len(parts) == 1:
        return verdict(found)
    return "  \n".join(f"{name.capitalize()}: {verdict(part)}" for name, part in parts.items())


def _against_fixed(found: Rounds) -> str:
    (one, twenty), lambdas = np.maximum(found.risk[1:], _TINY), found.lambdas
    best, worst = int((one / twenty).argmin()), int((one / twenty).argmax())
    text = "**One free round is nowhere better than twenty fixed ones.**"
    if one[best] < twenty[best]:
        ours, theirs = apart(one[best], twenty[best])
        text = (
            f"**One free round beats twenty fixed ones most at λ = {number(lambdas[best])}**: "
            f"a risk of {ours} against {theirs}."
        )
    if found.xi[1, best] < 0:
        text += " There the teacher shrinks too much, and a ξ in [0, 1] only shrinks further."
    if one[worst] > (1 + 1e-4) * twenty[worst]:
        theirs, ours = apart(twenty[worst], one[worst])
        text += f" Twenty do best at λ = {number(lambdas[worst])}, with {theirs} against {ours}."
    return text


def _round_by_round(found: Rounds) -> str:
    risk, lambdas = np.maximum(found.risk, _TINY), found.lambdas
    change = risk[1:] / risk[:-1] - 1
    k, at = np.unravel_index(change.argmax(), change.shape)
    text = "**No round raises the risk at any λ.**"
    if change[k, at] > 1e-9:
        before, after = apart(risk[k, at], risk[k + 1, at])
        text = (
            f"**The risk can rise:** at λ = {number(lambdas[at])}, round {k + 1} takes it from "
            f"{before} up to {after}."
        )
    more = 1 - risk[1:].min(axis=0) / risk[1]
    if more.max() > 1e-9:
        at = more.argmax()
        before, after = apart(risk[1, at], risk[1:, at].min())
        text += (
            f" Later rounds help most at λ = {number(lambdas[at])}, where they take the first "
            f"round's {before} down to {after}."
        )
    if not found.resolved.all():
        first = int(np.argmin(found.resolved.all(axis=1)))
        text += (
            f" At {int((~found.resolved[-1]).sum())} of the {len(lambdas)} penalties, round "
            f"{first} or a later one gains too little to compute, so its curve stops."
        )
    return text
