import gzip

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from sdlab.errors import InputError
from sdlab.tables import plan_columns
from tests.tables.helpers import encode, read, said

HEAD = [
    "% about, the; data",
    "@RELATION 'a test'",
    "@attribute 'kind, of' {p, 'q r', \"it's 5%\"}",
    "@ATTRIBUTE\tsize\tREAL % in cm",
    "@attribute class{0,1}",
    "",
    "@data",
]
DENSE = ["p,1.234,0", "'q r',?,1", "% a comment", '"it\'s 5%",980,1', "p,0,1"]
FORMS = {
    "dense": [*HEAD, *DENSE],
    "padded": [*HEAD, "p , 1.234,0,", "'q r'\t? 1 % why", "'it\\'s 5%', 980, '1'", "p,0,1, {2}"],
    "sparse": [*HEAD, "{1 1.234}", "{0 'q r', 1 ?, 2 1}", '{0 "it\'s 5%",1 980,2 1}', "{2 1}"],
    "long comments": ["% " + "words " * 12] * 300 + HEAD + DENSE,
    "windows": "\r\n".join(HEAD + DENSE).encode("utf-8-sig"),
    "utf-16": "\n".join(HEAD + DENSE).encode("utf-16"),
    "gz": gzip.compress(encode(HEAD + DENSE)),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_table(form):
    table = read(FORMS[form])
    assert table.names == ("kind, of", "size", "class")
    assert list(table.labels("kind, of")) == ["p", "q r", "it's 5%", "p"]
    assert_array_equal(table.numbers("size"), [1.234, np.nan, 980, 0])
    assert list(table.labels("class")) == list("0111")
    assert plan_columns(table).task == "classification"
    assert ("weights" in said(table.notes, warning=True)) == (form == "padded")


def test_dates_and_strings():
    head = ["@relation t", '@attribute d date "yyyy-MM-dd HH:mm"', "@attribute s string", "@data"]
    table = read([*head, "\"1970-01-02 12:00\",'a, b'", '"1970-01-04 00:00",c'])
    assert_array_equal(table.numbers("d"), [1.5, 3])
    assert list(table.labels("s")) == ["a, b", "c"]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([*HEAD, "p,1"], "Line 8.*2 cells for 3 attributes"),
        ([*HEAD, "{3 1}"], "Line 8.*index and value"),
        (["@relation t", "@attribute bag relational"], "Line 2.*its type"),
        (["@relation t", "@data", "1,2"], "no @attribute"),
    ],
)
def test_refusals(lines, message):
    with pytest.raises(InputError, match=message):
        read(lines)
