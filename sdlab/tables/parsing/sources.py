"""Where a table comes from: a path, or an upload or a data frame that is already in memory."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeAlias

from sdlab.tables.options import ReadHints, ReadOptions
from sdlab.tables.parsing.reading import read_table, table_from_frame
from sdlab.tables.parsing.table import Table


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
        return Path(data)
    return data if isinstance(data, InMemory) else InMemory(name, data)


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
