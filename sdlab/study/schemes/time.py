"""Rows in time: later rows are predicted from earlier ones, and the latest are held out."""

from typing import ClassVar

import numpy as np
import pandas as pd

from sdcore.checks import Array, Index
from sdcore.fitting.decomposition import Decomposition
from sdcore.validation.estimates import RowSource
from sdcore.validation.folds import forward, time_blocks
from sdlab.errors import InputError
from sdlab.study.schemes.independent import FEWEST_FITTED, Fold, Scheme, whole_units
from sdlab.tables import Plan, Table
from sdlab.tables.notes import quote

UNEVEN = 3  # standard errors


class Time(Scheme):
    name: ClassVar[str] = "time"
    menu: ClassVar[str] = "In time, by a column"
    method: ClassVar[str] = "predicting forward in {}"
    column_holds: ClassVar[str] = "time"
    key_name = "time"
    held_out_are_new = True
    tunes_at_random = False
    held_out_words = "The latest rows are held out"
    together_words = "equal times stay together"
    without_column_words = "are taken in their order"
    kernel_trial_rows = 600
    flexible_trial_rows = 800

    def keys(self, table: Table, plan: Plan) -> Array:
        column = table.column(self.column or "")
        if column.dates and column.dates.order == "open":
            fault = "could have the day or the month first"
        elif not column.dates and not column.numeric:
            fault = "are not times"
        else:
            # Ranks, because floats would tie times that are nanoseconds apart.
            return table.shared(("times", column.name), lambda: table.ranks(column.name))
        raise InputError(
            f"The values of {quote(column.name)} {fault}. Write them as numbers or as 2024-01-31, "
            "or go by the order of the file.",
            "ordered",
        )

    def can_validate(self, keys: Array) -> bool:
        return bool(keys.min() < keys.max())

    def validation(self, fit: Decomposition, keys: Array, streamed: bool) -> RowSource:
        return forward(fit, keys)

    def units(self, keys: Array) -> Index:
        return time_blocks(keys)

    def training_rows(self, keys: Array, count: int, seed: int | None) -> Index:
        return whole_units(keys, count) if self.can_validate(keys) else np.arange(count)

    def tuning_rows(self, keys: Array, count: int, seed: int) -> Index:
        """The earliest, because random rows would sit among the rows that score them."""
        return self.training_rows(keys, count, None)

    def race_folds(self, keys: Array) -> list[Fold]:
        """Only where too few times leave nothing to predict forward are the rows taken singly."""
        blocks = self.units(keys)
        folds = [(blocks < block, blocks == block) for block in np.unique(blocks)]
        usable = [fold for fold in folds if fold[0].sum() >= FEWEST_FITTED]
        return usable or super().race_folds(keys)

    def unseen(self, keys: Array, labels: Index) -> np.ndarray:
        blocks = self.units(keys)
        first_block = pd.Series(blocks).groupby(labels).transform("min").to_numpy()
        return np.asarray((first_block == blocks)[blocks > 0])

    def widening(self, keys: Array, errors: Array) -> float:
        """To the block of time with the largest errors, unless chance can explain those."""
        blocks, usual = self.units(keys), errors.mean()
        sizes = np.bincount(blocks)
        means = np.bincount(blocks, errors) / sizes
        are_larger = means > usual + UNEVEN * errors.std() / np.sqrt(sizes)
        return float(means[are_larger].max() / usual) if are_larger.any() else 1.0

    def without_column(self) -> Scheme:
        return FileOrder()


class FileOrder(Time):
    """A row's place in the file is its time."""

    name = "ordered"
    menu = "In the file's order"
    method = "predicting forward in the file's order"
    column_holds = ""
    held_out_words = "The last rows are held out"

    def keys(self, table: Table, plan: Plan) -> Array:
        return table.shared("places", lambda: np.arange(float(table.n_rows)))
