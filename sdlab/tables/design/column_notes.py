"""What the user is told about the cells of the columns that a plan uses."""

import numpy as np

from sdlab.tables.notes import ColumnNote, Note, counted, listing, merge_alike, quote
from sdlab.tables.parsing.storing.table import Table
from sdlab.tables.parsing.typing.columns import Column
from sdlab.tables.parsing.typing.missing_codes import missing_code_warnings


def column_notes(table: Table, used: list[str], skipped: list[str]) -> list[Note]:
    """The columns' own notes, with one warning for each suspected code and not for each column."""
    columns = list(map(table.column, used))
    notes = [(c.name, note) for c in columns for note in (*c.notes, *c.label_notes)]
    unusable = [c for c in map(table.column, skipped) if not c.numeric and not c.dates]
    notes += [(c.name, note) for c in unusable for note in c.notes]
    return missing_code_warnings({c.name: c.missing_codes for c in columns}) + merge_alike(notes)


def lost_words(table: Table, names: list[str]) -> list[Note]:
    """Warnings, where cells become gaps because these columns are taken as numbers or as dates."""
    return merge_alike((name, note) for name in names for note in _lost(table, table.column(name)))


def _lost(table: Table, column: Column) -> list[Note]:
    if column.numeric:  # its own notes tell of its few stray cells
        return []
    lost = np.isnan(table.numbers(column.name))
    lost &= ~np.concatenate([piece.gaps(column.name) for piece in table.pieces()])
    if not lost.any():
        return []
    pieces = table.pieces(np.flatnonzero(lost)[:3])
    examples = [text for piece in pieces for text in piece.labels(column.name)[1]]
    text = f"In {quote(column.name)}, {int(lost.sum()):,} of {counted(table.n_rows, 'cell')} hold "
    text += f"no {'date' if column.dates else 'number'} and count as gaps, such as "
    text += f"{listing(examples)}. Mend them, or leave the column out."
    return [ColumnNote(text, warning=True, settings=("drop",), topic="lost words")]
