"""The curves of a table's study."""

from dataclasses import replace

import numpy as np

from sdcore.optima import find_optima
from sdlab import quantities
from sdlab.charts import style
from sdlab.charts.curves import Curve, Mark, path_curves, point
from sdlab.charts.figures import in_order
from sdlab.charts.panels import Axes, panels
from sdlab.charts.style import Chart, Size
from sdlab.recommendation import Automatic, Recommendation
from sdlab.recommendation.entries import hardly_matters
from sdlab.scenarios.sentences import curvature_sentence
from sdlab.study.measuring.curves import CurveScores, estimated_path
from sdlab.study.study import Study
from sdlab.verdict.exports import curve_frame
from sdlab.wording import aligned, number

METHODS = {
    "loo": "Validation, as for the verdict",
    "gcv": "GCV",
    "gcv-paper": "GCV as printed (biased ξ)",
}
_BAND = (
    "The band on ξ is ±1.96 standard errors at each λ, for the weight that is best on new rows. "
    "It adds the variation among the validation rows to the effect of label noise on the fits."
)


def _estimated_by(study: Study, method: str) -> str:
    return study.fit.validation_label if method == "loo" else METHODS[method]


def titled(chart: Chart, study: Study, title: str, method: str = "loo") -> Chart:
    """So that the chart's picture says which table, model and validation it shows."""
    design = study.design
    settings = (
        f"{design.train.table.name}: {design.target.name} from {len(design.plan.features):,} "
        f"columns and {len(design.train):,} training rows. {study.fit.label}, estimated by "
        f"{_estimated_by(study, method)}."
    )
    return chart.for_download(title, settings)


def chart_notes(automatic: Automatic, method: str) -> str:
    study = automatic.study
    how = _estimated_by(study, method)
    notes = [f"Dashed curves are estimated from the training rows, by {how}."]
    if method == "loo":
        notes += [
            "Each row is scored with a ξ fitted on other rows, so distilling can lose.",
            _BAND,
        ]
    if automatic.held_out:
        notes.append("Points are errors on the held-out rows, with a ξ chosen without them.")
    return " ".join(notes)


def marks_explained(recommendation: Recommendation, method: str) -> str:
    """The marks of `curves_chart` whose names do not say enough."""
    study, automatic = recommendation.study, recommendation.automatic
    if automatic.level_risk is not None:
        text = "“Adapted” is the model that sdlab makes with the tuning rows."
    else:
        text = f"“{_choice_name(recommendation)}” marks the model that sdlab recommends."
    if estimated_path(study.fit, study.curves, method).guarded.any():
        text += (
            " “ξ held back” marks where the estimate of ξ was limited, since noise alone could "
            "explain it, or it would fit the training rows worse than their mean does."
        )
    return text


def _choice_name(recommendation: Recommendation) -> str:
    return "Chosen" if recommendation is recommendation.automatic else "sdlab's choice"


def _axes(study: Study) -> Axes:
    alpha = f"scikit-learn's alpha = {number(study.fit.total_weight)} × λ"
    y_title = study.design.target.height_title
    return Axes(y_title, f"Ridge penalty λ ({alpha})", xi_title="Weight ξ")


