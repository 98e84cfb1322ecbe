"""The heatmap page's numbers: a map over any two axes. Those of SNR, γ and λ share one Σ."""

from dataclasses import dataclass, replace

import numpy as np

from sdcore import RiskPath
from sdcore.checks import Array
from sdcore.theory.asymptotics import limit_path
from sdcore.theory.floor import floor_map
from sdcore.theory.landscape import limit_penalties, lowest_risk
from sdlab.scenarios.axes import AXES
from sdlab.scenarios.floor import share_taken
from sdlab.scenarios.map_colours import OVER_ALL_PENALTIES, gap, of_one_penalty
from sdlab.scenarios.own import OwnPopulation, cached
from sdlab.scenarios.scenario import Scenario, axis_for
from sdlab.scenarios.swept_maps import swept_values

_ORDER = ("lam", "snr", "gamma")
_FEW_CELLS = 13  # along an axis on which each step needs a floor of its own


@dataclass(frozen=True, eq=False)
class Landscape:
    names: tuple[str, str, str]
    x: Array
    y: Array
    position: float | None
    """The value of the third of `names`, if it has one and the map depends on it."""
    values: dict[str, Array]
    """Each quantity, with shape (y, x). All but ξ* are percentages. NaN is a blank cell."""
    xi: Array | None = None
    """ξ* in each cell, for its contours."""
    own: OwnPopulation | None = None

    @property
    def limit(self) -> bool:
        """Whether λ is 0 or ∞, where ξ* is scaled as in `evaluate`."""
        return self.names[2] == "lam" and self.position in (0, np.inf)


def finite_penalty(scenario: Scenario, lam: float) -> float:
    """λ itself, or for 0 and ∞ a penalty at which the limit has been reached."""
    return float(np.clip(lam, *limit_penalties(scenario.theory().population)))


def landscape(
    model: Scenario, axes: tuple[str, str], lam: float, quantities: tuple[str, ...], coarse: bool
) -> Landscape:
    """A `coarse` map has a quarter of the cells. The map is kept for every chosen cell."""
    on_axes = {name: getattr(Scenario, name) for name in axes if name != "lam"}
    has_own_penalty = "lam" not in axes and quantities[0] not in OVER_ALL_PENALTIES
    held = lam if has_own_penalty else None
    return _landscape(replace(model, **on_axes), axes, held, quantities, coarse)


def _cells(
    model: Scenario, axes: tuple[str, str], quantities: tuple[str, ...], coarse: bool
) -> dict[str, Array]:
    has_few_cells = quantities == ("possible",) and "snr" not in axes and not {*axes} <= {*_ORDER}
    cells = {}
    for name in axes:
        axis = axis_for(name, model)
        if axes == ("snr", "gamma") and name == "snr":  # as in the paper's figures
            axis = replace(axis, high=10)
        if has_few_cells:
            axis = replace(axis, count=_FEW_CELLS + 1 if name == "gamma" else _FEW_CELLS)
        cells[name] = axis.values((axis.count + 1) // 2 if coarse else None)
    return cells


@cached(64)
def _landscape(
    model: Scenario,
    axes: tuple[str, str],
    lam: float | None,
    quantities: tuple[str, ...],
    coarse: bool,
) -> Landscape:
    (x, y), cells = axes, _cells(model, axes, quantities, coarse)
    wanted = quantities if quantities[0] in OVER_ALL_PENALTIES else (*quantities, "xi")
    if any(AXES[name].moves for name in axes):
        held, position = "lam", lam
        swept = {x: cells[x][None], y: cells[y][:, None]}
        lambdas = swept.pop("lam", np.full((1, 1), lam or 0.0))
        found = swept_values(model, swept, lambdas, wanted)
        shape = len(cells[y]), len(cells[x])
        maps = {name: np.broadcast_to(values, shape).copy() for name, values in found.items()}
    else:
        (held,) = {*_ORDER} - {*axes}
        position = lam if held == "lam" else getattr(model, held)
        grid = cells | {held: np.array([position or 0.0])}
        cube = evaluate(model, grid["lam"], grid["snr"], grid["gamma"], wanted)
        order = [_ORDER.index(name) for name in (held, y, x)]
        maps = {name: values.transpose(order)[0] for name, values in cube.items()}
    shown = {name: maps[name] for name in quantities}
    return Landscape((x, y, held), cells[x], cells[y], position, shown, maps.get("xi"), model.own)


def evaluate(
    model: Scenario, lambdas: Array, snrs: Array, gammas: Array, quantities: tuple[str, ...]
) -> dict[str, Array]:
    """Shape (lambdas, snrs, gammas)."""
    grid = (model.structure, tuple(snrs), tuple(gammas))
    if quantities == ("best",):
        return {"best": gap(_lowest(*grid, True), _lowest(*grid, False))[None]}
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

    return of_one_penalty(
        quantities,
        asked,
        path_of(model.structure),
        lambda: path_of(model.structure.unshifted),
        lambda: _lowest(*grid, False),
    )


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
