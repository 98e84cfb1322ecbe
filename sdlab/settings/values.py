"""The kinds of value that a setting can have.

Each kind takes what Python or a flag gives, and can write the value back in either form.
"""

import csv
import io
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from sdlab.tables.parsing.sources import Source, as_source
from sdlab.tables.text import column_label, index_label


def split_list(text: str) -> tuple[str, ...]:
    """The items of a comma-separated flag. An item that has a comma is written in quotes."""
    items = next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True), [])
    return tuple(item for item in items if item.strip())


def join_list(items: Iterable[object]) -> str:
    line = io.StringIO()
    csv.writer(line, lineterminator="").writerow(items)
    return line.getvalue()


def _items(given: object) -> tuple[Any, ...]:
    if isinstance(given, str):
        return split_list(given)
    return tuple(given) if isinstance(given, Iterable) else (given,)


def _number(given: object) -> float:
    if isinstance(given, bool) or not isinstance(given, Real | str):
        raise ValueError
    return float(given)


def _text(given: object) -> str:
    """A data frame's columns, a sheet and a line may be given by number, and columns by tuple."""
    if isinstance(given, pd.Index):
        return index_label(given)
    if isinstance(given, bool) or not isinstance(given, str | Real | tuple):
        raise ValueError
    return column_label(given)


@dataclass(frozen=True)
class Kind(ABC):
    placeholder: str = ""
    """Stands for the value in `--help`."""

    @property
    @abstractmethod
    def wanted(self) -> str:
        """Completes "Give …" when a value is refused."""

    @property
    @abstractmethod
    def python_type(self) -> str:
        """For `help()`."""

    @abstractmethod
    def tidy(self, given: Any) -> Any:
        """The value in the one hashable form that `Settings` keeps. Raises ValueError if unfit."""

    def plain(self, value: Any) -> Any:
        """The value as JSON data, which `tidy` takes too."""
        return list(value) if isinstance(value, tuple) else value

    def typed(self, value: Any) -> str:
        """The value as it is typed after its flag."""
        return join_list(value) if isinstance(value, tuple) else str(value)


class Switch(Kind):
    wanted = "True or False"
    python_type = "bool"

    def tidy(self, given: Any) -> bool:
        if not isinstance(given, bool | np.bool_):
            raise ValueError
        return bool(given)


class Text(Kind):
    wanted = "one name"
    python_type = "str"

    def tidy(self, given: Any) -> str:
        return _text(given)


class Texts(Kind):
    wanted = "a list of names"
    python_type = "list of str"

    def tidy(self, given: Any) -> tuple[str, ...]:
        return tuple(map(_text, _items(given)))


class Marks(Texts):
    """A flag of this kind can be repeated. In Python, one string is one mark."""

    wanted = "a list of words or numbers"

    def tidy(self, given: Any) -> tuple[str, ...]:
        marks = super().tidy([given] if isinstance(given, str) else given)
        return tuple(mark.strip() for mark in marks if mark.strip())


class Whole(Kind):
    wanted = "a whole number"
    python_type = "int"

    def tidy(self, given: Any) -> int:
        if isinstance(given, bool) or not isinstance(given, Integral | str):
            raise ValueError
        return int(given)


class Number(Kind):
    wanted = "a number"
    python_type = "float"

    def tidy(self, given: Any) -> float:
        return _number(given)


class Numbers(Kind):
    wanted = "a list of numbers"
    python_type = "list of float"

    def tidy(self, given: Any) -> tuple[float, ...]:
        return tuple(map(_number, _items(given)))


class NamedNumbers(Kind):
    wanted = "each as NAME=NUMBER"
    python_type = "dict from str to float"

    def tidy(self, given: Any) -> tuple[tuple[str, float], ...]:
        if isinstance(given, str):
            given = [item.rsplit("=", 1) for item in split_list(given)]
        pairs = given.items() if isinstance(given, Mapping) else given
        return tuple((_text(name), _number(number)) for name, number in pairs)

    def plain(self, value: Any) -> dict[str, float]:
        return dict(value)

    def typed(self, value: Any) -> str:
        return join_list(f"{name}={number!r}" for name, number in value)


class File(Kind):
    wanted = "a path or a data frame"
    python_type = "path or data frame"

    def tidy(self, given: Any) -> Source:
        return as_source(given, "the second data frame")

    def plain(self, value: Source) -> str:
        """Only the name, since a model file or a report should not reveal a user's folders."""
        return value.name

    def typed(self, value: Source) -> str:
        return value.name


@dataclass(frozen=True, kw_only=True)
class OneOf(Kind):
    choices: Collection[str]

    @property
    def wanted(self) -> str:
        return "one of " + ", ".join(self.choices)

    @property
    def python_type(self) -> str:
        return "{" + ", ".join(f'"{choice}"' for choice in self.choices) + "}"

    def tidy(self, given: Any) -> str:
        if not isinstance(given, str) or given not in self.choices:
            raise ValueError
        return given
