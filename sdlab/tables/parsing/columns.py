"""What kind of thing each column holds, judged on all of its cells."""

import re
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from sdlab.tables.limits import LIMITS
from sdlab.tables.notes import Note, control, counted, listing, quote
from sdlab.tables.numerals import MISSING_NUMBER, is_sign, number_label
from sdlab.tables.parsing.dates import are_dates, choose_order, digits_to_days, order_clues
from sdlab.tables.parsing.number_styles import NumberStyle
from sdlab.tables.parsing.store import Store
from sdlab.tables.text import fold_all

Kind = Literal[
    "number",
    "category",
    "tick",
    "date",
    "text",
    "row-number",
    "row-name",
    "id",
    "constant",
    "empty",
]

_MOST_CATEGORIES_BY_DEFAULT = 200
_NUMBER_GAPS = pa.array(sorted(MISSING_NUMBER))
_NEGATIVE_CODES = {-9, -99, -200, -999, -9999, -99999, -999999, -99.9, -999.9, -99.99, -999.25}
_NEGATIVE_CODES |= {-9999.9, -888, -8888, -32768}
_POSITIVE_CODES = {99, 999, 9999, 99999, 999999, 9999999, 999.9, 9999.9, 32767, 65535}
_ID = re.compile(r"(.* )?(id|uid|uuid|identifier)|id .*|unnamed 0( \d)?|index level \d")
_ID_IF_UNIQUE = re.compile(
    r"(.* )?(no|nr|num|number|key|code|serial)|index|idx|row( ?(names?|num|id))?|obs|observation"
    r"|case|record|instant|order|#|n°|№|(user|customer|patient|order|item|sample)(id)?"
)
_DATE_NAME = re.compile(r"date|datum|day|fecha|ymd|^dt$", re.IGNORECASE)
_MOMENT = re.compile(r"\b(date|time|datetime|timestamp|day|month|datum|zeit|fecha|dob|created)\b")
_EXCEL_EPOCH = np.datetime64("1899-12-30")
_EXCEL_DAYS = 18_264, 54_789  # 1950 to 2050
_QUANTITY = re.compile(
    r"\b((hour|minute|second|day|week|month|quarter|year|period|step|epoch)s?|hr|yr|time|t|age"
    r"|dose|depth|size|length|distance|level|rank|count|score|experience|trend|y|target|label)\b"
)


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind
    missing: int  # cells without a value; for a column of numbers, stray words too
    distinct: int
    numeric: bool = False  # whether it holds numbers, whatever its kind
    notes: tuple[Note, ...] = ()
    suspected_missing: str | None = None  # such as "-200", ready for `ReadOptions.missing`
    decimal: str = ""  # "." or ",", where the file shows it
    unit: str = ""  # written beside the numbers: "%", "€", "kg"
    date_order: str | None = None  # for dates, see `dates.choose_order`


@dataclass(frozen=True)
class Position:
    """Where a column stands in its file."""

    first: bool
    unnamed: bool  # blank in a header that names the others
    place: str  # what its rows are called: "line" or "row"
    declared: Kind | None = None  # "category" or "row-name", if the format says so


@dataclass
class _Words:
    """A census of the cells of a column that are not plain numbers."""

    cells: int = 0
    strays: int = 0  # those that are neither numbers with the unit nor marks like "-"
    dates: int = 0
    distinct: int = 0
    spaced: bool = False
    starred: bool = False  # "*" is a gap among numbers, but a tick on its own
    examples: list[str] = field(default_factory=list)
    clues: set[str] = field(default_factory=set)


def _count_words(store: Store, column: int, values: np.ndarray, place: str) -> _Words:
    """Also blanks, in `values`, the numbers that are counted as words here."""
    census, hashes = _Words(), []
    for block, word_ids, words in store.words(column):
        texts, keys = words["text"], fold_all(words["text"])
        at = np.flatnonzero(word_ids >= 0)
        gap = pc.is_in(keys, _NUMBER_GAPS).to_numpy(zero_copy_only=False)
        strays = at[~gap[word_ids[at]] & np.isnan(values[block.rows][at])]
        dates = are_dates(texts)
        census.cells += len(at)
        census.strays += len(strays)
        census.dates += int(np.count_nonzero(dates[word_ids[at]]))
        census.clues |= order_clues(texts.filter(dates))
        census.spaced = census.spaced or pc.any(pc.match_substring(texts, " ")).as_py()
        census.starred = census.starred or pc.any(pc.equal(texts, "*")).as_py()
        for row in strays[: 3 - len(census.examples)]:
            cell = quote(texts[word_ids[row]].as_py())
            census.examples.append(f"{cell} ({place} {block.lines[...][row]:,})")
        hashes.append(pd.util.hash_array(keys.to_numpy(zero_copy_only=False), categorize=False))
        values[block.rows][at] = np.nan
    if hashes:
        census.distinct = len(_distinct(np.concatenate(hashes)))
    return census


def _distinct(values: np.ndarray) -> np.ndarray:
    """The sorted distinct values. Sorts its argument, to spare the memory for a copy."""
    values.sort()
    return values[np.append(True, values[1:] != values[:-1])] if len(values) else values


