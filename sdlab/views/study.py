"""The curves of a table's study, and of the paper's experiments."""

from dataclasses import replace

import numpy as np

from sdcore.checks import Array
from sdcore.optima import find_optima
from sdlab.analysis.cautions import score_text
from sdlab.analysis.exports import Z_95, curve_frame
from sdlab.analysis.findings import BAND
from sdlab.analysis.study import Study
from sdlab.charts import style
from sdlab.charts.curves import Curve, Mark, path_curves, point
from sdlab.charts.panels import Axes, marked, panels
from sdlab.charts.style import Chart, Size
from sdlab.scenarios.sentences import curvature_sentence
from sdlab.wording import number

METHODS = {
    "loo": "Validation (leave-one-out)",
    "gcv": "GCV",
    "gcv-paper": "GCV as printed (biased ξ)",
}


def _height(study: Study, risk: Array) -> Array:
    """Errors are drawn in the units of the verdict's table, not squared."""
    return risk if study.prepared.encoder.classes else np.sqrt(risk)


def _height_title(study: Study) -> str:
    if study.prepared.encoder.classes:
        return "Squared error of the scores"
    return "Error of the logarithm" if study.prepared.scale.is_log else "Typical error (RMSE)"


def chart_notes(study: Study, method: str) -> str:
    how = study.prepared.validation_label if method == "loo" else METHODS[method]
    notes = [f"Dashed curves are estimated from the training rows, by {how}."]
    if method == "loo":
        notes += ["Each row is scored with a ξ fitted on other rows, so distilling can lose.", BAND]
    if study.path(method).guarded.any():
        notes.append(
            "At the crosses a guard holds ξ back: the estimate there rests on what noise alone "
            "could cause, or would fit the training rows worse than their mean does."
        )
    if study.curves.test:
        notes.append("Points are errors on the held-out rows, with a ξ chosen without them.")
    return " ".join(notes)


def _axes(study: Study, y_title: str) -> Axes:
    alpha = f"scikit-learn's alpha = {number(float(study.prepared.alpha(1.0)))} × λ"
    return Axes(y_title, f"Ridge penalty λ ({alpha})", xi_title="Weight ξ")


