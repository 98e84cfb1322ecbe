"""What the theory page says under its chart, in Markdown and in that chart's units."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from sdcore.checks import Array
from sdcore.optima import Optimum
from sdlab.scenarios import sentences, units
from sdlab.scenarios.floor import share_of
from sdlab.scenarios.scenario import Scenario, symbol
from sdlab.scenarios.sentences import DERIVED, NO_ERROR, TIE, wins
from sdlab.scenarios.shifts import SHIFTS
from sdlab.wording import apart, number

_OF = {"gain": "from the teacher's risk", "share": "of the teacher's risk above the noise"}


@dataclass(frozen=True, eq=False)
class Reading:
    """One scenario's curves, as the chart draws them."""

    model: Scenario
    lambdas: Array
    shows: str
    """One of the units of `units.height`."""

    def heights(self, xi: Array) -> Array:
        path = self.model.path(self.lambdas)
        return units.height(path.risk_at(xi), path, self.model.noise, self.shows)

    @property
    def xi(self) -> Array:
        return self.model.path(self.lambdas).xi

    def quoted(self, height: float) -> str:
        return units.quoted(height, self.shows)

    def at(self, index: int) -> str:
        return f"λ = {number(self.lambdas[index])}"

    def location(self, optimum: Optimum) -> str:
        in_sight = optimum.end or self.lambdas[0] <= optimum.lam <= self.lambdas[-1]
        return sentences.location(optimum) + ("" if in_sight else " (off the chart)")


def verdict(readings: Sequence[Reading], varied: str, constrained: bool) -> str:
    """In full for one scenario; a phrase each for several that differ in the field `varied`."""
    first = readings[0]
    if len(readings) > 1:
        return _compared(readings, varied)
    if first.model.shifted:
        return _shifted(first)
    if first.model.solved_exactly:
        return NO_ERROR
    if first.shows != "risk":
        return _gain(first, constrained)
    text = f"{_optima(first)} {sentences.floor_sentence(first.model)}"
    return f"{text} {_repair(first, constrained)}"


def _optima(reading: Reading) -> str:
    optima = reading.model.optima()
    ridge, distilled = optima.ridge, optima.distilled
    if not wins(optima):
        best = f"{number(ridge.risk, 4)} {reading.location(ridge)}"
        return f"**No distilled model beats the best ridge**, whose risk is {best}."
    ours, theirs = apart(distilled.risk, ridge.risk, 4)
    return (
        f"**Distilling beats the best ridge by {sentences.advantage(optima)}**: a risk of {ours} "
        f"{reading.location(distilled)}, against {theirs} {reading.location(ridge)}."
    )


def _widest_gap(reading: Reading, constrained: bool) -> tuple[int, float, float]:
    """Where the best ξ is furthest ahead of ξ = 0, or of the best within [0, 1]: the index, and
    the heights of the best ξ and of that rival."""
    best = reading.heights(reading.xi)
    rival = reading.heights(np.clip(reading.xi, 0, 1 if constrained else 0))
    at = int(np.abs(best - rival).argmax())
    return at, best[at], rival[at]


def _repair(reading: Reading, constrained: bool) -> str:
    at, best, rival = _widest_gap(reading, constrained)
    after, before = apart(best, rival)
    weight = f"ξ\\* = {number(reading.xi[at])}"
    if constrained:
        return f"At {reading.at(at)}, {weight} gives {after}, and a ξ within [0, 1] {before}."
    repair = f"at {reading.at(at)}, {weight} takes {before} down to {after}"
    return f"Distilling does most where λ is poorly chosen: {repair}."


def _gain(reading: Reading, constrained: bool) -> str:
    at, best, rival = _widest_gap(reading, constrained)
    text = (
        f"**At {reading.at(at)}, distilling removes {reading.quoted(best)} {_OF[reading.shows]}**, "
        f"with ξ\\* = {number(reading.xi[at])}."
    )
    if constrained:
        text += f" The best ξ within [0, 1] removes {reading.quoted(max(rival, 0))}."
    if (ridge := reading.model.optima().ridge).end:
        return text
    return f"{text} The best ridge, {reading.location(ridge)}, has nothing to repair."


