import io

import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.datasets import dump_svmlight_file

from sdlab.errors import InputError
from sdlab.tables import plan_columns
from tests.tables.helpers import fit, raw_design, read


@pytest.mark.parametrize("density", [1, 0.3])
@pytest.mark.parametrize(
    "choices", [{"zero_based": False}, {"comment": "by us"}, {"query_id": np.arange(700) // 9}]
)
def test_what_scikit_learn_writes(density, choices, monkeypatch):
    monkeypatch.setattr("sdlab.tables.formats.contents._BATCH_CELLS", 1)
    rng = np.random.default_rng(0)
    X, y = rng.normal(size=(700, 4)) * (rng.random((700, 4)) < density), rng.normal(size=700)
    dump_svmlight_file(X, y, buffer := io.BytesIO(), **choices)
    table = read(buffer.getvalue())
    plan = plan_columns(table)
    assert_allclose(table.numbers(plan.target), y)
    assert_allclose(np.transpose([table.numbers(name) for name in plan.features]), X)


def test_a_second_file_may_lack_the_label_and_the_last_columns():
    encoder = fit(read("+1 1:2 3:1 # first\n-1 2:5\n+1 1:1 2:1 3:4\n"))
    for content in "1 2:7.5", "2:7.5":
        assert_allclose(raw_design(encoder, content), [[0, 7.5, 0]], atol=1e-12)


@pytest.mark.parametrize(
    "content",
    [
        "1 12:30 13:45\n2 09:10 17:00\n3 08:00 11:15",
        "3 2:1 1:0\n1 0:0 2:2\n2 1:1 3:0",
        "n score\n1 2:1\n2 0:3",
    ],
)
def test_times_and_scores_are_not_pairs(content):
    assert "x_1" not in read(content).names


@pytest.mark.parametrize(
    ("line", "message"),
    [("1 2:x", "Line 3"), ("1,2 2:1", "one label"), ("1 99999999:1", "limit of 50,000 columns")],
)
def test_refusals(line, message):
    with pytest.raises(InputError, match=message):
        read(["1 1:2 2:3", "0 1:5", line])
