"""Validation by folds: teacher and student refitted on some training rows, scored on others."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

import numpy as np

from sdcore.checks import EPS, Array, Index
from sdcore.fitting.decomposition import Decomposition, OutputMap, decompose, decompose_kernel
from sdcore.series import centred_shares, prediction_filters, shares
from sdcore.validation.estimates import Block, OneShotSource, along_rows
from sdcore.validation.stretch import Stretch

TIME_BLOCKS = 6

_BLOCK_CELLS = 4_000_000


@dataclass(frozen=True, eq=False)
class Fold:
    """Row numbers, each in rising order. Without `train`, all the other rows train."""

    test: Index
    train: Index | None = None


@dataclass(frozen=True, eq=False)
class _Refit:
    """A fold's own decomposition, in terms of the columns of the whole table's U."""

    mu: Array
    z: Array
    loadings: Array
    u_mean: Array
    y_mean: Array


class Folds(OneShotSource):
    """The residuals of all the folds' test rows, pooled. No row of X is needed again.

    A fold's `alpha` is λ times its training weight, or with `same_alpha` the whole table's n·λ.
    With `rescale`, the weights of the rows that are scored are brought to a mean of 1.
    """

    def __init__(
        self,
        fit: Decomposition,
        folds: Sequence[Fold],
        units: Index | None = None,
        *,
        same_alpha: bool = False,
        rescale: bool = True,
        stretch: Stretch | None = None,
    ) -> None:
        super().__init__(fit, stretch)
        self.folds, self.units, self._refits = folds, units, _refit_all(fit, folds, same_alpha)
        self._scale = 1.0
        if rescale and fit.roots is not None:
            total = sum(float(fit.roots[fold.test] @ fit.roots[fold.test]) for fold in folds)
            self._scale = (sum(len(fold.test) for fold in folds) / total) ** 0.5
            self.roots = self._scale * fit.roots

    def with_outputs(self, change: OutputMap) -> Self:
        changed = super().with_outputs(change)
        changed._refits = [replace(r, z=change(r.z), y_mean=change(r.y_mean)) for r in self._refits]
        return changed

    def students(self, lam: float, xi: float) -> Iterator[tuple[Array, Array]]:
        """Each fold's student, as its weights on the columns of U and its offset from y's mean."""
        for refit in self._refits:
            h, u = shares(refit.mu[:, None], np.asarray(lam))
            kept = refit.loadings @ (h * (1 - xi * u) * refit.z)
            yield kept, (refit.y_mean - refit.u_mean @ kept)[0]

    def deferred(self, lambdas: Array, order: int, centre: Array | float) -> Iterator[Block]:
        def residuals(refit: _Refit, rows: Array, index: Index, scored: slice) -> Array:
            """`scored` is the rows' place among all the folds' test rows."""
            roots, U, y = _parts(rows, self.fit)
            if self.stretch:
                s = self.stretch.factors[scored, None]
                U = s * U + (1 - s) * roots * (self.stretch.anchors[index] @ self.stretch.axes)
            filters = prediction_filters(*centred_shares(refit.mu, lambdas, centre), order)
            coordinates = (U - roots * refit.u_mean) @ refit.loadings
            block = along_rows(-filters[:, :, None] * refit.z.T, coordinates)
            block[:, 0] += (y - roots * refit.y_mean).T
            return block * self._scale

        size = self._block_rows(lambdas, order)
        done = np.cumsum([0, *(len(fold.test) for fold in self.folds)])
        for rows, span in _row_blocks(self.fit):
            for at, (fold, refit) in enumerate(zip(self.folds, self._refits, strict=True)):
                inside = _within(fold.test, span)
                for start in range(0, len(inside), size):
                    index = inside[start : start + size]
                    scored = slice(done[at], done[at] + len(index))
                    done[at] = scored.stop
                    yield partial(residuals, refit, rows[index - span.start], index, scored), index


def time_blocks(times: Array) -> Index:
    """Each row's block, 0 for the earliest. They are as even as keeping equal times allows."""
    return np.searchsorted(_first_times(np.sort(times)), times, side="right")


def _first_times(ordered: Array) -> Array:
    """Of each block but the earliest. An even cut moves to the nearest change of time."""
    is_new = ordered[1:] > ordered[:-1]
    if np.count_nonzero(is_new) < TIME_BLOCKS:
        return np.asarray(ordered[1:][is_new])
    wanted = np.arange(1, TIME_BLOCKS) * len(ordered) // TIME_BLOCKS
    before, after = (np.searchsorted(ordered, ordered[wanted], side) for side in ("left", "right"))
    moves_back = (after == len(ordered)) | ((before > 0) & (wanted - before < after - wanted))
    return np.unique(ordered[np.where(moves_back, before, after)])


def forward(fit: Decomposition, times: Array) -> Folds:
    """Predict each block of time but the first from all that came before it."""
    blocks = time_blocks(times)
    if not blocks.any():
        raise ValueError("times must hold at least two different values")
    folds = [
        Fold(np.flatnonzero(blocks == block), np.flatnonzero(blocks < block))
        for block in range(1, int(blocks.max()) + 1)
    ]
    source = Folds(fit, folds, blocks)
    source.units_are_groups = False
    return source


