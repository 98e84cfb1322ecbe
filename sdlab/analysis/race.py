"""Ways to adapt a model with a few labelled rows from where it will be used, and their race."""

from dataclasses import dataclass, replace

import numpy as np

from sdcore.checks import Array, Index
from sdcore.fitting.decomposition import decompose
from sdcore.path import RiskPath
from sdcore.validation.estimates import LeaveOneOut
from sdcore.validation.folds import TIME_BLOCKS

FOLDS = 10
AVERAGED = 3
_FEWEST_FITTED = 3
_PENALTIES = np.logspace(-2.5, 4, 21)  # for the ridge on the errors, in typical variances

CANDIDATES = {
    "unchanged": "Old model, unchanged",
    "ridge": "New λ",
    "distilled": "New λ and ξ",
    "offset": "Old model + offset",
    "distilled-offset": "New λ and ξ + offset",
    "residual-ridge": "Old model + ridge on its errors",
}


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

    def adapt(self, rows: Index) -> dict[str, Adapted]:
        """Every candidate, fitted on those rows. A model without an intercept gets no offset."""
        share = self.weights[rows] / self.weights[rows].sum()
        e = self.e[..., rows]
        means, errors = e @ share, self.residuals([self.old], rows)

        def path(e: Array) -> RiskPath:
            return RiskPath.from_moments(self.lambdas, np.einsum("ljor,lkor->ljk", e * share, e))

        plain = path(e)
        best = int(plain.distilled_risk.argmin())
        found = {
            "unchanged": self.old,
            "ridge": Adapted(int(plain.teacher_risk.argmin())),
            "distilled": Adapted(best, float(plain.xi[best])),
        }
        if self.intercept:
            centred = path(e - means[..., None])
            xi = float(centred.xi[best := int(centred.distilled_risk.argmin())])
            found["offset"] = replace(self.old, offset=share @ errors)
            found["distilled-offset"] = Adapted(best, xi, means[best, 0] - xi * means[best, 1])
        fit = decompose(self.features[rows], errors, fit_intercept=self.intercept, weights=share)
        # With so few rows, a smaller penalty can win by luck and then blow up on a rare label.
        grid = _PENALTIES * (fit.mu.mean() if fit.mu.size else 1.0)
        lam = float(grid[LeaveOneOut(fit).path(grid).teacher_risk.argmin()])
        correction, offset = fit.student(lam, 0.0)
        return found | {"residual-ridge": replace(self.old, offset=offset, correction=correction)}


def folds_of(count: int, keys: Array | None, in_time: bool) -> list[tuple[np.ndarray, np.ndarray]]:
    """Masks of the rows that each fold fits and scores: forward in time, by group, or by row."""
    fold = np.arange(count) % FOLDS
    if keys is not None and in_time:
        rank = np.argsort(np.argsort(keys, kind="stable"))
        block = np.where(rank < _FEWEST_FITTED, 0, rank * TIME_BLOCKS // count)
        return [(block < number, block == number) for number in np.unique(block)[1:]]
    if keys is not None:
        by_group = np.unique(keys, return_inverse=True)[1] % FOLDS
        if count - np.bincount(by_group).max() >= _FEWEST_FITTED:
            fold = by_group
    return [(fold != number, fold == number) for number in np.unique(fold)]
