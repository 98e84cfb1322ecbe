"""What kind of thing each column holds, judged on all of its cells."""

import re
from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from sdlab.tables.limits import LIMITS
from sdlab.tables.notes import ColumnNote, Note, counted, quote
from sdlab.tables.numerals import FLAGGED_GAP, MISSING_NUMBER, is_respelt, is_sign
from sdlab.tables.parsing.storing.store import Store
from sdlab.tables.parsing.typing.date_styles import DateCensus, compact_dates
from sdlab.tables.parsing.typing.dates import DateStyle, are_dates
from sdlab.tables.parsing.typing.identifiers import Kind, Position, name_words, number_kind
from sdlab.tables.parsing.typing.letter_case import LetterCase, hashes, judge_case
from sdlab.tables.parsing.typing.long_numbers import dense_ranks, exact_order
from sdlab.tables.parsing.typing.missing_codes import code_label, suspected_codes
from sdlab.tables.parsing.typing.number_styles import NumberStyle
from sdlab.tables.parsing.typing.stored_types import ValueType
from sdlab.tables.text import fold_all, matches

_MOST_CATEGORIES_BY_DEFAULT = 200
_NUMBER_GAPS = pa.array(sorted(MISSING_NUMBER))
_TRUTH_VALUES = pa.array(["true", "false"])
_MARKED = r"^-?\d+[.,]\d+[^\d.,]"
_MOMENT = re.compile(r"\b(date|time|datetime|timestamp|day|month|datum|zeit|fecha|dob|created)\b")
_EXCEL_EPOCH = np.datetime64("1899-12-30")
_EXCEL_DAYS = 18_264, 54_789  # 1950 to 2050


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind
    missing: int  # cells without a value; for a column of numbers, stray words too
    distinct: int
    numeric: bool = False  # whether it holds numbers, whatever its kind
    notes: tuple[Note, ...] = ()
    missing_codes: tuple[str, ...] = ()  # suspected, such as "-200"; fit for `ReadOptions.missing`
    decimal: str = ""  # "." or ",", where the file shows it
    unit: str = ""  # written beside the numbers: "%", "€", "kg"
    dates: DateStyle | None = None
    value_type: ValueType = "str"
    """The type that the format stores or, for text, that `pandas.read_csv` would give.

    Gaps do not change it. The labels of a "bool" column are true and false, in any letter case.
    """
    keeps_case: bool = False  # whether labels that differ only by case, such as AA and Aa, differ
    label_notes: tuple[Note, ...] = ()  # these matter only if it is used as labels or groups
    is_text: bool = False  # whether its format says so, even if the text reads as numbers
    has_fractions: bool = False
    yes_or_no: bool = False  # whether its numbers are 0 and 1
    may_be_durations: bool = False  # times of day such as 1:32, whose values are seconds


@dataclass
class _Words:
    """A census of the cells of a column that are not plain numbers."""

    cells: int = 0
    strays: int = 0  # those that are neither numbers with the unit nor marks like "-"
    dates: int = 0
    truth_values: int = 0  # true and false
    marked: int = 0  # those that start with a decimal number
    distinct: int = 0  # regardless of letter case
    spellings: int = 0
    respelt: set[str] = field(default_factory=set)  # a few hundred of those such as 01 and 1.10
    spaced: bool = False
    starred: bool = False  # "*" is a gap among numbers, but a tick on its own
    examples: list[str] = field(default_factory=list)
    days: DateCensus = field(default_factory=DateCensus)