def _row_blocks(fit: Decomposition) -> Iterator[tuple[Array, slice]]:
    """Blocks of the columns √weight, U and y, side by side."""
    width = 1 + len(fit.mu) + len(fit.y_mean)
    for find_left, y, span in fit.numbered_rows(max(256, _BLOCK_CELLS // width)):
        yield np.column_stack([fit.roots_of(span), find_left(), y]), span


def _parts(rows: Array, fit: Decomposition) -> list[Array]:
    return np.split(rows, [1, 1 + len(fit.mu)], axis=1)


def _within(index: Index, span: slice) -> Index:
    return index[np.searchsorted(index, span.start) : np.searchsorted(index, span.stop)]


def _refit_all(fit: Decomposition, folds: Sequence[Fold], same_alpha: bool) -> list[_Refit]:
    """One pass gathers each fold's Gram matrix, or its rows where those are the smaller."""
    side = 1 + len(fit.mu)
    if fit.of_kernel:
        folds = [_with_few_rows_listed(fold, fit.n, side) for fold in folds]
    needs_total = any(fold.train is None for fold in folds)

    def products(rows: Array) -> Array:
        """Without those of y with itself, which would grow with the square of the outputs."""
        left = rows[:, :side]
        return np.hstack([left.T @ left, left.T @ rows[:, side:]])

    total = np.zeros((side, side + len(fit.y_mean)))
    grams: dict[int, Array] = {}
    listed: dict[int, list[Array]] = {}
    for rows, span in _row_blocks(fit):
        if needs_total:
            total += products(rows)
        for at, fold in enumerate(folds):
            own = rows[_within(fold.test if fold.train is None else fold.train, span) - span.start]
            if fold.train is not None and len(fold.train) <= side:
                listed.setdefault(at, []).append(own)
            elif len(own):
                grams[at] = grams.get(at, 0.0) + products(own)

    refits = []
    for at, fold in enumerate(folds):
        if at in listed:
            rows = np.vstack(listed.pop(at))
        else:
            gram = grams.pop(at)
            rows = _square_root(gram if fold.train is not None else total - gram, fit)
        refits.append(_refit(rows, fit, same_alpha))
    return refits


def _with_few_rows_listed(fold: Fold, n: int, most: int) -> Fold:
    if fold.train is not None or n - len(fold.test) > most:
        return fold
    return Fold(fold.test, np.setdiff1d(np.arange(n), fold.test, assume_unique=True))


def _square_root(gram: Array, fit: Decomposition) -> Array:
    """A few rows that give the same fit as those behind the Gram matrix.

    The columns of √weight and U are orthogonal over the whole table, so a direction that the
    fold lacks stands out at rounding level, however weak it is in X.
    """
    side = 1 + len(fit.mu)
    scale = np.append(fit.n**-0.5, np.ones(side - 1))
    used = slice(0 if fit.intercept else 1, side)  # without an intercept, U may span √weight
    values, vectors = np.linalg.eigh((scale[:, None] * gram[:, :side] * scale)[used, used])
    real = values > 16 * side * EPS
    rows = (vectors[:, real] / np.sqrt(values[real])).T @ (scale[:, None] * gram)[used]
    # Rows of zeros make up the two that `decompose` needs, and carry the weight that is left.
    rest = np.zeros((2, gram.shape[1]))
    if not fit.intercept:
        rest[0, 0] = np.sqrt(max(gram[0, 0] - rows[:, 0] @ rows[:, 0], 0.0))
    return np.vstack([rows, rest])


def _refit(rows: Array, fit: Decomposition, same_alpha: bool) -> _Refit:
    weight = float(rows[:, 0] @ rows[:, 0])
    means = rows[:, :1].T @ rows / weight if fit.intercept else np.zeros((1, rows.shape[1]))
    _, U, y = _parts(rows - rows[:, :1] * means, fit)
    U[np.abs(U) < 16 * EPS] = 0.0  # what rounding leaves of a column that is constant in the fold
    sigma, padding = np.sqrt(fit.n * fit.mu), ((0, int(len(rows) == 1)), (0, 0))
    design = np.pad(U * sigma if sigma.size else np.zeros((len(rows), 1)), padding)
    if fit.of_kernel:  # there are no more digits to be had, so the quicker way loses none
        own = decompose_kernel(design @ design.T, np.pad(y, padding), fit_intercept=False)
        loadings = design.T @ own.loadings
    else:
        own = decompose(design, np.pad(y, padding), fit_intercept=False)
        loadings = own.loadings
    mu = own.mu * own.n / (fit.n if same_alpha else weight)
    _, u_mean, y_mean = _parts(means, fit)
    return _Refit(mu, own.z, sigma[:, None] * loadings[: len(sigma)], u_mean, y_mean)
