"""Kernel ridge, with a kernel of `sdcore.smoothers` or with the user's own kernel matrix."""

from typing import Any

import numpy as np

from sdcore.checks import LARGEST_VALUE, Array
from sdcore.smoothers import KERNELS, Kernel
from sdlab.errors import InputError
from sdlab.models.kind import Training
from sdlab.models.transform import DesignTransform
from sdlab.wording import joined

KERNEL_ROWS = 6_000
USUAL_DEGREE = 3


def kernels_that_take(setting: str) -> str:
    """Such as "the Gaussian kernel", for that setting's help."""
    labels = [kernel.label for kernel in KERNELS.values() if kernel.parameter == setting]
    return f"the {joined(labels, 'or')} kernel"


def computed(name: str, training: Training, parameter: Any) -> DesignTransform:
    """`parameter` is the bandwidth or the degree, whichever this kernel takes, or None."""
    _check_length(training)
    rows = training.encoder.matrix(training.table, training.rows)
    degree = USUAL_DEGREE if parameter is None else parameter
    kernel = Kernel.of(name, rows, parameter, degree, training.weights)
    if KERNELS[name].parameter == "degree" and _overflows(kernel, rows):
        raise InputError(
            f"A polynomial of degree {degree:,} gives numbers that are too large to compute with "
            "on these rows. Choose a lower degree, such as 2 or 3.",
            "degree",
        )
    return DesignTransform.of_kernel(kernel)


def _overflows(kernel: Kernel, rows: Array) -> bool:
    """A polynomial's largest value is one of the longest row's."""
    longest = rows[[np.einsum("ij,ij->i", rows, rows).argmax()]]
    return bool(np.abs(kernel(longest)).max() > LARGEST_VALUE)


def precomputed(training: Training, setting: None) -> DesignTransform:
    """Column j holds the kernel value against row j of the file. Only training rows count."""
    _check_length(training)
    table, encoder, used = training.table, training.encoder, training.rows
    p = len(encoder.names)
    plain = all(table.column(s).numeric and not table.column(s).missing for s in encoder.sources)
    if p != table.n_rows or not plain or encoder.names != encoder.sources:
        raise InputError(
            f"A precomputed kernel needs one complete column of numbers for each of the "
            f"{table.n_rows:,} rows, in the rows' order, but the features make {p:,} columns. "
            "Choose exactly those columns as the features.",
            "features",
        )
    scales, means = encoder.scales[used], encoder.means[used]
    columns = DesignTransform.of_columns(p, used)
    return DesignTransform(
        lambda X: columns.inputs(X) * scales + means,
        lambda weights: columns.pull_back(weights * scales[:, None]),
        gives_kernel=True,
        origin=means,
    )


def _check_length(training: Training) -> None:
    if (count := len(training.rows)) > KERNEL_ROWS:
        raise InputError(
            f"A kernel takes at most {KERNEL_ROWS:,} training rows, and there are {count:,}. "
            "Hold out more rows, or train on a random subsample.",
            "subsample",
        )
