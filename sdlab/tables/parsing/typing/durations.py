"""Durations as numbers: written ones in seconds, and declared ones in days."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from sdlab.tables.notes import ColumnNote, Note, quote
from sdlab.tables.parsing.storing.store import Store
from sdlab.tables.text import matches

SECONDS, DAYS = "seconds", "days"
_DAY = 86_400
_WRITTEN = (
    r"^(?:(?P<days>-?\d{1,9}) days?,? \+?|(?P<sign>-))?(?:(?P<hours>\d{1,9}):)?"
    r"(?P<minutes>\d{1,9}):(?P<seconds>[0-5]\d(?:[.,]\d+)?)$"
)
_ISO = (
    r"^(?P<sign>-)?P(?:(?P<days>\d{1,9})D)?T(?:(?P<hours>\d{1,9})H)?(?:(?P<minutes>\d{1,9})M)?"
    r"(?:(?P<seconds>\d{1,9}(?:[.,]\d+)?)S)?$"
)
_MAY_BE_WRITTEN = r"^[-+\d daysPD,]*[:T]"
_TIME_OF_DAY = r"^([01]?\d|2[0-4]):\d\d(:\d\d([.,]\d+)?)?$"
_WRITTEN_SHARE = 0.8  # of a column's cells
_LOOKED_AT = 50


def fill_in_seconds(store: Store, column: int) -> tuple[bool, bool]:
    """If the column's words are durations or times of day, give each its value in seconds.

    Returns whether they are, and whether some cell can be no time of day, as 28:21 cannot.
    """
    words = written = 0
    is_proven = False
    for _, word_ids, found in store.words(column):
        texts = found["text"]
        if not written and not matches(texts[:_LOOKED_AT], _MAY_BE_WRITTEN).any():
            return False, False
        is_written = ~np.isnan(_seconds(texts))
        words += int(np.count_nonzero(word_ids >= 0))
        written += int(np.count_nonzero(is_written[word_ids[word_ids >= 0]]))
        if not written:
            return False, False
        is_proven = is_proven or bool((is_written & ~matches(texts, _TIME_OF_DAY)).any())
    if not written:
        return False, False
    if written < _WRITTEN_SHARE * (words + np.count_nonzero(~np.isnan(store.column(column)))):
        return False, False
    for block, word_ids, found in store.words(column):
        seconds = np.append(_seconds(found["text"]), np.nan)[word_ids]
        block.values[column] = np.where(word_ids >= 0, seconds, block.values[column])
    return True, is_proven


def _seconds(texts: pa.Array) -> np.ndarray:
    """NaN for what is no duration."""
    total = np.full(len(texts), np.nan)
    for pattern in (_WRITTEN, _ISO):
        parts = pc.extract_regex(texts, pattern)
        fits = parts.is_valid().to_numpy(zero_copy_only=False)
        parts = parts.filter(fits)
        days, hours, minutes, seconds = (
            _number(parts.field(name)) for name in ("days", "hours", "minutes", "seconds")
        )
        signs = np.where(parts.field("sign").to_numpy(zero_copy_only=False) == "-", -1, 1)
        total[fits] = signs * (_DAY * days + 3600 * hours + 60 * minutes + seconds)
    return total


def _number(texts: pa.Array) -> np.ndarray:
    filled = pc.if_else(pc.equal(texts, ""), "0", pc.replace_substring(texts, ",", "."))
    return np.asarray(filled.cast(pa.float64()))


def convert(store: Store, column: int, unit: str, wanted: str) -> str:
    """Bring the durations to the `wanted` unit, if that is one of time. Returns their unit."""
    if {unit, wanted} != {SECONDS, DAYS}:
        return unit
    for block in store.blocks:
        values = block.values[column]
        block.values[column] = values * _DAY if unit == DAYS else values / _DAY
    return wanted


def unit_note(name: str, unit: str, is_written: bool) -> Note:
    text = f"{quote(name)} holds durations, which are read as a number of {unit}."
    if is_written:
        text += " Two parts count as minutes and seconds, so write 1:30:00 for an hour and a half."
    return ColumnNote(text, topic="durations")
