"""Whether the held-out rows lie beyond the training rows, where a kernel knows nothing."""

import numpy as np

from sdlab.models.trust import Ranges
from sdlab.study.preparing.design import Design

OUTSIDE = 0.1  # of the held-out rows
_EXAMINED_ROWS = 5000


def must_extrapolate(design: Design) -> bool:
    """Whether, in some column, many held-out rows lie outside the training rows' range.

    It reads their features only, so the held-out rows stay a fair test.
    """
    if design.test is None:
        return False
    train, test = (rows.sample(_EXAMINED_ROWS, 0) for rows in (design.train, design.test))
    seen = Ranges.of(design.encoder.blocks(train.table, train.index))
    blocks = design.encoder.blocks(test.table, test.index)
    outside = sum(((seen.low > X) | (seen.high < X)).sum(axis=0) for X in blocks)
    by_chance = 2 * len(test) / len(train)
    return bool(np.max(outside) > max(OUTSIDE * len(test), 3 * by_chance + 3))
