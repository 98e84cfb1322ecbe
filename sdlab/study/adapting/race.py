"""Ways to adapt a model with a few labelled rows from where it will be used."""

from dataclasses import dataclass, replace

import numpy as np

from sdcore.checks import Array, Index
from sdcore.fitting.decomposition import decompose
from sdcore.path import RiskPath
from sdcore.validation.estimates import LeaveOneOut

_PENALTIES = np.logspace(-2.5, 4, 21)  # for the ridge on the errors, in typical variances

CANDIDATES = {
    "unchanged": "Old model, unchanged",
    "ridge": "New λ",
    "distilled": "New λ and ξ",
    "offset": "Old model + offset",
    "distilled-offset": "New λ and ξ + offset",
    "residual-ridge": "Old model + ridge on its errors",
    "ridge-offset": "New λ + offset",
}
DISTILLED_CANDIDATES = ("distilled", "distilled-offset")


@dataclass(frozen=True, eq=False)
class Adapted:
    """A student of the training rows, plus `offset` (outputs,), plus features·`correction`."""

    at: int
    """Its λ's place on the grid."""
    xi: float = 0.0
    offset: Array | float = 0.0
    correction: Array | None = None


@dataclass(frozen=True, eq=False)
class NewRows:
    """Labelled rows, with all that a candidate needs of them."""

    lambdas: Array
    e: Array
    """The teacher's residuals e₀ and their steps e₁: (penalties, 2, outputs, rows)."""
    features: Array
    weights: Array
    old: Adapted
    """What the training rows recommend."""
    intercept: bool

    def residuals(self, team: list[Adapted], rows: Index) -> Array:
        """(rows, outputs), of the average of the team's predictions."""
        total = np.zeros((len(rows), self.e.shape[2]))
        for model in team:
            e = self.e[model.at][..., rows]
            total += (e[0] - model.xi * e[1]).T - model.offset
            if model.correction is not None:
                total -= self.features[rows] @ model.correction
        return total / len(team)

    def risk(self, team: list[Adapted], rows: Index) -> float:
        losses = (self.residuals(team, rows) ** 2).sum(axis=1)
        return float(np.average(losses, weights=self.weights[rows]))

    def path(self, rows: Index, offsets: Array | float = 0.0) -> RiskPath:
        """The risks along λ on those rows, with `offsets` taken off the residuals."""
        share = self.weights[rows] / self.weights[rows].sum()
        e = self.e[..., rows] - offsets
        return RiskPath.from_moments(self.lambdas, np.einsum("ljor,lkor->ljk", e * share, e))

    def adapt(self, rows: Index) -> dict[str, Adapted]:
        """Every candidate, fitted on those rows. A model without an intercept gets no offset."""
        share = self.weights[rows] / self.weights[rows].sum()
        means, errors = self.e[..., rows] @ share, self.residuals([self.old], rows)
        plain = self.path(rows)
        best = int(plain.distilled_risk.argmin())
        found = {
            "unchanged": self.old,
            "ridge": Adapted(int(plain.teacher_risk.argmin())),
            "distilled": Adapted(best, float(plain.xi[best])),
        }
        if self.intercept:
            centred = self.path(rows, means[..., None])
            best, plainest = (
                int(centred.distilled_risk.argmin()),
                int(centred.teacher_risk.argmin()),
            )
            xi = float(centred.xi[best])
            found["ridge-offset"] = Adapted(plainest, offset=means[plainest, 0])
            found["offset"] = replace(self.old, offset=share @ errors)
            found["distilled-offset"] = Adapted(best, xi, means[best, 0] - xi * means[best, 1])
        fit = decompose(self.features[rows], errors, fit_intercept=self.intercept, weights=share)
        # With so few rows, a smaller penalty can win by luck and then blow up on a rare label.
        grid = _PENALTIES * (fit.mu.mean() if fit.mu.size else 1.0)
        lam = float(grid[LeaveOneOut(fit).path(grid).teacher_risk.argmin()])
        correction, offset = fit.student(lam, 0.0)
        found["residual-ridge"] = replace(self.old, offset=offset, correction=correction)
        return {name: found[name] for name in CANDIDATES if name in found}
