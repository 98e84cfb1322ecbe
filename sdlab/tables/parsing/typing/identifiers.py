"""Whether a column of numbers measures something, or only numbers or names the rows."""

import re
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

import numpy as np

from sdlab.tables.parsing.typing.stored_types import Precision, ValueType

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

_ID = re.compile(r"(.* )?(id|uid|uuid|identifier)|id .*|unnamed 0( \d)?|index level \d")
_ID_IF_UNIQUE = re.compile(
    r"(.* )?(no|nr|num|number|key|code|serial)|index|idx|row( ?(names?|num|id))?|obs|observation"
    r"|case|record|instant|order|#|n°|№|(user|customer|patient|order|item|sample)(id)?"
)
_QUANTITY = re.compile(
    r"\b((hour|minute|second|day|week|month|quarter|year|period|step|epoch)s?|hr|yr|time|t|age"
    r"|dose|depth|size|length|distance|level|rank|count|score|experience|trend|y|target|label)\b"
)
# "No." may be a count as well: alone, or after what is counted.
_MAY_COUNT = re.compile(
    r"((.*[^isu]s|total|population|people|children) )?(no|nr|num|number|#|n°|№)"
)
_MOST_PRECISIONS = 4
_FEWEST_DIGITS = 5  # 1.5 beside 1.46 is another value, and no rounding of it
_FLOAT_NOISE = Decimal("1.2e-7")  # of float32
_SHARE = re.compile(r"%|percent(age)?( \d+)?|pct|share|% \d+")


@dataclass(frozen=True)
class Position:
    """Where a column stands in its file."""

    first: bool
    unnamed: bool  # blank in a header that names the next column
    next_name: str
    place: str  # what its rows are called: "line" or "row"
    declared: Kind | None = None  # "category" or "row-name", if the format says so
    value_type: ValueType | None = None  # if the format says so
    precisions: tuple[Precision, ...] = ()  # if it is held in floats narrower than float64
    is_text: bool = False  # if the format says so
    is_feature: bool = False  # if the caller says so


def name_words(name: str) -> str:
    return re.sub(r"[\s_.:\-]+", " ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)).strip().lower()


def number_kind(
    name: str, values: np.ndarray, levels: np.ndarray, count: int, where: Position
) -> Kind:
    """Being all different is no reason to drop prices or years: an id must be named as one."""
    if len(levels) == 1 or _differ_by_rounding(levels):
        return "constant"
    if where.declared:
        return where.declared
    words = name_words(name)
    # pandas and R write their row names under no name, which pandas reads back as "Unnamed: 0".
    is_index = (where.first and where.unnamed and bool(where.next_name)) or words == "unnamed 0"
    if not np.array_equal(levels, np.rint(levels)):
        return "row-name" if is_index else "number"
    named_id = bool(_ID.fullmatch(words)) and len(levels) > 2
    unique = len(levels) == count > 2
    labelled = named_id or (where.first and where.unnamed) or bool(_ID_IF_UNIQUE.fullmatch(words))
    if unique and levels[0] in (0, 1) and bool((np.diff(values) == 1).all()):
        long_enough = count >= (8 if where.first else 50)
        is_quantity = where.is_feature or bool(_QUANTITY.search(words))
        if labelled or (long_enough and not is_quantity):
            return "row-number"
    if _MAY_COUNT.fullmatch(words) and _is_count(values, levels, where):
        return "number"
    if named_id or (unique and labelled):
        return "id"
    return "row-name" if is_index else "number"


def _differ_by_rounding(levels: np.ndarray) -> bool:
    """Whether they are one number at several precisions, as 1.23457 and 1.2345678 are."""
    if len(levels) > _MOST_PRECISIONS:
        return False
    written = [Decimal(repr(level)).normalize() for level in levels.tolist()]
    *shorter, longest = sorted(written, key=lambda number: len(number.as_tuple().digits))

    def is_rounded(short: Decimal) -> bool:
        _, digits, exponent = short.as_tuple()
        gap = abs(short - longest)
        if gap <= min(abs(longest), Decimal(8)) * _FLOAT_NOISE and short != longest:
            return True
        is_fine = int(exponent) < 0 and len(digits) >= _FEWEST_DIGITS
        return is_fine and gap <= Decimal("0.5").scaleb(int(exponent))

    return all(map(is_rounded, shorter))


def _is_count(values: np.ndarray, levels: np.ndarray, where: Position) -> bool:
    """Serial numbers lie close together or sort the file, and have no percentage beside them."""
    if _SHARE.fullmatch(name_words(where.next_name)):
        return True
    leads = where.first and bool((np.diff(values) > 0).all())
    return not leads and bool(np.ptp(levels) > (100 if where.first else 3) * len(levels))
