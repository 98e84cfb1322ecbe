"""Fresh unlabelled rows against the training rows, and where the fresh ones win."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sdcore.checks import Array
from sdcore.theory.fresh import FreshDraw, affine_path
from sdlab.charts import style
from sdlab.charts.curves import Curve
from sdlab.charts.panels import panels
from sdlab.charts.style import Chart, Size
from sdlab.scenarios.fresh import LAMBDAS, RATIOS, SIMULATED_LAMBDAS, same_and_fresh_risks
from sdlab.scenarios.landscape import Landscape
from sdlab.scenarios.own import cached
from sdlab.scenarios.scenario import Scenario
from sdlab.views.heatmap import INK, heatmap, overlay
from sdlab.views.risk import SIMULATED, risk_axes

_SAME, _AFFINE, _MIXED = "Same rows", "Fresh rows, affine", "Fresh rows, mixed loss"


def fresh_chart(
    model: Scenario, ratio: float, draws: Sequence[FreshDraw] | None, size: Size
) -> Chart:
    theory = model.theory()
    same, fresh = theory.path(LAMBDAS), affine_path(theory, LAMBDAS, ratio)
    curves = [
        Curve("Teacher", LAMBDAS, same.teacher_risk, style.TEACHER),
        Curve(_SAME, LAMBDAS, same.distilled_risk, style.DISTILLED),
        Curve(_AFFINE, LAMBDAS, fresh.distilled_risk, style.VARIANT),
        Curve(f"ξ: {_SAME}", LAMBDAS, same.xi, style.DISTILLED, is_xi=True, legend=_SAME),
        Curve(f"ξ: {_AFFINE}", LAMBDAS, fresh.xi, style.VARIANT, is_xi=True, legend=_AFFINE),
    ]
    if draws:

        def drawn(name: str, values: list[Array], colour: str, is_xi: bool = False) -> Curve:
            mixed = name == _MIXED
            curve = Curve(
                f"ξ: {name}, simulated" if is_xi else f"{name}, simulated",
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
            drawn(_AFFINE, [d.affine.distilled_risk for d in draws], style.VARIANT),
            drawn(_MIXED, [d.mixed_risk for d in draws], style.VARIANT),
            drawn(_SAME, [d.same.xi for d in draws], style.DISTILLED, True),
            drawn(_AFFINE, [d.affine.xi for d in draws], style.VARIANT, True),
            drawn(_MIXED, [d.mixed_xi for d in draws], style.VARIANT, True),
        ]
    return panels(curves, risk_axes(model), size)


@cached(8)
def _landscape(model: Scenario) -> Landscape:
    same, fresh = same_and_fresh_risks(model)
    values = {"fresh": 100 * (fresh / same - 1)}
    return Landscape(("lam", "ratio", "snr"), LAMBDAS, RATIOS, None, values, own=model.own)


def fresh_map(model: Scenario, ratio: float, size: Size) -> Chart:
    chart = heatmap(_landscape(model), None, size)
    ends = {"x": LAMBDAS[[0, -1]], "y": np.full(2, ratio), "mode": "lines", "line": {"color": INK}}
    data = [*chart.spec["data"], overlay("Chosen m/n") | ends]
    return replace(chart, spec=chart.spec | {"data": data})
