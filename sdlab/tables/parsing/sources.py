"""Where a table comes from: a path, or an upload or a data frame that is already in memory."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias

from sdlab.errors import InputError
from sdlab.files import user_path
from sdlab.tables.formats.given_apart import TAKE_VALUES, are_values, given_apart
from sdlab.tables.options import ReadHints, ReadOptions
from sdlab.tables.parsing.reading import read_table, table_from_frame
from sdlab.tables.parsing.storing.table import Table


@dataclass(frozen=True, eq=False)
class InMemory:
    """It equals only itself, so that it can be part of a cache's key."""

    name: str
    content: object = field(repr=False)
    """The bytes of a file, or a data frame."""


Source: TypeAlias = Path | InMemory


def as_source(data: object, name: str = "the data frame") -> Source:
    """Anything but a path is taken for a data frame, which messages call by that `name`."""
    if isinstance(data, str | os.PathLike):
        return user_path(data)
    return data if isinstance(data, InMemory) else InMemory(name, data)


def source_and_names(data: object, settings: Mapping[str, Any]) -> tuple[Source, dict[str, Any]]:
    """A column may be given by its values, as in scikit-learn's fit(X, y, sample_weight=w).

    Those values join the source, and the settings come back with the column's name in their place.
    """
    given = {name: settings[name] for name in TAKE_VALUES if are_values(settings.get(name), data)}
    if not given:
        return as_source(data), dict(settings)
    if isinstance(data, str | os.PathLike):
        setting = next(iter(given))
        text = f"{TAKE_VALUES[setting].capitalize()} of a file is one column. Give its name."
        raise InputError(text, setting)
    joined = given_apart(data, given)
    names = {setting: series.name for setting, series in joined.values.items()}
    return InMemory("the data", joined), {**settings, **names}


def is_frame(source: object) -> bool:
    """Whether it is a data frame, as opposed to a file that code can name."""
    return isinstance(source, InMemory) and not isinstance(source.content, bytes)


def read_source(
    source: Source,
    options: ReadOptions,
    like: ReadHints | None = None,
    progress: Callable[[float], None] | None = None,
) -> Table:
    """`like` is as for `read_table`."""
    content = source if isinstance(source, Path) else source.content
    if isinstance(content, Path | bytes):
        return read_table(content, source.name, options, like=like, progress=progress)
    return table_from_frame(content, source.name, like, options=options)
