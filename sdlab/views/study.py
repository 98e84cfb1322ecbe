"""The curves of a table's study, and of the paper's experiments."""

from dataclasses import replace

import numpy as np

from sdlab.analysis.experiments import Replication
from sdlab.analysis.exports import Z_95, curve_frame
from sdlab.analysis.study import Study
from sdlab.analysis.verdict import BAND, UNCERTAINTY
from sdlab.charts import style
from sdlab.charts.curves import Curve, Mark, optimum_marks, path_curves, point
from sdlab.charts.panels import Axes, panels
from sdlab.charts.style import Chart, Size

METHODS = {"loo": "Leave-one-out", "gcv": "GCV", "gcv-paper": "GCV as printed (biased ξ)"}


def risk_meaning(study: Study) -> str:
    if study.prepared.encoder.classes:
        return "Risk is the squared error of the one-hot scores, summed over the classes."
    return "Risk is the mean squared error on new rows, in the target's squared units."


def chart_notes(study: Study, method: str) -> str:
    notes = [f"Dashed curves are estimated from the training rows ({METHODS[method]})."]
    if study.test:
        notes.append(
            "Points are risks on the held-out rows, with a ξ chosen without them. "
            "The oracle chooses its ξ on those very rows, which no real model can."
        )
    return " ".join([*notes, *[BAND] * (method == "loo"), UNCERTAINTY])


def _axes(study: Study, y_title: str) -> Axes:
    alpha = f"scikit-learn's alpha = {len(study.prepared.train):,} × λ"
    return Axes(y_title, f"Ridge penalty λ ({alpha})", xi_title="Weight ξ")


def _tidied(curve: Curve) -> Curve:
    """In order of λ, and with few enough points that the marks stay apart."""
    order = np.argsort(curve.x)
    if curve.mark in ("points", "open"):
        order = order[:: max(1, len(order) // 30)]
    band = curve.band and (curve.band[0][order], curve.band[1][order])
    return replace(curve, x=curve.x[order], y=curve.y[order], band=band)


def study_chart(study: Study, method: str, lam: float, size: Size, label: str = "your λ") -> Chart:
    path, lambdas = study.path(method), study.lambdas
    teacher, distilled, xi = path_curves(path, ["teacher_risk", "distilled_risk", "xi"], "dash")
    margin = Z_95 * study.evidence.xi_error
    band = (path.xi - margin, path.xi + margin) if method == "loo" else None
    curves = [
        replace(teacher, name="Teacher (estimate)"),
        replace(distilled, name="Distilled (estimate)"),
        replace(xi, name="Estimated ξ*", legend="ξ* and 95% band" if band else None, band=band),
    ]
    if study.test:
        test, achieved = study.test, study.test.risk_at(study.chosen_xi(method))
        for name, risk, colour in (
            ("Teacher", test.teacher_risk, style.TEACHER),
            ("Distilled", achieved, style.DISTILLED),
        ):
            held = "Held-out rows"
            curves.append(Curve(f"{name}: {held}", lambdas, risk, colour, "points", legend=held))
        curves += path_curves(test, ["distilled_risk", "xi"], "thin", "Oracle")
    if study.shift:
        name, tuned = (
            f"ξ from {study.shift.evidence.against_mean.rows:,} rows",
            study.chosen_xi(method),
        )
        curves.append(Curve(name, lambdas, tuned, style.CONTRAST, "dot", is_xi=True))

    used = study.recommended
    scored = study.test if study.shift and study.test else study.evidence.path
    risk = scored.risk_at(used.xi)[np.argmax(lambdas == used.lam)]
    colour = style.DISTILLED if used.xi else style.TEACHER
    curves.append(point("Recommended", used.lam, risk, colour, "star" if used.xi else "ring"))
    chart = panels([_tidied(curve) for curve in curves], _axes(study, "Risk"), size)
    if lambdas.min() <= lam <= lambdas.max():
        layout = chart.spec["layout"]
        line = {"color": style.NEUTRAL, "width": 1}
        ends = {"xref": "x", "x0": lam, "x1": lam, "yref": "paper", "y0": 0, "y1": 1}
        layout["shapes"].append({"type": "line", "line": line, "layer": "below"} | ends)
        place = {"xref": "x", "x": float(np.log10(lam)), "yref": "paper", "y": 0.405}
        layout["annotations"].append(style.note(label, size, xanchor="left", **place))
    return replace(chart, table=lambda: curve_frame(study, method))


def accuracy_chart(study: Study, size: Size) -> Chart:
    marks: tuple[Mark, Mark] = ("dash", "points")
    curves = [
        _tidied(Curve(f"{model}, {name}", study.lambdas, 100 * values, colour, mark))
        for (name, both), mark in zip(study.accuracies.items(), marks, strict=False)
        for model, colour, values in zip(
            ("Teacher", "Distilled"), (style.TEACHER, style.DISTILLED), both, strict=True
        )
    ]
    return panels(curves, Axes("Accuracy (%)", y_may_be_log=False), size)


def replication_chart(result: Replication, size: Size) -> Chart:
    test, lambdas = result.test, result.test.lambdas
    teacher, pure, distilled, xi = path_curves(
        test, ["teacher_risk", "pure_risk", "distilled_risk", "xi"], "points"
    )
    estimated = Curve(
        "Leave-one-out ξ", lambdas, result.estimate.xi, style.CONTRAST, "dash", is_xi=True
    )
    curves = [
        teacher,
        replace(pure, scales_axis=True),
        replace(distilled, name="Distilled (oracle ξ)"),
        replace(xi, name="Oracle ξ*", legend=None),
        Curve(
            "With leave-one-out ξ",
            lambdas,
            test.risk_at(result.estimate.xi),
            style.CONTRAST,
            "thin",
        ),
        estimated,
        *optimum_marks(result.optima.ridge, result.optima.distilled, lambdas),
    ]
    return panels(curves, Axes("Test risk ÷ training variance", xi_title="Weight ξ"), size)
