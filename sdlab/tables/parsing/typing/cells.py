"""A stretch of one column, sorted into numbers, words and gaps.

Numbers become floats and everything else stays a word. What depends on the rest of the file
(is 1,234 one or a thousand? is "kg" this column's unit?) is left to `number_styles`.
"""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from sdlab.tables.formats.contents import NUMBERS_BESIDE_TEXT
from sdlab.tables.numerals import (
    FIRST_INEXACT,
    FLAGGED,
    LARGEST,
    MISSING,
    NUMERAL,
    USUAL_SPELLING,
    Numeral,
    parse_flagged,
    parse_numeral,
)
from sdlab.tables.parsing.typing.long_numbers import long_digits
from sdlab.tables.parsing.typing.missing_marks import MissingMarks
from sdlab.tables.parsing.typing.stored_types import floats_or_text
from sdlab.tables.text import fold, fold_all, matches, tidy, tidy_all

WORDS = pa.schema(dict.fromkeys(("text", "unit", "flag"), pa.string()))
_COMMON_GAPS = pa.array(["", "NA", "N/A", "n/a", "NaN", "nan", "?", "null", "NULL", "#N/A"])
_NOT_PLAIN = re.compile(rb"[^-+.,0-9eE]")
_NO_TEXT = pa.scalar(None, pa.string())


@dataclass
class Cells:
    """A cell like 1,5 proves its decimal mark. In 1,234 it is unclear, and may group digits."""

    values: np.ndarray  # NaN where there is no number
    proven_marks: dict[str, int] = field(default_factory=dict)  # cells that prove each mark
    unclear_marks: np.ndarray | None = None  # the byte of each cell's unclear mark, or 0
    word_ids: np.ndarray | None = None  # each cell's row in `words`, or -1
    words: pa.RecordBatch | None = None  # see `word_batch`
    na: np.ndarray | None = None  # the gaps written as NA, which may yet prove to be a label
    digits: np.ndarray | None = None  # see `long_numbers`
    marked: np.ndarray | None = None  # the gaps that one of the user's own words made

    def take(self, index: np.ndarray) -> "Cells":
        unclear_marks, word_ids, na, digits, marked = (
            None if part is None else part[index]
            for part in (self.unclear_marks, self.word_ids, self.na, self.digits, self.marked)
        )
        return Cells(
            self.values[index],
            self.proven_marks,
            unclear_marks,
            word_ids,
            self.words,
            na,
            digits,
            marked,
        )


