"""What every kind of recommendation gives."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

from sdcore.validation.evidence import Student
from sdlab.models.effects import Effects
from sdlab.models.model import Model
from sdlab.models.targets import Classes
from sdlab.models.trust import Ranges
from sdlab.recommendation.entries import Entry
from sdlab.recommendation.performance import (
    Figures,
    Performance,
    class_figures,
    score_of_the_mean,
)
from sdlab.settings import Settings
from sdlab.study import judgement
from sdlab.study.adapting.shift import FEWEST_SCORING_ROWS
from sdlab.study.measuring.importances import Importances, on_rows
from sdlab.study.measuring.outcomes import Outcomes, calibrated, held_out_outcomes
from sdlab.study.study import Study

if TYPE_CHECKING:
    from sdlab.recommendation.automatic import Automatic, OwnPenalty

_EFFECT_ROWS = 2000
_EFFECT_CELLS = 400_000


@dataclass(frozen=True, eq=False)
class Recommendation(ABC):
    study: Study

    title: ClassVar[str] = "The recommended model"
    """The heading over its description and its charts."""

    # The model

    @property
    @abstractmethod
    def automatic(self) -> "Automatic":
        """What sdlab chooses, which is this very recommendation unless the user has chosen."""

    @property
    @abstractmethod
    def student(self) -> Student:
        """The model's λ and ξ. For an average of models, they are those of the best member."""

    def bare_model(self) -> Model:
        """The model with no intervals or probabilities, which takes no pass over the rows."""
        return self.study.fit.bare_model(self.student)

    def model(self, settings: Settings) -> Model:
        """The model as it is saved. It keeps `settings` as a record."""
        design = self.study.design
        blocks = (
            X
            for rows in self.automatic.fitted_rows
            for X in design.encoder.blocks(rows.table, rows.index)
        )
        return replace(
            self.bare_model(),
            target=calibrated(design.target, self.validated_outcomes()),
            ranges=Ranges.of(blocks),
            settings=settings.to_dict(),
        )

    def to_dict(self) -> dict[str, Any]:
        """What the JSON says of the model."""
        lam, xi = self.student.lam, self.student.xi
        return {"lambda": lam, "xi": xi, "alpha": self.study.fit.total_weight * lam}

    # Its results on rows that it was not fitted to. On a long table these take much memory, and
    # so are worked out anew for whoever needs them.

    def validated_outcomes(self) -> Outcomes:
        """The outcomes on the rows that chose the model. Intervals come from these."""
        return self.automatic.validate(self.student)

    def tested_outcomes(self) -> Outcomes | None:
        """The outcomes on the held-out rows that played no part in the choice."""
        fit, test = self.study.fit, self.study.design.test
        return None if test is None else held_out_outcomes(fit, test, self.student)

    def shown_outcomes(self) -> tuple[Outcomes, str]:
        """The outcomes that a chart shows, and a few words on which rows those are."""
        if tested := self.tested_outcomes():
            return tested, "held-out rows"
        return self.validated_outcomes(), self.automatic.validated_label

    @cached_property
    def performance(self) -> Performance:
        target = self.study.design.target
        return (
            self._of_a_classifier(target) if isinstance(target, Classes) else self._of_an_amount()
        )

    def _of_an_amount(self) -> Performance:
        design, entry = self.study.design, self.entry
        validated, tested = Figures(entry.validated, self.automatic.mean_score()), None
        if design.test and entry.tested is not None:
            tested = Figures(entry.tested, score_of_the_mean(design, design.test))
        if not design.train.scheme.held_out_are_new:
            return Performance(validated, tested)
        return Performance(validated, tested, widening=self.validated_outcomes().widening)

    def _of_a_classifier(self, plain: Classes) -> Performance:
        """The likeliest class need not have the highest score, so the rows are scored again."""
        outcomes = self.validated_outcomes()
        target = calibrated(plain, outcomes)
        accuracy, rare = self.automatic.judge_classes(self.entry, outcomes.score(target))
        validated, tested = replace(class_figures(target, outcomes, rare), score=accuracy), None
        if self.entry.tested is not None and (held_out := self.tested_outcomes()):
            tested = class_figures(target, held_out, rare)
        return Performance(validated, tested, target, rare)

    # What it has learnt

    def _explained_model(self) -> Model:
        """The saved model's predictions and probabilities, without its passes over the rows."""
        model = self.bare_model()
        return replace(model, target=self.performance.classes or model.target)

    @cached_property
    def importances(self) -> Importances:
        model, test = self._explained_model(), self.study.design.test
        if test is not None and len(test) >= FEWEST_SCORING_ROWS:
            return on_rows(model, test, "on the held-out rows")
        return self.automatic.importances_of(model, self.student)

    @cached_property
    def effects(self) -> Effects:
        design = self.study.design
        count = min(_EFFECT_ROWS, max(100, _EFFECT_CELLS // len(design.encoder.names)))
        rows = design.train.sample(count, 0)
        return Effects.of(self._explained_model(), rows.table, rows.index, rows.weights)

    # Its place in the table

    @property
    @abstractmethod
    def entry(self) -> Entry:
        """The model's own row."""

    @abstractmethod
    def entries(self, own: "OwnPenalty | None") -> list[Entry]:
        """All the rows, with those of the user's λ if `own` is given. One row has the tick."""

    def _ticked(self, entries: list[Entry]) -> list[Entry]:
        return [replace(each, recommended=each.name == self.entry.name) for each in entries]

    def entries_as_saved(self, own: "OwnPenalty | None") -> list[Entry]:
        """A classifier is saved with probabilities, so its tick goes to a row of its own."""
        entries, performance = self.entries(own), self.performance
        if performance.classes is None:
            return entries
        saved = replace(
            self.entry,
            name=f"{self.entry.name}, calibrated",
            validated=performance.validated.score,
            tested=performance.tested.score if performance.tested else None,
            recommended=True,
        )
        return [*(replace(each, recommended=False) for each in entries), saved]

    # What the verdict says of it

    def is_exact(self) -> bool:
        """Whether the model leaves nothing unexplained, so that a column probably leaks."""
        return judgement.is_exact(self.study)

    def beats_the_mean(self) -> bool:
        return judgement.beats_the_mean(self.study)

    @property
    @abstractmethod
    def name(self) -> str:
        """Such as "plain ridge with λ = 0.1", for the middle of a sentence."""

    @abstractmethod
    def sentences(self, but: str) -> tuple[str, str]:
        """What to use, and why. `but` is the objection of the gravest advice, or is empty."""

    @property
    def saved_despite_luck(self) -> str:
        """A sentence on what is saved when no model beats the mean."""
        return "That model is the one that is saved."

    @property
    @abstractmethod
    def why_no_better(self) -> str:
        """A sentence on why the model can do no better than the mean in validation."""

    @property
    def whose_choice(self) -> str:
        """Sentences for a verdict that warns against the model, if the user has chosen it."""
        return ""

    @abstractmethod
    def description(self) -> str:
        """A few sentences on the model, for the details."""
