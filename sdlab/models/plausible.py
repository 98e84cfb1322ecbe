"""Whether a loaded model's numbers fit together, as those of a fitted model always do."""

import numpy as np

from sdcore.checks import Array
from sdlab.models.model import Model
from sdlab.models.targets import Logarithm
from sdlab.models.trust import Ranges
from sdlab.tables import Encoder
from sdlab.tables.numerals import LARGEST

_ROUNDING = 1e-6
_TRIED_ROWS = 50
_LOGARITHMS = np.log(np.finfo(float).smallest_subnormal), np.log(2 * LARGEST)


def implausible_field(model: Model) -> str | None:
    """The name in the model file of a field that no fit can have given, or None."""
    with np.errstate(all="ignore"):
        if model.ranges and not _ranges_fit(model.ranges, model.encoder):
            return "ranges"
        inputs = model.encoder.mean_row[None]
        if model.kernel:
            if not model.encoder.could_give(model.kernel.rows):
                return "kernel"
            try:
                inputs = model.kernel(model.kernel.rows[:_TRIED_ROWS])
            except (ValueError, OverflowError):
                return "kernel"
            if not np.isfinite(inputs).all():
                return "kernel"
        if model.basis:
            bumps = model.basis.bumps
            ends = np.array([bumps.low, bumps.high])
            inputs = model.basis(np.vstack([inputs, bumps.landmarks[:_TRIED_ROWS]]))
            if not (model.encoder.could_give(ends) and np.isfinite(model.basis(ends)).all()):
                return "bumps"
        scores = inputs @ model.weights + model.intercept
    if not np.isfinite(scores).all():
        return "weights"
    if isinstance(model.target, Logarithm):
        return _implausible_logarithm(model.target, scores)
    return None


def _ranges_fit(ranges: Ranges, encoder: Encoder) -> bool:
    """A standard deviation is at most half the range, and no tiny share of it."""
    low, high, spread = ranges.low, ranges.high, ranges.spread
    if (low > high).any() or (spread < 0).any() or not encoder.could_give(np.array([low, high])):
        return False
    noise = _ROUNDING * np.maximum(np.abs(low), np.abs(high))
    too_wide = spread > (high - low) / 2 + noise
    too_narrow = (high > low) & (spread <= _ROUNDING * (high - low))
    return not (too_wide | too_narrow).any()


def _implausible_logarithm(target: Logarithm, scores: Array) -> str | None:
    """The scores of typical rows stand for log(y + shift), and y is never negative."""
    lowest, highest = _LOGARITHMS
    if scores.max() < 2 * lowest or scores.min() > 2 * highest:
        return "intercept"
    if not target.shift or target.errors is None:
        return None
    return "log_shift" if scores.max() + target.errors[-1] + 1 < np.log(target.shift) else None
