"""Names that take two rows: a survey's questions above their items, or years above min and max."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from sdlab.tables.parsing.layout.row_profile import RowProfile
from sdlab.tables.text import fold, tidy

_SHORTEST_WORD = 3  # a shorter one may be a unit, such as m or N


class TwoHeaders(NamedTuple):
    upper: RowProfile
    lower: RowProfile
    names: list[str]


def with_row_above(header: RowProfile, above: RowProfile) -> TwoHeaders | None:
    """The two rows, if the header's names repeat or are absent, and the row above mends that."""
    names = [tidy(header.cells[at]) for at in header.filled]
    unnamed = set(above.filled) - set(header.filled) - {0}  # the first may hold row names
    if len(set(names)) == len(names) and not unnamed:
        return None
    return _joined(above, header, lower_leads=True)


def with_row_below(header: RowProfile, below: RowProfile) -> TwoHeaders | None:
    """The two rows, if a name spans several columns that the row below tells apart."""
    unnamed = set(below.filled) - set(header.filled)
    if not any(at > header.filled[0] for at in unnamed):
        return None
    return _joined(header, below, lower_leads=False)


def wrapped(upper: RowProfile, lower: RowProfile) -> TwoHeaders | None:
    """The two rows, if a word of one stands in another column of the other.

    With Monthly above Rent, and Rent above Growth, either row alone would give Rent a meaning.
    """
    if upper.line + upper.height != lower.line or len(upper.cells) != len(lower.cells):
        return None
    if upper.is_comment or upper.numbers or 2 * len(upper.filled) <= len(upper.cells):
        return None
    above, below = ([fold(cell) for cell in row.cells] for row in (upper, lower))
    moved = {word for word, own in zip(below, above, strict=True) if word != own}
    if not any(len(word) >= _SHORTEST_WORD for word in moved.intersection(above)):
        return None
    names = [tidy(f"{top} {bottom}") for top, bottom in zip(upper.cells, lower.cells, strict=True)]
    return TwoHeaders(upper, lower, names)


def as_in_training(rows: Sequence[RowProfile], trained: Sequence[str]) -> TwoHeaders | None:
    """The two rows that give more of the `trained` names than any one row does."""
    known = set(map(fold, trained))

    def count(names: Sequence[str]) -> int:
        return len(known.intersection(map(fold, names)))

    best, most = None, max(count(row.cells) for row in rows)
    if most == len(known):
        return None
    for upper, lower in pairwise(rows):
        for pair in (
            with_row_above(lower, upper),
            with_row_below(upper, lower),
            wrapped(upper, lower),
        ):
            if pair and count(pair.names) > most:
                best, most = pair, count(pair.names)
    return best


def _joined(upper: RowProfile, lower: RowProfile, lower_leads: bool) -> TwoHeaders | None:
    """None unless the rows are neighbours, and give each column a name of its own."""
    if upper.line + upper.height != lower.line or len(upper.cells) != len(lower.cells):
        return None
    if len(upper.filled) < 2 or upper.is_comment:
        return None
    items = list(map(tidy, lower.cells))
    titles: list[str] = []
    for cell, item in zip(map(tidy, upper.cells), items, strict=True):
        continues = not cell and item and titles
        titles.append(titles[-1] if continues else cell)
    title_counts, item_counts = Counter(titles), Counter(items)
    names = []
    for title, item in zip(titles, items, strict=True):
        adds_nothing = not lower_leads or item_counts[item] > 1 or item == title
        if title and title_counts[title] == 1 and adds_nothing:
            names.append(title)
        else:
            names.append(" - ".join(filter(None, (title, item))))
    given = list(filter(None, names))
    return TwoHeaders(upper, lower, names) if len(set(given)) == len(given) else None
