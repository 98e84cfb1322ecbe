"""The recommendation of the tuning rows: the winner of their race, which may be the old model."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from sdcore.checks import Array
from sdcore.validation.evidence import Student, weigh_evidence
from sdlab.models.model import Model
from sdlab.progress import Progress, silent
from sdlab.recommendation import tuned_sentences
from sdlab.recommendation.automatic import OWN_DISTILLED, Automatic, OwnPenalty, Reading
from sdlab.recommendation.entries import Entry, Finalists
from sdlab.recommendation.performance import Figures, Performance, score_of_the_mean
from sdlab.recommendation.phrases import achieves, describe_student, on_a_flat_end, student_text
from sdlab.recommendation.recommendation import Recommendation
from sdlab.study.adapting.race import CANDIDATES
from sdlab.study.adapting.shift import OLD_MODEL, TEAM, Shift, adapt, validate_at, with_redraws
from sdlab.study.measuring.held_out import HeldOut, compare_on_held_out_rows, on_held_out_rows
from sdlab.study.measuring.importances import Importances, on_rows
from sdlab.study.measuring.outcomes import (
    Outcomes,
    held_out_outcomes,
    linear_outcomes,
    outcomes_from,
)
from sdlab.study.measuring.ranking import rare_class
from sdlab.study.preparing.rows import Rows
from sdlab.study.study import Study


@dataclass(frozen=True, eq=False)
class FromTuningRows(Automatic):
    tuning_rows: Rows
    shift: Shift

    validated_where = "within the tuning rows"
    validated_label = "tuning rows"
    on_training_rows = " on the training rows"
    why_an_amount_fails = "The conditions have changed."
    takes_advice_on_the_model = False  # the training rows cannot tell what suits new conditions
    lists_penalties = False

    @classmethod
    def of(cls, study: Study, tuning_rows: Rows, progress: Progress = silent) -> Self:
        lambdas = study.curves.lambdas
        shift = adapt(study.fit, tuning_rows, lambdas, study.choice)
        held_out = on_held_out_rows(study.fit, lambdas, shift.evidence.path.xi, progress)
        return cls(study, held_out, tuning_rows, shift)

    def with_redraws(self, progress: Progress) -> Self:
        return replace(self, shift=with_redraws(self.shift, self.study.fit, progress))

    @property
    def student(self) -> Student:
        return self.shift.student(self.shift.race.team[0])

    def bare_model(self) -> Model:
        return self.study.fit.bare_model(self.student, self.shift.linear)

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"members": list(map(self._member, self.shift.race.team))}

    def _member(self, name: str) -> dict[str, Any]:
        student = self.shift.student(name)
        offset = np.ravel(self.shift.race.candidates[name].offset).tolist()
        return {"candidate": name, "lambda": student.lam, "xi": student.xi, "offset": offset}

    def validated_outcomes(self) -> Outcomes:
        race = self.shift.race
        return outcomes_from(self.study.fit, race.rows, race.residuals)

    def tested_outcomes(self) -> Outcomes | None:
        test = self.study.design.test
        return None if test is None else linear_outcomes(self.study.fit, test, self.shift.linear)

    @property
    def finalists(self) -> Finalists:
        return Finalists(*self.shift.finalists())

    @property
    def fitted_rows(self) -> list[Rows]:
        return [self.study.design.train, self.tuning_rows]

    def at_penalty(self, lam: float) -> OwnPenalty:
        fit, tested = self.study.fit, None
        student, comparison = weigh_evidence(fit.scored_on(self.tuning_rows), lam).at(0)
        held_out, place = self._held_out_through(lam)
        if self.shift.tested and held_out:
            comparison = compare_on_held_out_rows(fit, Student(lam), student) or comparison
            tested = float(held_out.scores.distilled[place])
        validated = validate_at(self.shift, fit, lam)
        score, risk = float(validated.scores[0]), float(validated.risk[0])
        entry = Entry(OWN_DISTILLED, student, score, tested, risk, miss=validated.miss(0))
        return OwnPenalty(student, comparison, (entry,))

    def _held_out_through(self, lam: float) -> tuple[HeldOut | None, int]:
        """Held-out curves that have this λ, and its place on them."""
        if (place := self.study.curves.place_of(lam)) is not None:
            return self.held_out, place
        path = self.study.fit.scored_on(self.tuning_rows).path(np.array([lam]))
        return on_held_out_rows(self.study.fit, path.lambdas, path.xi), 0

    def validate(self, student: Student) -> Outcomes:
        return held_out_outcomes(self.study.fit, self.tuning_rows, student)

    def importances_of(self, model: Model, student: Student) -> Importances:
        return on_rows(model, self.tuning_rows, "on the tuning rows")

    def mean_score(self) -> float:
        return score_of_the_mean(self.study.design, self.shift.race.rows)

    def judge_classes(self, entry: Entry, calibrated_accuracy: float) -> tuple[float, int | None]:
        """A calibration would flatter itself on the few rows that it was fitted to."""
        study, train = self.study, self.study.design.train
        trained = study.score_of_choice(study.curves.validated)
        return entry.validated, rare_class(study.design.values(train), train.weights, trained)

    def deciding_figures(self, performance: Performance) -> Figures:
        return performance.tested or performance.validated

    def is_exact(self) -> bool:
        return super().is_exact() and not self.shift.adapts

    def beats_the_mean(self) -> bool:
        return super().beats_the_mean() or self.shift.scores.compare(OLD_MODEL, TEAM).clear

    # The charts and the JSON

    @property
    def tuned_xi(self) -> Array:
        return self.shift.evidence.path.xi

    @property
    def level_risk(self) -> float | None:
        return float(self.shift.scores.risk[TEAM]) if self.shift.adapts else None

    @property
    def redrawn(self) -> dict[str, float] | None:
        return self.shift.redrawn

    def reading(self, lam: float, method: str) -> Reading:
        held_out, at = self._held_out_through(lam)
        if held_out is None:
            return super().reading(lam, method)
        risks = float(held_out.path.teacher_risk[at]), float(held_out.distilled_risk[at])
        return Reading(*risks, float(held_out.xi[at]), are_held_out=True)

    # The table

    def _entry_at(self, place: int, name: str, student: Student | None) -> Entry:
        validated, tested = self.shift.race.validated, self.shift.tested
        return Entry(
            name=name,
            student=student,
            validated=float(validated.scores[place]),
            tested=float(tested.scores[place]) if tested else None,
            risk=float(validated.risk[place]),
            miss=validated.miss(place),
        )

    @property
    def entry(self) -> Entry:
        if self.shift.adapts:
            return self._entry_at(TEAM, "Average of the best three", None)
        return self._entry_at(OLD_MODEL, CANDIDATES["unchanged"], self.student)

    def entries(self, own: OwnPenalty | None) -> list[Entry]:
        """The race's candidates and their average. The user's λ does not run in the race."""
        entries = [
            self._entry_at(place, CANDIDATES[name], self.shift.student(name))
            for place, name in enumerate(self.shift.race.candidates)
        ]
        if self.shift.adapts:
            entries.append(self.entry)
        return self._ticked(entries)

    @property
    def validated_heading(self) -> str:
        return "Tuning"

    @property
    def legend(self) -> str:
        where = ", within the tuning rows. Too few are left to check it, so it is optimistic."
        if self.shift.tested:
            where = ": by validation within the tuning rows, and on the other held-out rows."
        return f"{self.study.design.target.score_meaning}{where}"

    # Words

    @property
    def _scored_where(self) -> str:
        return "on the other held-out rows" if self.shift.tested else self.validated_where

    def _achieves(self, performance: Performance) -> str:
        return achieves(self.study.design.target, performance, self.deciding_figures(performance))

    @property
    def name(self) -> str:
        if self.shift.adapts:
            return f"the model adapted on the {len(self.tuning_rows):,} tuning rows"
        return f"the model of the training rows ({student_text(self.student)})"

    def result(self, recommendation: Recommendation) -> str:
        return f"{self._achieves(recommendation.performance)} {self._scored_where}"

    def sentences(self, but: str) -> tuple[str, str]:
        rows = f"{len(self.tuning_rows):,} tuning rows"
        result = f"{self._scored_where} it {self._achieves(self.performance)}"
        if self.shift.adapts:
            return tuned_sentences.adapted(self.study, self.shift, rows, result, but)
        return tuned_sentences.kept(self.study, self.shift, rows, result, but)

    @property
    def saved_despite_luck(self) -> str:
        if self.shift.adapts:
            return "It is saved as adapted on the tuning rows, which could be luck too."
        return super().saved_despite_luck

    def description(self) -> str:
        study = self.study
        if not self.shift.adapts:
            return describe_student(study, self.student) + on_a_flat_end(study)
        rows = f"{len(study.design.train):,} training rows"
        return f"{study.fit.label}, fitted on the {rows} and adapted."

    def findings(self) -> dict[str, str]:
        where = "on the other held-out rows" if self.shift.tested else "within those rows"
        how = f"Tuned on the {len(self.tuning_rows):,} tuning rows, and scored {where}"
        title = f"Against the best plain {self.study.fit.ridge_name}"
        return {
            title: self._against_ridge(how) + self._bar_for_a_win(),
            "The race": tuned_sentences.race(self.shift),
        }
