"""Recognising dates and times, and turning them into days."""

import warnings

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from sdlab.tables.date_patterns import DATE, YEAR_LAST
from sdlab.tables.text import matches


def are_dates(texts: pa.Array) -> np.ndarray:
    return matches(texts, DATE)


def order_clues(dates: pa.Array) -> set[str]:
    """What dates like 01/02/2024 show: "day" or "month" first, "clock" (18.00.00) or "open"."""
    if not len(dates):
        return set()
    parts = pc.extract_regex(dates, f"^{YEAR_LAST}").drop_null()
    if not len(parts):
        return set()
    first, second = (pc.cast(field, pa.int64()).to_numpy() for field in parts.flatten())
    if not (first.all() and second.all()):
        return {"clock"}
    seen = {"open": True, "day": first.max() > 12, "month": second.max() > 12}
    return {clue for clue, holds in seen.items() if holds}


def choose_order(clues: set[str]) -> str:
    """One of "day", "month" and "clock"; "" if no date needs one; "open" if it cannot be told."""
    if "clock" in clues:
        return "clock"
    known = clues - {"open"}
    return known.pop() if len(known) == 1 else "open" if clues else ""


def digits_to_days(values: np.ndarray) -> np.ndarray:
    """Days since 1970 for numbers like 20240131, and NaN for others."""
    plausible = (values >= 18000101) & (values <= 22001231) & (values == np.rint(values))
    if not plausible.any():
        return np.full(len(values), np.nan)
    digits = np.where(plausible, values, 0).astype(np.int64).astype(str)
    return _since_1970(pd.to_datetime(pd.Series(digits), format="%Y%m%d", errors="coerce"))


def _since_1970(stamps: pd.Series) -> np.ndarray:
    naive = stamps.dt.tz_localize(None).to_numpy("datetime64[ms]")
    return (naive - np.datetime64(0, "ms")) / np.timedelta64(1, "D")


def to_days(texts: pa.Array, order: str) -> np.ndarray:
    """Days since 1970 (a bare time is a fraction of a day), and NaN for what is not a date."""
    if not len(texts):
        return np.empty(0)
    cells = texts.to_pandas().where(are_dates(texts))
    if order == "clock":
        cells = cells.str.replace(r"^(\d\d?)\.(\d\d)\.", r"\1:\2:", regex=True)
    cells = cells.str.replace(r"^(\d\d?:)", r"1970-01-01 \1", regex=True)
    cells = cells.str.replace(r"年|月", "-", regex=True).str.replace("日", "")
    year_first = cells.str.match(r"\d{4}")
    days = np.full(len(cells), np.nan)
    for chosen, day_first in ((year_first, False), (~year_first, order == "day")):
        with warnings.catch_warnings(action="ignore"):
            stamps = pd.to_datetime(
                cells[chosen], format="mixed", dayfirst=day_first, errors="coerce", utc=True
            )
        days[chosen.to_numpy()] = _since_1970(stamps)
    return days
