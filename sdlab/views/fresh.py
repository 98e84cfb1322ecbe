"""Fresh unlabelled rows against the training rows, and where the fresh ones win."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from sdcore.checks import Array
from sdcore.fresh import FreshDraw, fresh_path, simulate_fresh
from sdlab.charts import style
from sdlab.charts.curves import Curve
from sdlab.charts.panels import Axes, panels
from sdlab.charts.style import Chart, Size
from sdlab.jobs import Job
from sdlab.scenarios.landscape import Landscape
from sdlab.scenarios.scenario import Scenario
from sdlab.scenarios.simulated import MOST_CELLS, MOST_WORK, Experiment, Sampling
from sdlab.views.heatmap import INK, still_heatmap
from sdlab.views.risk import SIMULATED
from sdlab.wording import number, percent

LAMBDAS = np.geomspace(1e-3, 100, 61)
RATIOS = np.array([float(f"{ratio:.3g}") for ratio in np.geomspace(0.1, 100, 46)])
_SIMULATED = LAMBDAS[::5]
_MOST_FEATURES = 500  # the mixed-loss student takes a p × p decomposition for each λ
_CLEAR = 0.01  # per cent: a smaller difference counts as a tie
_SAME, _AFFINE, _MIXED = "Same rows", "Fresh rows, affine", "Fresh rows, mixed loss"


def fresh_experiment(model: Scenario, asked: Sampling, ratio: float) -> Experiment:
    most = min(_MOST_FEATURES / model.gamma, np.sqrt(MOST_CELLS / (model.gamma * ratio)))
    experiment = Experiment.of(model, replace(asked, n=min(asked.n, int(most))))
    draws = int(np.clip(MOST_WORK // _work(experiment, ratio), 2, asked.draws))
    sampling = replace(experiment.sampling, draws=draws)
    return replace(experiment, sampling=sampling, reduced=sampling != asked)


def _work(experiment: Experiment, ratio: float) -> float:
    n, p = experiment.sampling.n, experiment.scenario.p
    return experiment.work + 2.0 * ratio * n * p**2 + 30.0 * len(_SIMULATED) * p**3


def fresh_job(experiment: Experiment, ratio: float) -> Job[FreshDraw]:
    m = max(1, round(ratio * experiment.sampling.n))
    return Job(
        ("fresh", experiment, m),
        experiment.sampling.draws,
        lambda draw: simulate_fresh(experiment.setup(experiment.scenario.snr), _SIMULATED, m, draw),
        _work(experiment, ratio),
    )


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
                _SIMULATED,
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


@lru_cache(maxsize=64)
def _risks(model: Scenario) -> tuple[Array, Array]:
    """The distilled risk on the same rows (λ,), and on fresh rows (ratios, λ)."""
    theory = model.theory()
    fresh = [fresh_path(theory, LAMBDAS, ratio).distilled_risk for ratio in RATIOS]
    return theory.path(LAMBDAS).distilled_risk, np.array(fresh)


def fresh_map(model: Scenario, ratio: float, size: Size) -> Chart:
    same, fresh = _risks(model)
    values = {"fresh": 100 * (fresh / same - 1)[None]}
    land = Landscape(("lam", "ratio", "snr"), LAMBDAS, RATIOS, (model.snr,), values)
    chart = still_heatmap(land, None, size)
    ends = {"xref": "paper", "x0": 0, "x1": 1, "yref": "y", "y0": ratio, "y1": ratio}
    chart.spec["layout"]["shapes"].append({"type": "line", "line": {"color": INK}} | ends)
    return chart


def _spans(values: Array, chosen: np.ndarray) -> str:
    """Such as "0.1 to 0.5 and 2 to 100"."""
    edges = np.flatnonzero(np.diff(np.concatenate([[0], chosen, [0]]))).reshape(-1, 2)
    ends = ((number(values[first]), number(values[after - 1])) for first, after in edges)
    return " and ".join(" to ".join(dict.fromkeys(pair)) for pair in ends)


def fresh_verdict(model: Scenario, ratio: float) -> str:
    same, fresh = _risks(model)
    here = 100 * (fresh_path(model.theory(), LAMBDAS, ratio).distilled_risk / same - 1)
    if here.min() < -_CLEAR:
        text = (
            f"**At m/n = {number(ratio)}, fresh rows win for λ = {_spans(LAMBDAS, here < -_CLEAR)}"
            f"**, by up to {percent(-here.min() / 100)}."
        )
    else:
        text = f"**At m/n = {number(ratio)}, fresh rows win at no λ.**"
    wins = 100 * (fresh / same - 1).min(axis=1) < -_CLEAR
    if not wins.any():
        return f"{text} Nor do they anywhere on the map."
    text += f" On the map, they win at some λ for m/n = {_spans(RATIOS, wins)}."
    best = 1 - fresh.min() / same.min()
    if 100 * best <= _CLEAR:
        return f"{text} With λ tuned as well, no number of them beats the same rows."
    at = RATIOS[fresh.min(axis=1).argmin()]
    return f"{text} With λ tuned as well, they win by up to {percent(best)}, at m/n = {number(at)}."


def mixed_loss_sentence(draws: Sequence[FreshDraw]) -> str:
    same = np.mean([draw.same.distilled_risk for draw in draws], axis=0)
    lead = 1 - np.mean([draw.mixed_risk for draw in draws], axis=0) / same
    if 100 * lead.max() <= _CLEAR:
        return "In these draws the mixed-loss student beats the same rows at no λ."
    return (
        f"In these draws the mixed-loss student beats the same rows by up to {percent(lead.max())} "
        f"(λ = {number(_SIMULATED[lead.argmax()])})."
    )
