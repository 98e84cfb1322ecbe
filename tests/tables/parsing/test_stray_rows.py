import numpy as np
import pytest
from numpy.testing import assert_array_equal

from sdlab.errors import InputError
from tests.tables.helpers import read, said

VALUES = np.random.default_rng(0).uniform(0, 9, (30, 3)).round(2)


@pytest.mark.parametrize("separator", [" ", ",", "\t"])
@pytest.mark.parametrize("remark", ["Provisional", "# new gauge since 2019", "(est.)", "*"])
@pytest.mark.parametrize("rows", [[0], [29], range(10, 13), range(4, 30)], ids=str)
def test_a_row_with_a_remark_is_kept(separator, remark, rows):
    body = [[*map(str, row), *[remark] * (at in rows)] for at, row in enumerate(VALUES)]
    table = read([separator.join(cells) for cells in [["a", "b", "y"], *body]])
    assert table.names == ("a", "b", "y")
    assert_array_equal(table.preview(30).to_numpy(), VALUES)
    assert f'"{remark}" on line {rows[0] + 2}' in said(table.notes, warning=True)


def test_a_remark_after_a_known_label():
    table = read("a,k\n1,p\n2,q\n3,p,check this\n4,q")
    assert list(table.labels("k")) == list("pqpq")


@pytest.mark.parametrize(
    "lines",
    [
        ["a b y", "1 2 3", "4 5 6", "7 b 8 9", "1 5 2"],
        ["a,b,y", "1,2,3", "4,5,6", "7,8,9,NA", "1,5,2"],
        ["a,b,k", "1,2,red", "4,5,blue", "1,5,2,red", "3,3,red"],
        ["a city", "1 Paris", "2 Rome", "3 New York", "4 Rome"],
    ],
)
def test_cells_that_were_pushed_along_are_no_remark(lines):
    with pytest.raises(InputError, match="Line 4 has"):
        read(lines)
