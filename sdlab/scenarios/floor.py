"""A scenario's floor, and how much of the way there one round of distilling goes.

The floor takes no shift, so all of this is about the training distribution.
"""

import numpy as np

from sdcore.checks import Array
from sdcore.theory.floor import Shrinkage, best_shrinkage, floor_map
from sdcore.theory.sample_spectrum import sample_eigenvalues
from sdlab.scenarios.own import cached
from sdlab.scenarios.scenario import SNR_STOPS, Scenario

_NOTHING = 1e-6  # of the best ridge's risk: a smaller gain is too near the searches' rounding
_NO_RISK = 1e-12


@cached(1024)
def best_possible(model: Scenario) -> Shrinkage:
    return best_shrinkage(model.unshifted.theory().population, model.gamma, model.noise)


def drawn_floor(model: Scenario) -> float:
    """The height of a chart's line. One decomposition serves a whole drag of the SNR slider."""
    if model.snr not in SNR_STOPS or not model.noise:
        return best_possible(model).risk
    return float(_floors_at_stops(model.with_value("snr", 1.0))[SNR_STOPS.index(model.snr)])


@cached(1024)
def _floors_at_stops(model: Scenario) -> Array:
    population = model.unshifted.theory().population
    return floor_map(population, np.array([model.gamma]), np.array(SNR_STOPS), model.noise)[:, 0]


def floor_of(model: Scenario) -> float:
    return min(best_possible(model).risk, model.unshifted.optima().distilled.risk)


def share_taken(ridge: Array | float, distilled: Array | float, floor: Array | float) -> Array:
    """Of the way from the best ridge to the floor. NaN where there is nothing to gain."""
    possible = np.asarray(ridge - np.minimum(floor, distilled))
    some = possible > np.maximum(_NOTHING * ridge, _NO_RISK)
    taken = np.maximum(ridge - distilled, 0)
    return np.divide(taken, possible, out=np.full(possible.shape, np.nan), where=some)


def share_of(model: Scenario) -> float | None:
    optima = model.unshifted.optima()
    share = float(share_taken(optima.ridge.risk, optima.distilled.risk, floor_of(model)))
    return None if np.isnan(share) else share


def sample_spectrum(model: Scenario) -> Array:
    return _sample_spectrum(model.unshifted.with_value("snr", 1.0))


@cached(128)
def _sample_spectrum(model: Scenario) -> Array:
    return sample_eigenvalues(model.theory().population, model.gamma)
