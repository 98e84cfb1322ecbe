"""The recommendation of the training rows: plain ridge, unless distilling clearly wins."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from sdcore.validation.evidence import TIE, Comparison, Student
from sdlab.models.model import Model
from sdlab.progress import Progress
from sdlab.recommendation.automatic import OWN_DISTILLED, OWN_PLAIN, Automatic, OwnPenalty
from sdlab.recommendation.entries import Entry, Finalists
from sdlab.recommendation.performance import Figures, Performance, score_of_the_mean
from sdlab.recommendation.phrases import (
    achieves,
    baseline_name,
    compared,
    describe_student,
    figure_text,
    on_a_flat_end,
    student_text,
)
from sdlab.recommendation.recommendation import Recommendation
from sdlab.study import judgement
from sdlab.study.measuring.curves import Curves
from sdlab.study.measuring.held_out import HeldOut, compare_on_held_out_rows, on_held_out_rows
from sdlab.study.measuring.importances import Importances, in_validation
from sdlab.study.measuring.outcomes import Outcomes, validation_outcomes
from sdlab.study.measuring.ranking import rare_class
from sdlab.study.preparing.rows import Rows
from sdlab.study.study import Study, why_no_win_counts
from sdlab.wording import capitalised, percent, share_of

SHIFTED = 1.5  # a held-out risk of this many times the estimate suggests new conditions


@dataclass(frozen=True, eq=False)
class FromTrainingRows(Automatic):
    on_test_rows: Comparison | None
    """The two finalists on the held-out rows, if there are any."""

    validated_where = "in validation"
    validated_label = "in validation"
    on_training_rows = ""
    why_an_amount_fails = "The model has no intercept."
    takes_advice_on_the_model = True
    lists_penalties = True

    @classmethod
    def of(cls, study: Study, progress: Progress) -> Self:
        path, (ridge, distilled, _) = study.evidence.path, study.evidence.finalists()
        held_out = on_held_out_rows(study.fit, path.lambdas, path.xi, progress)
        return cls(study, held_out, compare_on_held_out_rows(study.fit, ridge, distilled))

    @property
    def student(self) -> Student:
        return self.study.choice

    @property
    def finalists(self) -> Finalists:
        return Finalists(*self.study.evidence.finalists())

    @property
    def fitted_rows(self) -> list[Rows]:
        return [self.study.design.train]

    def at_penalty(self, lam: float) -> OwnPenalty:
        curves, place = self.study.curves_through(lam)
        held_out = self.held_out
        if curves is not self.study.curves:
            held_out = on_held_out_rows(self.study.fit, curves.lambdas, curves.evidence.path.xi)
        plain, distilled = _entries_at(curves, held_out, place)
        student, comparison = curves.evidence.at(place)
        entries = replace(plain, name=OWN_PLAIN), replace(distilled, name=OWN_DISTILLED)
        return OwnPenalty(Student(lam, student.xi), comparison, entries)

    def validate(self, student: Student) -> Outcomes:
        return validation_outcomes(self.study.fit, student)

    def importances_of(self, model: Model, student: Student) -> Importances:
        return in_validation(model, self.study.fit, student)

    def mean_score(self) -> float:
        study, design = self.study, self.study.design
        if design.target.score_follows_from_risk and study.fit.decomposition.intercept:
            return study.curves.validated.baseline
        return score_of_the_mean(design, design.train)

    def judge_classes(self, entry: Entry, calibrated_accuracy: float) -> tuple[float, int | None]:
        design = self.study.design
        rare = rare_class(design.values(design.train), design.train.weights, calibrated_accuracy)
        return calibrated_accuracy, rare

    def deciding_figures(self, performance: Performance) -> Figures:
        return performance.validated

    @property
    def training_score(self) -> float:
        return self.performance.validated.score

    def shift_factor(self) -> float | None:
        study, test = self.study, self.on_test_rows
        settings = study.fit.settings
        drawn_at_random = settings.train_share is not None and settings.split != "last"
        if test is None or (drawn_at_random and not study.design.train.scheme.held_out_are_new):
            return None
        expected = self.finalists.comparison.plain_risk
        if self.is_exact() or not test.plain_risk > SHIFTED * expected > 0:
            return None
        return test.plain_risk / expected

    # The table

    @cached_property
    def _finalists_entries(self) -> tuple[Entry, Entry]:
        study, finalists = self.study, self.finalists
        _, at_ridge = study.curves_through(finalists.ridge.lam)
        _, at_distilled = study.curves_through(finalists.distilled.lam)
        ridge, _ = _entries_at(study.curves, self.held_out, at_ridge)
        _, distilled = _entries_at(study.curves, self.held_out, at_distilled)
        return (
            replace(ridge, name=f"Best {study.fit.ridge_name}"),
            replace(distilled, name="Best distilled", is_flat=finalists.is_flat),
        )

    @property
    def entry(self) -> Entry:
        ridge, distilled = self._finalists_entries
        return distilled if self.student.xi else ridge

    def entries(self, own: OwnPenalty | None) -> list[Entry]:
        """The mean, the user's λ plain and distilled, and the best of each kind."""
        baseline = Entry(
            name=capitalised(baseline_name(self.study)),
            student=None,
            validated=self.study.curves.validated.baseline,
            tested=self.held_out.scores.baseline if self.held_out else None,
            risk=self.study.evidence.against_mean.plain_risk,
            miss=self.study.curves.misses.baseline if self.study.curves.misses else None,
        )
        return self._ticked([baseline, *(own.entries if own else ()), *self._finalists_entries])

    @property
    def validated_heading(self) -> str:
        return self.study.design.target.measure.capitalize()

    @property
    def legend(self) -> str:
        return f"{self.study.design.target.score_meaning}, by {self.study.fit.validation_label}."

    # Words

    @property
    def name(self) -> str:
        model = "the distilled model" if self.student.xi else f"plain {self.study.fit.ridge_name}"
        return f"{model} with {student_text(self.student)}"

    def result(self, recommendation: Recommendation) -> str:
        target, performance = self.study.design.target, recommendation.performance
        result = achieves(target, performance, performance.validated)
        if performance.tested:
            result += f" ({figure_text(target, performance.tested)} on the held-out rows)"
        if (miss := recommendation.entry.miss) is not None:
            result += f", and is typically off by {percent(miss)}"
        return result

    def sentences(self, but: str) -> tuple[str, str]:
        result, test = self.result(self), self.on_test_rows
        if but:
            sentence = f"{capitalised(self.name)} {result}{but}."
        elif self.student.xi and test and test.gain <= test.margin:
            ridge = self.study.fit.ridge_name
            doubt = f"the held-out rows do not confirm its gain over plain {ridge}"
            sentence = f"Use {self.name}: it {result}, but {doubt}."
        else:
            sentence = f"Use {self.name}: it {result}."
        return sentence, f"{self._on_distilling()}{_on_a_rare_class(self.performance)}"

    def _on_distilling(self) -> str:
        study, comparison = self.study, self.finalists.comparison
        if judgement.win_is_withdrawn(study):
            reason = why_no_win_counts(study.design)
            return f"Distilling seems to win, but that does not count, because {reason}."
        if self.student.xi:
            rival = f"the best plain {study.fit.ridge_name}"
            if study.range_end and study.range_end.too_short:
                rival += " in this short range of λ"
            gain = percent(share_of(comparison.gain, comparison.plain_risk))
            return f"Distilling beats {rival} by {gain} of its {study.design.target.risk_name}."
        if comparison.gain > TIE * comparison.plain_risk:
            return "Distilling looks a little better, but by too little to rule out luck."
        return f"Distilling adds nothing to well-tuned {study.fit.ridge_name} here."

    def description(self) -> str:
        study = self.study
        removed = 1 - share_of(self.entry.risk, study.evidence.against_mean.plain_risk)
        explained = study.design.target.explains(round(removed, 2) + 0.0)
        return describe_student(study, self.student, explained) + on_a_flat_end(study)

    def findings(self) -> dict[str, str]:
        fit = self.study.fit
        text = self._against_ridge(f"By {fit.validation_label}")
        if judgement.win_is_withdrawn(self.study):
            text += f" That does not count as a win, because {why_no_win_counts(fit.design)}."
        else:
            text += self._bar_for_a_win()
        found = {f"Against the best plain {fit.ridge_name}": text}
        if test := self.on_test_rows:
            found["On held-out rows"] = (
                f"On {test.rows:,} rows that played no part in the fit or the choice, the best "
                f"distilled model {compared(test, f'the best {fit.ridge_name}')}"
            )
        return found


def _entries_at(curves: Curves, held_out: HeldOut | None, place: int) -> tuple[Entry, Entry]:
    """The rows of the teacher and of the student at that place on the curves, without names."""
    student, comparison = curves.evidence.at(place)
    plain = Entry(
        name="",
        student=Student(student.lam),
        validated=float(curves.validated.teacher[place]),
        tested=float(held_out.scores.teacher[place]) if held_out else None,
        risk=comparison.plain_risk,
        miss=float(curves.misses.teacher[place]) if curves.misses else None,
    )
    distilled = Entry(
        name="",
        student=student,
        validated=float(curves.validated.distilled[place]),
        tested=float(held_out.scores.distilled[place]) if held_out else None,
        risk=comparison.distilled_risk,
        miss=float(curves.misses.distilled[place]) if curves.misses else None,
    )
    return plain, distilled


def _on_a_rare_class(performance: Performance) -> str:
    if (ranking := performance.validated.ranking) is None:
        return ""
    return (
        f" With {percent(ranking.prevalence)} of the rows in that class, accuracy says little: go "
        "by the probabilities. An AUC of 0.5 is chance, and 1 is a perfect ranking."
    )
