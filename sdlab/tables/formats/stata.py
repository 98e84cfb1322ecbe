"""Stata's dta files, through pandas."""

import logging
import re
import warnings
from typing import IO

import numpy as np
import pandas as pd
from pandas.io.stata import StataReader

from sdlab.tables.formats.contents import Format, NamedColumns, Request, library_errors
from sdlab.tables.formats.frames import frame_columns
from sdlab.tables.limits import LIMITS, check_bytes
from sdlab.tables.notes import Note, listing
from sdlab.tables.numerals import number_label

# Before Stata 13: the version, the byte order, the file type and a spare byte.
_START = re.compile(rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01\x00")
# pandas has no public way to ask which set of labels a column uses. Its own conversion refuses
# repeated labels, and makes categories of an age with one labelled code.
_LABEL_SET_NAMES = "_lbllist"

_Labels = dict[str, dict[float, str]]  # of each column's values


def _read(stream: IO[bytes], request: Request) -> NamedColumns:
    check_bytes(stream.seek(0, 2), LIMITS.unpacked_bytes, "The file")
    categories, partly = {}, []
    with library_errors("Stata file"), np.errstate(all="ignore"):
        frame, labels = _values_and_labels(stream, request.notes)
        for at, name in enumerate(frame.columns):
            spelled = labels.get(name)
            if not spelled or frame[name].dtype.kind not in "iuf":
                continue
            values = frame[name].dropna().astype(float).unique().tolist()
            if request.like:
                as_labels = name not in request.like.numbers
            else:
                as_labels = all(value in spelled for value in values)
            if as_labels:
                texts = {value: spelled.get(value) or number_label(value) for value in values}
                frame[name] = pd.array(frame[name].astype(float).map(texts), dtype="str")
                categories[at] = list(spelled.values())
            elif any(value in spelled for value in values):
                partly.append(name)
    if partly:
        text = f"Only some values of {listing(partly)} have labels, so all were read as numbers. "
        request.notes.append(Note(text + "Check that none is a code for no answer.", warning=True))
    columns = frame_columns(frame, request.like, request.notes)
    columns.categories = categories
    return columns


def _values_and_labels(stream: IO[bytes], notes: list[Note]) -> tuple[pd.DataFrame, _Labels]:
    stream.seek(0)
    with StataReader(stream, convert_categoricals=False) as reader:
        frame, label_sets = reader.read(), reader.value_labels()
        set_names = getattr(reader, _LABEL_SET_NAMES, None)
    if isinstance(set_names, list) and len(set_names) == frame.shape[1]:
        pairs = zip(frame.columns, set_names, strict=True)
        return frame, {name: label_sets.get(set_name, {}) for name, set_name in pairs}
    logging.getLogger(__name__).warning(
        "pandas %s has no StataReader.%s. Stata files are read twice, and one in which a label "
        "repeats loses its labels. Upgrade sdlab.",
        pd.__version__,
        _LABEL_SET_NAMES,
    )
    return frame, _converted_labels(stream, frame, notes) if label_sets else {}


def _converted_labels(stream: IO[bytes], values: pd.DataFrame, notes: list[Note]) -> _Labels:
    """The labels that pandas' own conversion puts in place of the values."""
    stream.seek(0)
    try:
        with warnings.catch_warnings(action="ignore"):
            converted = pd.read_stata(stream)
    except ValueError:
        text = "This version of pandas cannot give the file's value labels, so their codes were "
        text += "read as numbers. Make such columns categories."
        notes.append(Note(text, warning=True, settings=("categories",)))
        return {}
    labels = {}
    for name in converted.select_dtypes("category"):
        pairs = zip(values[name], converted[name], strict=True)
        labels[name] = {value: label for value, label in pairs if isinstance(label, str)}
    return labels


STATA = Format((".dta",), lambda start, _: bool(_START.match(start)), _read)
