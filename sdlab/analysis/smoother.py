"""The choice of ridge variant, as a change of the design that plain ridge is then run on."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sdcore.checks import Array
from sdcore.smoothers import KERNELS, Kernel, smoothness_penalty, whitener
from sdlab.analysis.split import RowSet
from sdlab.errors import InputError
from sdlab.tables import Encoder, Table
from sdlab.tables.notes import quote

MODELS = {
    "ridge": "Ridge",
    "weighted": "Ridge with a weight for each feature",
    "smooth": "Ridge with smooth coefficients",
    "omega": "Ridge with a penalty matrix Ω",
    "gaussian": "Gaussian kernel ridge",
    "polynomial": "Polynomial kernel ridge",
    "precomputed": "Ridge with a precomputed kernel",
}
KERNEL_ROWS = 6_000
OMEGA_COLUMNS = 5_000


@dataclass(frozen=True)
class ModelChoice:
    kind: str = "ridge"
    weights: tuple[tuple[str, float], ...] = ()
    omega: Table | None = None
    bandwidth: float | None = None
    degree: int = 3

    @property
    def uses_kernel(self) -> bool:
        return self.kind in (*KERNELS, "precomputed")


def _same(values: Array) -> Array:
    return values


@dataclass(frozen=True, eq=False)
class Smoother:
    inputs: Callable[[Array], Array] = _same
    """From standardised rows to the rows that are decomposed."""
    pull_back: Callable[[Array], Array] = _same
    """From weights on those inputs to weights on the standardised rows (or on `kernel`)."""
    kernel: Kernel | None = None
    omega: Array | None = None


def make_smoother(choice: ModelChoice, encoder: Encoder, train: RowSet) -> Smoother:
    if choice.uses_kernel and len(train) > KERNEL_ROWS:
        raise InputError(
            f"A kernel takes at most {KERNEL_ROWS:,} training rows, and there are {len(train):,}. "
            f"Train on a random subsample (--subsample {KERNEL_ROWS}), or hold out more rows."
        )
    if choice.kind == "ridge":
        return Smoother()
    if choice.kind in KERNELS:
        rows = encoder.matrix(train.table, train.index)
        kernel = Kernel.of(choice.kind, rows, choice.bandwidth, choice.degree)
        return Smoother(kernel, kernel=kernel)
    if choice.kind == "precomputed":
        return _precomputed(encoder, train)
    if choice.kind == "weighted":
        root = np.sqrt(column_weights(choice, encoder, train.table))
        return Smoother(lambda X: X / root, lambda weights: weights / root[:, None])
    if len(encoder.names) > OMEGA_COLUMNS:
        raise InputError(
            f"A penalty matrix takes at most {OMEGA_COLUMNS:,} columns, and the design has "
            f"{len(encoder.names):,}. Choose fewer features, or plain ridge."
        )
    smooth = choice.kind == "smooth"
    omega = smoothness_penalty(len(encoder.names)) if smooth else _omega(choice.omega, encoder)
    T = whitener(omega)
    return Smoother(lambda X: X @ T, lambda weights: T @ weights, omega=omega)


def column_weights(choice: ModelChoice, encoder: Encoder, table: Table) -> Array:
    """The diagonal of Ω: a source column's weight applies to each of its design columns."""
    weights = {table.column(name).name: weight for name, weight in choice.weights}
    for name, weight in weights.items():
        if name not in encoder.sources:
            raise InputError(f"{quote(name)} has a weight but is not a feature. Remove the weight.")
        if not 1e-12 <= weight <= 1e12:
            raise InputError(f"The weight of {quote(name)} must lie between 1e-12 and 1e12.")
    return np.array([weights.get(source, 1.0) for source in encoder.sources])


def _omega(table: Table | None, encoder: Encoder) -> Array:
    p = len(encoder.names)
    wanted = f"a file of {p} × {p} numbers, one row and one column for each column of the design"
    if table is None:
        raise InputError(f"Give the penalty matrix Ω (--omega): {wanted}.")
    names = [column.name for column in table.columns if column.numeric]
    if (table.n_rows, len(names)) != (p, p):
        raise InputError(f"Ω has {table.n_rows} × {len(names)} numbers. Give {wanted}.")
    omega = np.column_stack([table.numbers(name) for name in names])
    if set(names) == set(encoder.names):
        order = [names.index(name) for name in encoder.names]
        return omega[np.ix_(order, order)]
    if table.hints.has_header and set(names) & set(encoder.names):
        stranger = quote(min(set(names) - set(encoder.names)))
        raise InputError(
            f"Ω names {stranger}, which is not in the design. Mend or remove its header."
        )
    return omega


def _precomputed(encoder: Encoder, train: RowSet) -> Smoother:
    """Column j holds the kernel value against row j of the file. Only training rows count."""
    table, p = train.table, len(encoder.names)
    plain = all(table.column(s).numeric and not table.column(s).missing for s in encoder.sources)
    if p != table.n_rows or not plain or encoder.names != encoder.sources:
        raise InputError(
            f"A precomputed kernel needs one complete column of numbers for each of the "
            f"{table.n_rows:,} rows, in the rows' order, but the features make {p:,} columns. "
            "Choose exactly those columns as the features (--features)."
        )
    used, scales, means = train.index, encoder.scales[train.index], encoder.means[train.index]

    def pull_back(weights: Array) -> Array:
        full = np.zeros((p, weights.shape[1]))
        full[used] = weights * scales[:, None]
        return full

    return Smoother(lambda X: X[:, used] * scales + means, pull_back)
