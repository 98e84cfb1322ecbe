"""GCV row by row. Its usual form sums over directions, and so cannot stretch a row."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from sdcore.checks import Array
from sdcore.fitting.decomposition import Deferred
from sdcore.validation.estimates import Block, GeneralisedCV, OneShotSource, along_rows
from sdcore.validation.stretch import Stretch


class StretchedGCV(OneShotSource):
    stretch: Stretch

    def __init__(self, plain: GeneralisedCV, stretch: Stretch) -> None:
        super().__init__(plain.fit, stretch)
        self._step = plain.step

    def deferred(self, lambdas: Array, order: int, centre: Array | float) -> Iterator[Block]:
        fit = self.fit
        filters = GeneralisedCV(fit).filters(lambdas, order, centre)
        weights, outside = self._weights(filters[..., :-1]), filters[..., -1, None, None]
        powers = self._step(lambdas)[:, None] ** np.arange(order + 1)
        corrected = self.stretch.correction(fit, lambdas, order, centre)

        def residuals(find_left: Deferred, y: Array, rows: slice) -> Array:
            U = find_left()
            e = along_rows(weights, U) + outside * (y - U @ fit.z).T
            return corrected(e, U, y, np.r_[rows][None]) * powers[..., None, None]

        for block in fit.numbered_rows(self._block_rows(lambdas, order)):
            yield partial(residuals, *block), block[2]
