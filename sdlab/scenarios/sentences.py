"""Computed verdicts on a source's optima, in Markdown."""

from collections.abc import Callable, Sequence

import numpy as np

from sdcore.checks import Array
from sdcore.optima import Optima, Optimum
from sdlab.scenarios.scenario import Scenario, symbol
from sdlab.scenarios.shifts import SHIFTS
from sdlab.wording import apart, number, percent

TIE = 1e-7  # an advantage below this is the search's rounding
NO_ERROR = "With no noise and γ ≤ 1, least squares makes no error, and nothing can beat it."
DERIVED = "The formula under shift is derived and checked by simulation, not proved."


def location(optimum: Optimum) -> str:
    if optimum.end:
        return "as λ → 0" if optimum.end == "low" else "as λ → ∞"
    return f"at λ = {number(optimum.lam)}"


def wins(optima: Optima) -> bool:
    """The curvature test proves an advantage even where it is too small to measure."""
    return optima.advantage >= TIE or (optima.curvature is not None and optima.curvature.holds)


def advantage(optima: Optima) -> str:
    return percent(max(optima.advantage, TIE)) if wins(optima) else "nothing"


def short_verdict(optima: Optima) -> str:
    if not wins(optima):
        return f"The best ridge, {location(optima.ridge)}, is not beaten."
    return f"Distilling beats the best ridge by {advantage(optima)}."


def curvature_sentence(optima: Optima) -> str:
    test = optima.curvature
    if test is None:
        return "The curvature test does not apply at an end of the λ range."
    if test.tied:
        return f"The curvature test fails on a tie: D = λ²R″/2 = {number(test.discrepancy)}."
    left, right = apart(test.discrepancy, test.curvature)
    outcome, side = ("holds", "below") if test.holds else ("fails", "above")
    return f"The curvature test {outcome}: D = {left} is {side} λ²R″/2 = {right}."


def verdicts(scenarios: Sequence[Scenario], varied: str, lambdas: Array, constrained: bool) -> str:
    """In full for one scenario; a phrase each for several that differ in the field `varied`."""
    first = scenarios[0]
    if len(scenarios) == 1 and first.shifted:
        return _shift_verdict(first, lambdas)
    if len(scenarios) == 1 and first.solved_exactly:
        return NO_ERROR
    if len(scenarios) == 1:
        return _verdict(first, lambdas, constrained)

    def listed(words: Callable[[Scenario], str]) -> str:
        name = symbol(varied, first.own)
        return "; ".join(f"{words(s)} at {name} = {number(getattr(s, varied))}" for s in scenarios)

    if first.shifted:
        costs = listed(lambda each: percent(_shift_costs(each, lambdas).max()))
        lead = "The ξ tuned before the shift has more risk than the oracle's, by up to"
        return f"**{lead}** {costs}. {DERIVED}"
    if not any(wins(scenario.optima()) for scenario in scenarios):
        return "**In none of these does a distilled model beat the best ridge.**"
    gains = listed(lambda each: advantage(each.optima()))
    return f"**Against the best ridge, the best distilled model gains** {gains}."


def _shift_costs(scenario: Scenario, lambdas: Array) -> Array:
    after, before = (each.theory().path(lambdas) for each in (scenario, scenario.unshifted))
    costs = after.risk_at(before.xi) / after.distilled_risk - 1
    return np.where(costs < TIE, 0.0, costs)


def _shift_verdict(scenario: Scenario, lambdas: Array) -> str:
    theory, costs = scenario.theory(), _shift_costs(scenario, lambdas)
    opening = f"In the test rows, {SHIFTS[scenario.shift].words(scenario.shift_size)}."
    if not costs.any():
        return f"{opening} **That costs nothing: the ξ tuned before is still the best.** {DERIVED}"
    lam = lambdas[costs.argmax()]
    after, xi = theory.path(lam), scenario.unshifted.theory().path(lam).xi[0]
    tuned, oracle = apart(after.risk_at(xi)[0], after.distilled_risk[0])
    chosen = scenario.unshifted.optima().distilled
    kept, best = apart(
        theory.path(chosen.lam).risk_at(chosen.xi)[0], scenario.optima().distilled.risk
    )
    return (
        f"{opening} **The ξ tuned before the shift has up to {percent(costs.max())} more risk than "
        f"the oracle's**: at λ = {number(lam)}, {tuned} (ξ = {number(xi)}) against {oracle} "
        f"(ξ\\* = {number(after.xi[0])}), where the teacher has {number(after.teacher_risk[0])}. "
        f"With λ tuned too, it is {kept} against {best}. {DERIVED}"
    )


def _verdict(scenario: Scenario, lambdas: Array, constrained: bool) -> str:
    optima, path = scenario.optima(), scenario.theory().path(lambdas)
    ridge, distilled = optima.ridge, optima.distilled
    if wins(optima):
        ours, theirs = apart(distilled.risk, ridge.risk, 4)
        weight = "" if distilled.end else f", ξ = {number(distilled.xi)}"
        overall = (
            f"**Distilling beats the best ridge by {advantage(optima)}**: risk {ours} "
            f"{location(distilled)}{weight}, against {theirs} {location(ridge)}."
        )
    else:
        best = f"risk {number(ridge.risk, 4)} {location(ridge)}"
        overall = f"**No distilled model beats the best ridge** ({best})."
    gain = path.gain / path.teacher_risk
    clipped = 1 - path.risk_at(np.clip(path.xi, 0, 1)) / path.teacher_risk
    at = int((gain - clipped if constrained else gain).argmax())
    repair = (
        f"At λ = {number(path.lambdas[at])}, ξ\\* = {number(path.xi[at])} removes "
        f"{percent(gain[at])} of the teacher's risk"
    )
    if constrained:
        repair += f"; the best ξ within [0, 1] removes {percent(max(clipped[at], 0))}"
    return f"{overall} {repair}. {curvature_sentence(optima)}"
