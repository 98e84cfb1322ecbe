import gzip
import json
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sdlab.errors import InputError
from sdlab.tables import LIMITS
from sdlab.tables.formats import json_records
from tests.tables.helpers import NAMES, ROWS, assert_is_clean_table, fit, raw_design, read, said

RECORDS = [dict(zip(NAMES, row, strict=True)) for row in ROWS]
LINES = "\n".join(map(json.dumps, RECORDS))
FORMS = {
    "an array": json.dumps(RECORDS),
    "indented": json.dumps(RECORDS, indent=2).replace("\n", "\r\n"),
    "lines": LINES,
    "lines with blank ones": "\n" + LINES.replace("\n", "\n\n") + "\n",
    "pasted, with a comment": f"```json\n// Sales\n{json.dumps(RECORDS)}\n```\n",
    "a byte-order mark": LINES.encode("utf-8-sig"),
    "UTF-16": json.dumps(RECORDS).encode("utf-16"),
    "gz": gzip.compress(LINES.encode()),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_way_of_writing_gives_the_clean_table(form):
    table = read(FORMS[form])
    assert_is_clean_table(table)
    assert [column.value_type for column in table.columns] == ["float", "str", "int"]


@pytest.mark.parametrize("cells_at_once", [1, 1000])
def test_absent_keys_mixed_types_long_numbers_and_nested_values(cells_at_once, monkeypatch):
    monkeypatch.setattr(json_records, "_CELLS_AT_ONCE", cells_at_once)
    records = [
        {"id": 2**70 + 1, "x": 1, "tags": None},
        {"id": 2**53 + 1, "x": None, "tags": ["a"], "sold": True},
        {"x": "2.5", "id": 7, "sold": False},
    ]
    table = read(json.dumps(records))
    assert table.names == ("id", "x", "sold")
    assert list(table.labels("id")) == [str(record["id"]) for record in records]
    assert_array_equal(table.numbers("x"), [1, np.nan, 2.5])
    assert list(table.labels("sold")) == [None, "true", "false"]
    assert 'Left out "tags"' in said(table.notes, warning=True)


def test_one_record_is_enough_to_predict_on():
    encoder = fit(read(LINES))
    design = raw_design(encoder, '{"colour": "red", "size": 2, "more": [1]}')
    assert_allclose(design, [[2, 0, 0, 1]], atol=1e-12)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (json.dumps(RECORDS)[:-1], "never closed"),
        (LINES[:-4], "at line 6"),
        (json.dumps(RECORDS) + "[]", "Expecting the end"),
        (LINES + "\n5", "line 7.*Expecting an object"),
        ('[{"a": 1, "a": 2}]', '"a" twice'),
        ("[]", "no rows"),
        ('{"x": {"0": 1}, "y": {"0": 2}}', "nests its values"),
        (json.dumps({"count": 6, "data": RECORDS}), "nests its values"),
        ('{"a": ' + "[" * 21 + "]" * 21 + "}", "limit of 20 levels"),
        ('{"a": ' + "[" * 100_000, "limit of 20 levels"),
    ],
    ids=range(10),
)
def test_refusals(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_a_long_file_is_refused(monkeypatch):
    monkeypatch.setattr(json_records, "LIMITS", replace(LIMITS, json_bytes=2**20))
    with pytest.raises(InputError, match="JSON file is larger than the limit of 1 MB"):
        read(gzip.compress((LINES + " " * 2**20).encode()))
