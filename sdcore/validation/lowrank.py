"""Applying many filters at the cost of a few: those of neighbouring penalties are nearly alike."""

import numpy as np

from sdcore.checks import EPS, Array, Index

_TOLERANCE = 8 * EPS  # of each filter's own length, so no more than a plain product loses
_FEWEST_ROWS = 1500  # with fewer, looking for a basis costs more than it saves
_FEWEST_FILTERS = 24  # fewer are applied as they are


def low_rank(matrix: Array, most: int) -> tuple[Array, Array] | None:
    """`mix` and `basis`, of at most `most` rows, whose product is each row of `matrix` to rounding.

    Gram–Schmidt, always on the row that is the least explained. None if `most` are too few.
    """
    scale = np.abs(matrix).max(axis=1, keepdims=True, initial=np.finfo(float).tiny)
    rest = matrix / scale
    lengths = np.maximum(np.sqrt(np.vecdot(rest, rest)), 1.0)[:, None]
    rest /= lengths
    mix, basis = np.empty((most, len(matrix))), np.empty((most, matrix.shape[1]))
    for rank in range(most):
        squares = np.vecdot(rest, rest)
        worst = squares.argmax()
        if squares[worst] <= _TOLERANCE**2:
            return mix[:rank].T * lengths * scale, basis[:rank]
        basis[rank] = rest[worst] / np.sqrt(squares[worst])
        mix[rank] = rest @ basis[rank]
        rest -= np.dot(mix[rank, :, None], basis[rank, None])
    return None


class FilterBank:
    """Σ filter[direction]·z[direction, output]·U[row, direction], for every filter at once.

    `filters` is (penalties, terms, directions). `rows` is how many rows it will be applied to.
    """

    def __init__(self, filters: Array, z: Array, rows: int) -> None:
        penalties, terms, directions = filters.shape
        self.shape, count = (terms, penalties, z.shape[1]), terms * penalties
        basis, self._mix = filters.swapaxes(0, 1).reshape(count, directions), None
        if rows * z.shape[1] >= _FEWEST_ROWS:
            # What must keep its digits is each filter times z, however unequal the parts of z are.
            size = np.abs(z).max(axis=1, initial=np.finfo(float).tiny)
            worthwhile = min(3 * count * directions // (4 * (count + directions)), rows // 50)
            if factors := low_rank(basis * size, worthwhile):
                leading = np.arange(count) < penalties
                self._mix, basis = np.column_stack([factors[0], leading]), factors[1]
                z = z / size[:, None]
        weights = basis[:, None] * np.ascontiguousarray(z.T)
        self._weights = weights.reshape(len(basis) * z.shape[1], directions)

    def __call__(self, U: Array, added: Array, out: Array | None = None) -> Array:
        """From U (..., rows, directions) to (..., terms, penalties, outputs, rows).

        `added` (..., outputs, rows) goes to each first term. Terms come first so that each is
        contiguous, which speeds up what is done with them. `out` must be contiguous.
        """
        lead, rows = U.shape[:-2], U.shape[-2]
        if out is None:
            out = np.empty((*lead, *self.shape, rows))
        if self._mix is None:
            np.matmul(self._weights, U.mT, out=out.reshape(*lead, len(self._weights), rows))
            out[..., 0, :, :, :] += added[..., None, :, :]
        else:
            coordinates = np.concatenate([self._weights @ U.mT, added], axis=-2)
            coordinates = coordinates.reshape(*lead, self._mix.shape[1], -1)
            np.matmul(self._mix, coordinates, out=out.reshape(*lead, len(self._mix), -1))
        return out


class GramBank:
    """U·diag(filter)·Uᵀ, for every filter at once. `filters` is (penalties, directions).

    Within one decade of the variances `mu`, about twenty filters span all the others.
    """

    def __init__(self, filters: Array, mu: Array) -> None:
        self._bands: list[tuple[Index, Array]] = []
        self._mix = None
        if len(filters) < _FEWEST_FILTERS:
            self._bands.append((np.arange(len(mu)), filters))
            return
        decades, mixes = np.floor(np.log10(mu / mu.min())), []
        for decade in np.unique(decades):
            band = np.flatnonzero(decades == decade)
            factors = low_rank(filters[:, band], min(len(band), len(filters)))
            mix, basis = factors or (filters[:, band], np.eye(len(band)))
            mixes.append(mix)
            self._bands.append((band, basis))
        self._mix = np.hstack(mixes)

    def __call__(self, left: Array, right: Array) -> Array:
        """From two sets of rows of U to (penalties, rows of `left`, rows of `right`).

        It is quicker with the fewer rows on the left.
        """
        start, shape = 0, (len(left), len(right))
        grams = np.empty((sum(len(basis) for _, basis in self._bands), *shape))
        for band, basis in self._bands:
            weighted = (basis[:, None] * left[:, band]).reshape(-1, len(band))
            part = grams[start : (start := start + len(basis))]
            np.matmul(weighted, right[:, band].T, out=part.reshape(-1, len(right)))
        if self._mix is None:
            return grams
        return (self._mix @ grams.reshape(len(grams), -1)).reshape(-1, *shape)
