"""The paper's three regression experiments, as recipes for the files that UCI serves."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from sdcore import RiskPath
from sdcore.checks import Array
from sdcore.optima import Optima, find_optima
from sdcore.source import RiskSource
from sdlab.analysis.prepared import PreparedTable, Progress, prepare_table, silent
from sdlab.analysis.split import Split
from sdlab.errors import InputError
from sdlab.models.choice import ModelChoice
from sdlab.models.kernels import KERNEL_ROWS
from sdlab.tables import Plan, ReadOptions, Table, list_parts, plan_columns, read_table

LAMBDAS = np.geomspace(1e-3, 50, 100)
KERNEL_LAMBDAS = np.geomspace(1e-6, 10, 71)
_SENSORS = ("PT08.S1(CO)", "PT08.S2(NMHC)", "PT08.S3(NOx)", "PT08.S4(NO2)", "PT08.S5(O3)")


@dataclass(frozen=True)
class Recipe:
    label: str
    credit: str
    url: str
    file: str
    width: int
    steps: str
    options: ReadOptions
    split: Split
    columns: Callable[[Table], tuple[str, list[str]]]
    """The target and the features."""

    def read(
        self, source: bytes | Path, name: str, progress: Callable[[float], None] | None = None
    ) -> Table:
        """The file itself, or the archive that it is downloaded in."""
        wrong = InputError(
            f"That is not the {self.label} data. "
            f"Drop in {self.file}, or the zip archive that holds it."
        )
        members = list_parts(source, name).members
        member = next((m for m in members if m.rpartition("/")[2] == self.file), None)
        if len(members) > 1 and member is None:
            raise wrong
        table = read_table(source, name, replace(self.options, member=member), progress=progress)
        if len(table.names) != self.width:
            raise wrong
        return table

    def plan(self, table: Table) -> Plan:
        target, features = self.columns(table)
        return plan_columns(table, target, features=features, incomplete="drop")


RECIPES = {
    "air-quality": Recipe(
        "Air Quality",
        "Vito (2008)",
        "https://archive.ics.uci.edu/dataset/360/air+quality",
        "AirQualityUCI.csv",
        15,
        "NO2(GT) from five sensors, temperature and humidity; complete rows; the earliest train.",
        ReadOptions(missing=("-200",)),
        Split("last", 0.7),
        lambda _: ("NO2(GT)", [*_SENSORS, "T", "RH", "AH"]),
    ),
    "communities": Recipe(
        "Communities and Crime",
        "Redmond (2002)",
        "https://archive.ics.uci.edu/dataset/183/communities+and+crime",
        "communities.data",
        128,
        "The last column from all that have no gap, less the first five; a random share trains.",
        ReadOptions(header="none"),
        Split("random", 0.2),
        lambda table: (table.names[-1], [c.name for c in table.columns[5:-1] if not c.missing]),
    ),
    "blog-feedback": Recipe(
        "BlogFeedback",
        "Buza (2014)",
        "https://archive.ics.uci.edu/dataset/304/blogfeedback",
        "blogData_train.csv",
        281,
        "The last column from the other 280; a random share trains.",
        ReadOptions(header="none"),
        Split("random", 0.05),
        lambda table: (table.names[-1], list(table.names[:-1])),
    ),
}


@dataclass(frozen=True, eq=False)
class Replication:
    """Risks are in units of the training rows' sample variance of the target, as in the paper."""

    prepared: PreparedTable
    test: RiskPath
    estimate: RiskPath
    optima: Optima


def replicate(
    recipe: Recipe, table: Table, train_share: float, kernel: bool, progress: Progress = silent
) -> Replication:
    split = replace(
        recipe.split, train_share=train_share, subsample=KERNEL_ROWS if kernel else None
    )
    choice = ModelChoice("gaussian" if kernel else "ridge")
    prepared = prepare_table(table, recipe.plan(table), split, choice, progress, ddof=1)
    assert prepared.test is not None
    lambdas = KERNEL_LAMBDAS if kernel else LAMBDAS
    test, estimate = (
        _Scaled(source, 1 / prepared.target_variance)
        for source in (
            prepared.scored_on(prepared.test, progress, "Scoring"),
            prepared.leave_one_out(progress, "Leave-one-out"),
        )
    )
    return Replication(
        prepared, test.path(lambdas), estimate.path(lambdas), find_optima(test, lambdas)
    )


class _Scaled(RiskSource):
    def __init__(self, source: RiskSource, factor: float) -> None:
        self.source, self.factor, self.centre = source, factor, source.centre

    def moments(self, lambdas: Array, order: int, centre: Array | float) -> Array:
        return self.factor * self.source.moments(lambdas, order, centre)
