"""What the theory page says under its chart, in Markdown and in that chart's units."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from sdcore.checks import Array
from sdcore.optima import Optimum
from sdlab import quantities
from sdlab.scenarios import sentences, units
from sdlab.scenarios.finding import Finding
from sdlab.scenarios.floor import share_of
from sdlab.scenarios.scenario import Scenario, symbol
from sdlab.scenarios.sentences import DERIVED, NO_ERROR, TIE, optima_figures, wins
from sdlab.scenarios.shifts import SHIFTS
from sdlab.wording import apart, number

_OF = {"gain": "from the teacher's risk", "share": quantities.OF_EXCESS}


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

    @property
    def height_name(self) -> str:
        """The end of a figure's name, for a figure in the chart's units."""
        return units.figure_name(self.shows)

    def quoted(self, height: float) -> str:
        return units.quoted(height, self.shows)

    def at(self, index: int) -> str:
        return f"λ = {number(self.lambdas[index])}"

    def location(self, optimum: Optimum) -> str:
        in_sight = optimum.end or self.lambdas[0] <= optimum.lam <= self.lambdas[-1]
        return sentences.location(optimum) + ("" if in_sight else " (off the chart)")


def verdict(readings: Sequence[Reading], varied: str, constrained: bool) -> Finding:
    """In full for one scenario; a phrase each for several that differ in the field `varied`."""
    first = readings[0]
    if len(readings) > 1:
        found = _compared(readings, varied)
    elif first.model.shifted:
        found = _shifted(first)
    elif first.model.solved_exactly:
        return Finding(NO_ERROR)
    elif first.shows != "risk":
        found = _gain(first, constrained)
    else:
        found = _optima(first).then(sentences.floor_sentence(first.model))
        found = found.then(_repair(first, constrained))
    return found.then(quantities.EXCESS_EXPLAINED) if first.shows == "share" else found


def _optima(reading: Reading) -> Finding:
    optima = reading.model.optima()
    ridge, distilled = optima.ridge, optima.distilled
    if wins(optima):
        theirs, ours = sentences.best_risks(optima)
        text = (
            f"**Distilling beats the best ridge by {sentences.advantage(optima)}**: a risk of "
            f"{ours} {reading.location(distilled)}, against {theirs} {reading.location(ridge)}."
        )
    else:
        best = f"{number(ridge.risk, 4)} {reading.location(ridge)}"
        text = f"**No distilled model beats the best ridge**, whose risk is {best}."
    return Finding(text, optima_figures(optima))


def _widest_gap(reading: Reading, constrained: bool) -> tuple[int, float, float]:
    """Where the best ξ is furthest ahead of ξ = 0, or of the best within [0, 1]: the index, and
    the heights of the best ξ and of that rival."""
    best = reading.heights(reading.xi)
    rival = reading.heights(np.clip(reading.xi, 0, 1 if constrained else 0))
    at = int(np.abs(best - rival).argmax())
    return at, best[at], rival[at]


def _repair_figures(reading: Reading, constrained: bool) -> dict[str, float]:
    at, best, rival = _widest_gap(reading, constrained)
    figures = {
        "repair_lam": reading.lambdas[at],
        "repair_xi": reading.xi[at],
        f"repair_{reading.height_name}": best,
    }
    if constrained:
        figures[f"repair_constrained_{reading.height_name}"] = rival
    elif reading.shows == "risk":
        figures["repair_teacher_risk"] = rival
    return figures


def _repair(reading: Reading, constrained: bool) -> Finding:
    at, best, rival = _widest_gap(reading, constrained)
    after, before = apart(best, rival)
    weight = f"ξ\\* = {number(reading.xi[at])}"
    if constrained:
        text = f"At {reading.at(at)}, {weight} gives {after}, and a ξ within [0, 1] {before}."
    else:
        repair = f"at {reading.at(at)}, {weight} takes {before} down to {after}"
        text = f"Distilling does most where λ is poorly chosen: {repair}."
    return Finding(text, _repair_figures(reading, constrained))


def _gain(reading: Reading, constrained: bool) -> Finding:
    at, best, rival = _widest_gap(reading, constrained)
    text = (
        f"**At {reading.at(at)}, distilling removes {reading.quoted(best)} {_OF[reading.shows]}**, "
        f"with ξ\\* = {number(reading.xi[at])}."
    )
    if constrained:
        text += f" The best ξ within [0, 1] removes {reading.quoted(max(rival, 0))}."
    optima = reading.model.optima()
    if not optima.ridge.end:
        text += f" The best ridge, {reading.location(optima.ridge)}, has nothing to repair."
    return Finding(text, _repair_figures(reading, constrained) | optima_figures(optima))


@dataclass(frozen=True)
class _Cost:
    """Where keeping the ξ from before the shift costs most, in the chart's units."""

    at: int
    tuned: float
    oracle: float
    is_nothing: bool

    @classmethod
    def of(cls, reading: Reading) -> "_Cost":
        after, xi = reading.model.path(reading.lambdas), _tuned(reading)
        kept, best = reading.heights(xi), reading.heights(after.xi)
        at = int(np.abs(kept - best).argmax())
        is_nothing = (after.risk_at(xi) / after.distilled_risk).max() < 1 + TIE
        return cls(at, kept[at], best[at], is_nothing)

    def words(self, reading: Reading) -> tuple[str, str]:
        unit = "%" if reading.shows == "share" else ""
        tuned, oracle = apart(self.tuned, self.oracle)
        return tuned + unit, oracle + unit

    def figures(self, reading: Reading) -> dict[str, float]:
        return {
            "worst_lam": reading.lambdas[self.at],
            "worst_tuned_before_xi": _tuned(reading)[self.at],
            f"worst_tuned_before_{reading.height_name}": self.tuned,
            "worst_oracle_xi": reading.xi[self.at],
            f"worst_oracle_{reading.height_name}": self.oracle,
        }


