"""Whether labels that differ only by case are one label (Male, male) or several (AA, Aa, aa)."""

import re
from collections.abc import Collection
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from sdlab.tables.notes import ColumnNote, listing, quote
from sdlab.tables.parsing.storing.store import Store
from sdlab.tables.text import fold, fold_all

_SHORT_WORDS = {"no", "ok", "ja", "si", "sí", "on", "up"}
_INITIALS = ({"y", "n"}, {"m", "f"}, {"t", "f"})  # of a column's only two answers
_WORD = re.compile(r"[^\W\d_]+")


class LetterCase(NamedTuple):
    matters: bool = False
    note: ColumnNote | None = None


def hashes(texts: pa.Array) -> np.ndarray:
    """Stand-ins for texts, by which those of a long column are counted in little memory."""
    return pd.util.hash_array(texts.to_numpy(zero_copy_only=False), categorize=False)


def judge_case(store: Store, column: int, name: str, declared: bool) -> LetterCase:
    """For a column in which some label has several spellings. One rule holds for all its labels."""
    spellings = _spellings(store, column)
    if not declared:  # a full stop at the end makes no other label
        spellings = [texts for texts in spellings if len({t.rstrip(".") for t in texts}) > 1]
    if not spellings:
        return LetterCase()
    if declared:
        return LetterCase(matters=True)
    labels = _first_labels(store, column)
    if codes := next((texts for texts in spellings if not is_typing_habit(texts, labels)), None):
        text = f"In {quote(name)}, labels that differ only by letter case are kept apart, such as "
        text += f"{listing(codes, 3)}. If they mean the same, write them alike."
        return LetterCase(True, ColumnNote(text, warning=True, topic="case kept"))
    text = f"In {quote(name)}, labels that differ only by letter case are read as one, such as "
    return LetterCase(False, ColumnNote(f"{text}{listing(spellings[0], 3)}.", topic="case merged"))


def is_typing_habit(spellings: Collection[str], labels: Collection[str]) -> bool:
    """Whether these spell a word in lower case, in capitals or capitalised, and not a code.

    `labels` are the column's labels, folded.
    """
    key = fold(next(iter(spellings)))
    if set(labels) in _INITIALS:
        return True
    is_word = any(len(word) > 2 and len(set(word)) > 1 for word in _WORD.findall(key))
    words = (word for text in spellings for word in _WORD.findall(text))
    is_usual = all(word in (word.lower(), word.upper(), word.capitalize()) for word in words)
    return is_usual and (is_word or key in _SHORT_WORDS)


def _spellings(store: Store, column: int) -> list[list[str]]:
    """The spellings of each label that has several."""
    blocks = (words["text"] for _, _, words in store.words(column))
    pairs = pd.concat(
        pd.DataFrame({"text": hashes(texts), "key": hashes(fold_all(texts))}) for texts in blocks
    ).drop_duplicates()
    shared = pairs["key"][pairs["key"].duplicated()].to_numpy()
    found: dict[str, set[str]] = {}
    for _, _, words in store.words(column):
        texts = words["text"]
        for text in texts.filter(np.isin(hashes(fold_all(texts)), shared)).to_pylist():
            found.setdefault(fold(text), set()).add(text)
    return [sorted(found[key]) for key in sorted(found)]


def _first_labels(store: Store, column: int) -> set[str]:
    """Enough of the column's folded labels to tell whether it has only two."""
    blocks = (fold_all(words["text"]).unique() for _, _, words in store.words(column))
    return {key for keys in blocks for key in keys[:3].to_pylist()}
