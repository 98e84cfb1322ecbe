"""A λ and a ξ for each output: what `evidence.choose` would give each output alone."""

from collections.abc import Iterator
from dataclasses import dataclass
from operator import itemgetter

import numpy as np
from numpy.typing import NDArray

from sdcore.checks import Array, Index
from sdcore.path import RiskPath
from sdcore.validation.evidence import (
    NEGLIGIBLE,
    TIE,
    Comparison,
    UnitSums,
    fair_gains,
    may_win,
    most_fair_gain,
    reversal,
    standard_error,
)
from sdcore.validation.guards import Guards, guards_for
from sdcore.validation.many_outputs import ManyOutputs

_BLOCK_OUTPUTS = 512
_PAIR_CELLS = 16_000


@dataclass(frozen=True, eq=False)
class Choices:
    path: RiskPath
    """With no guard. Its arrays are (outputs, penalties)."""
    place: Index
    """Each output's λ, as a place on the path."""
    xi: Array


def choose_each(source: ManyOutputs, lambdas: Array) -> Choices:
    """Each output keeps its best plain ridge, unless distilling clearly beats that."""
    moments, places, weights = [], [], []
    for start in range(0, source.fit.outputs, _BLOCK_OUTPUTS):
        block = itemgetter((..., slice(start, start + _BLOCK_OUTPUTS)))
        contest = _Contest(source.with_outputs(block), lambdas)
        place, xi = contest.recommend()
        moments.append(contest.moments.mT)
        places.append(place)
        weights.append(xi)
    path = RiskPath(lambdas, *np.concatenate(moments, axis=1))
    return Choices(path, np.concatenate(places), np.concatenate(weights))


class _Contest:
    """Distilling against plain ridge, for a block of outputs. Arrays are (penalties, outputs).

    A pair is a place among the penalties and an output. Only the pairs that may win by the bound
    of `most_fair_gain` have their rows scored again.
    """

    def __init__(self, source: ManyOutputs, lambdas: Array) -> None:
        self.source, self.lambdas = source, lambdas
        self.moments = source.output_moments(lambdas)
        self.guards = guards_for(source, lambdas, by_output=True)
        self.path = self.guards.on(RiskPath(lambdas, *self.moments))
        self.plain_risk = self.path.teacher_risk.min(axis=0)

    def recommend(self) -> tuple[Index, Array]:
        """Each output's place among the penalties, and its ξ."""
        ridge, fair_risk = self.path.teacher_risk.argmin(axis=0), self._fair_risks()
        best, wins = fair_risk.argmin(axis=0), np.zeros(len(ridge), dtype=bool)
        for places, outputs in self._pairs(self._may_win(fair_risk) & _is_lowest(fair_risk)):
            comparisons = self._compare(ridge[outputs], places, outputs)
            wins[outputs] = [comparison.clear for comparison in comparisons]
        xi = self.path.xi[best, np.arange(len(best))]
        return np.where(wins, best, ridge), np.where(wins, xi, 0.0)

    def _pairs(self, chosen: NDArray[np.bool_]) -> Iterator[tuple[Index, Index]]:
        """The places and outputs of the chosen pairs, few enough at a time to score on all rows."""
        fit, (places, outputs) = self.source.fit, np.nonzero(chosen)
        size = max(1, fit.outputs // 4, _PAIR_CELLS // fit.n)
        for start in range(0, len(places), size):
            yield places[start : start + size], outputs[start : start + size]

    def _may_win(self, risk: Array) -> NDArray[np.bool_]:
        hopeful = risk < (1 - TIE) * self.plain_risk
        for places, outputs in self._pairs(hopeful):
            students = self.lambdas[places], self.path.xi[places, outputs]
            plain = self.plain_risk[outputs]
            gain = plain - risk[places, outputs]
            hopeful[places, outputs] = may_win(self.source, *students, gain, plain)
        return hopeful

    def _fair_risks(self) -> Array:
        """Infinite for each pair that need not be scored, as it cannot change the choice."""
        lowest = self.path.teacher_risk - most_fair_gain(self.path, self.guards)
        fair_risk = np.full(lowest.shape, np.inf)

        def score(chosen: NDArray[np.bool_]) -> None:
            """Of the chosen pairs, those that may beat their output's best so far."""
            chosen = chosen & np.isinf(fair_risk) & (lowest < fair_risk.min(axis=0))
            for places, outputs in self._pairs(chosen):
                losses, _, rows = self._fair_losses(places, outputs)
                fair_risk[places, outputs] = losses.sum(axis=1) / rows

        hopeful = self._may_win(lowest)
        score(hopeful & _is_lowest(np.where(hopeful, lowest, np.inf)))
        score(hopeful)
        # The candidate is the pair of lowest fair risk, so one that cannot win may still unseat it.
        score(np.broadcast_to(self._may_win(fair_risk).any(axis=0), lowest.shape))
        return fair_risk

    def _terms(self, places: Index, outputs: Index) -> tuple[Array, Array, int]:
        """e₀², e₀e₁ and e₁² as (3, pairs, units), the units' weights, and the count of rows."""
        source = self.source
        (teacher, step), rows = source.paired_residuals(self.lambdas[places], outputs)
        terms = np.array([teacher**2, teacher * step, step**2])
        weights = np.ones(len(rows)) if source.roots is None else source.roots[rows] ** 2
        if source.units is None:
            return terms, weights, len(rows)
        pool = UnitSums(source.units)
        pool.add(terms, weights, rows)
        return *pool.result(), len(rows)

    def _fair_losses(self, places: Index, outputs: Index) -> tuple[Array, Array, int]:
        """As `_terms`, but each unit's loss with the ξ that the other units give."""
        terms, weights, rows = self._terms(places, outputs)
        low, high = self.guards.low[places, outputs], self.guards.high[places, outputs]
        guards = Guards(self.guards.floor[places, 0], low, high)
        return terms[0] - fair_gains(terms, terms.sum(axis=-1), guards), weights, rows

    def _compare(self, ridge: Index, best: Index, outputs: Index) -> list[Comparison]:
        fit, plain = self.source.fit, self._terms(ridge, outputs)[0][0]
        distilled, weights, rows = self._fair_losses(best, outputs)
        ahead = plain - distilled
        ahead -= ahead.sum(axis=1, keepdims=True) / rows * weights
        errors = standard_error(np.vecdot(ahead, ahead), len(weights), rows)
        errors = np.maximum(errors, NEGLIGIBLE * (fit.targets[:, outputs] ** 2).mean(axis=0))
        turned = reversal(fit, self.lambdas[best], self.path.xi[best, outputs])
        risks = plain.sum(axis=1) / rows, np.maximum(distilled.sum(axis=1) / rows, 0.0)
        independent = self.source.independent(rows)
        return [
            Comparison(plain_risk, fair_risk, error, rows, independent, turn)
            for plain_risk, fair_risk, error, turn in zip(*risks, errors, turned, strict=True)
        ]


def _is_lowest(risk: Array) -> NDArray[np.bool_]:
    """Marks one pair for each output."""
    return np.asarray(np.arange(len(risk))[:, None] == risk.argmin(axis=0))
