"""Dates and times as days since 1970, in a style that `date_styles` chose for the column."""

import datetime
import re
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from sdlab.tables.date_patterns import DATE
from sdlab.tables.text import matches

# How to read what does not explain itself. "" says that no cell needs an order.
ORDERS = {
    "day": "day/month/year",
    "month": "month/day/year",
    "year": "year/month/day",
    "month-year": "a month and a year",
    "no-year": "a day and a month, with no year",
    "clock": "times of day",
}
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_EPOCH = datetime.date(1970, 1, 1).toordinal()
_DAY_AND_CLOCK = (
    r"(?i)^(?:(?P<compact>\d{8}|\d{4}-\d\d-\d\d)[-_ t](?P<digits>\d+(?:[.,]\d+)?(?:[^:\d].*)?)$"
    r"|(?P<day>.*?)(?:(?:^|,?[ t]|[-_:])(?P<clock>\d\d?:.*))?$)"
)
_CLOCK_PARTS = (
    r"(?i)^(?P<hour>\d\d?)(?::?(?P<minute>\d\d))?(?::?(?P<second>\d\d(?:\.\d{1,3})?)\d*)? ?"
    r"(?P<half>[ap]m)? ?(?:(?P<sign>[-+])(?P<zone_hour>\d\d):?(?P<zone_minute>\d\d)?)?"
)


class DateStyle(NamedTuple):
    order: str  # a key of ORDERS, "", or "open" if the column does not show it
    first_year: int = 1976  # of the hundred that two digits can name
    full_years: bool = False  # whether the column wrote all its years with four digits


def are_dates(texts: pa.Array) -> np.ndarray:
    return matches(texts, DATE)


def split_clock(dates: pa.Array) -> tuple[pa.Array, pa.Array]:
    """The day and the time of day in each of these dates. Either may be ""."""
    compact, digits, day, clock = pc.extract_regex(dates, _DAY_AND_CLOCK).flatten()
    join = pc.binary_join_element_wise
    return join(compact, day, ""), join(digits, clock, "")


def month_and_numbers(day: str) -> tuple[int, list[str]]:
    """The month if it is named or as in 01/24, or else 0; and the other runs of digits."""
    if re.fullmatch(r"\d\d/\d\d", day):
        return int(day[:2]), [day[3:]]
    named = [word for word in re.findall("[a-z]{3,}", day.lower()) if word[:3] in _MONTHS]
    return _MONTHS.index(named[-1][:3]) + 1 if named else 0, re.findall("[0-9]+", day)


def to_date(day: str, style: DateStyle) -> datetime.date | None:
    """The first day of what the text names, or None if there is no such day."""

    def date(year: str, month: int | str, day: int | str = 1) -> datetime.date:
        short = style.first_year + (int(year) - style.first_year) % 100
        return datetime.date(short if len(year) <= 2 else int(year), int(month), int(day))

    month, numbers = month_and_numbers(day)
    try:
        match numbers:
            case [digits] if not month:
                return date(digits[:4], digits[4:6], digits[6:])
            case [number] if len(number) > 2 or style.order == "month-year":
                return date(number, month)
            case [number] if not 0 < int(number) <= 31:
                return date(number, month)
            case [number]:  # in the year 1, which has no 29 February
                return datetime.date(1, month, 1) + datetime.timedelta(int(number) - 1)
            case [a, b] if month:
                year_first = len(a) == 4 or (style.order == "year" and len(b) <= 2)
                return date(a, month, b) if year_first else date(b, month, a)
            case [a, b]:
                year, part = (a, int(b)) if len(a) == 4 else (b, int(a))
                if "w" in day.lower():
                    return datetime.date.fromisocalendar(int(year), part, 1)
                return date(year, 3 * part - 2 if "q" in day.lower() else part)
            case [a, b, c] if len(a) == 4 or (style.order == "year" and len(c) == 2):
                return date(a, b, c)
            case [a, b, c]:
                return date(c, b, a) if style.order == "day" else date(c, a, b)
    except (ValueError, OverflowError):
        pass
    return None


