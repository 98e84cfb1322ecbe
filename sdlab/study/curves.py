"""What is measured at each λ of a grid: by validation, and on any held-out rows."""

from contextlib import nullcontext
from dataclasses import dataclass
from typing import Self

import numpy as np

from sdcore import RiskPath
from sdcore.checks import Array
from sdcore.threads import borrowed_threads
from sdcore.validation.estimates import one_shot
from sdcore.validation.evidence import Evidence, Student, weigh_evidence
from sdcore.validation.guards import GuardedPath, guarded_path
from sdlab.progress import Progress, silent
from sdlab.study.fair import fair_residuals
from sdlab.study.fit import Fit
from sdlab.study.rows import Rows
from sdlab.study.scoring import residuals_of, score, without_features

Z_95 = 1.96


@dataclass(frozen=True, eq=False)
class CurveScores:
    """In the user's terms: the typical error in the target's units, or the accuracy."""

    teacher: Array
    distilled: Array
    baseline: float
    """Of the mean, or of the commonest class, on the same rows."""

    @classmethod
    def of(cls, scores: Array) -> Self:
        """From the teachers' scores, then the students', and last the baseline's."""
        teacher, distilled = np.split(scores[:-1], 2)
        return cls(teacher, distilled, float(scores[-1]))


@dataclass(frozen=True, eq=False)
class HeldOut:
    path: RiskPath
    """Its own ξ is an oracle's."""
    scores: CurveScores
    """With the ξ of the tuning rows, or else of the training rows."""
    baseline_risk: float


@dataclass(frozen=True, eq=False)
class Curves:
    evidence: Evidence
    """From the training rows, by their scheme of validation."""
    validated: CurveScores
    held_out: HeldOut | None

    @property
    def lambdas(self) -> Array:
        return self.evidence.path.lambdas

    @property
    def band(self) -> tuple[Array, Array]:
        """The 95% band on ξ."""
        xi, margin = self.evidence.path.xi, Z_95 * self.evidence.xi_error
        return xi - margin, xi + margin

    def place_of(self, lam: float) -> int | None:
        found = np.flatnonzero(np.isclose(self.lambdas, lam, rtol=1e-9, atol=0))
        return int(found[0]) if found.size else None


def measure(fit: Fit, lambdas: Array, progress: Progress = silent, cores: bool = False) -> Curves:
    """With `cores`, blocks of rows take over BLAS's threads."""
    design, source = fit.design, fit.validation(progress)
    with borrowed_threads() if cores else nullcontext(1) as workers:
        evidence = weigh_evidence(source, lambdas, workers)
    if design.target.score_follows_from_risk:
        baseline_risk = [evidence.against_mean.plain_risk]
        risks = np.concatenate([evidence.path.teacher_risk, evidence.fair_risk, baseline_risk])
        scores = design.target.score(risks, 1.0)
    else:
        scores = score(design, design.train, fair_residuals(source, evidence), baseline=-1).scores
    if design.test is None:
        return Curves(evidence, CurveScores.of(scores), None)
    xi = fit.scored_on(design.tune).path(lambdas).xi if design.tune else evidence.path.xi
    held_out = _on_held_out_rows(fit, design.test, lambdas, xi, progress)
    return Curves(evidence, CurveScores.of(scores), held_out)


def _on_held_out_rows(
    fit: Fit, rows: Rows, lambdas: Array, xi: Array, progress: Progress
) -> HeldOut:
    design, source = fit.design, fit.scored_on(rows, progress, "Scoring")
    baseline = without_features(source)
    whole = source.path(np.append(lambdas, baseline.lam))
    path = RiskPath(lambdas, whole.teacher_risk[:-1], whole.slope[:-1], whole.discrepancy[:-1])
    if design.target.score_follows_from_risk:
        risks = np.concatenate([path.teacher_risk, path.risk_at(xi), whole.teacher_risk[-1:]])
        scores = design.target.score(risks, 1.0)
    else:
        students = [*map(Student, lambdas), *map(Student, lambdas, xi), baseline]
        scores = score(design, rows, residuals_of(source, students), baseline=-1).scores
    return HeldOut(path, CurveScores.of(scores), float(whole.teacher_risk[-1]))


def estimated_path(fit: Fit, curves: Curves, method: str) -> GuardedPath:
    """The curve by that method. Only "loo", the scheme's own validation, is behind the verdict."""
    if method == "loo":
        return curves.evidence.path
    return guarded_path(one_shot(fit.decomposition, method), curves.lambdas)
