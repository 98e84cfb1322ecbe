"""The held-out rows of a second table, and warnings that they may be no real test."""

from dataclasses import replace

import numpy as np

from sdcore.checks import Array
from sdlab.errors import InputError
from sdlab.study.preparing.rows import Rows, usable_rows
from sdlab.tables import Encoder, Note, Plan, Table
from sdlab.tables.notes import quote


def second_table_rows(
    table: Table, train: Rows, plan: Plan, encoder: Encoder, weight_column: str | None
) -> tuple[Rows, list[Note]]:
    notes, scheme = list(table.notes), train.scheme
    usable = encoder.has_target(table)
    if plan.incomplete == "drop":
        usable &= encoder.complete(table)
    if lost := table.n_rows - int(usable.sum()):
        notes.append(Note(f"Dropped {lost:,} of its rows, which could not be scored."))

    if scheme.column is not None and not table.has_column(scheme.column):
        notes.append(_absent(scheme.column, scheme.without_column_words))
        scheme = scheme.without_column()
    if weight_column is not None and not table.has_column(weight_column):
        notes.append(_absent(weight_column, "have equal weights"))
        weight_column = None
    held, dropped = usable_rows(table, plan, usable, scheme, weight_column)
    if not len(held):
        raise InputError(
            "It has no usable row with a value of the target. Give one that has.",
            "test_file",
        )
    notes += [*dropped, *encoder.notes(table, held.index), *_repeats(encoder, train, held)]
    notes += scheme.overlap(train.table, train.index, table, held.index)
    return held, [replace(note, text=f"Second file: {note.text}") for note in notes]


def _absent(column: str, outcome: str) -> Note:
    return Note(f"It has no column {quote(column)}, so its rows {outcome}.", warning=True)


def _repeats(encoder: Encoder, train: Rows, held: Rows) -> list[Note]:
    """Warns if the rows mostly repeat the training rows, as the wrong sheet would."""
    mix = np.random.default_rng(0).random(len(encoder.names))

    def fingerprints(rows: Rows) -> Array:
        design = np.concatenate([X @ mix for X in encoder.blocks(rows.table, rows.index)])
        return design.round(9) + 1j * encoder.target(rows.table, rows.index)

    same = int(np.isin(fingerprints(held), fingerprints(train)).sum())
    if 2 * same <= len(held):
        return []
    text = (
        f"{same:,} of its {len(held):,} rows equal training rows, so it may be no real test. "
        "Check the file and its sheet."
    )
    return [Note(text, warning=True)]
