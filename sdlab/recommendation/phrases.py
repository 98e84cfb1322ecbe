"""Phrases that several of a verdict's sentences share."""

import numpy as np

from sdcore.validation.evidence import Comparison, Student
from sdlab.models.targets import Target
from sdlab.recommendation.performance import Figures, Performance
from sdlab.study.study import Study
from sdlab.tables.notes import quote
from sdlab.wording import number, percent, share_of


def student_text(student: Student) -> str:
    """Such as "λ = 0.1, ξ = −2"."""
    text = f"λ = {number(student.lam)}"
    return f"{text}, ξ = {number(student.xi)}" if student.xi else text


def baseline_name(study: Study) -> str:
    return study.design.target.baseline_name(study.fit.decomposition.intercept)


def achieves(target: Target, performance: Performance, figures: Figures) -> str:
    """Completes "It …". Where a class is rare, the ranking says more than the accuracy does."""
    ranking = figures.ranking
    if ranking is None or performance.rare is None:
        return target.achieves(figures.score)
    label = quote(target.output_labels[performance.rare])
    return (
        f"ranks the rows where {quote(target.name)} is {label} with an AUC of {ranking.auc:.2f}, "
        f"and puts {ranking.top_tenth:.0%} of those rows in the top tenth of its ranking"
    )


def figure_text(target: Target, figures: Figures) -> str:
    """The one figure that `achieves` leads with."""
    if figures.ranking:
        return f"an AUC of {figures.ranking.auc:.2f}"
    return target.show(figures.score)


def compared(comparison: Comparison, rival: str) -> str:
    """Such as "has 3.1% less squared error than ridge (chance alone could explain 1.2%)."."""
    gain = share_of(comparison.gain, comparison.plain_risk)
    if abs(gain) < 1e-3:
        return f"has the same squared error as {rival}, to within 0.1%."
    size = f"{percent(abs(gain))} {'less' if gain > 0 else 'more'} squared error than"
    text = (
        f"has {size} {rival}"
        if gain > -1
        else f"has {number(1 - gain, 2)} times the squared error of {rival}"
    )
    if not np.isfinite(comparison.error):
        return f"{text}, but one group or one time cannot show how much of that is chance."
    if abs(comparison.gain) <= comparison.margin:
        return f"{text}, which could be chance."
    return f"{text}, give or take {percent(comparison.margin / comparison.plain_risk)}."


def describe_student(study: Study, student: Student, explained: str = "") -> str:
    """Sentences on a model that is one student. `explained` is one on how much it explains."""
    fit, design = study.fit, study.design
    how = "distilled" if student.xi else "not distilled"
    alpha = number(fit.total_weight * student.lam)
    sentences = [f"{fit.label} at {student_text(student)}, {how} (scikit-learn's alpha = {alpha})."]
    if explained:
        sentences.append(explained)
    if design.holds_rows_out:
        sentences.append(f"It is fitted on the {len(design.train):,} training rows only.")
    return " ".join(sentences)


def on_a_flat_end(study: Study) -> str:
    """A further sentence, if the λ that the training rows choose is at a flat end of the range."""
    end = study.range_end
    if end is None or end.too_short:
        return ""
    flat = (
        f" That λ is at the {'low' if end.low else 'high'} end of the range, but the curve is "
        "flat there, so a wider range would change nothing"
    )
    meaning = "these rows need almost no penalty" if end.low else "the features tell little"
    return f"{flat}." if study.choice.xi else f"{flat}: {meaning}."