def _tidied(curve: Curve) -> Curve:
    """In order of λ, and with few enough points that the marks stay apart."""
    has_marks = curve.mark in ("joined", "cross")
    return in_order(curve, max(1, len(curve.x) // 30) if has_marks else 1)


def _ceiling(study: Study, curves: list[Curve]) -> float:
    """Twice the mean's error, or more if the best part of some curve would not show."""
    of_the_mean = study.design.target.height(np.asarray(study.evidence.against_mean.plain_risk))
    return 2 * float(max(of_the_mean, *(curve.y.min() for curve in curves if not curve.is_xi)))


def curves_chart(recommendation: Recommendation, method: str, size: Size) -> Chart:
    study, automatic = recommendation.study, recommendation.automatic
    path, lambdas = estimated_path(study.fit, study.curves, method), study.curves.lambdas
    height = study.design.target.height
    fair = study.evidence.fair_risk if method == "loo" else path.distilled_risk
    band = study.curves.band if method == "loo" else None
    legend = "ξ, 95% band" if band else "ξ"
    curves = [
        Curve("Ridge", lambdas, height(path.teacher_risk), style.TEACHER, "dash"),
        Curve("Distilled", lambdas, height(fair), style.DISTILLED, "dash"),
        Curve("Estimated ξ*", lambdas, path.xi, style.XI, "dash", True, band, legend),
    ]
    if (held := path.guarded).any():
        curves.append(Curve("ξ held back", lambdas[held], path.xi[held], style.XI, "cross", True))
    if automatic.held_out:
        test = automatic.held_out.path
        for name, risk, colour in (
            ("Ridge: Held out", test.teacher_risk, style.TEACHER),
            ("Distilled: Held out", test.risk_at(automatic.applied_xi(path)), style.DISTILLED),
        ):
            curves.append(Curve(name, lambdas, height(risk), colour, "joined", legend="Held out"))
    if (tuned := automatic.tuned_xi) is not None:
        curves.append(Curve("ξ from tuning", lambdas, tuned, style.CONTRAST, "dot", is_xi=True))
    if automatic.level_risk is not None:
        level = np.full(len(lambdas), height(np.asarray(automatic.level_risk)))
        curves.append(Curve("Adapted", lambdas, level, style.NEUTRAL, "thin"))
    else:
        used = automatic.student
        risk = (fair if used.xi else path.teacher_risk)[np.argmax(lambdas == used.lam)]
        colour, y = style.DISTILLED if used.xi else style.TEACHER, float(height(risk))
        name = _choice_name(recommendation)
        curves.append(point(name, used.lam, y, colour, "star" if used.xi else "ring"))

    axes = replace(_axes(study), ceiling=_ceiling(study, curves))
    chart = panels([_tidied(curve) for curve in curves], axes, size)
    if 1e-4 < height(path.teacher_risk.max()) < 1e7:
        chart.spec["layout"]["yaxis"] |= {"exponentformat": "none", "separatethousands": True}
    chart = replace(chart, table=lambda: curve_frame(automatic, method))
    chart = titled(chart, study, "The error of ridge and of its distilled student", method)
    return replace(chart, settings=f"{chart.settings} {marks_explained(recommendation, method)}")


def own_mark(recommendation: Recommendation) -> str:
    """The label of the line that marks the user's λ."""
    return "your λ" if recommendation is recommendation.automatic else "your λ, saved"


def readout(automatic: Automatic, method: str, lam: float) -> str:
    """One line on a λ, in the units of `curves_chart`."""
    at, target = automatic.reading(lam, method), automatic.study.design.target
    risks = np.array([at.teacher_risk, at.distilled_risk])
    ridge, student = map(aligned, target.height(risks).tolist())
    where = "held-out " if at.are_held_out else ""
    doubt = ", which hardly matters" if hardly_matters(at.xi, *risks) else ""
    return (
        f"**At λ = {number(lam)}:** {where}{target.height_name} {ridge}, or {student} distilled "
        f"with ξ = {number(at.xi)}{doubt}."
    )


def paper_curves(automatic: Automatic, method: str, size: Size) -> tuple[Chart, Chart]:
    """The paper's risks, and the gains over the teacher: an oracle's, if rows are held out."""
    study, held_out = automatic.study, automatic.held_out
    path = held_out.path if held_out else estimated_path(study.fit, study.curves, method)
    mark: Mark = "joined" if held_out else "dash"
    teacher, pure, distilled = path_curves(
        path, ["teacher_risk", "pure_risk", "distilled_risk"], mark
    )
    distilled = replace(distilled, name="Oracle ξ" if held_out else "Best ξ")
    within = Curve(
        "ξ in [0, 1]", path.lambdas, path.risk_at(np.clip(path.xi, 0, 1)), style.NEUTRAL, "dot"
    )
    risks = [teacher, replace(pure, name="Pure student", scales_axis=True), distilled, within]
    floor = np.maximum(path.teacher_risk, np.finfo(float).tiny)
    gains = [
        replace(each, y=100 * (path.teacher_risk - each.y) / floor) for each in (distilled, within)
    ]
    gain_axes = Axes(quantities.GAIN_OF_TEACHER, y_may_be_log=False)
    return (
        titled(panels([*map(_tidied, risks)], Axes(), size), study, "The paper's risks", method),
        titled(panels([*map(_tidied, gains)], gain_axes, size), study, "Gains", method),
    )


def curvature(study: Study) -> str:
    """On the held-out rows if there are any, else by validation."""
    fit, test = study.fit, study.design.test
    source = fit.scored_on(test) if test else fit.validation()
    return (
        f"{curvature_sentence(find_optima(source, study.curves.lambdas))} Where it holds, a "
        "distilled model near the best ridge has a lower risk on these rows. That need not be a "
        "real gain."
    )


def score_chart(automatic: Automatic, size: Size) -> Chart | None:
    """The verdict's own figure along λ, where `curves_chart` shows another."""
    study = automatic.study
    target, curves = study.design.target, study.curves
    if target.score_follows_from_risk:
        return None
    sources: list[tuple[CurveScores, str, Mark]] = [(curves.validated, "validation", "dash")]
    if automatic.held_out:
        sources.append((automatic.held_out.scores, "held out", "joined"))
    drawn = [
        _tidied(Curve(f"{model}, {name}", curves.lambdas, target.score_scale * y, colour, mark))
        for scores, name, mark in sources
        for model, colour, y in (
            ("Ridge", style.TEACHER, scores.teacher),
            ("Distilled", style.DISTILLED, scores.distilled),
        )
    ]
    chart = panels(drawn, Axes(target.score_title, y_may_be_log=target.score_scale == 1), size)
    return titled(chart, study, f"The {target.score_name} of ridge and of its distilled student")