class CellReader:
    """Reads arrays of text under the user's decimal mark and missing-value marks."""

    def __init__(self, decimal: str | None, marks: MissingMarks) -> None:
        self._decimal, self._marks = decimal, marks
        self._missing_words = pa.array(sorted(MISSING | marks.words))
        self._na_is_missing = "na" in marks.words

    def read(self, texts: pa.Array, keep_spelling: bool = False) -> Cells:
        """With `keep_spelling`, a number such as 01 or 1.10 is also a word, as it is written."""
        keep_spelling = keep_spelling and _has_unusual_digits(texts)
        cells = None if keep_spelling else self.read_plain(texts)
        if cells is None:
            self._marks.look_for_words(texts)
            trimmed = pc.ascii_trim_whitespace(texts)
            texts = pc.if_else(pc.is_in(trimmed, _COMMON_GAPS), _NO_TEXT, trimmed)
            cells = None if keep_spelling else self.read_plain(texts)
            cells = cells or self._read_mixed(texts, keep_spelling=keep_spelling)
            cells.marked = self._marked(trimmed)
            if not self._na_is_missing and (cells.words or np.isnan(cells.values).all()):
                na = pc.equal(trimmed, "NA").fill_null(False).to_numpy(zero_copy_only=False)
                cells.na = na if na.any() else None
        return cells

    def _marked(self, texts: pa.Array) -> np.ndarray | None:
        if not (words := self._marks.words):
            return None
        keys = fold_all(tidy_all(texts.fill_null("")))
        return pc.is_in(keys, pa.array(sorted(words))).to_numpy(zero_copy_only=False)

    def read_beside(self, numbers: np.ndarray, texts: pa.Array, keep_spelling: bool) -> Cells:
        """Cells that are held as `numbers` have no decimal mark, so only the others are parsed."""
        is_text = np.isnan(numbers)
        cells = self.read(pc.if_else(is_text, texts, _NO_TEXT), keep_spelling)
        cells.values = np.where(is_text, cells.values, numbers)
        return cells

    def read_stored(self, array: pa.Array, keep_spelling: bool = False) -> Cells:
        """An array of `NamedColumns`."""
        if array.type == NUMBERS_BESIDE_TEXT:
            numbers, texts = array.flatten()
            values = numbers.to_numpy(zero_copy_only=False)
            is_usable = np.abs(values) <= LARGEST  # any other is reported as a word
            texts = pc.coalesce(texts, numbers.cast(pa.string()))
            return self.read_beside(np.where(is_usable, values, np.nan), texts, keep_spelling)
        if pa.types.is_dictionary(array.type):  # not decoded, as a long label may repeat often
            used, index = np.unique(array.indices.cast("int64").fill_null(-1), return_inverse=True)
            labels = array.dictionary.take(pa.array(used, mask=used < 0))
            return self.read_stored(labels, keep_spelling).take(index)
        plain = floats_or_text(array)
        if not pa.types.is_floating(plain.type):
            return self.read(plain, keep_spelling)
        cells = _stored_numbers(plain.to_numpy(zero_copy_only=False))
        if pa.types.is_integer(array.type) or pa.types.is_decimal(array.type):
            cells.digits = long_digits(array, cells.values)
        return cells

    def labels_at_risk(self, declared: Collection[str]) -> list[str]:
        """The declared labels that `read` would lose: NA to a gap, or 1.10 to the label 1.1."""
        labels = set(map(tidy, declared)) - {""}
        numbers = {label: number.value for label in labels if (number := parse_numeral(label))}
        counts = Counter(numbers.values())
        gaps = [label for label in labels if fold(label) in MISSING - self._marks.words]
        return gaps + [label for label, value in numbers.items() if counts[value] > 1]

    def read_labels(self, texts: pa.Array, kept: list[str], keep_spelling: bool) -> Cells:
        """Like `read`, but the texts in `kept` are words, just as they are written."""
        self._marks.look_for_words(texts)
        return self._read_mixed(texts, kept, keep_spelling)

    def read_plain(self, texts: pa.Array) -> Cells | None:
        """The fast path: every cell is empty or a bare number, all with one decimal mark."""
        ends, data = _buffers(texts)
        if _NOT_PLAIN.search(data, 0, 200):  # a cast is slow to fail, so look at a few cells first
            return None
        mark = "," if b"," in data else "."
        marks = int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord(mark)))
        if marks and self._decimal not in (None, mark):
            return None
        if mark == ",":
            if b"." in data:
                return None
            texts = pc.replace_substring(texts, ",", ".")
        try:
            values = texts.cast(pa.float64()).to_numpy(zero_copy_only=False)
        except pa.ArrowInvalid:
            return None
        sizes, filled, digits = np.abs(values), len(texts) - texts.null_count, None
        if np.count_nonzero(sizes < FIRST_INEXACT) != filled:
            if np.count_nonzero(sizes <= LARGEST) != filled:
                return None
            digits = long_digits(texts, values)
        unclear_marks = _find_unclear_marks(ends, data, mark) if marks else None
        proven_marks = marks - (
            0 if unclear_marks is None else int(np.count_nonzero(unclear_marks))
        )
        return Cells(
            values, {mark: proven_marks} if proven_marks else {}, unclear_marks, digits=digits
        )

    def _read_mixed(
        self, texts: pa.Array, kept: Sequence[str] = (), keep_spelling: bool = False
    ) -> Cells:
        """Any cells. Each distinct text is looked at once."""
        encoded = texts.fill_null("").dictionary_encode()
        index = encoded.indices.to_numpy()
        distinct = tidy_all(encoded.dictionary)
        values, unclear_marks, proven, units, flags = self._parse_distinct(distinct)

        # "Na" is sodium and "Nan" is a name, unless they turn out to stand among numbers.
        gap = pc.and_not(
            pc.is_in(fold_all(distinct), self._missing_words),
            pc.is_in(distinct, pa.array(["Na", "Nan"])),
        ).to_numpy(zero_copy_only=False)
        values[gap] = np.nan
        is_word = ~gap & (np.isnan(values) | (units != "") | (flags != ""))
        if kept:
            is_word |= pc.is_in(distinct, pa.array(kept)).to_numpy(zero_copy_only=False)
        if keep_spelling:
            is_number = ~np.isnan(values) & ~np.isin(values, self._marks.values)
            is_word |= is_number & ~matches(distinct, USUAL_SPELLING)
        counts = np.bincount(proven[index], minlength=128)
        cells = Cells(values, {m: int(counts[ord(m)]) for m in ".," if counts[ord(m)]})
        cells.digits = long_digits(distinct, values)
        if unclear_marks.any():
            cells.unclear_marks = unclear_marks
        if is_word.any():
            cells.word_ids = np.where(is_word, np.cumsum(is_word) - 1, -1).astype(np.int32)
            cells.words = word_batch(distinct.filter(is_word), units[is_word], flags[is_word])
        return cells.take(index)

    def _parse_distinct(self, distinct: pa.Array) -> tuple[np.ndarray, ...]:
        """For each text: its value, unclear mark, proven mark, unit and flag."""
        values = np.full(len(distinct), np.nan)
        unclear_marks, proven = np.zeros((2, len(distinct)), np.uint8)
        units, flags = np.full((2, len(distinct)), "", object)
        left = matches(distinct, f"{NUMERAL}|{FLAGGED}")
        for mark in self._decimal or ".,":
            if not left.any():
                break
            plain = left & matches(distinct, rf"^-?\d{{1,30}}(\{mark}\d*)?([eE][-+]?[0-5]?\d)?$")
            texts = distinct.filter(plain)
            if cells := self.read_plain(texts):
                values[plain] = cells.values
                unclear_marks[plain] = 0 if cells.unclear_marks is None else cells.unclear_marks
                proven[plain] = ord(mark) * matches(texts, rf"\{mark}") - unclear_marks[plain]
                left &= ~plain
        for at, text in zip(np.flatnonzero(left), distinct.filter(left).to_pylist(), strict=True):
            number = parse_numeral(text) or parse_flagged(text)
            if number and self._allows(number):
                values[at], units[at], flags[at] = number.value, number.unit, number.flag
                (unclear_marks if number.ambiguous else proven)[at] = ord(number.mark or "\0")
        return values, unclear_marks, proven, units, flags

    def _allows(self, number: Numeral) -> bool:
        return self._decimal is None or number.ambiguous or number.mark in ("", self._decimal)


