"""What ridge and its student keep along each direction of a user's table, and what that shows."""

from sdlab.charts import style
from sdlab.charts.curves import BEST_DISTILLED
from sdlab.charts.kept import Kept, kept_chart, student_share
from sdlab.charts.style import Chart, Size
from sdlab.recommendation import OwnPenalty
from sdlab.study.study import Study
from sdlab.views.study import titled
from sdlab.wording import number


def table_kept_chart(study: Study, own: OwnPenalty, size: Size) -> Chart:
    student, (ridge, distilled, _) = own.student, study.evidence.finalists()
    models = [
        Kept(f"Teacher (λ = {number(student.lam)})", style.TEACHER, student_share(student.lam)),
        Kept(
            f"Student (ξ = {number(student.xi)})",
            style.DISTILLED,
            student_share(student.lam, student.xi),
        ),
        Kept(f"Best {study.fit.ridge_name}", style.TEACHER, student_share(ridge.lam), "dot"),
    ]
    if study.choice.xi:
        share = student_share(distilled.lam, distilled.xi)
        models.append(Kept(BEST_DISTILLED, style.DISTILLED, share, "dot"))
    chart = kept_chart(study.fit.decomposition.mu, models, size)
    return titled(chart, study, "The share of the least-squares fit that each model keeps")


def table_kept_sentence(study: Study, own: OwnPenalty) -> str:
    at = f"At λ = {number(own.student.lam)}"
    if own.student.xi < 0:
        move = f"{at}, a negative ξ makes the student keep more than its teacher does."
    elif own.student.xi > 0:
        move = f"{at}, a positive ξ makes the student keep less than its teacher does."
    else:
        move = f"{at}, the student is its teacher."
    if study.choice.xi:
        why = (
            "The best distilled model has a shape that no ridge has, and that shape suits this "
            "table better. That is why distilling wins here."
        )
    else:
        why = (
            "No shape that a student can take does clearly better on this table than that of the "
            "best ridge, so distilling can only repair a poor λ here."
        )
    return f"{move} {why}"
