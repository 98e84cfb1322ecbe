"""Fresh unlabelled rows against the training rows, and where the fresh ones win."""

from collections.abc import Sequence

import numpy as np

from sdcore.checks import Array
from sdcore.fresh import FreshDraw, fresh_path
from sdlab.charts import style
from sdlab.charts.curves import Curve
from sdlab.charts.panels import Axes, panels
from sdlab.charts.style import Chart, Size
from sdlab.scenarios.fresh import LAMBDAS, RATIOS, SIMULATED_LAMBDAS, same_and_fresh_risks
from sdlab.scenarios.landscape import Landscape
from sdlab.scenarios.scenario import Scenario
from sdlab.views.heatmap import INK, still_heatmap
from sdlab.views.risk import SIMULATED

_SAME, _AFFINE, _MIXED = "Same rows", "Fresh rows, affine", "Fresh rows, mixed loss"


def fresh_chart(
    model: Scenario, ratio: float, draws: Sequence[FreshDraw] | None, size: Size
) -> Chart:
    theory = model.theory()
    same, fresh = theory.path(LAMBDAS), fresh_path(theory, LAMBDAS, ratio)
    curves = [
        Curve("Teacher", LAMBDAS, same.teacher_risk, style.TEACHER),
        Curve(_SAME, LAMBDAS, same.distilled_risk, style.DISTILLED),
        Curve(_AFFINE, LAMBDAS, fresh.distilled_risk, style.CONTRAST),
        Curve(f"ξ: {_SAME}", LAMBDAS, same.xi, style.XI, is_xi=True, legend=_SAME),
        Curve(f"ξ: {_AFFINE}", LAMBDAS, fresh.xi, style.CONTRAST, is_xi=True, legend=_AFFINE),
    ]
    if draws:

        def drawn(name: str, values: list[Array], colour: str, is_xi: bool = False) -> Curve:
            mixed = name == _MIXED
            curve = Curve(
                f"{'ξ: ' * is_xi}{name}, simulated",
                SIMULATED_LAMBDAS,
                np.array(values),
                colour,
                "open" if mixed else "points",
                is_xi,
                legend=_MIXED if mixed else SIMULATED,
                scales_axis=not (mixed and is_xi),
            )
            return curve.over_draws(band=not is_xi)

        curves += [
            drawn(_SAME, [d.same.distilled_risk for d in draws], style.DISTILLED),
            drawn(_AFFINE, [d.affine.distilled_risk for d in draws], style.CONTRAST),
            drawn(_MIXED, [d.mixed_risk for d in draws], style.NEUTRAL),
            drawn(_SAME, [d.same.xi for d in draws], style.XI, True),
            drawn(_AFFINE, [d.affine.xi for d in draws], style.CONTRAST, True),
            drawn(_MIXED, [d.mixed_xi for d in draws], style.NEUTRAL, True),
        ]
    return panels(curves, Axes(), size)


def fresh_map(model: Scenario, ratio: float, size: Size) -> Chart:
    same, fresh = same_and_fresh_risks(model)
    values = {"fresh": 100 * (fresh / same - 1)[None]}
    land = Landscape(("lam", "ratio", "snr"), LAMBDAS, RATIOS, (model.snr,), values)
    chart = still_heatmap(land, None, size)
    ends = {"xref": "paper", "x0": 0, "x1": 1, "yref": "y", "y0": ratio, "y1": ratio}
    chart.spec["layout"]["shapes"].append({"type": "line", "line": {"color": INK}} | ends)
    return chart