def _count_words(store: Store, column: int, values: np.ndarray, where: Position) -> _Words:
    """Also blanks, in `values`, the numbers that are counted as words here."""
    census, key_hashes, text_hashes = _Words(), [], []
    for block, word_ids, words in store.words(column):
        texts, keys = words["text"], fold_all(words["text"])
        at = np.flatnonzero(word_ids >= 0)
        gap = pc.is_in(keys, _NUMBER_GAPS).to_numpy(False) | matches(keys, FLAGGED_GAP)
        strays = at[~gap[word_ids[at]] & np.isnan(values[block.rows][at])]
        dates = are_dates(texts)
        census.cells += len(at)
        census.strays += len(strays)
        is_truth_value = pc.is_in(pc.ascii_lower(texts), _TRUTH_VALUES).to_numpy(False)
        census.truth_values += int(np.count_nonzero(is_truth_value[word_ids[at]]))
        census.dates += int(np.count_nonzero(dates[word_ids[at]]))
        census.marked += int(np.count_nonzero(matches(texts, _MARKED)[word_ids[at]]))
        census.days.add(texts.filter(dates))
        census.spaced = census.spaced or pc.any(pc.match_substring(texts, " ")).as_py()
        census.starred = census.starred or pc.any(pc.equal(texts, "*")).as_py()
        for row in strays[: 3 - len(census.examples)]:
            cell = quote(texts[word_ids[row]].as_py())
            census.examples.append(f"{cell} ({where.place} {block.lines[...][row]:,})")
        if where.is_text and len(census.respelt) <= _MOST_CATEGORIES_BY_DEFAULT:
            first = texts[: 2 * _MOST_CATEGORIES_BY_DEFAULT].to_pylist()
            census.respelt.update(filter(is_respelt, first))
        key_hashes.append(hashes(keys))
        text_hashes.append(key_hashes[-1] if keys.equals(texts) else hashes(texts))
        values[block.rows][at] = np.nan
    if key_hashes:
        census.distinct = len(_distinct(np.concatenate(key_hashes)))
        census.spellings = len(_distinct(np.concatenate(text_hashes)))
    return census


def _distinct(values: np.ndarray) -> np.ndarray:
    """The sorted distinct values. Sorts its argument, to spare the memory for a copy."""
    values.sort()
    return values[np.append(True, values[1:] != values[:-1])] if len(values) else values


@dataclass
class _Census:
    """All that was counted in a column."""

    name: str
    values: np.ndarray  # of each row; NaN for gaps and words
    numbers: np.ndarray  # sorted, and with those that have a unit or a flag
    levels: np.ndarray  # one for each different number, even where long ones share a float
    words: _Words
    digits: np.ndarray | None


def describe_column(
    store: Store, column: int, name: str, style: NumberStyle, where: Position
) -> Column:
    """The kind of a column of the store, with its counts and notes."""
    values, digits = store.column(column), store.digits(column)
    if style.times_of_day:
        values[:] = np.nan
    numbers = values[~np.isnan(values)]
    levels = _distinct(numbers)
    if digits is not None:
        levels = _exact_levels(values, digits)
    words = _count_words(store, column, values, where)
    census, count = _Census(name, values, numbers, levels, words, digits), len(numbers)
    declared = where.declared == "category"
    labels = declared or _are_labels(style.unit, count, len(levels), words)
    labels = labels or _are_spelt_as_labels(census)
    if not count and not words.strays and words.distinct < 2 and not words.starred:
        described = Column(name, "empty", store.n_rows, 0, decimal=style.decimal)
    elif count and not labels and _is_numeric(count, len(levels), words.strays):
        described = _describe_numbers(census, style, where)
    else:
        case = LetterCase()
        if words.spellings > words.distinct:
            case = judge_case(store, column, name, declared)
        described = _describe_words(census, style, where, labels, case)
    if described.kind == "tick" and store.count_marked(column) == described.missing:
        described = replace(described, kind="constant")  # no cell is blank, and so none means no
    return replace(
        described,
        value_type=where.value_type or _written_type(levels, words, style),
        is_text=where.is_text,
        may_be_durations=style.times_of_day,
    )


def _are_spelt_as_labels(census: _Census) -> bool:
    """Declared text with a few values, among which is 01, or 1.10 beside 1.1."""
    respelt = census.words.respelt
    if not respelt:
        return False
    spellings = len(_exact_levels(census.values, census.digits)) + len(respelt)
    if _word_kind(len(census.numbers), spellings, False, False) != "category":
        return False
    return spellings > len(census.levels) or any(re.match(r"0\d+$", text) for text in respelt)


def _exact_levels(values: np.ndarray, digits: np.ndarray | None) -> np.ndarray:
    present = ~np.isnan(values)
    if digits is None:
        return _distinct(values[present])
    ranks = dense_ranks(values, exact_order(values, digits))
    return values[present][np.unique(ranks[present], return_index=True)[1]]


def _written_type(levels: np.ndarray, words: _Words, style: NumberStyle) -> ValueType:
    if words.cells:
        return "bool" if words.truth_values == words.cells and not len(levels) else "str"
    if len(levels) and not style.shows_decimal_mark and np.array_equal(levels, np.rint(levels)):
        return "int"
    return "float"


