"""Stata's dta files, through pandas."""

import re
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


def _read(stream: IO[bytes], request: Request) -> NamedColumns:
    check_bytes(stream.seek(0, 2), LIMITS.unpacked_bytes, "The file")
    stream.seek(0)
    with (
        library_errors("Stata file"),
        np.errstate(all="ignore"),
        StataReader(stream, convert_categoricals=False) as reader,
    ):
        frame = reader.read()
        label_sets = reader.value_labels()
        # pandas' own conversion refuses repeated labels, and makes categories of an age with one
        # labelled code. It has no public way to ask which set of labels a column uses.
        labels = dict(zip(frame.columns, map(label_sets.get, reader._lbllist), strict=True))
        categories, partly = [], []
        for at, (name, spelled) in enumerate(labels.items()):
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
                categories.append(at)
            elif any(value in spelled for value in values):
                partly.append(name)
    if partly:
        text = f"Only some values of {listing(partly)} have labels, so all were read as numbers. "
        request.notes.append(Note(text + "Check that none is a code for no answer.", warning=True))
    columns = frame_columns(frame, request.notes)
    columns.categories = categories
    return columns


STATA = Format((".dta",), lambda start, _: bool(_START.match(start)), _read)
