"""Risks from data: on test rows, or in one shot from the training rows alone."""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from copy import copy
from functools import cache, partial
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sdcore import checks
from sdcore.checks import Array, Index
from sdcore.fitting.centring import weight_roots
from sdcore.fitting.decomposition import Blocks, Decomposition, Deferred, OutputMap, in_blocks
from sdcore.path import best_weight
from sdcore.series import (
    centred_shares,
    divide,
    geometric,
    prediction_filters,
    residual_filters,
    shares,
)
from sdcore.source import ResidualSource
from sdcore.validation.lowrank import FilterBank
from sdcore.validation.stretch import Stretch

METHODS = ("loo", "gcv", "gcv-paper")

FULL_LEVERAGE = 1e-10

TERM_PAIRS = ((0, 0), (0, 1), (1, 1))
"""The terms whose products give the teacher's risk, the slope and the discrepancy."""

_BLOCK_CELLS = 130_000


Block = tuple[Deferred, Index | slice]
"""Residuals that are yet to be computed, and the rows that they belong to."""


class DecomposedSource(ResidualSource):
    on_training_rows = False
    """Whether the rows that give the risk are those that were fitted, which needs the guards."""

    def __init__(self, fit: Decomposition) -> None:
        self.fit = fit
        self.centre = fit.centre

    def _weights(self, filters: Array) -> Array:
        """Each filter applied to each output's z: (penalties, terms, outputs, directions)."""
        # A transposed view would pass its layout on, and slow every later step.
        return filters[:, :, None, :] * np.ascontiguousarray(self.fit.z.T)


