"""The result that every source of risk returns."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from sdcore import checks
from sdcore.checks import Array


def best_weight(slope: Array, discrepancy: Array) -> Array:
    """The minimum of the risk parabola; 0 where it is flat and every ξ is as good."""
    return np.divide(slope, discrepancy, out=np.zeros_like(slope), where=discrepancy > 0)


@dataclass(frozen=True, eq=False)
class RiskPath:
    """Risks along a list of penalties. It is frozen, and so are its arrays.

    At each λ the risk of the student with weight ξ is the parabola::

        teacher_risk − 2ξ·slope + ξ²·discrepancy

    Slope and discrepancy are stored, not the pure student's risk, because recovering them by
    subtracting risks loses every digit at small λ.

    Parameters
    ----------
    lambdas : ndarray of shape (n_lambdas,)
        The penalties.
    teacher_risk, slope, discrepancy : ndarray of shape (..., n_lambdas)
        The paper's R, R − C and D. A simulation has a first axis over its draws.

    Attributes
    ----------
    xi : ndarray of shape (..., n_lambdas)
        The best weight ξ*; 0 where every weight is as good.
    distilled_risk, pure_risk : ndarray of shape (..., n_lambdas)
        The risk at ξ*, and at ξ = 1.
    gain : ndarray of shape (..., n_lambdas)
        `teacher_risk` minus `distilled_risk`.

    Examples
    --------
    >>> from sdcore import RiskPath
    >>> path = RiskPath([1.0], teacher_risk=[3.0], slope=[-1.0], discrepancy=[0.5])
    >>> path.xi, path.distilled_risk, path.risk_at(-1)
    (array([-2.]), array([1.]), array([1.5]))
    """

    lambdas: Array
    teacher_risk: Array
    slope: Array
    discrepancy: Array

    def __post_init__(self) -> None:
        for name in ("lambdas", "teacher_risk", "slope", "discrepancy"):
            array = np.array(getattr(self, name), dtype=np.float64)
            array.flags.writeable = False
            object.__setattr__(self, name, array)

    @classmethod
    def from_moments(cls, lambdas: Array, moments: Array) -> Self:
        """From residual moments of shape (..., len(lambdas), order + 1, order + 1)."""
        return cls(lambdas, moments[..., 0, 0], moments[..., 0, 1], moments[..., 1, 1])

    @property
    def xi(self) -> Array:
        """The best mixing weight ξ*."""
        return best_weight(self.slope, self.discrepancy)

    @property
    def gain(self) -> Array:
        """Teacher risk minus distilled risk; never negative."""
        return np.minimum(self.xi * self.slope, self.teacher_risk)

    @property
    def distilled_risk(self) -> Array:
        """The student's risk at ξ*."""
        return self.teacher_risk - self.gain

    @property
    def pure_risk(self) -> Array:
        """The student's risk at ξ = 1."""
        return self.risk_at(1.0)

    def risk_at(self, xi: ArrayLike) -> Array:
        """The student's risk at one weight, or at one weight for each λ."""
        weight = checks.finite(xi, "xi")
        checks.one_for_each(weight, self.slope, "xi")
        risk = self.teacher_risk - weight * (2 * self.slope - weight * self.discrepancy)
        return np.maximum(risk, 0.0)
