"""Phrases that several of a verdict's sentences share."""

from sdcore.validation.evidence import Student
from sdlab.study.performance import Figures, Performance
from sdlab.study.study import Study
from sdlab.tables.notes import quote
from sdlab.wording import number


def student_text(student: Student) -> str:
    """Such as "λ = 0.1, ξ = −2"."""
    text = f"λ = {number(student.lam)}"
    return f"{text}, ξ = {number(student.xi)}" if student.xi else text


def model_name(study: Study) -> str:
    if study.choice.xi:
        return "the distilled model"
    return "plain kernel ridge" if study.fit.transform.gives_kernel else "plain ridge"


def achieves(study: Study, performance: Performance, figures: Figures) -> str:
    """Completes "It …". Where a class is rare, the ranking says more than the accuracy does."""
    target, ranking = study.design.target, figures.ranking
    if ranking is None or performance.rare is None:
        return target.achieves(figures.score)
    label = quote(target.output_labels[performance.rare])
    return (
        f"ranks the rows where {quote(target.name)} is {label} with an AUC of {ranking.auc:.2f}, "
        f"and puts {ranking.top_tenth:.0%} of those rows in the top tenth of its ranking"
    )
