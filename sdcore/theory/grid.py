"""Theorem 3 for a whole grid of populations at once.

Every array has the shape (rows, columns), and those along Σ's directions one more axis. An axis
along which an array does not change has length 1, so that its cells share their work.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from sdcore.checks import Array
from sdcore.path import RiskPath, best_weight
from sdcore.series import shares
from sdcore.theory.population import risk_terms, upper_kappa
from sdcore.theory.shift import shifted_terms

_BLOCKS = 12

Weigh = Callable[[Array, Array], Array]
"""Sums a function of the directions, with a weight for each."""


@dataclass(frozen=True, eq=False)
class GridShift:
    """The test rows have a diagonal Σ₀, and the signal aβ + bβ′, where β′ has random signs."""

    exposure: Array
    """Each direction's weight in the mean of diag(Σ₀)/s."""
    signal: Array
    """Σ₀ times the signal energy, along each direction."""
    kept: Array
    """a."""
    turned: Array
    """b."""


@dataclass(frozen=True, eq=False)
class Grid:
    s: Array
    mass: Array
    signal: Array
    """s times the signal energy, along each direction, before the SNR multiplies it."""
    gamma: Array
    snr: Array
    noise: float
    shift: GridShift | None = None
    teacher_only: bool = False
    """Whether the `sums` are just the few that the teacher's risk needs."""

    @property
    def shape(self) -> tuple[int, ...]:
        arrays = [self.s, self.signal, self.gamma[..., None], self.snr[..., None]]
        if shift := self.shift:
            arrays += [shift.signal, shift.kept[..., None]]
        return np.broadcast_shapes(*(array.shape[:2] for array in arrays))

    @property
    def unshifted(self) -> Self:
        return replace(self, shift=None)

    @property
    def limit_penalties(self) -> tuple[float, float]:
        """As `sdcore.theory.landscape.limit_penalties`, for every cell."""
        return 1e-16 * float(self.s.min()), 1e16 * float(self.s.max())

    def kappa(self, lambdas: Array | float) -> Array:
        """As `Population.kappa`. The penalties may have further axes in front."""
        gamma, weighted = self.gamma, self.mass * self.s
        if self.s.shape[-1] > 4 * _BLOCKS:
            kappa = self._in_blocks().kappa(lambdas)
        else:
            kappa = upper_kappa(lambdas, gamma, weighted.sum(axis=-1))
        while True:
            u = self.s + kappa[..., None]
            np.divide(kappa[..., None], u, out=u)
            dropped = np.vecdot(u, self.mass)
            u *= u
            slope = (1 - gamma) + gamma * (2 * dropped - np.vecdot(u, self.mass))
            last, kappa = kappa, (lambdas + gamma * np.vecdot(u, weighted)) / slope
            if not (last - kappa > 1e-7 * last).any():  # the error is the square of the last step
                return kappa
            kappa = np.minimum(last, kappa)  # a cell that has arrived must not wander by rounding

    def _in_blocks(self) -> Self:
        """With the mean of each block of eigenvalues. Its κ is quick to find, and a little high."""
        starts = np.linspace(0, self.s.shape[-1], _BLOCKS, endpoint=False).astype(int)
        mass, weighted = (
            np.add.reduceat(a, starts, axis=-1) for a in (self.mass, self.mass * self.s)
        )
        means = np.divide(weighted, mass, out=np.ones_like(weighted), where=mass > 0)
        return replace(self, s=means, mass=mass)

    def penalty(self, kappa: Array) -> Array:
        """The λ that has that κ."""
        dropped = np.vecdot(shares(self.s, kappa[..., None])[1], self.mass)
        return np.asarray(kappa * ((1 - self.gamma) + self.gamma * dropped))

    def sums(self, kappa: Array) -> list[Array]:
        """Those of `Population.sums`, or with a shift, of `ShiftedPopulation.sums`."""
        return self._sums(*shares(self.s, kappa[..., None]), np.vecdot)

    def table(self, kappas: Array) -> list[Array]:
        """The `sums` at each of a list of κ, along a new first axis."""
        if self.s.shape[-1] <= 2:
            return self.sums(kappas[:, None, None])
        rows = [
            [self._table_of_one_spectrum(kappas, row, column) for column in range(self.s.shape[1])]
            for row in range(self.s.shape[0])
        ]
        return [
            np.block([[each[k] for each in row] for row in rows]) for k in range(len(rows[0][0]))
        ]

    def _table_of_one_spectrum(self, kappas: Array, row: int, column: int) -> list[Array]:
        """For the cells that share that spectrum, each sum is one product of matrices."""

        def of_its_cells(array: Array) -> Array:
            rows, columns = (
                slice(at, at + 1) if min(spectra, length) > 1 else slice(None)
                for at, spectra, length in zip(
                    (row, column), self.s.shape, array.shape, strict=False
                )
            )
            return array[rows, columns]

        def weigh(values: Array, weights: Array) -> Array:
            flat = values @ weights.reshape(-1, weights.shape[-1]).T
            return flat.reshape(len(kappas), *weights.shape[:2])

        shift = self.shift and GridShift(*map(of_its_cells, vars(self.shift).values()))
        part = replace(
            self, mass=of_its_cells(self.mass), signal=of_its_cells(self.signal), shift=shift
        )
        return part._sums(*shares(self.s[row, column], kappas[:, None]), weigh)

    def _sums(self, h: Array, u: Array, weigh: Weigh) -> list[Array]:
        hu, uu = h * u, u * u
        left, bias = weigh(u, self.mass) + weigh(hu, self.mass), weigh(uu, self.signal)
        shifted = self._shifted_sums_of_the_teacher(h, hu, uu, weigh)
        if self.teacher_only:
            return [left, bias, *shifted]
        hhu, huu, hhuu = h * hu, hu * u, hu * hu
        sums = [left, weigh(hhu, self.mass), weigh(hhuu, self.mass)]
        sums += [bias, weigh(huu, self.signal), weigh(hhuu, self.signal)]
        if (shift := self.shift) is None:
            return sums
        g0, mm = shifted
        md = shift.kept * weigh(huu, shift.signal) + (shift.kept - 1) * weigh(hhu, shift.signal)
        g1, g2 = weigh(hhu, shift.exposure), weigh(hhuu, shift.exposure)
        return [*sums, g0, g1, g2, mm, md, weigh(hhuu, shift.signal)]

    def _shifted_sums_of_the_teacher(
        self, h: Array, hu: Array, uu: Array, weigh: Weigh
    ) -> list[Array]:
        """The mean error is (a − h)β, and a − h = au + (a − 1)h keeps its digits at both ends."""
        if (shift := self.shift) is None:
            return []
        hh, a, c = h * h, shift.kept, shift.kept - 1
        of_uu, of_hu, of_hh = (weigh(values, shift.signal) for values in (uu, hu, hh))
        unrelated = shift.turned**2 * shift.signal.sum(axis=-1)
        mm = a * a * of_uu + 2 * a * c * of_hu + c * c * of_hh + unrelated
        return [weigh(hh, shift.exposure), mm]

    def risk(self, sums: Sequence[Array]) -> Array:
        """The teacher's if the grid is for it alone, and else the student's at its best ξ."""
        if not self.teacher_only:
            teacher, _, slope, discrepancy = self.terms(sums)
            return teacher - best_weight(slope, discrepancy) * slope
        left, bias, *shifted = sums
        risk = (self.snr * bias + self.noise) / ((1 - self.gamma) + self.gamma * left)
        if not shifted:
            return risk
        g0, mm = shifted
        return self.noise + self.snr * mm + self.gamma * risk * g0

    def terms(self, sums: Sequence[Array]) -> tuple[Array, Array, Array, Array]:
        """As `Population.terms`."""
        terms = shifted_terms if self.shift else risk_terms
        return terms(sums, self.gamma, self.snr, self.noise)

    def path(self, lambdas: Array) -> RiskPath:
        """The risks in every cell, each at its penalty."""
        kappa = self.kappa(lambdas)
        risk, b, slope, discrepancy = self.terms(self.sums(kappa))
        elasticity = lambdas * b / kappa
        moments = lambdas, risk, elasticity * slope, elasticity**2 * discrepancy
        shape = np.broadcast_shapes(self.shape, *(each.shape for each in moments))
        return RiskPath(*(np.broadcast_to(each, shape) for each in moments))
