"""How far the rows support distilling, and the rule for what to use."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from sdcore import checks
from sdcore.checks import Array
from sdcore.decomposition import Deferred
from sdcore.estimates import GeneralisedCV, LeaveOneOut, RowSource
from sdcore.path import RiskPath, best_weight
from sdcore.threads import in_order

NEGLIGIBLE = 1e-12  # a risk, as a share of the variance of y
_KEPT_TERMS = 8_000_000  # past this many row terms, computing them twice beats storing them
_MOST_WORKERS = 8  # each holds a block's arrays, so memory would grow with the cores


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


def weigh_evidence(source: RowSource, lambdas: ArrayLike, workers: int = 1) -> Evidence:
    """Two passes over the rows, in bounded memory. Any number of `workers` gives the same."""
    penalties, workers = checks.vector(lambdas, "lambdas"), min(workers, _MOST_WORKERS)

    def blocks() -> Iterator[Deferred]:
        return source.deferred(penalties, 1, source.centre)

    totals, n = np.zeros((3, len(penalties))), 0
    kept: list[Array] = []
    expected = source.fit.n if isinstance(source, LeaveOneOut) else 0
    for terms in in_order(_row_terms, blocks(), workers):
        totals += terms.sum(axis=-1)
        n += terms.shape[-1]
        kept = [*kept, terms] if max(n, expected) * len(penalties) <= _KEPT_TERMS else []
    path = RiskPath(penalties, *(totals / n))
    second_pass = partial(_fair_sums, path=path, totals=totals)
    if kept:
        sums = in_order(second_pass, kept, workers)
    else:
        sums = in_order(lambda block: second_pass(_row_terms(block)), blocks(), workers)
    fair, influence, gain, advantage = sum(sums, np.zeros((4, len(penalties)))) / n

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


def _row_terms(residuals: Deferred) -> Array:
    """e₀², e₀e₁ and e₁², summed over outputs: shape (3, penalties, rows)."""
    e = residuals()
    terms = np.empty((3, len(e), e.shape[-1]))
    for term, (j, k) in zip(terms, ((0, 0), (0, 1), (1, 1)), strict=True):
        np.einsum("lor,lor->lr", e[:, j], e[:, k], out=term)
    return terms


def _fair_sums(terms: Array, path: RiskPath, totals: Array) -> Array:
    """Sums over a block's rows: the fair loss, and the squares behind the three standard errors."""
    teacher, slope, discrepancy = terms
    others = totals[2][:, None] - discrepancy
    others[others <= 1e-12 * totals[2][:, None]] = 0.0  # one row holds it all
    weight = best_weight(totals[1][:, None] - slope, others)
    gain = weight * (2 * slope - weight * discrepancy)
    loss = teacher - gain
    influence = slope - path.xi[:, None] * discrepancy
    advantage = teacher[path.teacher_risk.argmin()] - loss
    squares = [np.einsum("lr,lr->l", term, term) for term in (influence, gain, advantage)]
    return np.array([loss.sum(axis=1), *squares])
