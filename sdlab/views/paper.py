"""The charts of the paper's experiments on public data, and a sentence on each."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from sdcore import RiskPath
from sdlab import quantities
from sdlab.charts import style
from sdlab.charts.curves import Curve, optimum_marks, path_curves
from sdlab.charts.panels import Axes, panels, small_multiples
from sdlab.charts.style import Chart, Size
from sdlab.datasets.replication import Replication
from sdlab.scenarios.rounds import RoundsComparison, rounds_verdict
from sdlab.scenarios.sentences import advantage, wins
from sdlab.views.rounds import rounds_chart
from sdlab.wording import apart, number, percent

Shown = tuple[dict[str, Chart], str]
"""Charts by name, and what they show, in Markdown."""

_SIZE = Size(440)


def _axes(result: Replication) -> Axes:
    unit = " ÷ training variance" if result.fit.settings.task == "regression" else ""
    return Axes(f"Test risk{unit}", xi_title="Weight ξ", labelled=True)


def _test_curves(test: RiskPath) -> list[Curve]:
    teacher, pure, distilled, xi = path_curves(
        test, ["teacher_risk", "pure_risk", "distilled_risk", "xi"], "joined"
    )
    return [
        teacher,
        replace(pure, scales_axis=True),
        replace(distilled, name="Distilled (oracle ξ)"),
        replace(xi, name="Oracle ξ*", legend=None),
    ]


def risks(result: Replication) -> Shown:
    lambdas, xi, optima = result.lambdas, result.estimated_xi, result.optima
    curves = [
        *_test_curves(result.test),
        Curve("With leave-one-out ξ", lambdas, result.test.risk_at(xi), style.CONTRAST, "thin"),
        Curve("Leave-one-out ξ", lambdas, xi, style.CONTRAST, "dash", is_xi=True),
        *optimum_marks(optima.ridge, optima.distilled, lambdas),
    ]
    ridge, distilled = optima.ridge, optima.distilled
    lead = "No distilled model beats the best ridge."
    if wins(optima):
        lead = f"Distilling beats the best ridge by {advantage(optima)}."
    theirs, ours = apart(ridge.risk, distilled.risk, 5)
    return {"paper": panels(curves, _axes(result), _SIZE)}, (
        f"**{lead}** Best ridge: {theirs} at λ = {number(ridge.lam)}. "
        f"Best distilled: {ours} at λ = {number(distilled.lam)}, both chosen "
        "on the test rows."
    )


def constrained(result: Replication) -> Shown:
    test, lambdas, name = result.test, result.lambdas, "Best ξ within [0, 1]"
    xi = np.clip(test.xi, 0, 1)
    curves = [
        Curve(name, lambdas, test.risk_at(xi), style.NEUTRAL, "wide"),
        Curve("ξ* clipped", lambdas, xi, style.NEUTRAL, "wide", is_xi=True, legend=name),
        *_test_curves(test),
    ]
    at = int((test.risk_at(xi) - test.distilled_risk).argmax())
    free, inside = apart(test.distilled_risk[at], test.risk_at(xi)[at])
    return {"paper": panels(curves, _axes(result), _SIZE)}, (
        f"**The oracle's ξ\\* lies outside [0, 1] at {int((xi != test.xi).sum())} of these "
        f"{len(xi)} penalties.** Keeping it inside costs most at "
        f"λ = {number(lambdas[at])}: a risk of {inside} against {free}."
    )


def accuracy(result: Replication) -> Shown:
    lambdas, (teacher, distilled) = result.lambdas, 100 * result.accuracies
    curves = [
        Curve("Teacher", lambdas, teacher, style.TEACHER, "joined"),
        Curve("Distilled (oracle ξ)", lambdas, distilled, style.DISTILLED, "joined"),
    ]
    change = distilled - teacher
    return {
        "paper": panels(curves, Axes("Test accuracy (%)", y_may_be_log=False, labelled=True), _SIZE)
    }, (
        f"**Distilling changes the accuracy by {number(change.min(), 2)} to "
        f"{number(change.max(), 2)} points.** Its ξ minimises the squared error on the test rows, "
        f"not the number of mistakes. The best teacher reaches {number(teacher.max())}%, and the "
        f"best student {number(distilled.max())}%."
    )


def two_rounds(result: Replication) -> Shown:
    comparison = RoundsComparison("both", 2, against_fixed=False)
    found = comparison.answer(result.source, result.lambdas)
    chart = rounds_chart(comparison, found, "joined", None, _SIZE, _axes(result).y_title)
    oracle = "Each ξ is chosen on the test rows, by an oracle."
    return {"paper": chart}, f"{rounds_verdict(comparison, found).text}  \n{oracle}"


def by_share(paths: Mapping[float, RiskPath]) -> Shown:
    """`paths` are on the test rows, by the share of all rows that trained."""
    gains, columns = [], {}
    for depth, (share, path) in zip(np.linspace(0, 1, len(paths)), paths.items(), strict=True):
        title = f"{percent(share)} train"
        gains.append(Curve(title, path.lambdas, path.gain, style.shade(style.DISTILLED, depth)))
        columns[title] = [replace(curve, mark="line") for curve in _test_curves(path)]
    most = (f"{number(path.gain.max())} with {percent(share)}" for share, path in paths.items())
    charts = {
        "paper": small_multiples(columns, Axes("Test risk", xi_title="Weight ξ"), _SIZE),
        "gains": panels(gains, Axes(quantities.GAIN, y_may_be_log=False, labelled=True), _SIZE),
    }
    return charts, (
        f"**The largest gain is** {'; '.join(most)} of the rows for training. Risks are in units "
        "of the training variance, and each ξ is chosen on the test rows, by an oracle."
    )
