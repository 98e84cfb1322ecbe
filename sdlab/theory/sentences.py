"""Computed verdicts on a source's optima, in Markdown."""

from collections.abc import Sequence

from sdcore.checks import Array
from sdcore.optima import Optima, Optimum
from sdlab.theory.scenario import SYMBOLS, Scenario
from sdlab.wording import number, percent, share_of

TIE = 1e-7  # an advantage below this is the search's rounding


def where(optimum: Optimum) -> str:
    if optimum.end:
        return "as λ → 0" if optimum.end == "low" else "as λ → ∞"
    return f"at λ = {number(optimum.lam)}"


def short_verdict(optima: Optima) -> str:
    if optima.advantage < TIE:
        return f"The best ridge, {where(optima.ridge)}, is not beaten."
    return f"Distilling beats the best ridge by {percent(optima.advantage)}."


def curvature_sentence(optima: Optima) -> str:
    test = optima.curvature
    if test is None:
        return "The curvature test does not apply at an end of the λ range."
    sides = f"D = {number(test.discrepancy)}", f"λ²R″/2 = {number(test.curvature)}"
    if test.holds:
        return f"The curvature test holds: {sides[0]} < {sides[1]}."
    return f"The curvature test fails: {sides[0]} is not below {sides[1]}."


def verdicts(scenarios: Sequence[Scenario], varied: str, lambdas: Array) -> str:
    """In full for one scenario; a phrase each for several that differ in the field `varied`."""
    if len(scenarios) == 1:
        return _verdict(scenarios[0], lambdas)
    parts = []
    for scenario in scenarios:
        advantage = scenario.optima().advantage
        amount = percent(advantage) if advantage >= TIE else "nothing"
        parts.append(f"{amount} at {SYMBOLS[varied]} = {number(getattr(scenario, varied))}")
    return f"**Against the best ridge, the best distilled model gains** {'; '.join(parts)}."


def _verdict(scenario: Scenario, lambdas: Array) -> str:
    optima, path = scenario.optima(), scenario.theory().path(lambdas)
    ridge, distilled = optima.ridge, optima.distilled
    best = f"risk {number(ridge.risk, 4)} {where(ridge)}"
    if optima.advantage < TIE:
        overall = f"**No distilled model beats the best ridge** ({best})."
    else:
        weight = "" if distilled.end else f", ξ = {number(distilled.xi)}"
        overall = (
            f"**Distilling beats the best ridge by {percent(optima.advantage)}**: risk "
            f"{number(distilled.risk, 4)} {where(distilled)}{weight}, against {best}."
        )
    at = int((path.gain / path.teacher_risk).argmax())
    gain = percent(share_of(path.gain[at], path.teacher_risk[at]))
    return (
        f"{overall} At λ = {number(path.lambdas[at])}, ξ\\* = {number(path.xi[at])} "
        f"removes {gain} of the teacher's risk. {curvature_sentence(optima)}"
    )