def _has_unusual_digits(texts: pa.Array) -> bool:
    is_unusual = pc.invert(pc.match_substring_regex(texts, USUAL_SPELLING))
    return bool(pc.any(pc.and_(is_unusual, pc.match_substring_regex(texts, r"\d"))).as_py())


def word_batch(
    texts: Collection[str], units: Collection[str] = (), flags: Collection[str] = ()
) -> pa.RecordBatch:
    """Words. One that is a number with a unit or a flag has these beside its text."""
    parts = (part if len(part) else [""] * len(texts) for part in (texts, units, flags))
    return pa.record_batch([pa.array(part, pa.string()) for part in parts], schema=WORDS)


def _stored_numbers(values: np.ndarray) -> Cells:
    """Cells that the file holds as numbers. Infinities become words, so that they are reported."""
    if np.isnan(values).any():  # a signalling NaN would set off warnings in later arithmetic
        values = np.where(np.isnan(values), np.nan, values)
    too_large = np.abs(values) > LARGEST
    if not too_large.any():
        return Cells(values)
    distinct, index = np.unique(values[too_large], return_inverse=True)
    word_ids = np.full(len(values), -1, np.int32)
    word_ids[too_large] = index
    words = word_batch(list(map(str, distinct)))
    return Cells(np.where(too_large, np.nan, values), word_ids=word_ids, words=words)


def count_marks(word_ids: np.ndarray, marks: pa.Array) -> Counter[str]:
    """How many cells carry each of the commoner units, or flags."""
    units = marks.dictionary_encode()
    counts = np.bincount(
        units.indices.to_numpy()[word_ids[word_ids >= 0]], minlength=len(units.dictionary)
    )
    found = Counter(dict(zip(units.dictionary.to_pylist(), counts.tolist(), strict=True)))
    del found[""]
    return Counter(dict(found.most_common(20)))


def _buffers(texts: pa.Array) -> tuple[np.ndarray, bytes]:
    """The bytes of all the cells, and the offsets of their ends after a leading 0."""
    _, offsets, data = texts.buffers()
    if not len(texts) or data is None:
        return np.zeros(len(texts) + 1, np.int32), b""
    ends = np.frombuffer(offsets, np.int32, len(texts) + 1, 4 * texts.offset)
    return ends - ends[0], data[int(ends[0]) : int(ends[-1])].to_pybytes()


def _find_unclear_marks(ends: np.ndarray, data: bytes, mark: str) -> np.ndarray | None:
    """Among valid numbers, those with one to three digits, the mark, and three more digits."""
    raw = np.frombuffer(data, np.uint8)
    at = np.flatnonzero(raw.take(ends[1:] - 4, mode="clip") == ord(mark))
    if not len(at):
        return None
    start, end = ends[at], ends[at + 1]
    start = start + (raw.take(start, mode="clip") < ord("."))  # skip a sign
    ambiguous = (end - start >= 5) & (end - start <= 7) & (raw.take(start, mode="clip") > ord("0"))
    for back in (2, 3):  # 1.5e3 and 1.e-3 are clear
        ambiguous &= raw.take(end - back, mode="clip") <= ord("9")
    if not ambiguous.any():
        return None
    unclear_marks = np.zeros(len(ends) - 1, np.uint8)
    unclear_marks[at[ambiguous]] = ord(mark)
    return unclear_marks
