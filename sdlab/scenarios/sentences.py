"""Computed verdicts on a source's optima, in Markdown."""

from collections.abc import Sequence

import numpy as np

from sdcore.checks import Array
from sdcore.optima import Optima, Optimum
from sdlab.scenarios.scenario import SYMBOLS, Scenario
from sdlab.wording import apart, number, percent

TIE = 1e-7  # an advantage below this is the search's rounding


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
    if len(scenarios) == 1:
        return _verdict(scenarios[0], lambdas, constrained)
    if not any(wins(scenario.optima()) for scenario in scenarios):
        return "**In none of these does a distilled model beat the best ridge.**"
    parts = (
        f"{advantage(each.optima())} at {SYMBOLS[varied]} = {number(getattr(each, varied))}"
        for each in scenarios
    )
    return f"**Against the best ridge, the best distilled model gains** {'; '.join(parts)}."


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
