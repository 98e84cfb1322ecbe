"""Whether a first row that holds numbers is a header all the same."""

from collections import Counter
from itertools import pairwise
from statistics import median

from sdlab.tables.parsing.layout.row_profile import RowProfile


def has_numeric_names(row: RowProfile, below: list[RowProfile], numeric: list[int]) -> bool:
    """Years, wavelengths or 0, 1, 2: numbers that the rows below do not resemble."""
    if not below or not row.numbers:
        return False
    names = [row.numbers[at] for at in sorted(row.numbers)]
    if len(set(names)) < len(names):
        return False
    whole = all(name.is_integer() for name in names)
    foreign = foreign_labels(row, below)
    if (foreign > 1 and whole) or (foreign and len(names) > 2 and _is_series(row)):
        return True
    below = below[:20]
    columns = {
        at: [other.numbers[at] for other in below if at in other.numbers] for at in row.numbers
    }
    columns = {at: values for at, values in columns.items() if values}
    unlike = bool(columns) and all(_stands_out(row.numbers[at], v) for at, v in columns.items())
    if whole and all(1800 <= name <= 2100 for name in names):
        years_below = any(1800 <= median(values) <= 2100 for values in columns.values())
        if not years_below and (len(names) > 1 or unlike):
            return True
    if row.tally(numeric)[1] and whole and unlike:
        return True
    if sum(_is_series(other) for other in below) > len(below) / 2:
        return len(names) >= 8 and _is_series(row) and unlike and len(below) > 4
    labelled = bool(row.words) or 0 not in row.filled
    labels = [tuple(other.words.values()) for other in below]
    numbered = row.words and names[:3] == [1, 2, 3] and len(set(labels)) < len(labels)
    if _is_series(row) and numbered:
        return True
    if _is_series(row) and (len(names) >= 5 or (unlike and (labelled or names[0] == 0))):
        return True
    return whole and unlike and len(below) > 4 and labelled and names == sorted(names)[:40]


def foreign_labels(row: RowProfile, below: list[RowProfile]) -> int:
    """How many of its words are new to a column that otherwise repeats a few labels."""
    count = 0
    for at, word in row.words.items():
        labels = Counter(other.words[at] for other in below if at in other.words)
        common = sum(times for times in labels.values() if times > 2)
        count += word not in labels and common >= max(10, 0.97 * labels.total())
    return count


def _stands_out(name: float, values: list[float]) -> bool:
    """Whether a supposed name is unlike its column: far outside it, or whole among fractions."""
    low, high = min(values), max(values)
    fractions = sum(not value.is_integer() for value in values)
    return not 2 * low - high <= name <= 2 * high - low or (
        name.is_integer() and fractions > 0.8 * len(values)
    )


def _is_series(row: RowProfile) -> bool:
    """Whether its numbers go in equal steps or, if there are many, at least all one way."""
    numbers = [row.numbers[at] for at in sorted(row.numbers)]
    steps = [after - before for before, after in pairwise(numbers)]
    if not steps or not (min(steps) > 0 or max(steps) < 0):
        return False
    return len(numbers) >= 10 or max(steps) - min(steps) <= 1e-9 * abs(steps[0])