def _tidied(curve: Curve) -> Curve:
    """In order of λ, and with few enough points that the marks stay apart."""
    order = np.argsort(curve.x)
    if curve.mark in ("points", "open", "cross"):
        order = order[:: max(1, len(order) // 30)]
    band = curve.band and (curve.band[0][order], curve.band[1][order])
    return replace(curve, x=curve.x[order], y=curve.y[order], band=band)


def curves_chart(study: Study, method: str, size: Size) -> Chart:
    path, lambdas, test = study.path(method), study.lambdas, study.curves.test
    fair = study.evidence.fair_risk if method == "loo" else path.distilled_risk
    margin = Z_95 * study.evidence.xi_error
    band = (path.xi - margin, path.xi + margin) if method == "loo" else None
    legend = "ξ, 95% band" if band else "ξ"
    curves = [
        Curve("Ridge", lambdas, _height(study, path.teacher_risk), style.TEACHER, "dash"),
        Curve("Distilled", lambdas, _height(study, fair), style.DISTILLED, "dash"),
        Curve("Estimated ξ*", lambdas, path.xi, style.XI, "dash", True, band, legend),
    ]
    if (guarded := path.guarded).any():
        curves.append(Curve("Guarded", lambdas[guarded], path.xi[guarded], style.XI, "cross", True))
    if test:
        for name, risk, colour in (
            ("Ridge", test.teacher_risk, style.TEACHER),
            ("Distilled", test.risk_at(study.chosen_xi(method)), style.DISTILLED),
        ):
            held, height = "Held out", _height(study, risk)
            curves.append(Curve(f"{name}: {held}", lambdas, height, colour, "points", legend=held))
    if study.shift:
        tuned = study.chosen_xi(method)
        curves.append(Curve("ξ from tuning", lambdas, tuned, style.CONTRAST, "dot", is_xi=True))
    if study.shift and study.shift.adapts:
        level = np.full(len(lambdas), _height(study, study.shift.scores.risk[-1]))
        curves.append(Curve("Adapted", lambdas, level, style.CONTRAST, "thin"))
    else:
        used = study.recommended
        risk = (fair if used.xi else path.teacher_risk)[np.argmax(lambdas == used.lam)]
        colour, y = style.DISTILLED if used.xi else style.TEACHER, float(_height(study, risk))
        curves.append(point("Recommended", used.lam, y, colour, "star" if used.xi else "ring"))
    chart = panels([_tidied(curve) for curve in curves], _axes(study, _height_title(study)), size)
    if 1e-4 < _height(study, path.teacher_risk.max()) < 1e7:
        chart.spec["layout"]["yaxis"] |= {"exponentformat": "none", "separatethousands": True}
    return replace(chart, table=lambda: curve_frame(study, method))


def study_chart(study: Study, method: str, lam: float, size: Size, label: str = "your λ") -> Chart:
    return marked(curves_chart(study, method, size), lam, label)


def readout(study: Study, lam: float) -> str:
    """One line on a λ. On the grid, it needs no further pass over the rows."""
    curves, at = study.curves_at(lam)
    scores, xi, where = curves.validated, curves.evidence.path.xi[at], ""
    if study.shift and curves.tested:
        scores, where = curves.tested, "held-out "
        xi = study.shift.evidence.path.xi[at] if curves is study.curves else study.at(lam)[0].xi
    ridge, distilled = (
        score_text(study, scores.teacher[at]),
        score_text(study, scores.distilled[at]),
    )
    measure = where + ("accuracy" if study.accuracies else "error")
    return (
        f"**At λ = {number(lam)}:** {measure} {ridge}, or {distilled} distilled with ξ = "
        f"{number(xi)}."
    )


def paper_curves(study: Study, method: str, size: Size) -> tuple[Chart, Chart]:
    """The paper's risks, and the gains over the teacher: an oracle's, if rows are held out."""
    path = study.curves.test or study.path(method)
    mark: Mark = "points" if study.curves.test else "dash"
    teacher, pure, distilled = path_curves(
        path, ["teacher_risk", "pure_risk", "distilled_risk"], mark
    )
    distilled = replace(distilled, name="Oracle ξ" if study.curves.test else "Best ξ")
    within = Curve(
        "ξ in [0, 1]", path.lambdas, path.risk_at(np.clip(path.xi, 0, 1)), style.CONTRAST, "dot"
    )
    risks = [teacher, replace(pure, name="Pure student", scales_axis=True), distilled, within]
    floor = np.maximum(path.teacher_risk, np.finfo(float).tiny)
    gains = [
        replace(each, y=100 * (path.teacher_risk - each.y) / floor) for each in (distilled, within)
    ]
    return (
        panels([*map(_tidied, risks)], Axes("Risk (mean squared error)"), size),
        panels([*map(_tidied, gains)], Axes("Gain over the teacher (%)", y_may_be_log=False), size),
    )


def curvature(study: Study) -> str:
    """On the held-out rows if there are any, else by validation."""
    prepared = study.prepared
    source = prepared.scored_on(prepared.test) if prepared.test else prepared.validation_source()
    return (
        f"{curvature_sentence(find_optima(source, study.lambdas))} Where it holds, a distilled "
        "model near the best ridge has a lower risk on these rows. That need not be a real gain."
    )


def accuracy_chart(study: Study, size: Size) -> Chart:
    looks: list[tuple[str, Mark]] = [("validation", "dash"), ("held out", "points")]
    curves = [
        _tidied(Curve(f"{model}, {name}", study.lambdas, 100 * values, colour, mark))
        for scores, (name, mark) in zip(study.accuracies, looks, strict=False)
        for model, colour, values in (
            ("Ridge", style.TEACHER, scores.teacher),
            ("Distilled", style.DISTILLED, scores.distilled),
        )
    ]
    return panels(curves, Axes("Accuracy (%)", y_may_be_log=False), size)
