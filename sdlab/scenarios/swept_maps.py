"""Maps on which Σ, the signal or the shift changes from cell to cell."""

import numpy as np

from sdcore.checks import Array
from sdcore.theory import grid_search
from sdcore.theory.floor import floor_map
from sdlab.scenarios.floor import share_taken
from sdlab.scenarios.map_colours import gap, of_one_penalty
from sdlab.scenarios.scenario import Scenario
from sdlab.scenarios.sweep import Swept, cells_of, grid_of


def swept_values(
    model: Scenario, swept: Swept, lambdas: Array, quantities: tuple[str, ...]
) -> dict[str, Array]:
    """`lambdas` has two axes, as the swept values have. So has each result."""
    grid = grid_of(model, swept)

    def best_ridge() -> Array:
        return grid_search.best_ridge(grid).risk

    if quantities not in (("best",), ("possible",)):
        finite = np.clip(lambdas, *grid.limit_penalties)
        return of_one_penalty(
            quantities, lambdas, grid.path(finite), lambda: grid.unshifted.path(finite), best_ridge
        )
    ridge = grid_search.best_ridge(grid, for_a_tie=True).risk
    distilled = np.minimum(grid_search.best_student(grid).risk, ridge)
    if quantities == ("best",):
        return {"best": gap(distilled, ridge)}
    return {"possible": 100 * share_taken(ridge, distilled, _floors(model, swept))}


def _floors(model: Scenario, swept: Swept) -> Array:
    """Each population needs a decomposition of its own, which serves every SNR."""
    others = {name: values for name, values in swept.items() if name != "snr"}
    snrs = swept.get("snr", np.array(model.snr)).ravel()
    cells, shape = cells_of(model.with_value("snr", 1.0), others)
    floors = [
        floor_map(cell.theory().population, np.array([cell.gamma]), snrs, cell.noise)
        for cell in cells
    ]
    if "snr" not in swept:
        return np.reshape(floors, shape)
    by_population = np.array(floors)[..., 0]
    return by_population.T if shape[0] == 1 else by_population
