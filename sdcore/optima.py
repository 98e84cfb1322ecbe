"""The best ridge, the best distilled model, and the curvature test between them."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from sdcore import checks
from sdcore.checks import Array
from sdcore.path import RiskPath
from sdcore.source import RiskSource

End = Literal["low", "high"]

_NEAR = np.logspace(-1.5, 1.5, 46)  # multiples of the best ridge's λ
_RIVAL = 0.01  # a dip this close to the lowest may be the deeper one between the grid's points


@dataclass(frozen=True)
class Optimum:
    lam: float
    xi: float
    risk: float
    end: End | None
    """The end of the searched range at which it lies, if any: the best λ may then lie beyond."""


@dataclass(frozen=True)
class CurvatureTest:
    """At the best ridge, D < λ²R″/2 means that a distilled model at a nearby λ beats it."""

    discrepancy: float
    curvature: float
    holds: bool
    tied: bool


@dataclass(frozen=True)
class Optima:
    ridge: Optimum
    distilled: Optimum
    curvature: CurvatureTest | None
    """None when the best ridge lies at an end, where the test does not apply."""

    @property
    def advantage(self) -> float:
        """The share of the best ridge's risk that the best distilled model removes."""
        return 1 - self.distilled.risk / self.ridge.risk if self.ridge.risk > 0 else 0.0


def find_optima(source: RiskSource, lambdas: ArrayLike) -> Optima:
    """Search the range that `lambdas` span, refining between its points."""
    path = source.path(np.unique(checks.vector(lambdas, "lambdas")))
    ridge = _lowest(source, path, distilled=False)
    distilled = _lowest(source, source.path(_finer_near(ridge.lam, path.lambdas)), distilled=True)
    if ridge.end:
        return Optima(ridge, distilled, None)
    # ξ = 0 is allowed, so the best ridge is itself a candidate.
    best = distilled if distilled.risk < ridge.risk else ridge
    return Optima(ridge, best, _curvature_test(source, ridge.lam))


def _finer_near(lam: float, lambdas: Array) -> Array:
    """The distilled risk can dip on both sides of the best ridge, each time within one step."""
    near = np.clip(lam * _NEAR, lambdas[0], lambdas[-1])
    far = lambdas[(lambdas < near[0]) | (lambdas > near[-1])]
    return np.unique(np.concatenate([far, near]))


def _lowest(source: RiskSource, path: RiskPath, *, distilled: bool) -> Optimum:
    risk = path.distilled_risk if distilled else path.teacher_risk
    padded = np.pad(risk, 1, constant_values=np.inf)
    is_dip = risk < (1 - 1e-12) * np.minimum(padded[:-2], padded[2:])
    rivals = np.flatnonzero(is_dip & (risk < (1 + _RIVAL) * risk.min()))
    places = {int(risk.argmin()), *rivals}
    found = [_refine(source, path, place, distilled=distilled) for place in places]
    return min(found, key=lambda optimum: optimum.risk)


def _refine(source: RiskSource, path: RiskPath, index: int, *, distilled: bool) -> Optimum:
    """The lowest point next to that place of the path, unless an end of the path is as low."""

    def optimum(at: RiskPath, index: int, end: End | None) -> Optimum:
        xi = float(at.xi[index]) if distilled else 0.0
        return Optimum(float(at.lambdas[index]), xi, float(at.risk_at(xi)[index]), end)

    first = path
    for _ in range(5):
        bracket = path.lambdas[[max(index - 1, 0), min(index + 1, len(path.lambdas) - 1)]]
        path = source.path(np.geomspace(bracket[0], bracket[1], 17))
        index = int(np.argmin(path.distilled_risk if distilled else path.teacher_risk))
    if not distilled and path.slope[0] > 0 > path.slope[-1]:
        # The slope locates a minimum to full precision; the risk itself gives half the digits.
        root = np.interp(0.0, -path.slope[[0, 8, -1]], path.lambdas[[0, 8, -1]])
        best = optimum(source.path(root), 0, None)
    else:
        best = optimum(path, index, None)
    # On a flat end, rounding alone can put the lowest point a few steps inside.
    end = min(optimum(first, 0, "low"), optimum(first, -1, "high"), key=lambda at: at.risk)
    return end if end.risk <= best.risk * (1 + 1e-12) else best


def _curvature_test(source: RiskSource, lam: float) -> CurvatureTest:
    m = source.moments(np.array([lam]), 2, source.centre)[0]
    # With an isotropic signal M₀₂ is exactly 0, and what is computed is rounding of either sign.
    tied = bool(abs(m[0, 2]) <= 1e-7 * np.sqrt(m[0, 0] * m[2, 2]))
    holds = bool(m[0, 2] > 0) and not tied
    return CurvatureTest(float(m[1, 1]), float(m[1, 1] + 2 * m[0, 2]), holds, tied)