def to_days(texts: pa.Array, style: DateStyle) -> np.ndarray:
    """Days since 1970 (a bare time is a fraction of a day), and NaN for what is not a date."""
    result, valid = np.full(len(texts), np.nan), are_dates(texts)
    if not valid.any():
        return result
    dates = texts.filter(valid)
    if style.order == "clock":
        dates = pc.replace_substring_regex(dates, r"^(\d\d?)\.(\d\d)\.", r"\1:\2:")
    days, clocks = (part.dictionary_encode() for part in split_clock(dates))
    whole = np.array([_day_number(day, style) for day in days.dictionary.to_pylist()])
    seconds = _seconds(clocks.dictionary)[clocks.indices.to_numpy()]
    result[valid] = np.rint(1000 * (86_400 * whole[days.indices.to_numpy()] + seconds)) / 86_400_000
    return result


def below_milliseconds(texts: pa.Array) -> np.ndarray:
    """What `to_days` cuts off each time, as a fraction of a millisecond."""
    found = pc.extract_regex(texts, r"\d\d:?\d\d[.,]\d{3}(?P<rest>\d+)")
    fractions = pc.binary_join_element_wise("0.0", found.flatten()[0].fill_null(""), "")
    return 10 * fractions.cast(pa.float64()).to_numpy()


def _day_number(day: str, style: DateStyle) -> float:
    if not day:
        return 0
    date = to_date(day, style)
    return date.toordinal() - _EPOCH if date else np.nan


def _seconds(clocks: pa.Array) -> np.ndarray:
    """Since midnight in UTC."""
    clocks = pc.if_else(pc.equal(clocks, ""), "0", pc.replace_substring(clocks, ",", "."))
    found = pc.extract_regex(clocks, _CLOCK_PARTS)
    hour, minute, second, zone_hour, zone_minute = (
        pc.binary_join_element_wise("0", found.field(name), "").cast(pa.float64()).to_numpy(False)
        for name in ("hour", "minute", "second", "zone_hour", "zone_minute")
    )
    half = pc.ascii_lower(found.field("half")).to_numpy(False)
    west = found.field("sign").to_numpy(False) == "-"
    valid = (hour < 24) & (minute < 60) & (second < 60)
    hour = np.where(half == "", hour, hour % 12 + np.where(half == "pm", 12, 0))
    zone = np.where(west, -1, 1) * (60 * zone_hour + zone_minute)
    return np.where(valid, 60 * (60 * hour + minute - zone) + second, np.nan)


def spell_digits(values: np.ndarray, order: str) -> pa.Array:
    """Numbers such as 20240131 or 20240131235959 as text that `to_days` takes; others as ""."""

    def spell(value: float) -> str:
        if not (value.is_integer() and 100 < value < 1e14):
            return ""
        digits = str(int(value))
        if len(digits) > 8:
            return f"{digits[:8]}T{digits[8:]}"
        if len(digits) > 6:
            digits = digits.zfill(8)
            if re.fullmatch(r"(1[89]|2[01])\d\d(0[1-9]|1[0-2])\d\d", digits):
                return f"{digits[:4]}-{digits[4:6]}-{digits[6:]}"
            if not 1800 <= int(digits[4:]) < 2200:
                return ""
        elif order == "month-year":
            return f"{digits[:4]}-{digits[4:]}"
        digits = digits.zfill(6)
        return f"{digits[:2]}/{digits[2:4]}/{digits[4:]}" if order else ""

    return pa.array(map(spell, values.tolist()), pa.string())


def digits_to_days(values: np.ndarray, style: DateStyle) -> np.ndarray:
    distinct, index = np.unique(values, return_inverse=True)
    return to_days(spell_digits(distinct, style.order), style)[index]
