"""Whether a file is sorted by its target, so that its order says nothing about new rows."""

from bisect import bisect_right

import numpy as np
import pandas as pd

from sdlab.study.preparing.design import Design

ASTRAY = 1 / 3  # of the rows that would be out of order in a shuffled file
_ONE_WAY = 0.8  # the share of steps up, less that of steps down, in a file of a few sorted runs
_EXAMINED_ROWS = 5000


def is_sorted_by_target(design: Design) -> bool:
    """Also if it is sorted in a few long runs, class by class, or but for a few rows."""
    values, classes = design.values(design.train), len(design.target.output_labels)
    steps = np.sign(np.diff(values))
    moves = steps[steps != 0]
    if len(moves) < max(2, classes) or abs(moves.mean()) > _ONE_WAY:
        return True
    values = values[:: -(-len(values) // _EXAMINED_ROWS)]
    if classes:  # in the order in which most of their rows come
        values = pd.Series(np.arange(len(values))).groupby(values).transform("median").to_numpy()
    astray = min(_rows_astray(values), _rows_astray(values[::-1]))
    return astray < ASTRAY * _rows_astray(np.random.default_rng(0).permutation(values))


def _rows_astray(values: np.ndarray) -> int:
    """The fewest rows without which the values would never fall."""
    lowest_ends: list[float] = []  # of the rising sequences of each length
    for value in values.tolist():
        place = bisect_right(lowest_ends, value)
        lowest_ends[place : place + 1] = [value]
    return len(values) - len(lowest_ends)
