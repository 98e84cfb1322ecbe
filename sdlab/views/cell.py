"""The curves of one cell of a heatmap, and a sentence on it."""

from dataclasses import replace

import numpy as np

from sdlab.charts.curves import Curve, on_the_axis, optimum_marks, path_curves, point
from sdlab.charts.panels import panels
from sdlab.charts.style import NEUTRAL, Chart, Size
from sdlab.scenarios.at_penalty import AtPenalty
from sdlab.scenarios.axes import AXES
from sdlab.scenarios.finding import Finding
from sdlab.scenarios.map_colours import OVER_ALL_PENALTIES
from sdlab.scenarios.scenario import Scenario, position_text
from sdlab.scenarios.sentences import (
    NO_ERROR,
    best_risks,
    floor_sentence,
    optima_figures,
    short_verdict,
    wins,
)
from sdlab.views.risk import as_oracle, floor_curves, risk_axes, tuned_before_curves
from sdlab.wording import number

_LAMBDAS = AXES["lam"].values()


def cell_chart(model: Scenario, lam: float, colour: str, size: Size) -> Chart:
    lambdas, optima, theory = _LAMBDAS, model.optima(), model.theory()
    curves = path_curves(theory.path(lambdas), ["teacher_risk", "distilled_risk", "xi"])
    if model.shifted:
        before = model.unshifted.theory().path(lambdas)
        curves = as_oracle(curves)
        curves += tuned_before_curves(theory.path(lambdas).risk_at(before.xi), before, "line")
    curves += optimum_marks(optima.ridge, optima.distilled, lambdas)
    if colour == "possible":
        curves = floor_curves(model, lambdas) + curves
    if colour not in OVER_ALL_PENALTIES:
        here = AtPenalty(model, lam).path
        disc = point("This λ", here.lambdas[0], here.distilled_risk[0], NEUTRAL, "disc")
        disc = on_the_axis(disc, lambdas)
        weight = here.xi[: len(disc.x)]
        curves += [disc, Curve(disc.name, disc.x, weight, NEUTRAL, "disc", True, None, disc.entry)]
    chart = panels(curves, replace(risk_axes(model), labelled=False), size)
    chart.spec["layout"]["margin"] |= {"l": 62, "t": 72}  # the legend takes three rows here
    return chart


def cell_finding(model: Scenario, lam: float, colour: str, axes: tuple[str, str]) -> Finding:
    """It quotes the cell's value in a map of that `colour`, over those axes."""
    places = [name for name in axes if AXES[name].moves] or ["snr", "gamma"]
    places += [name for name in ("snr", "gamma") if name in axes and name not in places]
    figures = {name: getattr(model, name) for name in places}
    where = ", ".join(position_text(name, value, model.own) for name, value in figures.items())
    if model.solved_exactly:
        return Finding(f"**{where}:** {NO_ERROR}", figures)
    if colour in OVER_ALL_PENALTIES:
        return Finding(f"**{where}:**", figures).then(_tuned(model, colour))
    found = Finding(f"**{where}, {position_text('lam', lam)}:**", figures | {"lam": lam})
    here = AtPenalty(model, lam)
    if here.has_no_risk:
        risks = dict.fromkeys(("teacher_risk", "distilled_risk"), np.inf)
        verdict = Finding(short_verdict(model.optima()), optima_figures(model.optima()))
        return found.then(Finding("both risks are infinite.", risks)).then(verdict)
    if colour == "cost":
        return found.then(here.cost())
    found = found.then(here.change())
    return found.then(here.gaps(colour == "both")) if colour in ("gap", "both") else found


def _tuned(model: Scenario, colour: str) -> Finding:
    optima = model.optima()
    ridge, distilled = best_risks(optima)
    if not wins(optima):
        text = f"the best ridge, with a risk of {number(optima.ridge.risk, 4)}, is not beaten."
    elif colour == "best":
        text = f"{short_verdict(optima)} The risk goes from {ridge} to {distilled}."
    else:
        text = f"distilling takes the best ridge's risk from {ridge} to {distilled}."
    found = Finding(text, optima_figures(optima))
    return found.then(floor_sentence(model)) if colour == "possible" else found
