"""The heatmap page's numbers: a plane of two of SNR, γ and λ, at each value of the third."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from sdcore.asymptotics import limit_path
from sdcore.checks import Array
from sdcore.landscape import limit_penalties, lowest_risk
from sdlab.scenarios.scenario import COARSE, Scenario, round_steps, with_stop
from sdlab.scenarios.sentences import TIE


def _cells(low: float, high: float, count: int) -> Array:
    """Rounded to three digits, so that a clicked cell makes a short link."""
    return np.array([float(f"{value:.3g}") for value in np.geomspace(low, high, count)])


# An even number of γ puts the singular line γ = 1 between two columns, not on one.
CELLS = {"gamma": _cells(0.1, 10, 60), "snr": _cells(0.1, 100, 61), "lam": _cells(1e-3, 1e3, 61)}
SLIDERS = {
    # Of 19 stops Plotly labels every second or third, and so both limits.
    "lam": (0.0, *round_steps(1e-3, 200, (1, 2, 5)), np.inf),
    "snr": round_steps(0.1, 100, COARSE),
    "gamma": round_steps(0.1, 10, COARSE),
}
# The horizontal axis, the vertical axis and the slider.
PLANES = {
    "snr-gamma": ("gamma", "snr", "lam"),
    "lambda-gamma": ("lam", "gamma", "snr"),
    "lambda-snr": ("lam", "snr", "gamma"),
}
_ORDER = ("lam", "snr", "gamma")


@dataclass(frozen=True, eq=False)
class Landscape:
    names: tuple[str, str, str]
    x: Array
    y: Array
    slider: tuple[float, ...]
    values: dict[str, Array]
    """Each quantity, with shape (slider, y, x). All but ξ* are percentages."""


def finite_penalty(scenario: Scenario, lam: float) -> float:
    """λ itself, or for 0 and ∞ a penalty at which the limit has been reached."""
    return float(np.clip(lam, *limit_penalties(scenario.theory().population)))


def landscape(
    model: Scenario, plane: str, position: float, quantities: tuple[str, ...]
) -> Landscape:
    """`position` is where the slider must be able to stand."""
    x, y, slid = names = PLANES[plane]
    slider = with_stop(SLIDERS[slid], position)
    grid = {x: CELLS[x], y: CELLS[y], slid: np.array(slider)}
    cube = evaluate(model, grid["lam"], grid["snr"], grid["gamma"], quantities)
    axes = [_ORDER.index(name) for name in (slid, y, x)]
    values = {name: values.transpose(axes) for name, values in cube.items()}
    return Landscape(names, CELLS[x], CELLS[y], slider, values)


def evaluate(
    model: Scenario, lambdas: Array, snrs: Array, gammas: Array, quantities: tuple[str, ...]
) -> dict[str, Array]:
    """Shape (lambdas, snrs, gammas). ξ* diverges in the limits, where λξ* or ξ*/λ stands in."""
    grid = (model.structure, tuple(snrs), tuple(gammas))
    if quantities == ("best",):
        return {"best": _gap(_lowest(*grid, True), _lowest(*grid, False))[None]}
    population = model.structure.theory().population
    asked = lambdas[:, None, None]
    lam = np.clip(asked, *limit_penalties(population))
    path = limit_path(population, lam, gammas, snrs[:, None])
    formulas = {
        "gap": lambda: _gap(path.distilled_risk, _lowest(*grid, False)),
        "teacher-gap": lambda: _gap(path.teacher_risk, _lowest(*grid, False)),
        "gain": lambda: 100 * path.gain / path.teacher_risk,
        "xi": lambda: path.xi * np.where(asked == 0, lam, np.where(np.isinf(asked), 1 / lam, 1)),
    }
    return {name: formulas[name]() for name in quantities}


@lru_cache(maxsize=128)
def _lowest(
    model: Scenario, snrs: tuple[float, ...], gammas: tuple[float, ...], distilled: bool
) -> Array:
    population = model.theory().population
    return lowest_risk(population, np.array(gammas), np.array(snrs), distilled=distilled)


def _gap(risk: Array, best: Array) -> Array:
    gap = risk / best - 1
    return np.where(np.abs(gap) < TIE, 0.0, 100 * gap)
