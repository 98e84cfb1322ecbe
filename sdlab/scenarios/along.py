"""A scenario's risks along one of its numbers, at one λ or with each model at its best λ."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from sdcore import RiskPath
from sdcore.checks import Array
from sdcore.theory import grid_search
from sdcore.theory.floor import floor_map
from sdcore.theory.grid import Grid
from sdlab.scenarios.floor import best_possible
from sdlab.scenarios.own import OwnPopulation, cached
from sdlab.scenarios.scenario import Scenario, axis_for
from sdlab.scenarios.sentences import TIE
from sdlab.scenarios.sweep import at_values, grid_of

_POINTS = {True: 81, False: 41}  # by whether the axis is logarithmic; γ = 1 is then one of them
_JUMP = 1.0  # in log λ: a best penalty that moves this far in one step may have changed its dip
_SLIDES = 0.1  # of such a step: a penalty that slides is this far from both its ends halfway


def _points(name: str, model: Scenario) -> Array:
    axis = axis_for(name, model)
    return axis.values(_POINTS[axis.is_log])


@dataclass(frozen=True, eq=False)
class Tuned:
    """One model at each point, with the λ that it has there. Those may be the limits 0 and ∞."""

    lambdas: Array
    path: RiskPath
    xi: Array

    @property
    def risk(self) -> Array:
        return self.path.risk_at(self.xi)

    @property
    def is_at_a_limit(self) -> NDArray[np.bool_]:
        return (self.lambdas == 0) | np.isinf(self.lambdas)


@dataclass(frozen=True, eq=False)
class Along:
    model: Scenario
    name: str
    x: Array
    lam: float | None
    """None gives each model its best λ at each point."""

    @property
    def own(self) -> OwnPopulation | None:
        return self.model.own

    def model_at(self, value: float) -> Scenario:
        return at_values(self.model, {self.name: value})

    @cached_property
    def _grid(self) -> Grid:
        return grid_of(self.model, {self.name: self.x[None]})

    def _at(self, grid: Grid, lambdas: Array | float) -> Tuned:
        """The student with the best ξ, at those penalties."""
        asked = np.broadcast_to(lambdas, self.x.shape)
        found = grid.path(np.clip(asked, *grid.limit_penalties)[None])
        path = RiskPath(
            found.lambdas[0], found.teacher_risk[0], found.slope[0], found.discrepancy[0]
        )
        return Tuned(asked, path, path.xi)

    def _best(self, grid: Grid) -> tuple[Tuned, Tuned]:
        """The best ridge and the best student."""
        ridge, student = (
            grid_search.best_ridge(grid, for_a_tie=True),
            grid_search.best_student(grid),
        )
        wins, of_ridge = (student.risk < (1 - TIE) * ridge.risk)[0], ridge.penalty()[0]
        best_student = self._at(grid, np.where(wins, student.penalty()[0], of_ridge))
        return (
            replace(self._at(grid, of_ridge), xi=np.zeros(len(self.x))),
            replace(best_student, xi=np.where(wins, best_student.xi, 0.0)),
        )

    @cached_property
    def _best_models(self) -> tuple[Tuned, Tuned]:
        return self._best(self._grid)

    @property
    def best_ridge(self) -> Tuned:
        return self._best_models[0]

    @cached_property
    def student(self) -> Tuned:
        return self._best_models[1] if self.lam is None else self._at(self._grid, self.lam)

    @property
    def teacher(self) -> Tuned:
        """What the student is measured against: ridge at its λ, or else the best ridge."""
        if self.lam is None:
            return self.best_ridge
        return replace(self.student, xi=np.zeros(len(self.x)))

    @cached_property
    def tuned_before(self) -> Tuned:
        """The student that was best before the shift, on the shifted rows."""
        grid = self._grid.unshifted
        before = self._best(grid)[1] if self.lam is None else self._at(grid, self.lam)
        return replace(self._at(self._grid, before.lambdas), xi=before.xi)

    @cached_property
    def floor(self) -> Array | None:
        """None where a shift or a perfect fit leaves it without meaning."""
        model = self.model
        if model.shifted or (model.table and model.table.fitted_exactly):
            return None
        population, one = model.with_value("snr", 1.0).theory().population, np.ones(1)
        if self.name == "snr":
            floors = floor_map(population, model.gamma * one, self.x, model.noise)[:, 0]
        elif self.name == "gamma" and not model.grows:
            floors = floor_map(population, self.x, model.snr * one, model.noise)[0]
        else:
            floors = np.array([best_possible(self.model_at(value)).risk for value in self.x])
        return np.minimum(floors, self._best_models[1].risk)

    @cached_property
    def student_jumps(self) -> NDArray[np.bool_]:
        return self._jumps(self._grid, lambda curves: curves.student)

    @cached_property
    def jumps_before_the_shift(self) -> NDArray[np.bool_]:
        return self._jumps(self._grid.unshifted, lambda curves: curves.tuned_before)

    def _jumps(self, grid: Grid, student_of: Callable[["Along"], Tuned]) -> NDArray[np.bool_]:
        """For each step along the axis, whether that student's best λ changes its dip there.

        It has done so if the risk has a hill between the two penalties, or if λ moves far at once.
        """
        if self.lam is not None:
            return np.zeros(len(self.x) - 1, dtype=bool)
        student = student_of(self)
        logs = np.log(student.path.lambdas)
        has_hill = np.zeros(len(self.x) - 1, dtype=bool)
        for neighbour, steps in (
            (np.roll(logs, -1), slice(-1)),
            (np.roll(logs, 1), slice(1, None)),
        ):
            between = np.exp(np.linspace(logs, neighbour, 7))[:, None]
            risks = grid.path(between).distilled_risk[:, 0]
            has_hill |= (risks.max(axis=0) > (1 + 1e-10) * risks[[0, -1]].max(axis=0))[steps]
        both_are_ridge = (student.xi[:-1] == 0) & (student.xi[1:] == 0)
        is_far = np.abs(np.diff(logs)) > _JUMP
        at_a_limit = student.is_at_a_limit[:-1] | student.is_at_a_limit[1:]
        if len(doubted := np.flatnonzero(is_far & ~(has_hill | at_a_limit | both_are_ridge))):
            halfway = replace(self, x=(self.x[doubted] + self.x[doubted + 1]) / 2)
            there = student_of(halfway)
            done = (np.log(there.path.lambdas) - logs[doubted]) / np.diff(logs)[doubted]
            is_far[doubted] = (done < _SLIDES) | (done > 1 - _SLIDES)
        return np.asarray((has_hill | is_far) & ~both_are_ridge)


def along(model: Scenario, name: str, lam: float | None) -> Along:
    return _along(replace(model, **{name: getattr(Scenario, name)}), name, lam)


@cached(256)
def _along(model: Scenario, name: str, lam: float | None) -> Along:
    x = _points(name, model)
    if lam == 0 and name == "gamma":  # both risks are infinite at γ = 1 itself
        x = np.sort([*x[x != 1], 0.99, 1.01])
    return Along(model, name, x, lam)
