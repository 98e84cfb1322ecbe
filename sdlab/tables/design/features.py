"""One source column as the model uses it."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sdlab.errors import InputError
from sdlab.tables.design.yes_or_no import MEANINGS, are_yes_and_no
from sdlab.tables.notes import quote
from sdlab.tables.numerals import FIRST_INEXACT, LARGEST, is_respelt, parse_numeral
from sdlab.tables.options import ReadHints
from sdlab.tables.parsing.storing.table import Piece, Table
from sdlab.tables.parsing.typing.columns import Column
from sdlab.tables.parsing.typing.dates import DateStyle
from sdlab.tables.text import fold

GAP, UNSEEN = -1, -2
_DAYS = -719_170.0, 2_932_905.0  # the years 1 to 9999, with room for a time zone
_NUMBERS = 1e9 * LARGEST  # with room for a multiple such as "bn"
_LOGARITHMS = -746.0, 252.0  # of the smallest float, and of `_NUMBERS`


@dataclass(frozen=True)
class Feature:
    name: str
    kind: str  # "number", "date" or "category"
    levels: tuple[str, ...] = ()  # of a category, each as it is most often written
    date_order: str = ""
    unit: str = ""
    first_year: int = 0  # of a date's `DateStyle`; 0 in models that were saved without one
    keeps_case: bool = False  # whether AA and Aa are two levels
    log_floor: float = 0.0  # if positive, the logarithm is used, and 0 or less counts as this
    yes_or_no: bool = False  # whether its numbers were 0 and 1, for which no and yes may stand

    @property
    def design_names(self) -> list[str]:
        if self.log_floor:
            return [f"log({self.name})"]
        if self.kind != "category":
            return [self.name]
        return [f"{self.name}={level}" for level in self.levels]

    @property
    def bounds(self) -> tuple[float, float]:
        """The least and the most that its design columns can hold, before they are standardised."""
        if self.kind == "category":
            return 0.0, 1.0
        if self.kind == "date":
            return _DAYS
        return _LOGARITHMS if self.log_floor else (-_NUMBERS, _NUMBERS)

    @property
    def keys(self) -> list[str]:
        """What a label must match, for each level."""
        return [level if self.keeps_case else fold(level) for level in self.levels]

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {key: position for position, key in enumerate(self.keys)}

    def positions(self, piece: Piece, column: str) -> np.ndarray:
        """Each row's place in `levels`, or GAP or UNSEEN."""
        ids, _, keys = piece.labels(column, self.keeps_case)
        return np.array([*map(self._position, keys), GAP])[ids]

    def _position(self, key: str) -> int:
        """A label that is not there may be one of the levels in another spelling."""
        if key in self._positions:
            return self._positions[key]
        if key.lower() in MEANINGS and are_yes_and_no(self.keys):
            meanings = [MEANINGS[level.lower()] for level in self.keys]
            meaning = MEANINGS[key.lower()]
            return meanings.index(meaning) if meaning in meanings else GAP
        return self._by_value.get(_value(key), UNSEEN)

    @cached_property
    def _by_value(self) -> dict[float | None, int]:
        """The levels such as 01, for a file that holds them as numbers."""
        values = list(map(_value, self.keys))
        counts = Counter(values)
        return {v: at for at, v in enumerate(values) if v is not None and counts[v] == 1}

    def numbers(self, table: Table, piece: Piece, column: str) -> np.ndarray:
        if self.kind == "date":
            return piece.days(column, self._date_style(table.column(column)))
        values = piece.numbers([column])[0]
        if self.yes_or_no and piece.has_words(column):
            ids, _, keys = piece.labels(column, keep_case=False)
            meanings = np.array([*(MEANINGS.get(key, np.nan) for key in keys), np.nan])[ids]
            values = np.where(np.isnan(values), meanings, values)
        return np.log(np.where(values <= 0, self.log_floor, values)) if self.log_floor else values

    def gaps(self, table: Table, piece: Piece, column: str) -> np.ndarray:
        if self.kind == "category":  # beside a lone label, a blank means no
            return piece.gaps(column) if len(self.levels) > 1 else piece.marked(column)
        return np.isnan(self.numbers(table, piece, column))

    def _date_style(self, column: Column) -> DateStyle:
        """As in training, unless the file proves another order or training needed none."""
        order, own = self.date_order, column.dates.order if column.dates else ""
        if not order and own in ("month-year", "no-year") and not self.first_year:
            order = "no-year"  # as such a model read Jan-24 when it was fitted
        elif order == "year":  # 24/01/15 alone looks like a day first
            order = own if column.dates and column.dates.full_years and own else order
        elif not order or own in ("day", "month", "year", "clock"):
            order = own
        if order == "open":
            raise InputError(
                f"The dates in {quote(column.name)} could have the day or the month first. "
                "Write them as 2024-01-31."
            )
        return DateStyle(order, self.first_year) if self.first_year else DateStyle(order)


