"""A recommendation that sdlab makes by itself, and what the rows behind it can tell."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar, Self

from sdcore import RiskPath
from sdcore.checks import Array
from sdcore.validation.evidence import Comparison, Student
from sdlab.models.model import Model
from sdlab.recommendation.entries import Entry, Finalists
from sdlab.recommendation.performance import Figures, Performance
from sdlab.recommendation.phrases import compared, student_text
from sdlab.recommendation.recommendation import Recommendation
from sdlab.study.measuring.curves import estimated_path
from sdlab.study.measuring.held_out import HeldOut
from sdlab.study.measuring.importances import Importances
from sdlab.study.measuring.outcomes import Outcomes
from sdlab.study.preparing.rows import Rows
from sdlab.wording import percent

OWN_PLAIN, OWN_DISTILLED = "Your λ", "Your λ, distilled"


@dataclass(frozen=True, eq=False)
class OwnPenalty:
    """What distilling does for a teacher with the user's own λ."""

    student: Student
    comparison: Comparison
    """The student against its teacher, on rows that did not choose its ξ."""
    entries: tuple[Entry, ...]
    """Its rows in the table, of which the student's is the last."""


@dataclass(frozen=True)
class Reading:
    """The risks of a teacher and of its student at one λ."""

    teacher_risk: float
    distilled_risk: float
    xi: float
    are_held_out: bool = False


@dataclass(frozen=True, eq=False)
class Automatic(Recommendation):
    held_out: HeldOut | None
    """The curves on the held-out rows that played no part in the choice."""

    validated_where: ClassVar[str]
    validated_label: ClassVar[str]
    """Where the model was validated, for a sentence and for a chart."""
    on_training_rows: ClassVar[str]
    """Follows a figure from the training rows, if the verdict's figures are from other rows."""
    why_an_amount_fails: ClassVar[str]
    """Why a model that was chosen by its typical error can still do no better than the mean."""
    takes_advice_on_the_model: ClassVar[bool]
    lists_penalties: ClassVar[bool]
    """Whether each row of the table is one student, which has a λ and a ξ to show."""

    @property
    def automatic(self) -> Self:
        return self

    @property
    @abstractmethod
    def finalists(self) -> Finalists: ...

    @property
    @abstractmethod
    def fitted_rows(self) -> list[Rows]:
        """The rows whose labels shape a model."""

    @abstractmethod
    def at_penalty(self, lam: float) -> OwnPenalty: ...

    @abstractmethod
    def validate(self, student: Student) -> Outcomes:
        """That student's outcomes on the rows that choose the model."""

    @abstractmethod
    def importances_of(self, model: Model, student: Student) -> Importances:
        """Those of that model, on the rows that choose the model."""

    @abstractmethod
    def mean_score(self) -> float:
        """The typical error of the mean, on the rows that choose the model."""

    @abstractmethod
    def judge_classes(self, entry: Entry, calibrated_accuracy: float) -> tuple[float, int | None]:
        """The validated accuracy to report for that model, and the rare class if there is one."""

    @abstractmethod
    def deciding_figures(self, performance: Performance) -> Figures:
        """The figures that the headline leads with."""

    @property
    def training_score(self) -> float | None:
        """The headline's figure, if it comes from validation on the training rows."""
        return None

    def shift_factor(self) -> float | None:
        """The held-out risk over the validated risk, if that suggests an unheeded shift."""
        return None

    # For the charts and the JSON

    @property
    def tuned_xi(self) -> Array | None:
        """At each λ, the ξ that takes the place of the training rows' own."""
        return None

    def applied_xi(self, estimated: RiskPath) -> Array:
        """The weights that held-out rows score, beside that estimate of the training rows."""
        return estimated.xi if self.tuned_xi is None else self.tuned_xi

    @property
    def level_risk(self) -> float | None:
        """The model's risk, if the model is no point on the curves along λ."""
        return None

    @property
    def redrawn(self) -> dict[str, float] | None:
        """Mean risks over other draws of the rows that chose the model, if there were any."""
        return None

    def reading(self, lam: float, method: str) -> Reading:
        """The risks at one λ. On the grid, this takes no pass over the rows."""
        curves, at = self.study.curves_through(lam)
        path = estimated_path(self.study.fit, curves, method)
        distilled = curves.evidence.fair_risk if method == "loo" else path.distilled_risk
        return Reading(float(path.teacher_risk[at]), float(distilled[at]), float(path.xi[at]))

    # Words

    @abstractmethod
    def result(self, recommendation: Recommendation) -> str:
        """Completes "It …" with the figures of that recommendation's model."""

    @property
    def why_no_better(self) -> str:
        target = self.study.design.target
        if target.score_follows_from_risk:
            return self.why_an_amount_fails
        return f"The model was chosen by its {target.risk_name}, not by this measure."

    @property
    @abstractmethod
    def validated_heading(self) -> str:
        """The heading of the table's column of validated scores."""

    @property
    @abstractmethod
    def legend(self) -> str:
        """A sentence on what the table's scores are."""

    @abstractmethod
    def findings(self) -> dict[str, str]:
        """How distilling compares with its rivals, under short titles."""

    def _against_ridge(self, how: str) -> str:
        """`how` starts the sentence, and says on which rows the finalists were compared."""
        finalists = self.finalists
        ridge = f"the best {self.study.fit.ridge_name} ({student_text(finalists.ridge)})"
        distilled = "which lies where the curve is flat"
        if not finalists.is_flat:
            distilled = student_text(finalists.distilled)
        change = compared(finalists.comparison, ridge)
        return f"{how}, the best distilled model ({distilled}) {change}"

    def _bar_for_a_win(self) -> str:
        comparison = self.finalists.comparison
        if not (0 < comparison.needed < comparison.plain_risk and comparison.gain > 0):
            return ""
        needed = percent(comparison.needed / comparison.plain_risk)
        return f" To count as a win, the gain must reach {needed}."
