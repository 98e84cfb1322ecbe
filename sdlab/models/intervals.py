"""How wide a prediction's interval is, going by how wrong the model has been in validation."""

from dataclasses import dataclass
from math import ceil
from typing import Self

import numpy as np

from sdcore.checks import Array
from sdlab.errors import InputError
from sdlab.tables import Note
from sdlab.wording import number

USUAL_PARTS, MOST_PARTS = 5, 20
ROWS_FOR_A_FURTHER_PART = 1000  # more parts follow a long tail of high predictions
ROWS_IN_A_PART = 140  # at least; with fewer, a part's mean error is too unsure
_SMALLEST_SIZE = 0.05  # of the mean error of all rows
_KEPT_ERRORS = 1999


@dataclass(frozen=True, eq=False)
class Widths:
    """The errors' size at a few predictions, joined by straight lines and flat beyond the ends."""

    predictions: Array
    """In rising order, on the scale that is fitted."""
    sizes: Array
    """The mean absolute error of the rows around each of those predictions."""
    ratios: Array
    """The validation errors, each divided by the size at its own prediction, in rising order."""

    @classmethod
    def of(cls, predictions: Array, errors: Array, widening: float) -> Self | None:
        """None if the rows are too few, or too alike, to tell one width from another."""
        wanted = np.clip(len(errors) // ROWS_FOR_A_FURTHER_PART, USUAL_PARTS, MOST_PARTS)
        count = min(int(wanted), len(errors) // ROWS_IN_A_PART)
        if count < 2 or not errors.any():
            return None
        parts = _parts(predictions, count)
        rows = np.bincount(parts)
        centres, sizes = (np.bincount(parts, values) / rows for values in (predictions, errors))
        if len(rows) < 2 or (np.diff(centres) <= 0).any():
            return None
        sizes = np.maximum(sizes, _SMALLEST_SIZE * errors.mean())
        ratios = errors / np.interp(predictions, centres, sizes)
        return cls(centres, sizes, widening * kept_errors(ratios))

    def half_widths(self, predictions: Array, level: float) -> Array:
        sizes = np.interp(predictions, self.predictions, self.sizes)
        return np.asarray(half_width(self.ratios, level) * sizes)


def _parts(predictions: Array, count: int) -> np.ndarray:
    """Numbers the rows by about equal parts, from the lowest. Equal predictions stay together."""
    cuts = np.quantile(predictions, np.arange(1, count) / count)
    parts = np.searchsorted(cuts, predictions)
    has_rows = np.bincount(parts) > 0
    return np.asarray((np.cumsum(has_rows) - 1)[parts])


def kept_errors(errors: Array) -> Array:
    """Absolute validation errors in rising order; of very many, evenly spaced quantiles."""
    count, kept = len(errors), min(len(errors), _KEPT_ERRORS)
    ranks = -(-np.arange(1, kept + 1) * (count + 1) // (kept + 1))
    return np.sort(errors)[ranks - 1]


def half_width(errors: Array, level: float) -> float:
    """The error of rank ⌈(n + 1)·level⌉, which a new row's stays within with that probability."""
    if not 0 < level < 1:
        raise InputError("An interval's level is a share between 0 and 1, such as 0.9.", "interval")
    if (rank := ceil((len(errors) + 1) * level - 1e-9)) > len(errors):
        most = np.floor(1e4 * len(errors) / (len(errors) + 1)) / 1e4
        raise InputError(
            f"The model has {len(errors):,} validation errors, which support a level of at most "
            f"{most:g}. Fit or tune on more rows, or ask for less.",
            "interval",
        )
    return float(errors[max(rank, 1) - 1])


def widening_warnings(factor: float) -> list[Note]:
    """One warning if intervals were widened by that factor, and none if the factor is 1."""
    if factor == 1:
        return []
    text = (
        "The errors change from earlier rows to later ones: in the worst stretch they are "
        f"{number(factor, 2)} times their usual size. Intervals are widened by that factor, and "
        "can still be too narrow for rows far ahead, so fit again as new rows come in."
    )
    return [Note(text, warning=True)]
