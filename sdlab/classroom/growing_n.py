"""The one-shot estimates of ξ as the number of rows grows."""

from functools import lru_cache

import numpy as np

from sdcore import RiskPath
from sdcore.theory.simulation import Simulation
from sdlab.charts import style
from sdlab.charts.curves import Curve
from sdlab.charts.panels import Axes
from sdlab.classroom.scene import Demo, Scene, Setting
from sdlab.jobs import Job
from sdlab.scenarios.scenario import Scenario
from sdlab.scenarios.simulated import Sampling, SimulationPlan
from sdlab.wording import number

LAM = 0.01
_SIZES = (50, 75, 100, 150, 200, 300, 450, 700)
_DRAWS = (100, 100, 100, 80, 60, 40, 24, 16)  # the estimates scatter less as they cost more


def _jobs(setting: Setting) -> list[Job[Simulation]]:
    return [
        SimulationPlan.of(setting.model, Sampling(n, draws, setting.seed)).job(np.array([LAM]))
        for n, draws in zip(_SIZES, _DRAWS, strict=True)
    ]


@lru_cache(maxsize=32)
def _paths(model: Scenario, seed: int) -> dict[str, list[RiskPath]]:
    simulations = [Simulation.joined(job.run()) for job in _jobs(Setting(model, True, seed))]
    return {
        source: [simulation.path(source, signal_scale=model.snr) for simulation in simulations]
        for source in ("exact", "gcv", "gcv-paper")
    }


def _scene(setting: Setting, n: float) -> Scene:
    paths, theory = _paths(setting.model, setting.seed), setting.model.theory().path(LAM)
    sizes = np.array(_SIZES, dtype=float)
    shown = int((sizes <= n).sum())
    exact = paths["exact"][shown - 1]
    numbers = {
        "n": number(sizes[shown - 1]),
        "lam": number(LAM),
        "xi": number(theory.xi[0]),
        "teacher_risk": number(exact.teacher_risk.mean()),
        "best_risk": number(exact.distilled_risk.mean()),
    }
    curves = [Curve("The true ξ*", sizes, np.full(len(sizes), theory.xi[0]), style.XI)]
    estimates = [
        ("gcv", "sdlab's formula", style.XI),
        ("gcv-paper", "The paper's formula", style.PRINTED),
    ]
    for (source, name, colour), key in zip(estimates, ("gcv", "printed"), strict=True):
        low, middle, high = np.transpose(
            [np.quantile(path.xi, [0.25, 0.5, 0.75]) for path in paths[source][:shown]]
        )
        numbers[f"{key}_xi"] = number(middle[-1])
        numbers[f"{key}_risk"] = number(exact.risk_at(paths[source][shown - 1].xi).mean())
        curves += [
            Curve(name, sizes[:shown], middle, colour, "dash", band=(low, high)),
            Curve(name, sizes[:shown], middle, colour, "points"),
        ]
    caption = f"**n = {numbers['n']}**. Points are medians, and bands hold half of the draws"
    return Scene(curves, caption, numbers, setting.model)


def _axes(setting: Setting) -> Axes:
    xi = float(setting.model.theory().path(LAM).xi[0])
    span = (min(-0.2 * xi, 3.4 * xi), max(-0.2 * xi, 3.4 * xi))
    return Axes(f"Estimated ξ at λ = {number(LAM)}", "Training rows n", "n", y_range=span)


GROWING_N = Demo(
    "Two estimates of the best weight from the training rows alone, as the rows grow",
    "Training rows n",
    tuple(map(float, _SIZES)),
    float(_SIZES[-1]),
    _scene,
    _axes,
    names=(
        "n",
        "lam",
        "xi",
        "teacher_risk",
        "best_risk",
        "gcv_xi",
        "gcv_risk",
        "printed_xi",
        "printed_risk",
    ),
    controls=("seed",),
    exported_seeds=2,
    link={"gcv": "1", "printed": "1"},
    start_hidden=float(_SIZES[2]),
    jobs=_jobs,
)
