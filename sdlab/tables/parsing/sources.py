"""Where a table comes from: a path, or an upload or a data frame that is already in memory."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from sdlab.errors import InputError
from sdlab.files import user_path
from sdlab.tables.formats.frames import WithTarget
from sdlab.tables.options import ReadHints, ReadOptions
from sdlab.tables.parsing.reading import read_table, table_from_frame
from sdlab.tables.parsing.storing.table import Table
from sdlab.tables.text import column_label, unique_names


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


def source_and_target(data: object, target: Any) -> tuple[Source, Any]:
    """The target is a column's name, or its values, as in scikit-learn's fit(X, y)."""
    if isinstance(target, str | tuple) or not hasattr(target, "__len__"):
        return as_source(data), target
    if isinstance(data, str | os.PathLike):
        raise InputError("The target of a file is one column. Give its name.", "target")
    values = target.squeeze(axis=1) if isinstance(target, pd.DataFrame) else target
    if not isinstance(values, pd.Series | pd.Categorical):
        values = np.asarray(values, dtype=object if isinstance(values, list) else None)
        values = values[:, 0] if values.shape[1:] == (1,) else values
    if np.ndim(values) != 1:
        raise InputError(
            f"The target has the shape {np.shape(values)}. Give one value for each row. For "
            "several outputs, use sdlab's estimators."
        )
    y, taken = pd.Series(values).infer_objects(), map(str, getattr(data, "columns", ()))
    own = y.name if y.name is not None else getattr(target, "name", None) or None
    name = unique_names([*taken, "y"])[-1] if own is None else column_label(own)
    return InMemory("the data", WithTarget(data, y.rename(name))), name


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