def _costliest(reading: Reading) -> tuple[int, str, str] | None:
    """Where keeping the ξ from before the shift costs most: the index, its height, and the
    oracle's. None if it costs nothing."""
    after, xi = reading.model.path(reading.lambdas), _tuned(reading)
    if (after.risk_at(xi) / after.distilled_risk).max() < 1 + TIE:
        return None
    kept, best = reading.heights(xi), reading.heights(after.xi)
    at = int(np.abs(kept - best).argmax())
    unit = "%" if reading.shows == "share" else ""
    tuned, oracle = apart(kept[at], best[at])
    return at, tuned + unit, oracle + unit


def _tuned(reading: Reading) -> Array:
    return reading.model.unshifted.path(reading.lambdas).xi


def _shifted(reading: Reading) -> str:
    model = reading.model
    opening = f"In the test rows, {SHIFTS[model.shift].words(model.shift_size)}."
    if (costliest := _costliest(reading)) is None:
        return f"{opening} **That costs nothing: the ξ tuned before is still the best.** {DERIVED}"
    at, tuned, oracle = costliest
    text = (
        f"{opening} **Keeping the ξ tuned before the shift costs most at {reading.at(at)}**: "
        f"ξ = {number(_tuned(reading)[at])} gives a {_measure(reading)} of {tuned}, where an "
        f"oracle who knows the shift gets {oracle} with ξ\\* = {number(reading.xi[at])}."
    )
    if reading.shows == "risk":
        chosen, best = model.unshifted.optima().distilled, model.optima().distilled
        kept, lowest = apart(model.theory().path(chosen.lam).risk_at(chosen.xi)[0], best.risk)
        text += (
            f" With λ tuned too, it is {kept} {reading.location(chosen)}, against {lowest} "
            f"{reading.location(best)}."
        )
    return f"{text} {DERIVED}"


def _measure(reading: Reading) -> str:
    return "risk" if reading.shows == "risk" else "gain"


def _compared(readings: Sequence[Reading], varied: str) -> str:
    first = readings[0]

    def listed(words: Callable[[Reading], str]) -> str:
        name = symbol(varied, first.model.own)
        return "; ".join(
            f"{words(each)} for {name} = {number(getattr(each.model, varied))}" for each in readings
        )

    if first.model.shifted:
        lead = f"At worst, the ξ tuned before the shift has a {_measure(first)} of"
        return f"**{lead}** {listed(_cost_phrase)}. {DERIVED}"
    if first.shows != "risk":
        most = listed(lambda each: each.quoted(each.heights(each.xi).max()))
        return f"**The most that distilling removes {_OF[first.shows]} is** {most}."
    if not any(wins(each.model.optima()) for each in readings):
        return "**In none of these does a distilled model beat the best ridge.**"
    text = f"**From the best ridge to the best distilled model, the risk goes** {listed(_fall)}."
    shares = [share for each in readings if (share := share_of(each.model)) is not None]
    if len(shares) < len(readings):
        return text
    ends = dict.fromkeys(sentences.taken_words(end(shares)) for end in (min, max))
    return f"{text} That is {' to '.join(ends)} of the way to the floor."


def _cost_phrase(reading: Reading) -> str:
    costliest = _costliest(reading)
    return f"{costliest[1]} against the oracle's {costliest[2]}" if costliest else "the oracle's"


def _fall(reading: Reading) -> str:
    optima = reading.model.optima()
    if not wins(optima):
        return f"no lower than {number(optima.ridge.risk, 4)}"
    return "from {} to {}".format(*apart(optima.ridge.risk, optima.distilled.risk, 4))
