import gzip
import re

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from sdlab.errors import InputError
from sdlab.tables import plan_columns
from tests.tables.helpers import encode, fit, read, said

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


def one_attribute(declaration, cells, **options):
    rows = [f"{cell},{row % 3}" for row, cell in enumerate(cells)]
    return read([f"@attribute x {declaration}", "@attribute y real", "@data", *rows], **options)


@pytest.mark.parametrize(
    "labels", [["AA", "Aa", "aa"], ["NA", "Gd", "null"], ["Red", "red"], ["1.1", "1.10", "2"]]
)
def test_declared_labels_are_all_different_labels(labels):
    table = one_attribute("{" + ",".join(labels) + "}", [*labels, *labels, "?"])
    assert table.column("x").missing == 1
    assert sorted(fit(table).features[0].levels) == sorted(labels)


def test_a_declared_label_can_still_be_marked_as_missing():
    table = one_attribute("{NA,Gd,TA}", ["NA", "Gd", "TA"], missing=("NA",))
    assert list(table.labels("x")) == [None, "gd", "ta"] and not table.notes


@pytest.mark.parametrize(
    ("declared", "cell", "moment"),
    [
        ("dd/MM/yyyy", "01/02/2010", "2010-02-01"),
        ("MM/dd/yyyy", "01/02/2010", "2010-01-02"),
        ("yy.MM.dd", "50.02.03", "1950-02-03"),
        ("yyyyDDD", "2010033", "2010-02-02"),
        ("d MMM yyyy 'at' h:mm a", "'3 Feb 2010 at 6:30 PM'", "2010-02-03 18:30"),
        ("yyyy-MM-dd'T'HH:mm:ss.SSSZ", "2010-02-03T06:00:00.500+0100", "2010-02-03 05:00:00.5"),
        ("HHmm", "0600", "1970-01-01 06:00"),
    ],
)
def test_the_declared_date_format_is_followed(declared, cell, moment):
    table = one_attribute(f'date "{declared}"', [cell, "?"])
    days = (np.datetime64(moment) - np.datetime64("1970-01-01")) / np.timedelta64(1, "D")
    np.testing.assert_array_equal(table.numbers("x"), [days, np.nan])
    assert not table.notes


@pytest.mark.parametrize(
    ("declared", "warning"),
    [
        ("dd/MM/yyyy", '1 cell not in its declared format.*"01/13/2010"'),
        ("G w", "cannot be followed"),
    ],
)
def test_dates_that_cannot_follow_their_declaration_get_a_warning(declared, warning):
    table = one_attribute(f'date "{declared}"', ["01/02/2010", "01/13/2010"])
    assert re.search(warning, said(table.notes, warning=True))
