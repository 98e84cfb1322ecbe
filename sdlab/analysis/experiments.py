"""The paper's experiments on public data, as recipes for the files as they are served."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from sdcore import RiskPath
from sdcore.checks import Array
from sdcore.optima import Optima, find_optima
from sdcore.source import RiskSource
from sdcore.validation.estimates import RowSource
from sdcore.validation.evidence import Student
from sdcore.validation.guards import guarded_path
from sdlab.analysis.prepared import PreparedTable, Progress, prepare_table, silent
from sdlab.analysis.scoring import residuals_of, score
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
    width: int | None
    """None for image features: an npz file of any width, with test rows of its own."""
    steps: str
    options: ReadOptions
    split: Split
    columns: Callable[[Table], tuple[str, list[str]]]
    """The target and the features."""
    shares: tuple[float, ...] = ()
    """Of the rows for training, to compare. The paper does not list its own."""
    choice: ModelChoice = field(default_factory=ModelChoice)
    task: str = "regression"

    def read(
        self, source: bytes | Path, name: str, progress: Callable[[float], None] | None = None
    ) -> Table:
        """The file itself, or the archive that it is downloaded in."""
        wrong = InputError(
            f"That is not the {self.label} data. "
            f"Drop in {self.file}{', or the zip archive that holds it' * bool(self.width)}."
        )
        members = list_parts(source, name).members
        member = next((m for m in members if m.rpartition("/")[2] == self.file), None)
        if len(members) > 1 and member is None:
            raise wrong
        table = read_table(source, name, replace(self.options, member=member), progress=progress)
        if len(table.names) != self.width if self.width else table.test_rows is None:
            raise wrong
        return table

    def plan(self, table: Table) -> Plan:
        target, features = self.columns(table)
        return plan_columns(table, target, features=features, incomplete="drop", task=self.task)


def _last_from_the_rest(table: Table) -> tuple[str, list[str]]:
    return table.names[-1], list(table.names[:-1])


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
        (0.3, 0.5, 0.7, 0.9),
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
        (0.05, 0.1, 0.2, 0.5),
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
        _last_from_the_rest,
        (0.01, 0.02, 0.05, 0.1),
    ),
    "cifar": Recipe(
        "CIFAR",
        "Krizhevsky (2009)",
        "https://www.cs.toronto.edu/~kriz/cifar.html",
        "an npz file with X_train, y_train, X_test and y_test",
        None,
        "Raw network features, no intercept, one-hot labels, and the risk summed over classes.",
        ReadOptions(),
        Split(),
        _last_from_the_rest,
        choice=ModelChoice(scale=False, intercept=False),
        task="classification",
    ),
}


@dataclass(frozen=True, eq=False)
class Replication:
    """As in the paper, a number's risks are in units of its sample variance in the training rows.
    What only some figures show is computed when it is asked for."""

    prepared: PreparedTable
    lambdas: Array
    scored: RowSource

    @cached_property
    def source(self) -> RiskSource:
        """The test rows, in the paper's units."""
        prepared = self.prepared
        return _Scaled(self.scored, 1.0 if prepared.encoder.classes else prepared.target_variance)

    @cached_property
    def test(self) -> RiskPath:
        return self.source.path(self.lambdas)

    @cached_property
    def optima(self) -> Optima:
        return find_optima(self.source, self.lambdas)

    @cached_property
    def estimated_xi(self) -> Array:
        """From the training rows alone."""
        return guarded_path(self.prepared.leave_one_out(), self.lambdas).xi

    @cached_property
    def accuracies(self) -> Array:
        """(2, len(lambdas)): on the test rows, of the teacher and of the student at their ξ*."""
        assert self.prepared.test is not None
        weights = np.concatenate([0 * self.lambdas, self.test.xi])
        students = list(map(Student, np.tile(self.lambdas, 2), weights))
        scores = score(self.prepared, self.prepared.test, residuals_of(self.scored, students))
        return scores.plain.reshape(2, -1)


def replicate(
    recipe: Recipe, table: Table, train_share: float, kernel: bool, progress: Progress = silent
) -> Replication:
    split = replace(
        recipe.split, train_share=train_share, subsample=KERNEL_ROWS if kernel else None
    )
    choice = replace(recipe.choice, kind="gaussian" if kernel else "ridge")
    prepared = prepare_table(table, recipe.plan(table), split, choice, progress, ddof=1)
    if prepared.test is None:
        raise InputError("No test row has a label and all its features. Mend the file.")
    progress(0.6, "Scoring the test rows")
    lambdas = KERNEL_LAMBDAS if kernel else LAMBDAS
    return Replication(prepared, lambdas, prepared.scored_on(prepared.test))


class _Scaled(RiskSource):
    def __init__(self, source: RiskSource, unit: float) -> None:
        self.source, self.unit, self.centre = source, unit, source.centre

    def moments(self, lambdas: Array, order: int, centre: Array | float) -> Array:
        return self.source.moments(lambdas, order, centre) / self.unit
