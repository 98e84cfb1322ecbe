"""Public files, read as they were downloaded."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from sdlab.tables import ReadOptions, plan_columns, read_table
from tests.public_data import public_file
from tests.tables.helpers import said


@pytest.mark.parametrize(
    ("name", "target", "rows", "features"),
    [
        ("winequality-red.csv", "quality", 1599, 11),
        ("auto-mpg.data", "column_1", 398, 7),
        ("prostate.data", "lpsa", 97, 9),
        ("gasoline.csv", "octane", 60, 401),
        ("SeoulBikeData.csv", "Rented Bike Count", 8760, 12),
        ("ames_train.csv", "SalePrice", 1460, 75),
        ("Real estate valuation data set.xlsx", "Y house price of unit area", 414, 6),
        ("world-bank-life-expectancy.csv", "2018", 200, 58),
    ],
)
def test_everyday_files(name, target, rows, features):
    plan = plan_columns(read_table(public_file(f"everyday/{name}"), name), target)
    assert (plan.n_rows, len(plan.features)) == (rows, features)


def test_air_quality():
    path = public_file("paper/AirQualityUCI.csv")
    table = read_table(path, path.name)
    expected = pd.read_csv(path, sep=";", decimal=",")
    assert_array_equal(table.preview(10_000).iloc[:, 2:], expected.iloc[:9357, 2:15])
    assert "-200" in said(plan_columns(table, "NO2(GT)").notes, warning=True)
    table = read_table(path, path.name, ReadOptions(missing=("-200",)))
    features = [name for name in table.names if name.startswith("PT08")] + ["T", "RH", "AH"]
    assert plan_columns(table, "NO2(GT)", features=features, incomplete="drop").n_rows == 7393


def test_communities():
    table = read_table(public_file("paper/communities.data"), "communities")
    assert table.n_rows == 1994
    assert sum(not column.missing for column in table.columns[5:-1]) == 99


def test_blog_feedback():
    table = read_table(public_file("paper/BlogFeedback.zip"), "blog")
    assert (table.n_rows, len(table.columns)) == (52_397, 281)
    assert np.isfinite(table.numbers("column_281")).all()
