"""Features that are used by their logarithm, and the values that have none."""

from dataclasses import replace

import numpy as np

from sdlab.errors import InputError
from sdlab.tables.design.features import Feature
from sdlab.tables.notes import Note, counted, quote
from sdlab.tables.parsing.storing.table import Piece, RowChoice, Table
from sdlab.wording import number


def with_logarithm(feature: Feature, table: Table, training: RowChoice) -> Feature:
    """A zero will count as half the smallest positive training value."""
    smallest = np.inf
    for piece in table.pieces(training):
        (values,) = piece.numbers([feature.name])
        if (negative := values < 0).any():
            raise InputError(
                f"{quote(feature.name)} is {values[negative][0]:g} on line "
                f"{piece.lines[negative][0]:,}, and a negative number has no logarithm. Mend the "
                "value, or use the column as it is.",
                "log_features",
            )
        smallest = min(smallest, values[values > 0].min(initial=np.inf))
    floor = max(smallest / 2, np.finfo(float).tiny) if np.isfinite(smallest) else 1.0
    return replace(feature, log_floor=float(floor))


def without_logarithm(feature: Feature, pieces: list[Piece], column: str) -> list[Note]:
    """Says how many of these rows have 0 or less where the feature takes a logarithm."""
    if not feature.log_floor:
        return []
    values = np.concatenate([[], *(piece.numbers([column])[0] for piece in pieces)])
    if not (count := int((values <= 0).sum())):
        return []
    negative = bool((values < 0).any())
    text = (
        f"{quote(column)} is {'0 or less' if negative else '0'} in {counted(count, 'row')}, which "
        f"has no logarithm. There it counts as {number(feature.log_floor)}, half its smallest "
        "positive value in training."
    )
    return [Note(text, warning=negative)]
