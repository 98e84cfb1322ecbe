"""Small tables, and ways to write and read them."""

import io
import json

import numpy as np
import openpyxl

from sdlab.errors import as_flag, worded
from sdlab.tables import Encoder, ReadOptions, plan_columns, read_table

NAMES = ["size", "colour", "y"]
ROWS = [
    [1.5, "red", 10],
    [-2.25, "blue", 7],
    [1234.5, "red", 31],
    [0.5, "green", 4],
    [8.0, "blue", 12],
    [3.75, "red", 9],
]


def lines(separator=",", decimal="."):
    body = [separator.join(str(cell).replace(".", decimal) for cell in row) for row in ROWS]
    return [separator.join(NAMES), *body]


def encode(content):
    if isinstance(content, list):
        content = "\n".join(content) + "\n"
    return content.encode() if isinstance(content, str) else content


def read(content, like=None, **options):
    return read_table(encode(content), "test", ReadOptions(**options), like=like)


def column_of(cells, separator="\t", **options):
    """A table whose column "x" holds these cells."""
    body = [f"{cell}{separator}{row * row % 7}" for row, cell in enumerate(cells)]
    return read([f"x{separator}y", *body], **options)


def assert_is_clean_table(table, names=NAMES):
    assert list(table.names) == names
    size, colour, y = zip(*ROWS, strict=True)
    np.testing.assert_array_equal(table.numbers(names[0]), size)
    assert tuple(table.labels(names[1])) == colour
    np.testing.assert_array_equal(table.numbers(names[2]), y)


def said(notes, warning=None):
    return " ".join(worded(note, as_flag) for note in notes if warning in (None, note.warning))


def fit(table, target="y", **choices):
    plan = plan_columns(table, target, **choices)
    return Encoder.fit(table, plan, plan.rows)


def workbook(**sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


def reloaded(encoder, without=()):
    """The encoder after saving, as a version that lacked these fields would have saved it."""

    def keep(fields):
        return {key: value for key, value in fields.items() if key not in without}

    return Encoder.from_dict(json.loads(json.dumps(encoder.to_dict()), object_hook=keep))


def raw_design(encoder, content):
    """A second file's design, in the columns' own units."""
    return encoder.matrix(read(content, like=encoder.hints)) * encoder.scales + encoder.means
