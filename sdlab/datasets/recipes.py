"""The paper's experiments on public data, as recipes for the files as they are served."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from sdlab.errors import InputError
from sdlab.models.kernels import KERNEL_ROWS
from sdlab.settings import Settings
from sdlab.tables import Table, list_parts, read_table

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
    settings: Settings
    columns: Callable[[Table], tuple[str, list[str]]]
    """The target and the features."""
    shares: tuple[float, ...] = ()
    """Of the rows for training, to compare. The paper does not list its own."""

    def read(
        self, source: bytes | Path, name: str, progress: Callable[[float], None] | None = None
    ) -> Table:
        """The file itself, or the archive that it is downloaded in."""
        wanted = f"{self.file}, or the zip archive that holds it" if self.width else self.file
        wrong = InputError(f"That is not the {self.label} data. Drop in {wanted}.")
        member = self.member_in(source, name)
        if member is None and len(list_parts(source, name).members) > 1:
            raise wrong
        options = replace(self.settings.read_options, member=member)
        table = read_table(source, name, options, progress=progress)
        if len(table.names) != self.width if self.width else table.test_rows is None:
            raise wrong
        return table

    def member_in(self, source: bytes | Path, name: str) -> str | None:
        """Where an archive has the recipe's file."""
        members = list_parts(source, name).members
        return next((each for each in members if each.rpartition("/")[2] == self.file), None)

    def settings_for(
        self, table: Table, train_share: float | None = None, kernel: bool = False
    ) -> Settings:
        """Another `train_share` applies only where the file has no test rows of its own."""
        target, features = self.columns(table)
        settings = self.settings.changed(target=target, features=features, incomplete="drop")
        if train_share is not None and settings.holdout is not None:
            settings = settings.changed(holdout=1 - train_share)
        return settings.changed(model="gaussian", subsample=KERNEL_ROWS) if kernel else settings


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
        Settings(task="regression", missing=("-200",), split="last", holdout=0.3),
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
        Settings(task="regression", header="none", holdout=0.8),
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
        Settings(task="regression", header="none", holdout=0.95),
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
        Settings(task="classification", no_scale=True, no_intercept=True),
        _last_from_the_rest,
    ),
}
