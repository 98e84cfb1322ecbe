"""Two guards on a ξ that is estimated from the training rows.

Leaving a row out moves the fit away from that row's label, and a large ξ turns that move into a
prediction of the label. The exact minimiser then claims a gain that new rows do not show.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sdcore.checks import Array
from sdcore.path import RiskPath, best_weight
from sdcore.series import centred_shares, prediction_filters, residual_filters
from sdcore.source import RiskSource
from sdcore.validation.estimates import DecomposedSource, GeneralisedCV


@dataclass(frozen=True, eq=False)
class GuardedPath(RiskPath):
    """A path whose `xi`, and so its distilled risk, is the one that is safe to apply."""

    safe_xi: Array

    @property
    def xi(self) -> Array:
        return self.safe_xi

    @property
    def gain(self) -> Array:
        return np.maximum(self.teacher_risk - self.risk_at(self.safe_xi), 0.0)

    @property
    def exact(self) -> RiskPath:
        return RiskPath(self.lambdas, self.teacher_risk, self.slope, self.discrepancy)

    @property
    def guarded(self) -> NDArray[np.bool_]:
        """Where a guard has changed ξ."""
        return np.asarray(self.safe_xi != self.exact.xi)


@dataclass(frozen=True, eq=False)
class Guards:
    """Each array has one value for each λ, or for each λ and output."""

    floor: Array
    """The least discrepancy that is believed, as a share of the teacher's risk."""
    low: Array
    high: Array
    """Between these weights, the student fits its training rows no worse than the mean does."""

    def weight(self, risk: Array, slope: Array, discrepancy: Array) -> Array:
        """The guarded ξ, from moments whose first axes are those of the guards."""
        along = (..., *[None] * (slope.ndim - self.low.ndim))
        xi = best_weight(slope, np.maximum(discrepancy, (risk * self.floor)[along]))
        return np.minimum(np.maximum(xi, self.low[along], out=xi), self.high[along], out=xi)

    def on(self, path: RiskPath) -> GuardedPath:
        moments = path.teacher_risk, path.slope, path.discrepancy
        return GuardedPath(path.lambdas, *moments, self.weight(*moments))


def guards_for(
    source: RiskSource,
    lambdas: Array,
    line: tuple[Array, Array] | None = None,
    *,
    by_output: bool = False,
) -> Guards:
    """They never act on theory or on test rows, where the minimiser has no such fault.

    `line` is a later round's base and direction, as in `sdcore.rounds`.
    With `by_output`, each output of the training rows gets guards of its own.
    """
    if not (isinstance(source, DecomposedSource) and source.on_training_rows):
        endless = np.full(len(lambdas), np.inf)
        return Guards(np.zeros(len(lambdas)), -endless, endless)
    fit = source.fit
    base, direction = (c[:, None] for c in line or np.tile(np.eye(2)[:, None], (len(lambdas), 1)))
    order = base.shape[-1] - 1

    # Noise along one direction puts a² into the discrepancy. Take the mean of a², weighted by a².
    squares = (direction @ GeneralisedCV(fit).filters(lambdas, order, fit.centre))[:, 0] ** 2
    counts = np.append(np.ones(len(fit.mu)), fit.spare)
    floor = best_weight(squares**2 @ counts, fit.n * squares @ counts)

    # The training error is that of the mean where aξ² + 2bξ = c.
    shares, energy = centred_shares(fit.mu, lambdas, fit.centre), fit.energies[:-1]
    if by_output:
        floor, energy = floor[:, None], fit.z**2
    dropped = residual_filters(*shares, order)
    left, step = (base @ dropped)[:, 0], (direction @ dropped)[:, 0]
    kept = (base @ prediction_filters(*shares, order))[:, 0]
    a, b, c = step**2 @ energy, -(left * step) @ energy, np.maximum(kept * (1 + left) @ energy, 0)
    q = b + np.copysign(np.hypot(b, np.sqrt(a) * np.sqrt(c)), b)
    ends = best_weight(-q, a), np.sign(q) * best_weight(c, np.abs(q))
    return Guards(floor, np.minimum(*ends), np.maximum(*ends))


def guarded_path(source: RiskSource, lambdas: ArrayLike) -> GuardedPath:
    path = source.path(lambdas)
    return guards_for(source, path.lambdas).on(path)
