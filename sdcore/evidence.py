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
class Student:
    lam: float
    xi: float = 0.0


@dataclass(frozen=True)
class Comparison:
    """A distilled model against a plain one, on the same rows."""

    plain_risk: float
    distilled_risk: float
    error: float
    """The standard error of the difference."""
    rows: int

    @property
    def gain(self) -> float:
        return self.plain_risk - self.distilled_risk

    @property
    def clear(self) -> bool:
        return self.rows > 1 and self.gain > 2 * self.error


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

    def finalists(self) -> tuple[Student, Student, Comparison]:
        """The best plain ridge, the best distilled model, and how they compare."""
        path = self.path
        ridge, best = int(path.teacher_risk.argmin()), int(self.fair_risk.argmin())
        risks = float(path.teacher_risk[ridge]), float(self.fair_risk[best])
        return (
            Student(float(path.lambdas[ridge])),
            Student(float(path.lambdas[best]), float(path.xi[best])),
            Comparison(*risks, float(self.advantage_error[best]), self.rows),
        )

    def recommend(self) -> Student:
        """Plain ridge, unless distilling clearly beats it."""
        ridge, distilled, comparison = self.finalists()
        return distilled if comparison.clear else ridge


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
