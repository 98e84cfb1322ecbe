"""The public tables that have a numeric target, as data frames, with hold-outs that suit them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from benchmarks.measure import PUBLIC_DATA
from sdlab.datasets.recipes import RECIPES
from sdlab.settings import Settings
from sdlab.study.preparing.columns import plan_for
from sdlab.tables import Table, read_table

# Each has its file, its target and, if it is a series or a panel, its column of times.
_FILES = {
    "red wine": ("everyday/winequality-red.csv", "quality", None),
    "auto-mpg": ("everyday/auto-mpg.data", "column_1", None),
    "prostate": ("everyday/prostate.data", "lpsa", None),
    "gasoline": ("everyday/gasoline.csv", "octane", None),
    "Seoul bikes": ("everyday/SeoulBikeData.csv", "Rented Bike Count", "Date"),
    "Ames": ("everyday/ames_train.csv", "SalePrice", None),
    "real estate": (
        "everyday/Real estate valuation data set.xlsx",
        "Y house price of unit area",
        None,
    ),
    "life expectancy": ("everyday/world-bank-life-expectancy.csv", "2018", None),
    "Gapminder": ("advice/gapminder.tsv", "lifeExp", "year"),
    "deliveries": ("advice/deliveries.csv", "time_to_delivery", None),
    "car prices": ("advice/car_prices.csv", "Price", None),
    "concrete": ("advice/concrete.csv", "compressive_strength", None),
    "insurance": ("advice/insurance.csv", "charges", None),
    "King County": ("advice/king_county.csv", "price", None),
}
_PAPER = {
    "Air Quality": ("air-quality", "AirQualityUCI.csv", "Date"),
    "Communities": ("communities", "communities.data", None),
    "BlogFeedback": ("blog-feedback", "BlogFeedback.zip", None),
}

Split = tuple[pd.DataFrame, pd.DataFrame]


@dataclass(frozen=True, eq=False)
class PublicTable:
    name: str
    frame: pd.DataFrame
    """The rows that have a target, with the columns that sdlab would use and that of times."""
    target: str
    time: str | None
    times: np.ndarray | None

    def features(self, rows: pd.DataFrame) -> pd.DataFrame:
        """For a rival that reads labels but no dates, so the times are given as numbers."""
        found = rows.drop(columns=self.target)
        if self.time:
            found[self.time] = pd.Series(self.times, self.frame.index)
        return found

    def random_split(self, seed: int, share: float = 0.7) -> Split:
        """Both parts keep the file's order."""
        trains = np.random.default_rng(seed).permutation(len(self.frame)) < share * len(self.frame)
        return self.frame[trains], self.frame[~trains]

    def split_in_time(self, share: float = 0.7) -> Split:
        assert self.times is not None
        trains = self.times < np.quantile(self.times, share)
        return self.frame[trains], self.frame[~trains]


def public_tables() -> Iterator[PublicTable]:
    for name, (file, target, time) in _FILES.items():
        path = PUBLIC_DATA / file
        yield _public_table(name, read_table(path, path.name), Settings(target=target), time)
    for name, (recipe, file, time) in _PAPER.items():
        table = RECIPES[recipe].read(PUBLIC_DATA / "paper" / file, file)
        yield _public_table(name, table, RECIPES[recipe].settings_for(table), time)


def _public_table(name: str, table: Table, settings: Settings, time: str | None) -> PublicTable:
    plan = plan_for(table, settings)
    used = [column for column in table.names if column in (*plan.features, plan.target, time)]
    frame = table.preview(table.n_rows).loc[plan.rows, used]
    times = None if time is None else table.numbers(time)[plan.rows]
    return PublicTable(name, frame, plan.target, time, times)
