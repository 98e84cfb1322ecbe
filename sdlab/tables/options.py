"""What a caller can tell the reader about a file."""

import codecs
from contextlib import suppress
from dataclasses import dataclass

from sdlab.errors import InputError
from sdlab.tables.notes import quote

# Python's own, and no character sets: they would change cells that hold a backslash or "xn--".
_REWRITING_CODECS = ("unicode-escape", "raw-unicode-escape", "idna", "punycode")
SEPARATOR_NAMES = {"\t": "tab", ";": "semicolon", "|": "pipe", ",": "comma", " ": "space"}
MARK_NAMES = {".": "point", ",": "comma"}


@dataclass(frozen=True)
class ReadOptions:
    """The user's choices. None, "" and "auto" all leave a choice to the reader.

    encoding:  a Python codec name, such as "cp1252".
    separator: one character, or "comma", "semicolon", "tab", "pipe" or "space" (any run of them).
    decimal:   "." or ",", or "point" or "comma".
    header:    "none", or the number of the line (from 1) that holds the names.
    sheet:     a sheet's name, or its number (from 1).
    member:    a file's name inside a zip archive.
    missing:   marks that mean "no value". Numbers match by value: -200 matches -200,0.
    """

    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    header: int | str | None = None
    sheet: str | None = None
    member: str | None = None
    missing: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        marks = (self.missing,) if isinstance(self.missing, str) else self.missing or ()
        tidied = {
            "encoding": codec_name(_given(self.encoding)),
            "separator": _separator(_given(self.separator)),
            "decimal": _decimal(_given(self.decimal)),
            "header": _header(_given(self.header)),
            "sheet": None if self.sheet in (None, "") else str(self.sheet),
            "member": self.member or None,
            "missing": tuple(str(mark).strip() for mark in marks if str(mark).strip()),
        }
        for name, value in tidied.items():
            object.__setattr__(self, name, value)


@dataclass(frozen=True)
class ReadHints:
    """How a training file was read, so that a small second file is read alike.

    Get one from `Encoder.hints` or `Table.hints`, and pass it to `read_table` as `like`.
    """

    names: tuple[str, ...]
    decimals: tuple[str, ...]  # of each column: ".", "," or "" if the file gave no sign
    has_header: bool = True
    missing: tuple[str, ...] = ()
    target: str | None = None
    na_labels: tuple[str, ...] = ()  # the columns in which NA is a label
    multiples: tuple[str, ...] = ()  # the columns in which 5K is 5,000
    encoding: str = ""  # of a file that was not Unicode
    subheaders: tuple[str, ...] = ()  # the cells of the header's further rows, folded
    copied: tuple[str, ...] = ()  # the columns to keep as they are written; not saved either
    first_edition: bool = False
    """Read as for the models of formats 1 and 2, so that these predict as they always did.

    Long whole numbers are then rounded, a mark for missing values matches only as a float64, and
    the labels and date formats that a file declares are read like any other text.
    """
    believes_types: bool = True
    """False for models of formats 1 to 3, which took periods and bins as Arrow stores them."""
    row_names: tuple[str, ...] = ()  # the columns that were a data frame's index
    # A model's features give these, so they are not saved:
    spelt: tuple[str, ...] = ()  # the columns in which 01 and 1 are two labels
    units: tuple[tuple[str, str], ...] = ()  # the columns that have a unit, each with it
    numbers: tuple[str, ...] = ()  # the columns that it takes as numbers
    words: tuple[str, ...] = ()  # its names and labels that are not ASCII


def _given(value: object) -> str | None:
    return None if value is None or str(value).lower() in ("", "auto") else str(value)


def _refuse(option: str, value: str, wanted: str) -> InputError:
    name = "decimal mark" if option == "decimal" else option
    return InputError(f"The {name} cannot be {quote(value)}. Give {wanted}.", option)


def codec_name(value: str | None) -> str | None:
    if value is None:
        return None
    with suppress(LookupError, ValueError):
        "a".encode(value)  # also turns away codecs that are not for text, such as zlib
        if (name := codecs.lookup(value).name) not in _REWRITING_CODECS:
            return name
    raise _refuse("encoding", value, "a name such as utf-8, utf-16 or cp1252")


def _separator(value: str | None) -> str | None:
    if value is None:
        return None
    named = {name: char for char, name in SEPARATOR_NAMES.items()}
    char = (named | {"\\t": "\t", "whitespace": " ", "spaces": " "}).get(value.lower(), value)
    if len(char) != 1 or not char.isascii() or char.isalnum() or char in '"\r\n\0':
        raise _refuse("separator", value, f"one punctuation mark, or one of {', '.join(named)}")
    return char


def _decimal(value: str | None) -> str | None:
    if value is None:
        return None
    mark = {"point": ".", "dot": ".", "comma": ","}.get(value.lower(), value)
    if mark not in MARK_NAMES:
        raise _refuse("decimal", value, "point or comma")
    return mark


def _header(value: str | None) -> int | str | None:
    if value is None:
        return None
    if value.lower() == "none":
        return "none"
    if not value.isdecimal() or len(value) > 9 or int(value) < 1:
        raise _refuse("header", value, "auto, none or a line number from 1")
    return int(value)
