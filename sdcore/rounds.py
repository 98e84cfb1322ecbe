"""Several rounds of distillation, from any source of moments.

A student is a polynomial q in the basis of `sdcore.series`. Each round moves along a line,
q = base − ξ·direction, so its risk is again a parabola in ξ.

recursive  mixes the last round's labels with the last round's predictions
anchored   mixes the original labels with the last round's predictions
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sdcore import checks
from sdcore.checks import EPS, Array
from sdcore.path import RiskPath
from sdcore.series import shares
from sdcore.source import RiskSource
from sdcore.validation.guards import guards_for

SCHEMES = ("recursive", "anchored")

# A sum this much smaller than its terms keeps about six digits; below that, a round is given up.
_RESOLVABLE = 1e-9


@dataclass(frozen=True, eq=False)
class Rounds:
    """Arrays of shape (rounds + 1, len(lambdas)); row 0 is the teacher."""

    lambdas: Array
    risk: Array
    xi: Array
    resolved: NDArray[np.bool_]
    """False from the first round that float64 cannot resolve. The model then stays as it was."""


def best_rounds(
    source: RiskSource, lambdas: ArrayLike, rounds: int, scheme: str, guarded: bool = True
) -> Rounds:
    """Distil `rounds` times, each with the ξ that is best for that round within the guards."""
    penalties = checks.vector(lambdas, "lambdas")
    checks.one_of(scheme, "scheme", SCHEMES)
    moments = source.moments(penalties, checks.whole(rounds, "rounds", 1), source.centre)
    h0, u0 = shares(source.centre, penalties)
    sizes = np.sqrt(np.abs(np.einsum("ljj->lj", moments)))

    def size(c: Array) -> Array:
        return np.asarray((np.abs(c) * sizes).sum(axis=-1))

    student = teacher = np.tile(np.eye(rounds + 1)[0], (len(penalties), 1))
    risks, weights = [moments[:, 0, 0]], [np.zeros(len(penalties))]
    resolved = [np.ones(len(penalties), dtype=bool)]
    for done in range(rounds):
        base = student if scheme == "recursive" else teacher
        direction = _direction(student, scheme, h0[:, None], u0[:, None])
        line = RiskPath(
            penalties,
            product(base, moments, base),
            product(base, moments, direction),
            product(direction, moments, direction),
        )
        if guarded:
            line = guards_for(source, penalties, (base, direction)).on(line)
        candidate = base - line.xi[:, None] * direction
        clear = resolved[-1] & (line.discrepancy > _RESOLVABLE * size(direction) ** 2)
        clear &= line.distilled_risk > _RESOLVABLE * size(candidate) ** 2
        if done:  # a slope lost in rounding would give a ξ that is only noise
            clear &= np.abs(line.slope) > 1e4 * EPS * size(base) * size(direction)
        student = np.where(clear[:, None], candidate, student)
        # Subtracting the gain from the last risk keeps the recursive risk monotone to the last bit.
        risk = (risks[-1] if scheme == "recursive" else risks[0]) - line.gain
        risks.append(np.where(clear, risk, risks[-1]))
        weights.append(np.where(clear, line.xi, 0.0))
        resolved.append(clear)
    return Rounds(penalties, np.array(risks), np.array(weights), np.array(resolved))


def fixed_weight_risk(
    source: RiskSource, lambdas: ArrayLike, rounds: int, scheme: str, weights: ArrayLike
) -> Array:
    """The risk after `rounds` rounds that all use one ξ in [0, 1]: (len(weights), len(lambdas))."""
    penalties = checks.vector(lambdas, "lambdas")
    checks.one_of(scheme, "scheme", SCHEMES)
    xi = checks.vector(weights, "weights", allow_zero=True)[:, None, None]
    if xi.max() > 1:
        raise ValueError(f"weights must lie between 0 and 1, but has the value {xi.max():g}")
    # Centred at λ itself, |t| ≤ ½ and u₀ = ½, so no term of the polynomial outgrows their sum.
    moments = source.moments(penalties, checks.whole(rounds, "rounds", 1), penalties)
    student = teacher = np.tile(np.eye(rounds + 1)[0], (len(xi), 1, 1))
    for _ in range(rounds):
        base = student if scheme == "recursive" else teacher
        student = base - xi * _direction(student, scheme, 0.5, 0.5)
    return np.asarray(np.einsum("wj,ljk,wk->wl", student[:, 0], moments, student[:, 0]))


def anchored_risk(source: RiskSource, lam: float, weights: Array) -> float:
    """The risk after anchored rounds that use those weights in turn."""
    penalties = np.array([lam])
    moments = source.moments(penalties, len(weights), source.centre)
    h0, u0 = shares(source.centre, penalties)
    student = teacher = np.eye(len(weights) + 1)[:1]
    for xi in weights:
        student = teacher - xi * _direction(student, "anchored", h0, u0)
    return float(product(student, moments, student)[0])


def _direction(student: Array, scheme: str, h0: Array | float, u0: Array | float) -> Array:
    """For a student (1, q₀, q₁, …): the polynomial 1 + u·q if recursive, 1 − h·q if anchored."""
    q = student[..., 1:]
    direction = np.zeros_like(student)
    direction[..., 1:] = (u0 if scheme == "recursive" else -h0) * q
    direction[..., 2:] += q[..., :-1]
    direction[..., 1] += 1.0
    return direction


def product(left: Array, moments: Array, right: Array) -> Array:
    return np.asarray(np.einsum("lj,ljk,lk->l", left, moments, right))
