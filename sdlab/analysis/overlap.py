"""Warnings that a second file is no real test, because it repeats the training rows."""

import numpy as np

from sdcore.checks import Array
from sdlab.analysis.split import RowSet
from sdlab.analysis.validation import Validation
from sdlab.tables import Encoder, Note
from sdlab.tables.notes import quote


def equal_rows(encoder: Encoder, train: RowSet, held: RowSet) -> list[Note]:
    """Warn if a second file mostly repeats the training rows, as the wrong sheet would."""
    mix = np.random.default_rng(0).random(len(encoder.names))

    def fingerprints(rows: RowSet) -> Array:
        design = np.concatenate([X @ mix for X in encoder.blocks(rows.table, rows.index)])
        return design.round(9) + 1j * encoder.target(rows.table, rows.index)

    same = int(np.isin(fingerprints(held), fingerprints(train)).sum())
    text = f"{same:,} of its {len(held):,} rows equal training rows, so it may be no real test."
    return [Note(f"{text} Check the file and its sheet.", warning=True)] * (2 * same > len(held))


def shared_groups(validation: Validation, train: RowSet, held: RowSet) -> list[Note]:
    if validation.column is None or held.keys is None or held.in_time:
        return []

    def labels(rows: RowSet, name: str) -> set[str]:
        name = rows.table.column(name).name
        return {key for piece in rows.table.pieces(rows.index) for key in piece.labels(name)[2]}

    own = labels(held, validation.column)
    if not (same := len(own & labels(train, validation.column))):
        return []
    text = (
        f"{same:,} of its {len(own):,} values of {quote(validation.column)} are in training too, "
    )
    return [Note(text + "so its errors are not those of new groups.", warning=True)]
