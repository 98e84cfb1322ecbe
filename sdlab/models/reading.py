"""Reading new rows with the reading options of training, as far as those suit the new file."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from sdlab.errors import InputError
from sdlab.tables import Encoder, Note, ReadHints, ReadOptions, Table
from sdlab.tables.notes import quote
from sdlab.tables.parsing.sources import Source, is_frame, read_source

_PLACE = ("sheet", "member")
_LAYOUT = (*_PLACE, "separator", "header")
_TRIED = (_LAYOUT, _PLACE, (), (*_LAYOUT, "encoding"))  # the wrong encoding would garble in silence


def read_like_training(
    source: Source,
    given: ReadOptions,
    encoder: Encoder,
    hints: ReadHints,
    trained: Mapping[str, Any],
) -> Table:
    """The first reading that has the model's columns. `trained` are the settings of training."""
    unset = {name: trained[name] for name in _TRIED[-1] if name in trained}
    unset = {name: value for name, value in unset.items() if getattr(given, name) is None}
    if str(unset.get("header", "")).lower() == "none":  # the hints know that, and allow a header
        del unset["header"]
    is_pipe = isinstance(source, Path) and not source.is_file()
    if unset and not is_pipe and not is_frame(source):
        for names in dict.fromkeys(tuple(n for n in each if n in unset) for each in _TRIED):
            with suppress(InputError):
                options = replace(given, **{name: unset[name] for name in names})
                table = read_source(source, options, hints)
                encoder.match(table)
                return replace(table, notes=(*_notes(options, names), *table.notes))
    return read_source(source, given, hints)


def _notes(options: ReadOptions, taken: tuple[str, ...]) -> list[Note]:
    return [
        Note(f"Read the {name} {quote(getattr(options, name))}, as in training.", settings=(name,))
        for name in _PLACE
        if name in taken
    ]
