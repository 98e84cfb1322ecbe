"""Rows that sum other rows. One of them outweighs all the data in a least-squares fit."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from sdlab.tables.notes import Note, counted, listing
from sdlab.tables.parsing.storing.store import Store
from sdlab.tables.text import fold, matches

_WORD = "totals?|totale|totaal|summ?[ae]?|gesamt|ergebnis|итого?|[合总小][计計]|합계"
_QUALIFIED = "(grand |sub[- ]?)totals?|zwischensumme|gesamt(summe|ergebnis)"
TOTAL = re.compile(rf"({_WORD}|{_QUALIFIED}):?")
_MENTION = rf"(?i)^({_WORD}|{_QUALIFIED})([ :.]|$)| \(?({_WORD}|{_QUALIFIED})[):]?$"
_COLUMNS_LOOKED_AT = 20  # at each end of a wide table
_ROUNDING = 2e-3
_FEWEST_TERMS = 4  # of a sum that is found only once; 1 + 2 = 3 is chance


def leave_out_totals(store: Store, columns: Sequence[int], place: str) -> list[Note]:
    """Drop total rows from the store. `place` is what its rows are called."""
    labels, proven = _labelled(store, columns)
    notes = []
    if 0 < len(labels) < store.n_rows:
        text = f"Skipped {counted(len(labels), place)} of totals, {_where(store, labels, place)}."
        doubt = "" if proven >= labels.keys() else " If a label is a name in the data, change it."
        notes.append(Note(text + doubt, warning=bool(doubt)))
        store.drop(np.array(list(labels)))
    if found := _unlabelled(store, columns):
        row, throughout = found
        where = f"{place} {store.line(row):,}"
        if throughout:
            text = f"Skipped {where} as a total: its numbers are the sums of all the other rows."
            store.drop(np.array([row]))
        else:
            text = f"A number on {where} is the sum of the rest of its column. "
            text += "If that row is a total, delete it."
        notes.append(Note(text, warning=True))
    return notes


def point_out_totals(
    store: Store, columns: Sequence[int], place: str, target: int | None
) -> list[Note]:
    """For a file to predict on, which loses no row. A proven total loses its target instead."""
    labels, proven = _labelled(store, columns)
    if found := _unlabelled(store, columns):
        labels.setdefault(found[0], "")
        proven |= {found[0]} if found[1] else set()
    if not labels:
        return []
    text = f"Kept {counted(len(labels), place)} of what may be totals, "
    text += f"{_where(store, labels, place)}. Every row gets a prediction."
    if proven and target is not None:
        text += " Those that sum other rows are not scored."
        for block in store.blocks:
            totals = np.isin(np.arange(block.rows.start, block.rows.stop), list(proven))
            block.values[target] = np.where(totals, np.nan, block.values[target])
    return [Note(text, warning=True)]


def _where(store: Store, labels: dict[int, str], place: str) -> str:
    texts = list(dict.fromkeys(labels[row] for row in sorted(labels) if labels[row]))
    where = f"from {place} {store.line(min(labels)):,}"
    return f"{where}: {listing(texts, 3)}" if texts else where


def _labelled(store: Store, columns: Sequence[int]) -> tuple[dict[int, str], set[int]]:
    """The label of each total row, and the rows that their numbers prove to be totals.

    A "Total" loss and "Total Recall" are data, so a label counts only if its rows add up, or if
    it can hardly mean anything else.
    """
    mentions = {column: found for column in columns if (found := _mentions(store, column))}
    marked = [row for found in mentions.values() for row in found]
    labels: dict[int, str] = {}
    proven: set[int] = set()
    for column, found in mentions.items():
        rows = np.array(list(found))
        verdicts = [_add_up(store.column(other), rows, marked) for other in _ends(columns)]
        if 2 * verdicts.count(True) >= max(1, verdicts.count(False)):  # rates and years do not
            labels |= found
            proven |= found.keys()
        else:
            plain = _plain_totals(store, column, Counter(found.values()))
            labels |= {row: text for row, text in found.items() if text in plain}
    return labels, proven


def _mentions(store: Store, column: int) -> dict[int, str]:
    found: dict[int, str] = {}
    for block, word_ids, words in store.words(column):
        if (named := matches(words["text"], _MENTION)).any():
            at = np.flatnonzero((word_ids >= 0) & named[word_ids])
            texts = words["text"].take(word_ids[at]).to_pylist()
            found |= zip((block.rows.start + at).tolist(), texts, strict=True)
    return found


def _plain_totals(store: Store, column: int, counts: Counter[str]) -> set[str]:
    """A "Grand total" or "Subtotal"; a lone "Total"; a lone "N Total" under several "N"."""
    plain = {text for text in counts if re.fullmatch(rf"({_QUALIFIED}):?", fold(text))}
    lone = [text for text, count in counts.items() if count == 1]
    plain |= {text for text in lone if TOTAL.fullmatch(fold(text))}
    groups = {text.rpartition(" ")[0]: text for text in lone if fold(text).endswith(" total")}
    for _, word_ids, words in store.words(column) if len(groups) > 1 else ():
        sizes = np.bincount(word_ids[word_ids >= 0], minlength=len(words))
        plain |= {groups[t] for t in words["text"].filter(sizes > 1).to_pylist() if t in groups}
    return plain


def _add_up(values: np.ndarray, rows: np.ndarray, marked: list[int]) -> bool | None:
    """Whether most of `rows` sum the run above, the run below, or all. None if they are blank."""
    claimed = values[rows]
    if not np.nan_to_num(claimed).any():
        return None
    values[marked] = 0
    np.nan_to_num(values, copy=False)
    starts = np.append(0, rows)
    sums, terms = np.add.reduceat(values, starts), np.add.reduceat(values != 0, starts, dtype=int)
    runs = np.where(terms >= (2 if len(rows) > 1 else _FEWEST_TERMS), sums, np.nan)
    whole = np.full(len(rows), sums.sum() if terms.sum() > 1 else np.nan)
    equal = np.abs(np.array([runs[:-1], runs[1:], whole]) - claimed) < _ROUNDING * np.abs(claimed)
    return bool(equal.any(axis=0).mean() > 0.5)


def _unlabelled(store: Store, columns: Sequence[int]) -> tuple[int, bool] | None:
    """A row that sums all the others, and whether it does so in each of its several numbers."""
    votes: Counter[int] = Counter()
    for column in _ends(columns):
        values = store.column(column)
        np.copyto(values, 0, where=np.isnan(values))
        total = values.sum()
        row = int(values.argmax() if total > 0 else values.argmin())
        value, values[row] = values[row], 0
        # The last of 1, 2, 4, 8, ... is nearly the sum of the rest too, but only twice the next.
        if (
            abs(total - 2 * value) < _ROUNDING * abs(value)
            and np.abs(values).max() < 0.48 * abs(value)
            and np.count_nonzero(values) >= _FEWEST_TERMS
        ):
            votes[row] += 1
    if not votes:
        return None
    ((row, count),) = votes.most_common(1)
    if count == 1 and row != store.n_rows - 1:
        return None  # in a heavy tail, one such number can be chance
    numbers = sum(not np.isnan(store.column(column)[row]) for column in _ends(columns))
    return row, count == numbers > 1 and row in (0, store.n_rows - 1)


def _ends(columns: Sequence[int]) -> list[int]:
    return sorted({*columns[:_COLUMNS_LOOKED_AT], *columns[-_COLUMNS_LOOKED_AT:]})
