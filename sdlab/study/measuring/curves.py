"""What is measured at each λ of a grid, by validation on the training rows."""

from contextlib import nullcontext
from dataclasses import dataclass
from typing import Self

import numpy as np

from sdcore.checks import Array
from sdcore.threads import borrowed_threads
from sdcore.validation.estimates import one_shot
from sdcore.validation.evidence import Evidence, weigh_evidence
from sdcore.validation.guards import GuardedPath, guarded_path
from sdlab.progress import Progress, silent
from sdlab.study.measuring.fair import fair_residuals
from sdlab.study.measuring.scoring import score
from sdlab.study.preparing.fit import Fit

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
class Curves:
    evidence: Evidence
    """From the training rows, by their scheme of validation."""
    validated: CurveScores
    misses: CurveScores | None = None
    """The median misses as shares of the true value, if the target's logarithm is fitted."""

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
        return Curves(evidence, CurveScores.of(design.target.score(risks, 1.0)))
    found = score(design, design.train, fair_residuals(source, evidence), baseline=-1)
    misses = None if found.misses is None else CurveScores.of(found.misses)
    return Curves(evidence, CurveScores.of(found.scores), misses)


def estimated_path(fit: Fit, curves: Curves, method: str) -> GuardedPath:
    """The curve by that method. Only "loo", the scheme's own validation, is behind the verdict."""
    if method == "loo":
        return curves.evidence.path
    return guarded_path(one_shot(fit.decomposition, method), curves.lambdas)
