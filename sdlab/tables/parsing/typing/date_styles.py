"""One way to read all the dates of a column: the order of their parts, and the century."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from sdlab.tables.date_patterns import LATEST_SHORT_YEAR
from sdlab.tables.notes import ColumnNote, Note, quote
from sdlab.tables.parsing.typing.dates import (
    ORDERS,
    DateStyle,
    digits_to_days,
    month_and_numbers,
    spell_digits,
    split_clock,
    to_date,
)

_USUAL_FIRST_YEAR = LATEST_SHORT_YEAR - 99
_DATE_NAME = re.compile(r"date|datum|fecha|ymd|\bdob\b|birth|born|^dt$", re.IGNORECASE)
_PERIOD_NAME = re.compile(r"month|monat|period|\bym\b|yyyy", re.IGNORECASE)


@dataclass
class DateCensus:
    """The distinct days of a column, gathered block by block."""

    days: set[str] = field(default_factory=set)

    def add(self, dates: pa.Array) -> None:
        """A date that starts with its full year decides nothing, so a few of those are enough."""
        if len(dates):
            plain = pc.match_substring_regex(dates, r"^\d{4}")
            sample = [dates.filter(pc.invert(plain)), dates.filter(plain)[:20]]
            self.days.update(split_clock(pa.concat_arrays(sample))[0].unique().to_pylist())
            self.days.discard("")

    def choose(self, name: str, compact: bool = False) -> tuple[DateStyle, tuple[Note, ...]]:
        """The style, and a note of the range read if that took a guess."""
        order = _choose_order(self.days, compact)
        if order == "clock":
            return DateStyle(order), ()
        usual = DateStyle(order, _USUAL_FIRST_YEAR)
        dates = {day: date for day in self.days if (date := to_date(day, usual))}
        other = DateStyle(order, _USUAL_FIRST_YEAR + 100)
        short = {date.year for day, date in dates.items() if to_date(day, other) != date}
        years, doubt = _together(short) if short else ([d.year for d in dates.values()], False)
        # The years that later files may bring lie on either side of these.
        middle = (min(years) + max(years)) // 2 if years else LATEST_SHORT_YEAR - 50
        style = DateStyle(order, max(middle - 49, 1), not short)
        if order == "open" or not dates or not (short or order == "no-year"):
            return style, ()
        read = sorted((date, day) for day in dates if (date := to_date(day, style)))
        if order == "no-year":
            text = f"{quote(name)} is read as {ORDERS[order]}. If the numbers are years, write them"
            return style, (ColumnNote(f"{text} with four digits.", warning=True, topic="no year"),)
        (first, first_text), (last, last_text) = read[0], read[-1]
        text = (
            f"{quote(name)} has years of two digits, and is read as {ORDERS.get(order, 'dates')} "
        )
        text += f"from {first} ({quote(first_text)}) to {last} ({quote(last_text)}). "
        text += "If that is wrong, write the years with four digits."
        return style, (ColumnNote(text, warning=doubt, topic="short years"),)


def _together(years: set[int]) -> tuple[list[int], bool]:
    """The first and last year, with the century cut where the column has its widest gap, and
    whether another cut would do nearly as well."""
    ordered = sorted(years)
    gaps = np.diff([ordered[-1] - 100, *ordered])  # before each year
    cut = int(gaps.argmax())
    if gaps[cut] < max(2 * gaps[0], 5):
        cut = 0
    first = ordered[cut] - 100 if cut else ordered[0]
    last = ordered[cut - 1]
    return [first, last], bool(2 * np.delete(gaps, cut).max(initial=0) >= gaps[cut])


def _choose_order(days: Collection[str], compact: bool) -> str:
    parts = {day: month_and_numbers(day) for day in days}
    short = {day: part for day, part in parts.items() if len(part[1][0]) <= 2}
    triples = {day: numbers for day, (_, numbers) in short.items() if len(numbers) == 3}
    if any("." in day and not (int(a) and int(b)) for day, (a, b, _) in triples.items()):
        return "clock"  # 18.00.00
    lone = {day: (m, numbers[0]) for day, (m, numbers) in short.items() if len(numbers) == 1}
    if 2 * len(lone) > len(days):
        return "month-year" if _are_years(lone) else "no-year"
    named = [day for day, (month, n) in short.items() if month and len(n) == 2 and day[0].isdigit()]
    order = ""
    if triples:
        day_first, month_first = (any(int(n[at]) > 12 for n in triples.values()) for at in (0, 1))
        order = "open" if day_first == month_first else "day" if day_first else "month"
    unsure = [*triples, *named]
    if unsure and all(len(parts[day][1][-1]) == 2 for day in unsure):
        return "year" if _year_is_first(unsure, order, compact) else order
    return order


def _are_years(lone: dict[str, tuple[int, str]]) -> bool:
    """Jan-24: days run through the end of a month, and years through all the months."""
    numbers = [int(number) for _, number in lone.values()]
    if min(numbers) == 0 or max(numbers) > 31:
        return True
    if max(numbers) >= 29 and len(set(numbers)) > 2 and min(numbers) <= 20:
        return False
    if all(day[0].isalpha() for day in lone):  # as Excel writes a month; a day is 24-Jan
        return not any(re.search(r"[a-z.] \d", day.lower()) for day in lone) or min(numbers) > 7
    return (
        len({month for month, _ in lone.values()}) >= 6 and min(numbers) > 7 and max(numbers) > 13
    )


def _year_is_first(days: list[str], order: str, compact: bool) -> bool:
    """24/01/15 may start with its year. Taken the wrong way round, the days pose as 31 years."""

    def years(order: str) -> list[int]:
        style = DateStyle(order, _USUAL_FIRST_YEAR)
        return [date.year for day in days if (date := to_date(day, style))]

    first, last = years("year"), max(years("day"), years("month"), key=len)
    if len(first) != len(last) or not first:
        return len(first) > len(last)
    if compact:
        return bool(np.ptp(first) <= np.ptp(last))
    return max(last) >= 2029 and 2 * np.ptp(first) < np.ptp(last) and order != "month"


def compact_dates(name: str, levels: np.ndarray) -> tuple[DateStyle, tuple[Note, ...]] | None:
    """The style of a column of numbers, given by its distinct values, if they are all dates.

    Several numbers such as 20240131 are dates under any name. Shorter ones need a date's name.
    """
    if levels[-1] < 100_000 or levels[0] <= 100:
        return None
    named = bool(_DATE_NAME.search(name))
    timely = named or bool(_PERIOD_NAME.search(name))
    sample = levels[:: -(-len(levels) // 5000)]

    def fits(style: DateStyle) -> bool:
        parts = (sample[-1:], sample)  # one value rules out most columns
        return not any(np.isnan(digits_to_days(part, style)).any() for part in parts)

    if (
        levels[0] >= 1e7
        and (timely or "day" in name.lower() or len(levels) >= 5)
        and fits(DateStyle(""))
    ):
        order = ""
    elif timely and 180_000 < levels[0] <= levels[-1] < 210_000 and fits(DateStyle("month-year")):
        return DateStyle("month-year", int(levels[0] + levels[-1]) // 200 - 49), ()
    elif named and levels[-1] < 1e8 and any(fits(DateStyle(o)) for o in ("year", "day", "month")):
        order = "day"
    else:
        return None
    census = DateCensus()
    census.add(spell_digits(sample, order))
    return census.choose(name, compact=True)
