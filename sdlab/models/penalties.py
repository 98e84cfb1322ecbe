"""Ridge with the penalty βᵀΩβ: Ω diagonal, made of differences, or read from a file."""

from collections.abc import Iterable

import numpy as np

from sdcore.smoothers import smoothness_penalty
from sdlab.errors import InputError
from sdlab.models.kind import Training
from sdlab.models.transform import DesignTransform
from sdlab.tables import Encoder, Table
from sdlab.tables.notes import quote

OMEGA_COLUMNS = 5_000


def weighted(training: Training, given: Iterable[tuple[str, float]] | None) -> DesignTransform:
    """Ω is diagonal. A source column's weight applies to each of its design columns."""
    sources = training.encoder.sources
    by_column = {training.table.column(name).name: weight for name, weight in given or ()}
    for name, weight in by_column.items():
        if name not in sources and name not in training.left_out:
            raise InputError(
                f"{quote(name)} has a weight but is not a feature. Remove the weight.", "weights"
            )
        if not 1e-12 <= weight <= 1e12:
            raise InputError(
                f"The weight of {quote(name)} must lie between 1e-12 and 1e12.", "weights"
            )
    root = np.sqrt([by_column.get(source, 1.0) for source in sources])
    return DesignTransform(lambda X: X / root, lambda weights: weights / root[:, None])


def smooth(training: Training, setting: None) -> DesignTransform:
    return DesignTransform.of_penalty(smoothness_penalty(_checked_width(training.encoder)))


def from_file(training: Training, table: Table | None) -> DesignTransform:
    design, p = training.encoder.names, _checked_width(training.encoder)
    wanted = f"a file of {p} × {p} numbers, one row and one column for each column of the design"
    if table is None:
        raise InputError(f"Give the penalty matrix Ω: {wanted}.", "omega")
    names = [column.name for column in table.columns if column.numeric]
    if (table.n_rows, len(names)) != (p, p):
        raise InputError(f"Ω has {table.n_rows} × {len(names)} numbers. Give {wanted}.")
    omega = np.column_stack([table.numbers(name) for name in names])
    if set(names) == set(design):
        order = [names.index(name) for name in design]
        omega = omega[np.ix_(order, order)]
    elif table.hints.has_header and set(names) & set(design):
        stranger = quote(min(set(names) - set(design)))
        raise InputError(
            f"Ω names {stranger}, which is not in the design. Mend or remove its header."
        )
    return DesignTransform.of_penalty(omega)


def _checked_width(encoder: Encoder) -> int:
    if len(encoder.names) > OMEGA_COLUMNS:
        raise InputError(
            f"A penalty matrix takes at most {OMEGA_COLUMNS:,} columns, and the design has "
            f"{len(encoder.names):,}. Choose fewer features, or plain ridge."
        )
    return len(encoder.names)
