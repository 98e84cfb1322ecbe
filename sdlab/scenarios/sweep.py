"""A scenario with one or two of its numbers swept, as a grid of populations."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from sdcore.checks import Array
from sdcore.theory.grid import Grid, GridShift
from sdlab.scenarios.axes import AXES
from sdlab.scenarios.own import cached
from sdlab.scenarios.scenario import Scenario
from sdlab.scenarios.shifts import SHIFTS

Swept = Mapping[str, Array]
"""By field, its values: of shape (rows, 1) or (1, columns)."""


def at_values(model: Scenario, values: Mapping[str, Any]) -> Scenario:
    for name, value in values.items():
        model = model.with_value(name, int(value) if AXES[name].is_whole else float(value))
    return model


def cells_of(model: Scenario, swept: Swept) -> tuple[list[Scenario], tuple[int, ...]]:
    """The scenario in each cell, row by row, and the shape of those cells."""
    shape = np.broadcast_shapes((1, 1), *(values.shape for values in swept.values()))
    spread = {name: np.broadcast_to(values, shape) for name, values in swept.items()}
    cells = [{name: spread[name][at] for name in swept} for at in np.ndindex(shape)]
    return [at_values(model, values) for values in cells], shape


def grid_of(model: Scenario, swept: Swept) -> Grid:
    """If Σ grows with a swept γ, the shorter spectra are padded with directions of no weight."""

    def those_that_move(part: str) -> Swept:
        resizes = "gamma" if model.grows else ""
        return {k: v for k, v in swept.items() if AXES[k].moves == part or k == resizes}

    def number(name: str) -> Array:
        return swept.get(name, np.full((1, 1), getattr(model, name)))

    s = _stacked(model, those_that_move("spectrum"), _eigenvalues)
    energy = _stacked(model, those_that_move("signal"), _profile)
    is_real = s > 0
    mass = is_real / is_real.sum(axis=-1, keepdims=True)
    s = np.where(is_real, s, s[..., :1])
    shift = None
    if model.shifted:
        kind, size = SHIFTS[model.shift], number("shift_size")
        towards = _stacked(model, those_that_move("spectrum"), _towards)
        test = s if np.array_equal(towards, s) else s + size[..., None] * (towards - s)
        kept, turned = (np.broadcast_to(each, size.shape) for each in kind.signal(size))
        shift = GridShift(mass * test / s, test * energy, kept, turned)
    grid = Grid(s, mass, s * energy, number("gamma"), number("snr"), model.noise, shift)
    return _with_two_directions(grid) if model.covariance in ("isotropic", "spiked") else grid


def _eigenvalues(model: Scenario) -> Array:
    return model.eigenvalues


def _profile(model: Scenario) -> Array:
    return model.profile


def _towards(model: Scenario) -> Array:
    return SHIFTS[model.shift].towards(model.eigenvalues)


def _stacked(model: Scenario, swept: Swept, part: Callable[[Scenario], Array]) -> Array:
    """That array of the scenario in each cell."""
    # With defaults for the numbers that do not shape it, other sliders find it in the cache.
    shaping = "signal" if part is _profile else "spectrum"
    others = [name for name, axis in AXES.items() if axis.moves != shaping and name != "lam"]
    defaults = {name: getattr(Scenario, name) for name in [*others, *swept]}
    if model.grows:
        defaults["gamma"] = model.gamma
    key = tuple((name, values.shape, tuple(values.flat)) for name, values in swept.items())
    return _stacked_once(at_values(model, defaults), key, part)


@cached(12)  # up to 30 MB each, and under 1 MB unless both axes move the same array
def _stacked_once(
    model: Scenario,
    key: tuple[tuple[str, tuple[int, ...], tuple[float, ...]], ...],
    part: Callable[[Scenario], Array],
) -> Array:
    cells, shape = cells_of(model, {name: np.reshape(values, of) for name, of, values in key})
    parts = list(map(part, cells))
    stacked = np.zeros((len(parts), max(map(len, parts))))
    for row, values in zip(stacked, parts, strict=True):
        row[: len(values)] = values
    return stacked.reshape(*shape, -1)


def _with_two_directions(grid: Grid) -> Grid:
    """For spectra with two distinct eigenvalues at most: the weights of equal ones are added."""
    ends = np.stack([grid.s.max(axis=-1), grid.s.min(axis=-1)], axis=-1)
    is_high = grid.s > ends[..., 1:]

    def added(weights: Array) -> Array:
        return np.stack([np.vecdot(weights, is_high), np.vecdot(weights, ~is_high)], axis=-1)

    shift = grid.shift
    if shift:
        shift = replace(shift, exposure=added(shift.exposure), signal=added(shift.signal))
    return replace(grid, s=ends, mass=added(grid.mass), signal=added(grid.signal), shift=shift)
