"""Removing means, with or without row weights, so that rounding leaves nothing of them."""

import numpy as np

from sdcore.checks import Array


def centred(values: Array, weights: Array | None = None) -> tuple[Array, Array]:
    """The centred values and their means.

    Subtracting a row first removes any offset exactly, and zeroes a constant column.
    """
    mean = values[0 if weights is None else weights.argmax()].copy()
    shifted = values - mean
    for _ in range(2):  # what rounding leaves of the mean would pass for a direction of its own
        rest = shifted.mean(axis=0) if weights is None else weights @ shifted / weights.sum()
        shifted -= rest
        mean += rest
    return shifted, mean


def double_centred(gram: Array) -> Array:
    result = gram - gram.mean(axis=0)
    result -= result.mean(axis=1, keepdims=True)
    return result


def weight_roots(weights: Array) -> Array:
    """Square roots of positive weights, scaled so that the weights' mean is 1."""
    relative = weights / weights.max()
    return np.sqrt(relative / relative.mean())


def weighted_rows(values: Array, roots: Array, centre: bool) -> tuple[Array, Array]:
    """Each row less the weighted mean, if `centre`, times its root; and what was subtracted."""
    values, mean = centred(values, roots**2) if centre else (values, np.zeros(values.shape[1]))
    return values * roots[:, None], mean
