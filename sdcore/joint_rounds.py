"""Several rounds whose weights are chosen together, from any source of moments.

The idea is from Pareek, Du and Oh, "Understanding the Gains from Repeated Self-Distillation"
(2024). After k rounds, a student can be any polynomial of `sdcore.series` with k terms, so the best
one is a least-squares fit of the teacher's residual. Anchored rounds reach it. No guard covers
several weights, so on data this would be an oracle that overfits.
"""

from math import comb

import numpy as np
from numpy.typing import ArrayLike

from sdcore import checks
from sdcore.checks import Array
from sdcore.path import best_weight
from sdcore.rounds import Rounds, product
from sdcore.series import shares
from sdcore.source import RiskSource

# A sum this much smaller than its terms keeps about four digits; below that, a round is given up.
_RESOLVABLE = 1e-11


def joint_rounds(source: RiskSource, lambdas: ArrayLike, rounds: int) -> Rounds:
    """Row k of the risk is the least that k rounds can have.

    The weights are those of the last row: anchored rounds that use them in turn reach its risk.
    """
    penalties = checks.vector(lambdas, "lambdas")
    moments = source.moments(penalties, checks.whole(rounds, "rounds", 1), source.centre)
    sizes = np.sqrt(np.abs(np.einsum("ljj->lj", moments)))

    def size(c: Array) -> Array:
        return np.asarray((np.abs(c) * sizes).sum(axis=-1))

    terms = np.tile(np.eye(rounds + 1)[:, None], (1, len(penalties), 1))
    student, risks, resolved = terms[0], [moments[:, 0, 0]], [np.ones(len(penalties), dtype=bool)]
    directions: list[Array] = []
    for term in terms[1:]:
        direction = _apart_from(directions, term, moments)
        slope, curvature = (product(each, moments, direction) for each in (student, direction))
        step = best_weight(slope, curvature)
        candidate, risk = student - step[:, None] * direction, risks[-1] - step * slope
        clear = resolved[-1] & (curvature > _RESOLVABLE * size(direction) ** 2)
        clear &= risk > _RESOLVABLE * size(candidate) ** 2
        student = np.where(clear[:, None], candidate, student)
        directions.append(np.where(clear[:, None], direction, 0.0))
        risks.append(np.where(clear, risk, risks[-1]))
        resolved.append(clear)
    xi = _anchored_weights(student[:, 1:], shares(source.centre, penalties)[0])
    return Rounds(penalties, np.array(risks), xi, np.array(resolved))


def _apart_from(directions: list[Array], term: Array, moments: Array) -> Array:
    """The part of the term whose residual is uncorrelated with those of the earlier directions."""
    for earlier in 2 * directions:  # the second pass removes what rounding left of the first
        overlap, energy = (product(each, moments, earlier) for each in (term, earlier))
        term = term - best_weight(overlap, energy)[:, None] * earlier
    return term


def _anchored_weights(q: Array, h0: Array) -> Array:
    """For the student h + h·u·q(t), with t = h₀ − h. Shape (rounds + 1, λ), with 0 in row 0.

    Write −q as T₁ + T₂h + …, and let T₀ = 1. The last round has the weight T₁/T₀, the one before
    it T₂/T₁, and so on. Rounds that were given up come first, with the weight 0.
    """
    rounds = q.shape[1]
    tails = [np.ones(len(q))]
    for power in range(rounds):
        total = sum(comb(j, power) * h0 ** (j - power) * q[:, j] for j in range(power, rounds))
        tails.append(-((-1) ** power) * total)
    later, earlier = np.array(tails[1:]), np.array(tails[:-1])
    ratios = np.divide(later, earlier, out=np.zeros_like(later), where=earlier != 0)
    return np.vstack([np.zeros(len(q)), ratios[::-1]])
