"""How far the rows support distilling, and the rule for what to use."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sdcore import checks
from sdcore.checks import Array
from sdcore.estimates import GeneralisedCV, Holdout, LeaveOneOut
from sdcore.path import RiskPath, best_weight

NEGLIGIBLE = 1e-12  # a risk, as a share of the variance of y
_KEPT_TERMS = 8_000_000  # past this many row terms, computing them twice beats storing them


@dataclass(frozen=True)
class Recommendation:
    lam: float
    xi: float
    ridge_index: int
    """Where on the grid plain ridge is best."""
    candidate_index: int
    """Where the distilled model is best, by `Evidence.fair_risk`."""
    distil: bool


@dataclass(frozen=True, eq=False)
class Evidence:
    """Arrays over λ. Errors are standard errors; those of differences are paired by row."""

    path: RiskPath
    rows: int
    xi_error: Array
    fair_risk: Array
    """The distilled risk with each row scored by the ξ fitted on the other rows."""
    gain_error: Array
    """Of the teacher's risk at the same λ minus `fair_risk`."""
    advantage_error: Array
    """Of the best plain ridge's risk minus `fair_risk`."""

    def recommend(self) -> Recommendation:
        """Distil only if that beats the best plain ridge by more than two standard errors.

        Simply taking the lowest point of the distilled curve chases noise.
        """
        ridge, candidate = int(self.path.teacher_risk.argmin()), int(self.fair_risk.argmin())
        advantage = self.path.teacher_risk[ridge] - self.fair_risk[candidate]
        distil = bool(advantage > 2 * self.advantage_error[candidate])
        lam = float(self.path.lambdas[candidate if distil else ridge])
        xi = float(self.path.xi[candidate]) if distil else 0.0
        return Recommendation(lam, xi, ridge, candidate, distil)


def weigh_evidence(source: LeaveOneOut | Holdout, lambdas: ArrayLike) -> Evidence:
    """Two passes over the rows, in bounded memory."""
    penalties = checks.vector(lambdas, "lambdas")

    def row_terms() -> Iterator[Array]:
        """e₀², e₀e₁ and e₁², summed over outputs: blocks of shape (3, penalties, rows)."""
        for e in source.residuals(penalties, 1, source.centre):
            terms = np.empty((3, len(penalties), e.shape[-1]))
            for term, (j, k) in zip(terms, ((0, 0), (0, 1), (1, 1)), strict=True):
                np.einsum("lor,lor->lr", e[:, j], e[:, k], out=term)
            yield terms

    totals, n = np.zeros((3, len(penalties))), 0
    kept: list[Array] = []
    expected = source.fit.n if isinstance(source, LeaveOneOut) else 0
    for terms in row_terms():
        totals += terms.sum(axis=-1)
        n += terms.shape[-1]
        kept = [*kept, terms] if max(n, expected) * len(penalties) <= _KEPT_TERMS else []
    path = RiskPath(penalties, *(totals / n))
    fair, influence, gain, advantage = _second_pass(kept or row_terms(), path, totals) / n

    def error(mean_square: Array, mean: Array) -> Array:
        return np.sqrt(np.maximum(mean_square - mean**2, 0.0) / max(n - 1, 1))

    xi_error = best_weight(np.sqrt(influence / max(n - 1, 1)), path.discrepancy)
    # Between two all but perfect fits, a difference is rounding or the grid's end, not evidence.
    floor = NEGLIGIBLE * source.fit.y_energy / source.fit.n
    if isinstance(source, LeaveOneOut):
        # Each row also trains the models that score the others. Without that second term the
        # band is several times too narrow at small λ when p is not small against n.
        xi_error = np.hypot(xi_error, GeneralisedCV(source.fit).xi_noise(penalties))
    return Evidence(
        path,
        n,
        xi_error,
        fair,
        error(gain, path.teacher_risk - fair),
        np.maximum(error(advantage, path.teacher_risk.min() - fair), floor),
    )


def _second_pass(blocks: Iterable[Array], path: RiskPath, totals: Array) -> Array:
    """Sums over rows: the fair loss, and the squares behind the three standard errors."""
    ridge, xi = path.teacher_risk.argmin(), path.xi[:, None]
    sums = np.zeros((4, len(xi)))
    for teacher, slope, discrepancy in blocks:
        others = totals[2][:, None] - discrepancy
        others[others <= 1e-12 * totals[2][:, None]] = 0.0  # one row holds it all
        weight = best_weight(totals[1][:, None] - slope, others)
        gain = weight * (2 * slope - weight * discrepancy)
        loss = teacher - gain
        sums[0] += loss.sum(axis=1)
        for total, term in zip(
            sums[1:], (slope - xi * discrepancy, gain, teacher[ridge] - loss), strict=True
        ):
            total += np.einsum("lr,lr->l", term, term)
    return sums