def _value(label: str) -> float | None:
    """None also for long whole numbers, which share floats."""
    number = parse_numeral(label)
    is_bare = number and not (number.unit or number.ambiguous)
    return number.value if number and is_bare and abs(number.value) < FIRST_INEXACT else None


def design_bounds(features: Sequence[Feature]) -> np.ndarray:
    """Two rows: each design column's least possible value, and its greatest."""
    return np.array([feature.bounds for feature in features for _ in feature.design_names]).T


def hints_for_model(hints: ReadHints, features: Sequence[Feature], goal: Feature) -> ReadHints:
    """A table's hints, with what a model knows besides."""
    used = (*features, goal)
    texts = (*hints.names, *(level for feature in used for level in feature.levels))
    return replace(
        hints,
        target=goal.name,
        numbers=tuple(feature.name for feature in used if feature.kind == "number"),
        spelt=tuple(each.name for each in used if any(map(is_respelt, each.levels))),
        units=tuple((each.name, each.unit) for each in used if each.unit),
        words=tuple(text for text in texts if not text.isascii()),
    )


class LevelCounter:
    """Counts a category's labels, piece by piece."""

    def __init__(self, column: Column) -> None:
        self._name, self._keeps_case = column.name, column.keeps_case
        self._spellings: dict[str, Counter[str]] = {}
        self.marked = 0

    def add(self, piece: Piece) -> None:
        ids, texts, keys = piece.labels(self._name)
        self.marked += int(piece.marked(self._name).sum())
        counts = np.bincount(ids[ids >= 0], minlength=len(keys)).tolist()
        for key, text, count in zip(keys, texts, counts, strict=True):
            self._spellings.setdefault(key, Counter())[text] += count

    def result(self) -> tuple[Feature, list[int]]:
        """The feature, and the number of rows at each of its levels."""
        counters = [self._spellings[key] for key in _in_order(self._spellings)]
        levels = tuple(min(seen, key=lambda text: (-seen[text], text)) for seen in counters)
        feature = Feature(self._name, "category", levels, keeps_case=self._keeps_case)
        return feature, [seen.total() for seen in counters]


def _in_order(keys: Iterable[str]) -> list[str]:
    """Numbers by size, then words."""

    def rank(key: str) -> tuple[float, str]:
        is_number = key.removeprefix("-").replace(".", "", 1).isdecimal()
        return float(key) if is_number else np.inf, key

    return sorted(keys, key=rank)


class Moments:
    """Means and sums of squares of several columns with gaps, merged piece by piece."""

    def __init__(self, width: int) -> None:
        self._count, self._mean, self.squares = np.zeros((3, width))
        # Measuring from a value of the column keeps a large offset from costing digits, and
        # gives a constant column exactly no spread.
        self._origin = np.full(width, np.nan)

    @property
    def mean(self) -> np.ndarray:
        return np.nan_to_num(self._origin) + self._mean

    def add(self, values: np.ndarray) -> None:
        """`values` has a row for each column, and is overwritten."""
        unset = np.isnan(self._origin)
        self._origin[unset] = np.fmax.reduce(values[unset], axis=1)
        values -= self._origin[:, None]
        sums = values.sum(axis=1)
        gappy = np.flatnonzero(np.isnan(sums))
        gaps = np.isnan(values[gappy])
        count = np.full(len(values), values.shape[1])
        count[gappy] -= np.count_nonzero(gaps, axis=1)
        sums[gappy] = np.where(gaps, 0, values[gappy]).sum(axis=1)
        mean = sums / np.maximum(count, 1)
        values -= mean[:, None]
        values[gappy] = np.where(gaps, 0, values[gappy])
        share, step = count / np.maximum(self._count + count, 1), mean - self._mean
        self.squares += np.einsum("ij,ij->i", values, values) + step**2 * self._count * share
        self._mean += step * share
        self._count += count
