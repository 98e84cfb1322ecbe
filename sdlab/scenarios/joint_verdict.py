"""What rounds gain if their weights are chosen together."""

import numpy as np

from sdcore.rounds import Rounds, anchored_risk, best_rounds
from sdlab.scenarios.finding import Finding
from sdlab.scenarios.floor import floor_of, share_of, share_taken
from sdlab.scenarios.scenario import Scenario
from sdlab.scenarios.sentences import taken_words
from sdlab.wording import apart, joined, number

_NEAR = 1.001  # times the risk that is quoted: what its printed weights must reach
_MOST_DIGITS = 12
CREDIT = (
    "These weights are an oracle's, who knows the true risk. Choosing them together is from "
    "Pareek, Du and Oh, “Understanding the Gains from Repeated Self-Distillation” (2024)."
)


def joint_floor(model: Scenario, found: Rounds) -> float:
    """The floor is computed a little high, so many rounds can just pass it."""
    return min(floor_of(model), float(found.risk.min()))


def joint_verdict(model: Scenario, found: Rounds) -> Finding:
    return _share_of_the_gain(model, found).then(_against_greedy(model, found))


def _counted(rounds: int) -> str:
    return "one round" if rounds == 1 else f"{rounds} rounds"


def _recipe(model: Scenario, found: Rounds, at: int) -> tuple[str, str]:
    """That λ and its weights in words. Many rounds magnify rounding, and so need many digits."""
    theory, exact = model.theory(), [found.lambdas[at], *found.xi[1:, at]]

    def is_enough(digits: int) -> bool:
        lam, *weights = (float(f"{value:.{digits}g}") for value in exact)
        return anchored_risk(theory, lam, np.array(weights)) < _NEAR * found.risk[-1, at]

    digits = next(filter(is_enough, range(3, _MOST_DIGITS)), _MOST_DIGITS)
    lam, *weights = (number(value, digits) for value in exact)
    return lam, joined(weights)


def _share_of_the_gain(model: Scenario, found: Rounds) -> Finding:
    rounds, at = len(found.risk) - 1, int(found.risk[-1].argmin())
    floor, ridge = joint_floor(model, found), model.optima().ridge.risk
    if share_of(model) is None:
        text = "**The best ridge is already on the floor**, so rounds can only repair a poor λ."
        return Finding(text, {"floor": floor})
    lam, weights = _recipe(model, found, at)
    shares = share_taken(ridge, found.risk[1:].min(axis=1), floor)
    text = (
        f"**At λ = {lam}, their best on this chart, {_counted(rounds)} "
        f"{'takes' if rounds == 1 else 'take'} {taken_words(shares[-1])} of the possible gain** "
        f"over the best ridge, with ξ = {weights}."
    )
    if rounds > 1:
        text += f" One round, at its own best λ, takes {taken_words(shares[0])}."
    return Finding(
        text,
        {
            "rounds": rounds,
            "floor": floor,
            "best_lam": found.lambdas[at],
            "best_risk": found.risk[-1, at],
            "best_weights": found.xi[1:, at],
            "possible_percent": 100 * shares[-1],
            "possible_percent_by_rounds": 100 * shares,
        },
    )


def _against_greedy(model: Scenario, found: Rounds) -> Finding:
    rounds = len(found.risk) - 1
    greedy = best_rounds(model.theory(), found.lambdas, rounds, "recursive").risk[-1]
    at = int(np.argmax(greedy - found.risk[-1]))
    if greedy[at] <= (1 + 1e-6) * found.risk[-1, at]:
        return Finding()
    lam, weights = _recipe(model, found, at)
    theirs, ours = apart(greedy[at], found.risk[-1, at])
    return Finding(
        f"Choosing the weights together helps most at λ = {lam}, where "
        f"ξ = {weights} leave a risk of {ours}. Recursive rounds, each with its own "
        f"best ξ and not drawn, leave {theirs}.",
        {
            "repair_lam": found.lambdas[at],
            "repair_weights": found.xi[1:, at],
            "repair_risk": found.risk[-1, at],
            "repair_greedy_risk": greedy[at],
        },
    )
