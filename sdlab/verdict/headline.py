"""The verdict's first sentence, on what to use, and its second, on why."""

from dataclasses import dataclass

from sdcore.validation.evidence import TIE, Student
from sdlab.study import judgement
from sdlab.study.drivers import drivers
from sdlab.study.final_model import bare_model
from sdlab.study.performance import Figures, Performance
from sdlab.study.study import Study
from sdlab.study.unseen import unseen_columns
from sdlab.tables.notes import listing, quote
from sdlab.verdict import adapting
from sdlab.verdict.advice import Advice
from sdlab.verdict.phrases import achieves, model_name, student_text
from sdlab.verdict.scoreboard import baseline_name
from sdlab.wording import percent, share_of


@dataclass(frozen=True)
class Headline:
    sentence: str
    reason: str


def headline(study: Study, performance: Performance, advice: list[Advice]) -> Headline:
    """It says "Use" only of a model that beats the mean, and that no advice overturns."""
    adapts = study.shift is not None and study.shift.adapts
    but = f", but {advice[0].objection}" if advice else ""
    if judgement.is_exact(study) and not (adapts or advice):
        return _exact(study)
    clearly_adapts = study.shift is not None and study.shift.scores.compare(0, -1).clear
    if not (judgement.beats_the_mean(study) or clearly_adapts):
        return _no_signal(study, but)
    if worse := _no_better_than_the_mean(study, performance):
        return worse
    if study.shift:
        return Headline(*adapting.sentences(study, study.shift, performance, but))
    return _chosen(study, performance, but)


def _exact(study: Study) -> Headline:
    fit, suspects = study.fit, "its columns"
    if not fit.transform.gives_kernel:
        unpenalised = bare_model(fit, Student(1e-9 * fit.decomposition.mu.min()))
        found = drivers(unpenalised, study.design.train)
        suspects = listing(list(found.column[found.effect > 1e-3 * found.effect.max()]), 4)
    return Headline(
        f"The fit is exact, so a column probably leaks {quote(study.design.target.name)}: check "
        f"{suspects} before you use any model.",
        "The target can be computed from the features. Leave out whatever would not be known at "
        "the time of a prediction.",
    )


def _no_signal(study: Study, but: str) -> Headline:
    target, scores = study.design.target, study.curves.validated
    best = study.score_of_choice(scores)
    scarce = "groups" if study.design.train.scheme.units_are_groups else "rows"
    saved = "That model is the one that is saved."
    if study.shift and study.shift.adapts:
        saved = "It is saved as adapted on the tuning rows, which could be luck too."
    models = "No model of this kind" if but else "No model"
    return Headline(
        f"{models} clearly beats {baseline_name(study)}, which "
        f"{target.achieves(scores.baseline)}{but}.",
        f"The features tell this kind of model too little, or there are too few {scarce} to show "
        f"it. The best model ({student_text(study.choice)}) reaches {target.show(best)}, which "
        f"could be luck. {saved}",
    )


def _no_better_than_the_mean(study: Study, performance: Performance) -> Headline | None:
    target = study.design.target

    def refusal(where: str, figures: Figures) -> str:
        rival = (
            "chance"
            if figures.ranking
            else f"{target.mean_name} ({target.show(figures.mean_score)})"
        )
        return (
            f"Do not use this model as it is: {where} it {achieves(study, performance, figures)}, "
            f"which is no better than {rival}."
        )

    validated, tested = performance.validated, performance.tested
    where = "within the tuning rows" if study.shift else "in validation"
    if not (study.shift and tested) and validated.is_no_better_than_the_mean(target):
        reason = f"The model was chosen by its {target.risk_name}, not by this measure."
        if target.score_follows_from_risk:
            reason = (
                "The conditions have changed." if study.shift else "The model has no intercept."
            )
        return Headline(refusal(where, validated), reason)
    if tested and tested.is_no_better_than_the_mean(target):
        return Headline(
            refusal("on the held-out rows", tested),
            f"Its {target.score_name} was {target.show(validated.score)} {where}, so the held-out "
            "rows are unlike those, or too few to tell.",
        )
    return None


def _chosen(study: Study, performance: Performance, but: str) -> Headline:
    target, student = study.design.target, study.choice
    model = f"{model_name(study)} with {student_text(student)}"
    result = achieves(study, performance, performance.validated)
    if tested := performance.tested:
        figure = (
            f"an AUC of {tested.ranking.auc:.2f}" if tested.ranking else target.show(tested.score)
        )
        result += f" ({figure} on the held-out rows)"
    if off_by := target.off_by(judgement.validated_risk(study)):
        result += f", and is typically off by {off_by}"

    test = study.on_test_rows
    if but:
        sentence = f"{model[0].upper()}{model[1:]} {result}{but}."
    elif student.xi and test and test.gain <= test.margin:
        doubt = "the held-out rows do not confirm its gain over plain ridge"
        sentence = f"Use {model}: it {result}, but {doubt}."
    else:
        sentence = f"Use {model}: it {result}."
    return Headline(sentence, f"{_on_distilling(study)}{_on_a_rare_class(performance)}")


def _on_distilling(study: Study) -> str:
    comparison, target = study.finalists.comparison, study.design.target
    if judgement.win_is_withdrawn(study):
        return (
            "Distilling seems to win, but that does not count, because most scored rows have a "
            f"label in {listing(list(unseen_columns(study.design)))} that their fit has never seen."
        )
    if study.choice.xi:
        rival = "the best plain ridge"
        if study.range_end and study.range_end.too_short:
            rival += " in this short range of λ"
        gain = percent(share_of(comparison.gain, comparison.plain_risk))
        return f"Distilling beats {rival} by {gain} of its {target.risk_name}."
    if comparison.gain > TIE * comparison.plain_risk:
        return "Distilling looks a little better, but by too little to rule out luck."
    return "Distilling adds nothing to well-tuned ridge here."


def _on_a_rare_class(performance: Performance) -> str:
    if (ranking := performance.validated.ranking) is None:
        return ""
    return (
        f" With {percent(ranking.prevalence)} of the rows in that class, accuracy says little: go "
        "by the probabilities. An AUC of 0.5 is chance, and 1 is a perfect ranking."
    )
