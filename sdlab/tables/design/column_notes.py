"""What the user is told about the cells of the columns that a plan uses."""

import numpy as np

from sdlab.tables.notes import Note, counted, listing, quote
from sdlab.tables.parsing.columns import Column
from sdlab.tables.parsing.missing_codes import missing_code_warning
from sdlab.tables.parsing.table import Table

_MOST_COLUMN_NOTES = 12


def column_notes(table: Table, used: list[str], skipped: list[str]) -> list[Note]:
    """The columns' own notes, with one warning for each suspected code and not for each column."""
    codes: dict[str, list[str]] = {}
    notes: list[Note] = []
    for column in map(table.column, used):
        for code in column.missing_codes:
            codes.setdefault(code, []).append(column.name)
        notes += column.notes
    notes += [
        note
        for c in map(table.column, skipped)
        if not c.numeric and not c.dates
        for note in c.notes
    ]
    if len(notes) > _MOST_COLUMN_NOTES:
        notes.sort(key=lambda note: not note.warning)
        rest = notes[_MOST_COLUMN_NOTES:]
        more = Note(f"There are {len(rest):,} more notes like these.", rest[0].warning)
        notes[_MOST_COLUMN_NOTES:] = [more]
    return [missing_code_warning(code, names) for code, names in codes.items()] + notes


def lost_words(table: Table, column: Column) -> list[Note]:
    """A warning, if cells become gaps because the column is taken as numbers or as dates."""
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
    return [Note(text, warning=True, settings=("drop",))]
