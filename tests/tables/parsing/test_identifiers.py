import numpy as np
import pandas as pd
import pytest

from sdlab.tables import plan_columns
from tests.tables.helpers import read

RNG = np.random.default_rng(0)
FRAME = pd.DataFrame(RNG.normal(size=(20, 3)).round(3), columns=["depth", "a", "y"])
SPARSE, DENSE = RNG.choice(np.arange(20000, 90000), 20, replace=False), RNG.permutation(20) + 500


@pytest.mark.parametrize(
    ("names", "values", "kind"),
    [
        *((f"area,{name},a", SPARSE, "number") for name in ["no.", "Number", "#", "Deaths no."]),
        ("area,No,%", DENSE, "number"),
        ("area,No,a", DENSE, "id"),
        ("area,Order No,a", SPARSE, "id"),
        ("area,Address no,a", SPARSE, "id"),
    ],
)
def test_no_is_a_count_or_an_identifier(names, values, kind):
    table = read([names, *(f"A{at},{value},{at % 3}" for at, value in enumerate(values))])
    assert table.columns[1].kind == kind


@pytest.mark.parametrize(
    ("following", "values", "kind"),
    [
        ("a", np.sort(SPARSE), "id"),
        ("a", DENSE * 5, "id"),
        ("a", SPARSE, "number"),
        ("%", DENSE, "number"),
    ],
)
def test_no_in_the_first_column(following, values, kind):
    table = read([f"no.,{following}", *(f"{value},{value % 7}" for value in values)])
    assert table.columns[0].kind == kind


@pytest.mark.parametrize(
    "index",
    [
        pd.Index(FRAME["depth"]),
        pd.Index(FRAME["depth"].to_numpy()),
        pd.Index([0, 1, 2, 3] * 5),
        pd.Index(list("pq") * 10, name="site"),
        pd.MultiIndex.from_product([list("pqrs"), range(2000, 2005)], names=["site", "year"]),
    ],
)
def test_an_index_saved_in_parquet_is_row_names(index):
    table = read(FRAME[["a", "y"]].set_index(index).to_parquet())
    plan = plan_columns(table)
    assert (plan.target, plan.features) == ("y", ("a",))
    assert plan_columns(table, features=table.names[-1:]).features == table.names[-1:]


@pytest.mark.parametrize("index", [FRAME["depth"].to_numpy(), np.arange(20) % 7])
def test_an_unnamed_index_saved_in_csv_is_row_names(index):
    assert plan_columns(read(FRAME[["a", "y"]].set_index(index).to_csv())).features == ("a",)
