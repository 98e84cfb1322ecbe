"""The heatmap page's numbers: a plane of two of SNR, γ and λ, at one value of the third."""

from dataclasses import dataclass, replace

import numpy as np

from sdcore import RiskPath
from sdcore.checks import Array
from sdcore.theory.asymptotics import limit_path
from sdcore.theory.floor import floor_map
from sdcore.theory.landscape import limit_penalties, lowest_risk
from sdlab.scenarios.floor import share_taken
from sdlab.scenarios.own import OwnPopulation, cached
from sdlab.scenarios.scenario import Scenario
from sdlab.scenarios.sentences import TIE


def _cells(low: float, high: float, count: int) -> Array:
    """Rounded to three digits, so that a clicked cell makes a short link."""
    return np.array([float(f"{value:.3g}") for value in np.geomspace(low, high, count)])


# An even number of γ puts the singular line γ = 1 between two columns, not on one.
CELLS = {"gamma": _cells(0.1, 10, 60), "snr": _cells(0.1, 100, 61), "lam": _cells(1e-3, 1e3, 61)}
# The horizontal axis, the vertical axis and the quantity that is held.
PLANES = {
    "snr-gamma": ("gamma", "snr", "lam"),
    "gamma-snr": ("snr", "gamma", "lam"),
    "lambda-gamma": ("lam", "gamma", "snr"),
    "lambda-snr": ("lam", "snr", "gamma"),
}
_PAPER_SNRS = _cells(0.1, 10, 61)
_TABLE_GAMMAS = _cells(0.01, 10, 60)  # most tables have many more rows than columns
OVER_ALL_PENALTIES = ("best", "possible")
"""The quantities for which λ is tuned in each cell."""
_ORDER = ("lam", "snr", "gamma")


@dataclass(frozen=True, eq=False)
class Landscape:
    names: tuple[str, str, str]
    x: Array
    y: Array
    position: float | None
    """The value of the third of `names`, if the map depends on it."""
    values: dict[str, Array]
    """Each quantity, with shape (y, x). All but ξ* are percentages. NaN is a blank cell."""
    xi: Array | None = None
    """ξ* in each cell, for its contours."""
    own: OwnPopulation | None = None

    @property
    def limit(self) -> bool:
        """Whether λ is 0 or ∞, where ξ* is scaled as in `evaluate`."""
        return self.position in (0, np.inf)


def finite_penalty(scenario: Scenario, lam: float) -> float:
    """λ itself, or for 0 and ∞ a penalty at which the limit has been reached."""
    return float(np.clip(lam, *limit_penalties(scenario.theory().population)))


@cached(64)
def landscape(
    structure: Scenario,
    plane: str,
    position: float | None,
    quantities: tuple[str, ...],
    coarse: bool = False,
) -> Landscape:
    """`position` is None for the best over all λ. A `coarse` map has a quarter of the cells."""
    x, y, held = names = PLANES[plane]
    cells = CELLS | ({"snr": _PAPER_SNRS} if plane == "gamma-snr" else {})
    cells |= {"gamma": _TABLE_GAMMAS} if structure.table else {}
    if coarse:
        cells = {name: _cells(row[0], row[-1], (len(row) + 1) // 2) for name, row in cells.items()}
    grid = {x: cells[x], y: cells[y], held: np.array([position or 0.0])}
    wanted = quantities if position is None else (*quantities, "xi")
    cube = evaluate(structure, grid["lam"], grid["snr"], grid["gamma"], wanted)
    axes = [_ORDER.index(name) for name in (held, y, x)]
    maps = {name: values.transpose(axes)[0] for name, values in cube.items()}
    shown = {name: maps[name] for name in quantities}
    return Landscape(names, cells[x], cells[y], position, shown, maps.get("xi"), structure.own)


def evaluate(
    model: Scenario, lambdas: Array, snrs: Array, gammas: Array, quantities: tuple[str, ...]
) -> dict[str, Array]:
    """Shape (lambdas, snrs, gammas). ξ* diverges in the limits, where λξ* or ξ*/λ stands in."""
    grid = (model.structure, tuple(snrs), tuple(gammas))
    if quantities == ("best",):
        return {"best": _gap(_lowest(*grid, True), _lowest(*grid, False))[None]}
    if quantities == ("possible",):
        grid = (model.structure.unshifted, *grid[1:])
        ridge, distilled = _lowest(*grid, False), _lowest(*grid, True)
        return {"possible": 100 * share_taken(ridge, distilled, _floors(*grid))[None]}
    asked = lambdas[:, None, None]
    lam = np.clip(asked, *limit_penalties(model.structure.theory().population))

    def path_of(structure: Scenario) -> RiskPath:
        parts = [
            limit_path(each.theory().population, lam, some, snrs[:, None], model.noise)
            for each, some in _columns(structure, gammas)
        ]
        moments = [(part.teacher_risk, part.slope, part.discrepancy) for part in parts]
        return RiskPath(lam, *np.concatenate(moments, axis=-1))

    path = path_of(model.structure)
    formulas = {
        "gap": lambda: _gap(path.distilled_risk, _lowest(*grid, False)),
        "teacher-gap": lambda: _gap(path.teacher_risk, _lowest(*grid, False)),
        "gain": lambda: 100 * path.gain / path.teacher_risk,
        "cost": lambda: _gap(
            path.risk_at(path_of(model.structure.unshifted).xi), path.distilled_risk
        ),
        "xi": lambda: path.xi * np.where(asked == 0, lam, np.where(np.isinf(asked), 1 / lam, 1)),
    }
    return {name: formulas[name]() for name in quantities}


def _columns(structure: Scenario, gammas: Array) -> list[tuple[Scenario, Array]]:
    """Each Σ, with the values of γ that it serves."""
    if not structure.grows:
        return [(structure, gammas)]
    return [(replace(structure, gamma=float(gamma)), np.array([gamma])) for gamma in gammas]


@cached(128)
def _lowest(
    model: Scenario, snrs: tuple[float, ...], gammas: tuple[float, ...], distilled: bool
) -> Array:
    return np.hstack(
        [
            lowest_risk(
                each.theory().population,
                some,
                np.array(snrs),
                distilled=distilled,
                noise=model.noise,
            )
            for each, some in _columns(model, np.array(gammas))
        ]
    )


@cached(64)
def _floors(model: Scenario, snrs: tuple[float, ...], gammas: tuple[float, ...]) -> Array:
    return np.hstack(
        [
            floor_map(each.theory().population, some, np.array(snrs), model.noise)
            for each, some in _columns(model, np.array(gammas))
        ]
    )


def _gap(risk: Array, best: Array) -> Array:
    gap = risk / best - 1
    return np.where(np.abs(gap) < TIE, 0.0, 100 * gap)