class RowSource(DecomposedSource):
    """A source with a residual for each row, multiplied by the root of that row's weight."""

    roots: Array | None = None
    units: Index | None = None
    """Numbers the rows so that those that depend on each other are equal. None if none do."""
    units_are_groups = True
    """False for blocks of time, which serve for standard errors alone."""

    @abstractmethod
    def deferred(self, lambdas: Array, order: int, centre: Array | float) -> Iterator[Block]:
        """The blocks of `residuals`. They are independent of each other, and in any order."""

    def residuals(self, lambdas: Array, order: int, centre: Array | float) -> Iterator[Array]:
        return (block() for block, _ in self.deferred(lambdas, order, centre))

    def row_products(self, lambdas: Array) -> Iterator[Block]:
        """Blocks of e₀², e₀e₁ and e₁², summed over the outputs: (3, penalties, rows)."""

        def products(find_residuals: Deferred) -> Array:
            return term_products(find_residuals())

        for block, rows in self.deferred(lambdas, 1, self.centre):
            yield partial(products, block), rows

    def independent(self, rows: int) -> int:
        """The `effective_count` of groups, or of rows, given that `rows` are scored."""
        weights = None if self.roots is None else self.roots**2
        return effective_count(rows, weights, self.units if self.units_are_groups else None)

    def _block_rows(self, lambdas: Array, order: int) -> int:
        """Few enough rows that a block of residuals stays in the processor's cache."""
        per_row = len(lambdas) * (order + 1) * len(self.fit.y_mean)
        # With many directions, the products that make a block matter more, and want more rows.
        directions = len(self.fit.mu)
        for_products = min(directions, 1024, 16 * _BLOCK_CELLS // per_row)
        return int(np.clip(max(_BLOCK_CELLS // (per_row + directions), for_products), 16, 4096))


def term_products(e: Array) -> Array:
    """Of a block of residuals, e₀², e₀e₁ and e₁² summed over outputs: (3, penalties, rows)."""
    terms = np.empty((3, len(e), e.shape[-1]))
    for term, (j, k) in zip(terms, TERM_PAIRS, strict=True):
        np.einsum("lor,lor->lr", e[:, j], e[:, k], out=term)
    return terms


def effective_count(rows: int, weights: Array | None, groups: Index | None) -> int:
    """How many groups there are, or else `rows`. Unequal weights make them count as fewer.

    That is Kish's (Σw)²/Σw², of the rows' weights or of each group's mean weight.
    """
    if groups is not None:
        sizes = np.bincount(groups)
        rows = int(np.count_nonzero(sizes))
        if weights is not None:
            weights = np.bincount(groups, weights)[sizes > 0] / sizes[sizes > 0]
    if weights is None:
        return rows
    relative = weights / weights.max()
    return int(np.clip(round(relative.sum() ** 2 / (relative @ relative)), 1, rows))


def along_rows(weights: Array, U: Array) -> Array:
    """Σ weights[..., direction]·U[row, direction] as one matrix product; rows come last."""
    lead = weights.shape[:-1]
    return (weights.reshape(int(np.prod(lead)), U.shape[1]) @ U.T).reshape(*lead, len(U))


class Holdout(RowSource):
    def __init__(
        self,
        fit: Decomposition,
        blocks: Blocks,
        weights: Array | None = None,
        units: Index | None = None,
    ) -> None:
        super().__init__(fit)
        self.blocks, self.units = blocks, units
        self.roots = None if weights is None else weight_roots(weights)

    def deferred(self, lambdas: Array, order: int, centre: Array | float) -> Iterator[Block]:
        fit = self.fit
        weights = self._weights(
            -prediction_filters(*centred_shares(fit.mu, lambdas, centre), order)
        )
        coefficients = along_rows(weights, fit.loadings)

        def residuals(X: Array, y: Array, rows: slice) -> Array:
            block = along_rows(coefficients, X - fit.x_mean)
            block[:, 0] += (y - fit.y_mean).T
            return block if self.roots is None else block * self.roots[rows]

        start = 0
        for block in self.blocks():
            for X, y in in_blocks(*block, self._block_rows(lambdas, order)):
                rows = slice(start, start := start + len(y))
                yield partial(residuals, X, y, rows), rows


def holdout(fit: Decomposition, X_test: ArrayLike, y_test: ArrayLike) -> Holdout:
    X, y = checks.rows(X_test, y_test, minimum=1, names=("X_test", "y_test"))
    checks.bounded(X, "X_test")
    if X.shape[1] != len(fit.x_mean):
        raise ValueError(f"X_test has {X.shape[1]} columns but X has {len(fit.x_mean)}")
    if y.shape[1] != len(fit.y_mean):
        raise ValueError(f"y_test has {y.shape[1]} outputs but y has {len(fit.y_mean)}")
    return Holdout(fit, lambda: [(X, y)])


class OneShotSource(RowSource):
    """Scores the training rows themselves, each by a fit that did not see it."""

    on_training_rows = True

    def __init__(self, fit: Decomposition, stretch: Stretch | None = None) -> None:
        super().__init__(fit)
        self.roots, self.stretch = fit.roots, stretch

    def with_outputs(self, change: OutputMap) -> Self:
        """The same rows and folds for other outputs, with nothing decomposed again."""
        changed = copy(self)
        changed.fit = self.fit.with_outputs(change)
        return changed


def outside_the_span(
    fit: Decomposition, U: Array, leverages: Array, y: Array, rows: slice
) -> tuple[Array, Array, NDArray[np.bool_]]:
    """For some rows at λ = 0: the residuals, 1 − leverage, and whether the leverage is 1.

    `leverages` are those of the directions alone, without the intercept's.
    """
    unexplained = y - U @ fit.z
    room = np.abs(1 - fit.intercept / fit.n * fit.roots_of(rows) ** 2 - leverages)
    full = room < FULL_LEVERAGE
    if full.any():
        full &= np.abs(unexplained).max(axis=1) <= FULL_LEVERAGE * np.sqrt(fit.y_energy)
    return unexplained, room, full


class LeaveOneOut(OneShotSource):
    """Each row's training residual divided by 1 − its leverage, as power series."""

    def deferred(self, lambdas: Array, order: int, centre: Array | float) -> Iterator[Block]:
        left_out = self._left_out(lambdas, order, centre)
        corrected = self.stretch and self.stretch.correction(self.fit, lambdas, order, centre)

        def residuals(find_left: Deferred, y: Array, rows: slice) -> Array:
            U = find_left()
            e = left_out(U, y, rows)
            return corrected(e, U, y, np.r_[rows][None]) if corrected else e

        for block in self.fit.numbered_rows(self._block_rows(lambdas, order)):
            yield partial(residuals, *block), block[2]

    def _left_out(
        self, lambdas: Array, order: int, centre: Array | float
    ) -> Callable[[Array, Array, slice], Array]:
        """A function from some rows of U and y, and their place, to their residuals."""
        fit = self.fit
        h, u, t = centred_shares(fit.mu, lambdas, centre)
        # In a row of leverage 1, numerator and denominator share a factor that is of order λ.
        # Cancelling it beforehand leaves the filters u·tʲ, and keeps the digits as λ → 0.
        reduced = geometric(u, t, order + 1)
        reduced_weights = cache(partial(self._weights, reduced))

        def of_full_rows(U: Array) -> Array:
            return divide(along_rows(reduced_weights(), U), along_rows(reduced, U * U)[:, :, None])

        if not fit.spare:
            return lambda U, y, rows: of_full_rows(U)

        filters, ones = residual_filters(h, u, t, order), np.ones((len(fit.mu), 1))
        numerators = FilterBank(filters, fit.z, fit.n)
        denominators = FilterBank(filters, ones, fit.n)

        def of_other_rows(U: Array, squares: Array, unexplained: Array, room: Array) -> Array:
            series = numerators(U, unexplained.T), denominators(squares, room[None])
            return divide(*(part.swapaxes(0, 1) for part in series))

        def of_any_rows(U: Array, y: Array, rows: slice) -> Array:
            squares = U * U
            unexplained, room, full = outside_the_span(fit, U, squares @ ones[:, 0], y, rows)
            if not full.any():
                return of_other_rows(U, squares, unexplained, room)
            e = np.empty((len(lambdas), order + 1, fit.outputs, len(U)))
            e[..., full] = of_full_rows(U[full])
            if not full.all():
                e[..., ~full] = of_other_rows(*(a[~full] for a in (U, squares, unexplained, room)))
            return e

        return of_any_rows


class GeneralisedCV(DecomposedSource):
    """Leave-one-out with the mean leverage in every row. Its "rows" are the directions."""

    on_training_rows = True

    def step(self, lambdas: Array) -> Array:
        """The ξ of the model that this estimate takes for the pure student."""
        return np.ones(len(lambdas))

    def filters(self, lambdas: Array, order: int, centre: Array | float) -> Array:
        """The e_j per unit of y: along each direction and, last, outside them all."""
        fit = self.fit
        h, u, t = centred_shares(fit.mu, lambdas, centre)
        filters = np.zeros((len(lambdas), order + 1, len(fit.mu) + 1))
        if fit.spare:
            filters[..., :-1], filters[:, 0, -1] = residual_filters(h, u, t, order), 1.0
        else:
            filters[..., :-1] = geometric(u, t, order + 1)  # see LeaveOneOut
        trace = filters[..., :-1].sum(axis=-1) + fit.spare * filters[..., -1]
        return divide(filters, trace[:, :, None] / fit.n)

    def moments(self, lambdas: Array, order: int, centre: Array | float) -> Array:
        filters = self.filters(lambdas, order, centre)
        return (filters * self.fit.energies) @ filters.mT / self.fit.n

    def residuals(self, lambdas: Array, order: int, centre: Array | float) -> Iterator[Array]:
        filters = self.filters(lambdas, order, centre)
        values, vectors = np.linalg.eigh(self.fit.leftover)
        outside = filters[..., -1, None, None] * vectors * np.sqrt(np.maximum(values, 0.0))
        block = np.concatenate([self._weights(filters[..., :-1]), outside], axis=-1)
        # The factor turns the mean over directions into the mean over the n rows.
        yield block * np.sqrt(block.shape[-1] / self.fit.n)

    def xi_noise(self, lambdas: Array) -> Array:
        """The standard error of ξ̂ from noise in the labels, by the delta method.

        The noise variance is taken as the lowest estimated ridge risk, which errs on the high side.
        """
        fit, path = self.fit, self.path(lambdas)
        teacher, step = self.filters(lambdas, 1, self.centre).swapaxes(0, 1)
        gradient = (2 * step * (teacher - path.xi[:, None] * step) / fit.n) ** 2 @ fit.energies
        noise = self.path(fit.lambda_grid()).teacher_risk.min() / len(fit.y_mean)
        return best_weight(np.sqrt(noise * gradient), path.discrepancy)


class PrintedGCV(GeneralisedCV):
    """The paper's estimator. What it takes for the pure student is the student at ξ = a < 1."""

    def step(self, lambdas: Array) -> Array:
        h, u = shares(self.fit.mu, lambdas[:, None])
        return (self.fit.spare + u.sum(axis=1)) / (self.fit.spare + (u * (1 + h)).sum(axis=1))

    def filters(self, lambdas: Array, order: int, centre: Array | float) -> Array:
        powers = self.step(lambdas)[:, None] ** np.arange(order + 1)
        return super().filters(lambdas, order, centre) * powers[:, :, None]


def one_shot(fit: Decomposition, method: str) -> DecomposedSource:
    if checks.one_of(method, "method", METHODS) == "loo":
        return LeaveOneOut(fit)
    return GeneralisedCV(fit) if method == "gcv" else PrintedGCV(fit)
