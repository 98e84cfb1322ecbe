"""The verdict's first sentence, on what to use, and its second, on why."""

from dataclasses import dataclass, replace

from sdcore.validation.evidence import Student
from sdlab.recommendation import Recommendation
from sdlab.recommendation.performance import Figures
from sdlab.recommendation.phrases import achieves, baseline_name, student_text
from sdlab.study.measuring.importances import on_rows
from sdlab.tables.notes import listing, quote
from sdlab.verdict.advice import Advice


@dataclass(frozen=True)
class Headline:
    sentence: str
    reason: str


def headline(recommendation: Recommendation, advice: list[Advice]) -> Headline:
    """It says "Use" only of a model that beats the mean, and that no advice overturns."""
    but = f", but {advice[0].objection}" if advice else ""
    warning: Headline | None
    if recommendation.is_exact() and not advice:
        warning = _exact(recommendation)
    elif not recommendation.beats_the_mean():
        warning = _no_signal(recommendation, but)
    else:
        warning = _no_better_than_the_mean(recommendation)
    if warning is None:
        return Headline(*recommendation.sentences(but))
    return Headline(warning.sentence, f"{warning.reason} {recommendation.whose_choice}".strip())


def _exact(recommendation: Recommendation) -> Headline:
    study, classes = recommendation.study, recommendation.performance.classes
    fit, suspects = study.fit, "its columns"
    if not (fit.transform.gives_kernel or fit.transform.is_curved):
        unpenalised = fit.bare_model(Student(1e-9 * fit.decomposition.mu.min()))
        unpenalised = replace(unpenalised, target=classes or unpenalised.target)
        found = on_rows(unpenalised, study.design.train, "on the training rows").table
        suspects = listing(list(found.column[found.importance > 1e-3 * found.importance.max()]), 4)
    return Headline(
        f"The fit is exact, so a column probably leaks {quote(study.design.target.name)}: check "
        f"{suspects} before you use any model.",
        "The target can be computed from the features. Leave out whatever would not be known at "
        "the time of a prediction.",
    )


def _no_signal(recommendation: Recommendation, but: str) -> Headline:
    study = recommendation.study
    target, scores = study.design.target, study.curves.validated
    best = study.score_of_choice(scores)
    scarce = "groups" if study.design.train.scheme.units_are_groups else "rows"
    models = "No model of this kind" if but else "No model"
    return Headline(
        f"{models} clearly beats {baseline_name(study)}, which "
        f"{target.achieves(scores.baseline)}{but}.",
        f"The features tell this kind of model too little, or there are too few {scarce} to show "
        f"it. The best model ({student_text(study.choice)}) reaches {target.show(best)}, which "
        f"could be luck. {recommendation.saved_despite_luck}".strip(),
    )


def _no_better_than_the_mean(recommendation: Recommendation) -> Headline | None:
    target, performance = recommendation.study.design.target, recommendation.performance

    def refusal(where: str, figures: Figures) -> str:
        rival = "chance"
        if not figures.ranking:
            rival = f"{target.mean_name} ({target.show(figures.mean_score)})"
        return (
            f"Do not use this model as it is: {where} it {achieves(target, performance, figures)}, "
            f"which is no better than {rival}."
        )

    automatic, validated, tested = (
        recommendation.automatic,
        performance.validated,
        performance.tested,
    )
    validation_decides = automatic.deciding_figures(performance) is validated
    if validation_decides and validated.is_no_better_than_the_mean(target):
        return Headline(refusal(automatic.validated_where, validated), recommendation.why_no_better)
    if tested and tested.is_no_better_than_the_mean(target):
        return Headline(
            refusal("on the held-out rows", tested),
            f"Its {target.score_name} was {target.show(validated.score)} "
            f"{automatic.validated_where}, so the held-out rows are unlike those, or too few to "
            "tell.",
        )
    return None
