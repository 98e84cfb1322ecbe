"""Computed sentences on a source's optima, in Markdown."""

from sdcore.optima import Optima, Optimum
from sdlab.scenarios.floor import floor_of, share_of
from sdlab.scenarios.scenario import Scenario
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


def taken_words(share: float) -> str:
    if share < 0.005:
        return "none" if share < 1e-6 else "next to none"
    return "nearly all" if share > 0.995 else f"{round(100 * share)}%"


def floor_sentence(model: Scenario) -> str:
    if (share := share_of(model)) is None:
        return "That is the floor: no other way of shrinking the fit gains anything to speak of."
    floor = apart(floor_of(model), model.optima().ridge.risk, 4)[0]
    return (
        f"No way of shrinking the fit can pass the floor of {floor}, so "
        f"**one round takes {taken_words(share)} of the possible gain**."
    )


def curvature_sentence(optima: Optima) -> str:
    test = optima.curvature
    if test is None:
        return "The curvature test does not apply at an end of the λ range."
    if test.tied:
        return f"The curvature test fails on a tie: D = λ²R″/2 = {number(test.discrepancy)}."
    left, right = apart(test.discrepancy, test.curvature)
    outcome, side = ("holds", "below") if test.holds else ("fails", "above")
    return f"The curvature test {outcome}: D = {left} is {side} λ²R″/2 = {right}."
