"""Computed sentences on a source's optima, in Markdown."""

from math import inf

from sdcore.optima import Optima, Optimum
from sdlab.scenarios.finding import Finding
from sdlab.scenarios.floor import floor_of, share_of
from sdlab.scenarios.scenario import Scenario
from sdlab.wording import apart, digits_apart, number, percent

TIE = 1e-7  # an advantage below this is the search's rounding
NO_GAIN = 1e-12  # times the noise: a gain below this, at one λ, is rounding
NO_ERROR = "With no noise and γ ≤ 1, least squares makes no error, and nothing can beat it."
DERIVED = "The formula under shift is derived and checked by simulation, not proved."
ORACLE = "Each λ and ξ is an oracle's, who knows the shift."


def location(optimum: Optimum) -> str:
    if optimum.end:
        return "as λ → 0" if optimum.end == "low" else "as λ → ∞"
    return f"at λ = {number(optimum.lam)}"


def wins(optima: Optima) -> bool:
    """The curvature test proves an advantage even where it is too small to measure."""
    return optima.advantage >= TIE or (optima.curvature is not None and optima.curvature.holds)


def advantage(optima: Optima) -> str:
    return percent(max(optima.advantage, TIE)) if wins(optima) else "nothing"


def best_risks(optima: Optima) -> tuple[str, str]:
    """Of the best ridge and the best distilled model, with the digits that bear out `advantage`."""
    digits = _digits(optima.ridge.risk, optima.distilled.risk)
    return number(optima.ridge.risk, digits), number(optima.distilled.risk, digits)


def _digits(ridge: float, lower: float) -> int:
    return digits_apart(ridge, lower, 4, slack=0.05)


def optima_figures(optima: Optima) -> dict[str, float]:
    def lam(optimum: Optimum) -> float:
        return {"low": 0.0, "high": inf, None: optimum.lam}[optimum.end]

    return {
        "best_ridge_lam": lam(optima.ridge),
        "best_ridge_risk": optima.ridge.risk,
        "best_distilled_lam": lam(optima.distilled),
        "best_distilled_risk": optima.distilled.risk,
        "advantage_percent": 100 * optima.advantage,
    }


def short_verdict(optima: Optima) -> str:
    if not wins(optima):
        return f"The best ridge, {location(optima.ridge)}, is not beaten."
    return f"Distilling beats the best ridge by {advantage(optima)}."


def taken_words(share: float) -> str:
    if share < 0.005:
        return "none" if share < 1e-6 else "next to none"
    return "nearly all" if share > 0.995 else f"{round(100 * share)}%"


def floor_figures(model: Scenario) -> dict[str, float]:
    figures, share = {"floor": floor_of(model)}, share_of(model)
    return figures if share is None else figures | {"possible_percent": 100 * share}


def floor_sentence(model: Scenario) -> Finding:
    if (share := share_of(model)) is None:
        text = "That is the floor: no other way of shrinking the fit gains anything to speak of."
    else:
        optima = model.optima()
        digits = _digits(optima.ridge.risk, floor_of(model))
        if wins(optima):
            digits = max(digits, _digits(optima.ridge.risk, optima.distilled.risk))
        floor = number(floor_of(model), digits)
        text = (
            f"No way of shrinking the fit can pass the floor of {floor}, so "
            f"**one round takes {taken_words(share)} of the possible gain**."
        )
    return Finding(text, floor_figures(model))


def curvature_sentence(optima: Optima) -> str:
    test = optima.curvature
    if test is None:
        return "The curvature test does not apply at an end of the λ range."
    if test.tied:
        return f"The curvature test fails on a tie: D = λ²R″/2 = {number(test.discrepancy)}."
    left, right = apart(test.discrepancy, test.curvature)
    outcome, side = ("holds", "below") if test.holds else ("fails", "above")
    return f"The curvature test {outcome}: D = {left} is {side} λ²R″/2 = {right}."