def _describe_numbers(census: _Census, style: NumberStyle, where: Position) -> Column:
    name, levels, words = census.name, census.levels, census.words
    count = len(census.numbers)
    missing = len(census.values) - count
    if not style.trained_as_number and (compact := compact_dates(name, levels)):
        return Column(name, "date", missing, len(levels), notes=compact[1], dates=compact[0])
    notes = list(style.notes)
    if words.strays:
        text = f"{quote(name)} has {counted(words.strays, 'cell')} with no usable number, "
        text += f"read as missing: {', '.join(words.examples)}."
        notes.append(ColumnNote(text, warning=True, topic="stray cells"))
    notes += _serial_dates(name, levels)
    codes: tuple[str, ...] = ()
    if census.digits is None:
        codes = tuple(map(code_label, suspected_codes(census.numbers, levels, where.precisions)))
    kind = number_kind(name, census.values, levels, count, where)
    if kind == "constant" and levels[0] == 1 and not words.cells and count > 1 and missing:
        kind = "tick"
    distinct = 1 if kind == "constant" else len(levels)
    column = Column(
        name, kind, missing, distinct, True, tuple(notes), codes, style.decimal, style.unit
    )
    has_fractions = not np.array_equal(levels, np.rint(levels))
    return replace(column, has_fractions=has_fractions, yes_or_no=levels[:3].tolist() == [0, 1])


def _describe_words(
    census: _Census, style: NumberStyle, where: Position, are_labels: bool, case: LetterCase
) -> Column:
    name, words, count = census.name, census.words, len(census.numbers)
    bare = int(np.count_nonzero(~np.isnan(census.values)))
    filled = bare + words.cells
    missing = len(census.values) - filled
    distinct = len(_exact_levels(census.values, census.digits))
    distinct += words.spellings if case.matters else words.distinct
    is_date = words.dates > 0 and words.dates >= 0.8 * (count + words.strays)
    dates, date_notes = words.days.choose(name) if is_date else (None, ())
    if dates and dates.order == "no-year" and not re.search("[A-Za-z]", "".join(words.days.days)):
        is_date, dates, date_notes = False, None, ()  # 09/10 may be a score or a season
    kind = _word_kind(filled, distinct, is_date, words.spaced)
    if kind == "constant" and not is_date and filled > 1 and missing:
        kind = "tick"
    elif where.declared and distinct > 1 and not is_date and distinct <= LIMITS.categories:
        kind = where.declared
    notes = [style.na_note] if style.na_note else []
    few_numbers = kind == "category" and len(census.levels) <= 10
    if not are_labels and count > (0.5 if few_numbers else 0.2) * filled:
        text = f"{quote(name)} has {counted(count, 'number')} and {counted(words.strays, 'word')}, "
        text += f"such as {words.examples[0]}, so it is not read as numbers. If the words mean "
        text += "missing, add them to the missing values."
        notes.append(ColumnNote(text, warning=True, settings=("missing",), topic="many words"))
    elif kind in ("text", "id") and words.examples and 2 * (words.marked + bare) > filled:
        text = f"{quote(name)} is not read as numbers, because of what stands beside them in cells "
        text += f"such as {words.examples[0]}. To use it, remove that."
        notes.append(ColumnNote(text, warning=True, topic="marked numbers"))
    return Column(
        name,
        kind,
        missing,
        distinct,
        notes=(*notes, *date_notes),
        decimal=style.decimal,
        dates=dates,
        keeps_case=case.matters,
        label_notes=(case.note,) if case.note else (),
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


def _serial_dates(name: str, levels: np.ndarray) -> list[Note]:
    """Only a warning, as a "time" of 45,717 may as well be milliseconds."""
    low, high = _EXCEL_DAYS
    if levels[0] < low or levels[-1] > high or not _MOMENT.search(name_words(name)):
        return []
    first, last = (_EXCEL_EPOCH + np.timedelta64(int(day), "D") for day in levels[[0, -1]])
    text = (
        f"{quote(name)} is read as numbers, but looks like Excel's dates from {first} to {last}. "
    )
    text += "If so, and unless you want a trend in time, leave it out."
    return [ColumnNote(text, warning=True, settings=("drop",), topic="Excel's dates")]