def describe_column(
    store: Store, column: int, name: str, style: NumberStyle, where: Position
) -> Column:
    """The kind of a column of the store, with its counts and notes."""
    values = store.column(column)
    numbers = values[~np.isnan(values)]
    count, levels = len(numbers), _distinct(numbers)
    words = _count_words(store, column, values, where.place)
    if not count and not words.strays and words.distinct < 2 and not words.starred:
        return Column(name, "empty", store.n_rows, 0, decimal=style.decimal)
    labels = where.declared == "category" or _are_labels(style.unit, count, len(levels), words)
    if count and not labels and _is_numeric(count, len(levels), words.strays):
        missing = store.n_rows - count
        if _DATE_NAME.search(name) and not np.isnan(digits_to_days(levels[:5000])).any():
            return Column(name, "date", missing, len(levels), date_order="")
        notes = list(style.notes)
        if words.strays:
            text = f"{quote(name)} has {counted(words.strays, 'cell')} with no usable number, "
            notes.append(Note(f"{text}read as missing: {', '.join(words.examples)}.", True))
        notes += _serial_dates(name, levels)
        code = _suspected_code(numbers, levels)
        if code:
            notes.append(missing_code_warning(code, [name]))  # last, where the plan looks for it
        kind = _number_kind(name, values, levels, count, where)
        if kind == "constant" and levels[0] == 1 and not words.cells and 1 < count < store.n_rows:
            kind = "tick"
        return Column(
            name, kind, missing, len(levels), True, tuple(notes), code, style.decimal, style.unit
        )

    bare = values[~np.isnan(values)]
    filled, distinct = len(bare) + words.cells, len(_distinct(bare)) + words.distinct
    is_date = words.dates > 0 and words.dates >= 0.8 * (count + words.strays)
    kind = _word_kind(filled, distinct, is_date, words.spaced)
    if kind == "constant" and not is_date and 1 < filled < store.n_rows:
        kind = "tick"
    elif where.declared and distinct > 1 and not is_date and distinct <= LIMITS.categories:
        kind = where.declared
    notes = [style.na_note] if style.na_note else []
    if not labels and count > (0.5 if kind == "category" and len(levels) <= 10 else 0.2) * filled:
        text = f"{quote(name)} has {counted(count, 'number')} and {counted(words.strays, 'word')}, "
        text += f"such as {words.examples[0]}, so it is not read as numbers. If the words mean "
        notes.append(Note(f"{text}missing, add them to {control('missing')}.", warning=True))
    return Column(
        name,
        kind,
        store.n_rows - filled,
        distinct,
        notes=tuple(notes),
        decimal=style.decimal,
        date_order=choose_order(words.clues) if is_date else None,
    )


def _are_labels(unit: str, numbers: int, distinct: int, words: _Words) -> bool:
    """A few recurring cells like "1Story" are not measurements if "SLvl" stands among them."""
    if not unit or is_sign(unit) or distinct > min(10, numbers / 2):
        return False
    return words.strays > (2 if words.spaced else 0)


def _is_numeric(numbers: int, distinct: int, strays: int) -> bool:
    """A few words do not spoil a number column, but 0, 1, 2 and "3+" are categories."""
    if strays <= 0.05 * (numbers + strays):
        return True
    return strays < numbers and (strays <= 2 or distinct > min(20, numbers / 2))


def _word_kind(filled: int, distinct: int, is_date: bool, spaced: bool) -> Kind:
    if distinct == 1:
        return "constant"
    if is_date:
        return "date"
    if distinct == filled > 3:
        return "text" if spaced else "id"
    if distinct > min(_MOST_CATEGORIES_BY_DEFAULT, max(10, filled / 2)):
        return "text"
    return "category"


def _number_kind(
    name: str, values: np.ndarray, levels: np.ndarray, count: int, where: Position
) -> Kind:
    """Being all different is no reason to drop prices or years: an id must be named as one."""
    if len(levels) == 1:
        return "constant"
    if where.declared:
        return where.declared
    if not np.array_equal(levels, np.rint(levels)):
        return "number"
    words = _name_words(name)
    named_id = bool(_ID.fullmatch(words)) and len(levels) > 2
    unique = len(levels) == count > 2
    labelled = named_id or (where.first and where.unnamed) or bool(_ID_IF_UNIQUE.fullmatch(words))
    if unique and levels[0] in (0, 1) and bool((np.diff(values) == 1).all()):
        long_enough = count >= (8 if where.first else 50)
        if labelled or (long_enough and not _QUANTITY.search(words)):
            return "row-number"
    return "id" if named_id or (unique and labelled) else "number"


def _name_words(name: str) -> str:
    return re.sub(r"[\s_.:\-]+", " ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)).strip().lower()


def _serial_dates(name: str, levels: np.ndarray) -> list[Note]:
    """Only a warning, as a "time" of 45,717 may as well be milliseconds."""
    low, high = _EXCEL_DAYS
    if levels[0] < low or levels[-1] > high or not _MOMENT.search(_name_words(name)):
        return []
    first, last = (_EXCEL_EPOCH + np.timedelta64(int(day), "D") for day in levels[[0, -1]])
    text = (
        f"{quote(name)} is read as numbers, but looks like Excel's dates from {first} to {last}. "
    )
    return [Note(text + "If so, leave it out (--drop) unless you want a trend in time.", True)]


def _suspected_code(numbers: np.ndarray, levels: np.ndarray) -> str | None:
    """A usual code for "no value" at either end of the column, with a gap before the rest."""
    if len(levels) < 3:
        return None
    low, high = float(levels[0]), float(levels[-1])
    if low in _NEGATIVE_CODES and (levels[1] >= 0 or levels[1] - low > high - levels[1]):
        return number_label(low)
    if low == -1 and levels[1] > 0 and len(levels) > 10 and numbers[2] == -1:
        return "-1"
    if high in _POSITIVE_CODES and high - levels[-2] > 2 * (levels[-2] - low):
        return number_label(high)
    return None


def missing_code_warning(code: str, names: list[str]) -> Note:
    text = f"{code} lies far from the other values in {listing(names)}, and was read as a number. "
    return Note(f"{text}If it means missing, add it to {control('missing')}.", warning=True)
