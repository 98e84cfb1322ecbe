"""Whether the marks beside a column's numbers are flags, as in 12.3 p or 12.3*."""

import re
from collections import Counter

import numpy as np

from sdlab.tables.notes import ColumnNote, Note, counted, listing, quote
from sdlab.tables.numerals import STATUS_WORDS, is_sign
from sdlab.tables.parsing.storing.store import Store
from sdlab.tables.parsing.typing.cells import count_marks
from sdlab.tables.text import matches

# Eurostat's and the OECD's letters, singly or joined, and Statistics Canada's grades.
_LETTERS = re.compile(rf"[a-finprsuz]{{1,3}}|[joqvwxA-FIOPQRUX]|(?i:{STATUS_WORDS})")
_ALSO_UNITS = {"s", "d", "c", "f", "a", "n", "w", "x", "A", "B", "C", "D", "F"}
_ONLY_UNITS = {"in", "ns", "ps", "bp", "bps", "fps", "sec", "pc", "pcs", "ac", "nd", "rd", "db"}
_MOST_FLAGS = 12  # more are data of their own, as in 45 (12)


def choose_flags(
    store: Store, column: int, name: str, units: Counter[str], trained: bool
) -> tuple[set[str], list[Note]]:
    """Which of the `units` are flags, and a note. Blanks the numbers whose marks are no flags.

    `trained` says that a model takes the column as numbers.
    """
    marks: Counter[str] = Counter()
    for _, word_ids, words in store.words(column):
        marks += count_marks(word_ids, words["flag"])
    if not marks and not any(map(_LETTERS.fullmatch, units)):
        return set(), []
    values = store.column(column)
    values = values[~np.isnan(values)]
    fractions = bool((values != np.rint(values)).any())
    letters = _flag_letters(units, len(values) - units.total())
    if not (fractions or trained or letters <= set("eprEPR") or _are_spaced(store, column)):
        letters = set()  # 12a is a house, and 12C a seat
    flags = marks + Counter({letter: units[letter] for letter in letters})
    # A few recurring cells such as 3* and 4* are labels.
    measured = fractions or len(np.unique(values)) > min(10, len(values) / 2)
    measured = measured or flags.total() <= max(2, 0.05 * len(values))
    if not flags or not (trained or (measured and len(marks) <= _MOST_FLAGS)):
        for block, word_ids, words in store.words(column) if marks else ():
            marked = (word_ids >= 0) & matches(words["flag"], ".")[word_ids]
            block.values[column] = np.where(marked, np.nan, block.values[column])
        return set(), []
    text = f"{quote(name)} has {counted(flags.total(), 'number')} with a flag or footnote mark "
    text += f"({listing([flag for flag, _ in flags.most_common()])}). The numbers were kept as "
    text += "they are written, and the marks dropped."
    return letters, [ColumnNote(text, warning=bool(letters), topic="flags")]


def _flag_letters(units: Counter[str], bare: int) -> set[str]:
    """None are flags if a true unit stands among them: 5 s beside 3 min."""
    words = {unit for unit in units if not is_sign(unit)}
    letters = {word for word in words - _ONLY_UNITS if _LETTERS.fullmatch(word)}
    if sum(units[word] for word in words - letters) > 0.05 * units.total():
        return set()
    if len(letters) == 1 and units.total() >= 9 * bare:
        return set()  # read as the column's unit, which keeps the numbers too
    return set() if letters == {"B"} or (letters <= _ALSO_UNITS and not bare) else letters


def _are_spaced(store: Store, column: int) -> bool:
    return any(matches(words["text"], r"\d [A-Za-z]").any() for _, _, words in store.words(column))
