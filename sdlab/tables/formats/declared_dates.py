"""Dates in a format that the file declares, in the notation of Java's SimpleDateFormat."""

import re
from datetime import datetime

import pyarrow as pa

from sdlab.tables.date_patterns import LATEST_SHORT_YEAR
from sdlab.tables.notes import Note, counted, quote

_PART = re.compile(r"'((?:[^']|'')*)'|([A-Za-z])\2*|.", re.DOTALL)
# For a run of one letter, and else for that letter in a run of any length.
_DIRECTIVES = {"yy": "%y", "M": "%m", "MM": "%m", "MMM": "%b", "MMMM": "%B", "EEEE": "%A"}
_BY_LETTER = {"y": "%Y", "d": "%d", "D": "%j", "E": "%a", "H": "%H", "h": "%I", "a": "%p"}
_BY_LETTER |= {"m": "%M", "s": "%S", "S": "%f", "X": "%z", "Z": "%z", "z": "%Z"}


class DeclaredDates:
    """Rewrites one column's dates as 2024-01-31, so that nothing about them is guessed."""

    def __init__(self, name: str, declared: str) -> None:
        self._name, self._declared = name, declared
        self._format = _strptime_format(declared)
        self._misfits, self._example = 0, ""

    def read(self, texts: pa.Array) -> pa.Array:
        if self._format is None:
            return texts
        cells = texts.to_pylist()
        dates = {cell: _iso(cell, self._format) for cell in set(cells) if cell is not None}
        misfits = [cell for cell in cells if cell is not None and dates[cell] is None]
        self._misfits += len(misfits)
        self._example = self._example or next(iter(misfits), "")
        return pa.array(map(dates.get, cells), pa.string())

    def notes(self) -> list[Note]:
        name, declared = quote(self._name), quote(self._declared)
        if self._format is None:
            text = f"The date format {declared} of {name} cannot be followed here, so its cells "
            return [Note(text + "were read like any other text. Check them.", warning=True)]
        if not self._misfits:
            return []
        text = f"{name} has {counted(self._misfits, 'cell')} not in its declared format {declared}"
        text += f", read as missing, such as {quote(self._example)}. Mend the cells or the format."
        return [Note(text, warning=True)]


def _strptime_format(declared: str) -> str | None:
    """None if some part has no counterpart, or if a day or a month comes with no year."""
    parts, directives = [], []
    for found in _PART.finditer(declared):
        if found[2]:
            directives.append(_DIRECTIVES.get(found[0]) or _BY_LETTER.get(found[2], ""))
            parts.append(directives[-1])
        else:
            literal = found[0] if found[1] is None else found[1].replace("''", "'") or "'"
            parts.append(literal.replace("%", "%%"))
    used = set(directives)
    lacks_year = used & {"%m", "%b", "%B", "%d", "%j"} and not used & {"%Y", "%y"}
    if not used or "" in used or len(used) < len(directives) or lacks_year:
        return None
    return "".join(parts)


def _iso(cell: str, date_format: str) -> str | None:
    try:
        moment = datetime.strptime(cell, date_format)
        if "%y" in date_format and moment.year > LATEST_SHORT_YEAR:
            moment = moment.replace(year=moment.year - 100)
    except (ValueError, re.error):
        return None
    if "%y" not in date_format.lower():
        return moment.timetz().isoformat()
    return moment.isoformat(" ").removesuffix(" 00:00:00")
