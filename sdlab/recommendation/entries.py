"""The rows of a verdict's table, and the two models that distilling is judged by."""

from dataclasses import dataclass

from sdcore.validation.evidence import TIE, Comparison, Student

HUGE_XI = 5.0


@dataclass(frozen=True)
class Entry:
    """One model's row. `validated` and `tested` are typical errors, or accuracies."""

    name: str
    student: Student | None
    validated: float
    tested: float | None
    risk: float
    """The risk in validation, on the scale that was fitted."""
    recommended: bool = False
    is_flat: bool = False
    """Whether its λ and ξ are an accident of a flat curve, and so are not to be shown."""
    miss: float | None = None
    """The median miss in validation as a share of the true value, if a logarithm was fitted."""


@dataclass(frozen=True)
class Finalists:
    ridge: Student
    distilled: Student
    """The best distilled model, whether or not it is recommended."""
    comparison: Comparison

    @property
    def is_flat(self) -> bool:
        """Whether the distilled model has a huge ξ and nothing to show for it.

        Towards either end of λ, ξ grows without bound while the student hardly changes. The
        lowest point of that flat stretch is then a matter of chance.
        """
        return abs(self.distilled.xi) > HUGE_XI and not self.comparison.clear


def hardly_matters(xi: float, teacher_risk: float, distilled_risk: float) -> bool:
    """Whether a huge ξ gains next to nothing over its own teacher."""
    return bool(abs(xi) > HUGE_XI and distilled_risk > (1 - TIE) * teacher_risk)
