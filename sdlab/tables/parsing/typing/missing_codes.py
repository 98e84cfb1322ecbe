"""Numbers such as -999 that may stand for "no value". They are pointed out, never dropped."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from sdlab.tables.notes import Note, listing
from sdlab.tables.numerals import number_label
from sdlab.tables.parsing.typing.stored_types import Precision

_USUAL_BELOW = {-9, -99, -200, -999, -9999, -99999, -999999, -99.9, -999.9, -99.99, -999.25}
_USUAL_BELOW |= {-9999.9, -888, -8888, -32768}
_USUAL_ABOVE = {99, 999, 9999, 99999, 999999, 9999999, 999.9, 9999.9, 32767, 65535}
_USUAL = _USUAL_BELOW | _USUAL_ABOVE
_CODE_DIGITS = re.compile(r"\d?99+\d?|9[5-8]|(\d)\1\1+|66|77|88|255")
_MOST_CODES = 4  # at one end: 96, 97, 98 and 99
_MOST_WARNINGS = 4


def suspected_codes(
    numbers: np.ndarray, levels: np.ndarray, precisions: Sequence[Precision] = ()
) -> list[float]:
    """The values that lie far outside the rest. `numbers` is sorted; `levels` are its values."""
    for end in {levels[0], levels[-1]} if precisions else ():
        written = _as_written(end, precisions[0])
        if written != end and (written in _USUAL or np.count_nonzero(numbers == end) > 1):
            numbers, levels = (np.where(a == end, written, a) for a in (numbers, levels))
    if len(levels) < 3:  # with one other value, there is no range to measure by
        return [code for code in levels.tolist() if code in _USUAL and abs(code) >= 999]
    ends = (numbers[0], numbers[1]), (numbers[-1], numbers[-2])
    if all(end != inner and end not in _USUAL for end, inner in ends):
        return []  # most columns end here, which keeps a wide table quick

    def counts(values: np.ndarray) -> np.ndarray:
        return np.searchsorted(numbers, values, "right") - np.searchsorted(numbers, values)

    def at_ends(lower: np.ndarray, upper: np.ndarray) -> tuple[int, int]:
        low = _far_levels(-lower[::-1], counts(lower[:10]), sign=-1)
        return low, _far_levels(upper, counts(upper[::-1][:10]), sign=1)

    low, high = at_ends(levels, levels)
    if len(levels) > 4:  # codes at both ends would hide each other
        both = at_ends(levels[: -(high or 1)], levels[low or 1 :])
        low, high = both if all(both) else (low, high)
    if not low and levels[0] == -1 and levels[1] > 0 and len(levels) > 10 and numbers[2] == -1:
        low = 1
    far = np.append(levels[:low], levels[::-1][:high])
    return [
        code
        for code, count in zip(far.tolist(), counts(far), strict=True)
        # What most rows hold is the column's usual value, unless it is written as codes are.
        if 2 * count <= len(numbers) or code < 0 or code in _USUAL or _looks_like_code(code)
    ]


def _as_written(value: float, precision: Precision) -> float:
    """The shortest number that rounds to the value: -99.9 for float32's -99.9000015…"""
    with np.errstate(all="ignore"):
        narrow = precision(value)
    return float(str(narrow)) if float(narrow) == value else value


def _far_levels(levels: np.ndarray, counts: np.ndarray, sign: int) -> int:
    """How many of the top `levels` are codes. `counts` start at the top; `sign` undoes a flip."""
    for size in range(min(_MOST_CODES, len(levels) - 2), 0, -1):
        rest, gap = levels[:-size], levels[-size] - levels[-size - 1]
        codes = (sign * levels[::-1][:size]).tolist()
        if size > 1 and len(rest) < 3 and not all(map(_looks_like_code, codes)):
            continue
        needed = (
            _gap_needed(code, count, rest, counts[size:], sign)
            for code, count in zip(codes, counts.tolist(), strict=False)
        )
        if all(gap > times * (rest[-1] - rest[0]) for times in needed):
            return size
    return 0


def _looks_like_code(value: float) -> bool:
    return bool(_CODE_DIGITS.fullmatch(re.sub(r"\D", "", number_label(value)).rstrip("0")))


def _gap_needed(
    code: float, count: int, rest: np.ndarray, neighbours: np.ndarray, sign: int
) -> float:
    """How many times the range of the `rest` must part it from a value, for that to be a code."""
    other_sign = sign < 0 and code < 0 and rest[-1] <= 0  # the rest is flipped
    if sign < 0 and code in _USUAL_BELOW:
        return 0 if other_sign else 1
    if code == 0 or (count < 2 and (sign < 0 or code not in _USUAL_ABOVE)):
        return np.inf
    # In a heavy tail the last value is far beyond the others, and so the next may be as well.
    middle, high = rest[len(rest) // 2], rest[int(0.9 * (len(rest) - 1))]
    tail = (rest[-1] - middle) / (high - middle) if high > middle else 1
    piles_up = count >= 3 and count >= 3 * np.median(neighbours)
    if _looks_like_code(code) or code in _USUAL_ABOVE:
        if other_sign:
            return 0
        return 0.5 if piles_up and tail < 3 else 2
    if code in (7, 8, 9, -7, -8) and count >= 3 and (rest == np.rint(rest)).all():
        # 9 beside the answers 1 to 5, each of which is common; counts thin out before their end.
        is_scale = (
            len(rest) == rest[-1] - rest[0] + 1 <= 7 and 4 * neighbours[0] >= neighbours.mean()
        )
        if other_sign or (is_scale and code > 0):
            return 0 if other_sign else 0.7
    # A round negative number among amounts, of at least half their usual size.
    is_round = code.is_integer() and code < min(middle / 2, -1)
    if other_sign and is_round and piles_up and len(rest) >= 10:
        return 0
    times = 2 if piles_up else 8 if len(rest) >= 5 else 200
    return times * float(np.clip(tail / 2, 1, 10))


def code_label(value: float) -> str:
    """As `ReadOptions.missing` takes it. With a further 0, 9.999 cannot be taken for 9999."""
    label = number_label(value)
    return f"{label}0" if re.fullmatch(r"-?\d{1,3}\.\d{3}", label) else label


def missing_code_warnings(marks: Mapping[str, Sequence[str]]) -> list[Note]:
    """One warning for each code, given `Column.missing_codes` by the columns' names."""
    by_code: dict[str, dict[str, str]] = {}
    for name, own in marks.items():
        for mark in own:
            by_code.setdefault(mark.rpartition("=")[2], {})[name] = mark
    groups = [{code: columns} for code, columns in by_code.items()]
    if len(groups) > _MOST_WARNINGS:
        groups = [by_code]
    return [_warning(group) for group in groups]


def _warning(by_code: dict[str, dict[str, str]]) -> Note:
    names = list(dict.fromkeys(name for columns in by_code.values() for name in columns))
    marks = list(dict.fromkeys(mark for columns in by_code.values() for mark in columns.values()))
    what = "it" if marks == list(by_code)[:1] else _some(marks)
    if len(by_code) == 1:
        text = f"{_some(list(by_code))} lies far from the other values in {listing(names)}, and "
        text += f"was read as a number. If it means missing, add {what} to the missing values."
    else:
        text = f"{_some(list(by_code))} lie far from the other values in {listing(names)}, and "
        text += f"were read as numbers. If they mean missing, add {what} to the missing values."
    return Note(text, warning=True, settings=("missing",))


def _some(marks: list[str], most: int = 6) -> str:
    more = f" and {len(marks) - most:,} more" if len(marks) > most else ""
    return ", ".join(marks[:most]) + more