def _tuned(reading: Reading) -> Array:
    return reading.model.unshifted.path(reading.lambdas).xi


def _shifted(reading: Reading) -> Finding:
    model, cost = reading.model, _Cost.of(reading)
    found = Finding(f"In the test rows, {SHIFTS[model.shift].words(model.shift_size)}.")
    if cost.is_nothing:
        found = found.then("**That costs nothing: the ξ tuned before is still the best.**")
    else:
        at, (tuned, oracle) = cost.at, cost.words(reading)
        text = (
            f"**Keeping the ξ tuned before the shift costs most at {reading.at(at)}**: "
            f"ξ = {number(_tuned(reading)[at])} gives a {_measure(reading)} of {tuned}, where an "
            f"oracle who knows the shift gets {oracle} with ξ\\* = {number(reading.xi[at])}."
        )
        found = found.then(Finding(text, cost.figures(reading)))
        if reading.shows == "risk":
            found = found.then(_with_the_penalty_tuned(reading))
    if reading.shows == "risk":
        optima = model.optima()
        lead = f"beats the best ridge by {sentences.advantage(optima)}"
        if not wins(optima):
            lead = "does not beat the best ridge"
        found = found.then(Finding(f"The oracle's best student {lead}.", optima_figures(optima)))
    return found.then(DERIVED)


def _with_the_penalty_tuned(reading: Reading) -> Finding:
    model = reading.model
    chosen, best = model.unshifted.optima().distilled, model.optima().distilled
    risk = model.theory().path(chosen.lam).risk_at(chosen.xi)[0]
    kept, lowest = apart(risk, best.risk)
    return Finding(
        f"With λ tuned too, it is {kept} {reading.location(chosen)}, against {lowest} "
        f"{reading.location(best)}.",
        {"best_before_lam": chosen.lam, "best_before_risk": risk},
    )


def _measure(reading: Reading) -> str:
    return "risk" if reading.shows == "risk" else "gain"


def _compared(readings: Sequence[Reading], varied: str) -> Finding:
    """Each figure is a list, with a number for each of the compared values."""
    first = readings[0]

    def listed(lead: str, phrase: Callable[[Reading], Finding]) -> Finding:
        name, values = symbol(varied, first.model.own), [getattr(r.model, varied) for r in readings]
        parts = list(map(phrase, readings))
        text = "; ".join(
            f"{part.text} for {name} = {number(value)}"
            for part, value in zip(parts, values, strict=True)
        )
        figures = {key: [part.figures[key] for part in parts] for key in parts[0].figures}
        return Finding(f"**{lead}** {text}.", {varied: values} | figures)

    if first.model.shifted:
        lead = f"At worst, the ξ tuned before the shift has a {_measure(first)} of"
        return listed(lead, _cost_phrase).then(DERIVED)
    if first.shows != "risk":
        return listed(f"The most that distilling removes {_OF[first.shows]} is", _most_gained)
    found = listed("From the best ridge to the best distilled model, the risk goes", _fall)
    if not any(wins(each.model.optima()) for each in readings):
        text = "**In none of these does a distilled model beat the best ridge.**"
        return Finding(text, found.figures)
    shares = [share for each in readings if (share := share_of(each.model)) is not None]
    if len(shares) < len(readings):
        return found
    ends = dict.fromkeys(sentences.taken_words(end(shares)) for end in (min, max))
    taken = {"possible_percent": [100 * share for share in shares]}
    return found.then(Finding(f"That is {' to '.join(ends)} of the way to the floor.", taken))


def _cost_phrase(reading: Reading) -> Finding:
    cost = _Cost.of(reading)
    text = "{} against the oracle's {}".format(*cost.words(reading))
    return Finding("the oracle's" if cost.is_nothing else text, cost.figures(reading))


def _most_gained(reading: Reading) -> Finding:
    most = reading.heights(reading.xi).max()
    return Finding(reading.quoted(most), _repair_figures(reading, constrained=False))


def _fall(reading: Reading) -> Finding:
    optima = reading.model.optima()
    text = f"no lower than {number(optima.ridge.risk, 4)}"
    if wins(optima):
        text = "from {} to {}".format(*sentences.best_risks(optima))
    return Finding(text, optima_figures(optima))
