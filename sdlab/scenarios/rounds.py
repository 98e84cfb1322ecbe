"""Several rounds of distillation, from any source of risk: the risks and the verdict."""

from dataclasses import dataclass, replace

import numpy as np

from sdcore.checks import Array
from sdcore.joint_rounds import joint_rounds
from sdcore.rounds import SCHEMES, Rounds, best_rounds, fixed_weight_risk
from sdcore.source import RiskSource
from sdcore.validation.guards import guarded_path
from sdlab.jobs import Job
from sdlab.scenarios.finding import Finding
from sdlab.scenarios.simulated import SimulationPlan
from sdlab.wording import apart, number

FIXED_ROUNDS = 20
_TINY = np.finfo(float).tiny
_WEIGHTS = np.linspace(0, 1, 201)


@dataclass(frozen=True)
class RoundsComparison:
    """Either the best ξ in each of `rounds` rounds, or one free round against twenty fixed ones."""

    scheme: str
    """One of `SCHEMES`, "both" of them, or "joint"."""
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
        if self.scheme == "joint":
            return joint_rounds(source, lambdas, self.rounds)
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


def rounds_verdict(comparison: RoundsComparison, found: Rounds) -> Finding:
    """With both schemes, a figure's name starts with its scheme."""
    verdict = _against_fixed if comparison.against_fixed else _round_by_round
    parts = {name: verdict(part) for name, part in comparison.by_scheme(found).items()}
    if len(parts) == 1:
        return parts[comparison.scheme]
    return Finding(
        "  \n".join(f"{name.capitalize()}: {part.text}" for name, part in parts.items()),
        {
            f"{name}_{key}": part.figures[key]
            for name, part in parts.items()
            for key in part.figures
        },
    )


def _against_fixed(found: Rounds) -> Finding:
    (one, twenty), lambdas = np.maximum(found.risk[1:], _TINY), found.lambdas
    best, worst = int((one / twenty).argmin()), int((one / twenty).argmax())

    def figures(name: str, at: int) -> dict[str, float]:
        return {
            f"{name}_lam": lambdas[at],
            f"{name}_one_round_risk": one[at],
            f"{name}_twenty_rounds_risk": twenty[at],
        }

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
    return Finding(text, figures("best", best) | figures("worst", worst))


def _round_by_round(found: Rounds) -> Finding:
    risk, lambdas = np.maximum(found.risk, _TINY), found.lambdas
    return _rise(risk, lambdas).then(_later_rounds(risk, lambdas)).then(_unresolved(found))


def _rise(risk: Array, lambdas: Array) -> Finding:
    change = risk[1:] / risk[:-1] - 1
    k, at = np.unravel_index(change.argmax(), change.shape)
    if change[k, at] <= 1e-9:
        return Finding("**No round raises the risk at any λ.**")
    before, after = apart(risk[k, at], risk[k + 1, at])
    return Finding(
        f"**The risk can rise:** at λ = {number(lambdas[at])}, round {k + 1} takes it from "
        f"{before} up to {after}.",
        {
            "rise_lam": lambdas[at],
            "rise_round": k + 1,
            "rise_risk_before": risk[k, at],
            "rise_risk_after": risk[k + 1, at],
        },
    )


def _later_rounds(risk: Array, lambdas: Array) -> Finding:
    more = 1 - risk[1:].min(axis=0) / risk[1]
    if more.max() <= 1e-9:
        return Finding()
    at = more.argmax()
    first, lowest = risk[1, at], risk[1:, at].min()
    before, after = apart(first, lowest)
    return Finding(
        f"Later rounds help most at λ = {number(lambdas[at])}, where they take the first "
        f"round's {before} down to {after}.",
        {"later_lam": lambdas[at], "later_risk_before": first, "later_risk_after": lowest},
    )


def _unresolved(found: Rounds) -> Finding:
    if found.resolved.all():
        return Finding()
    first, count = int(np.argmin(found.resolved.all(axis=1))), int((~found.resolved[-1]).sum())
    return Finding(
        f"At {count} of the {len(found.lambdas)} penalties, round {first} or a later one gains "
        "too little to compute, so its curve stops.",
        {"unresolved_penalties": count, "penalties": len(found.lambdas), "unresolved_round": first},
    )
