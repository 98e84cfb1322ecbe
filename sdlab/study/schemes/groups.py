"""Rows in groups: a whole group is left out at a time, as a new group would be."""

from typing import ClassVar

import numpy as np
import pandas as pd

from sdcore.checks import Array, Index
from sdcore.fitting.decomposition import Decomposition
from sdcore.validation import folds
from sdcore.validation.estimates import RowSource
from sdcore.validation.groups import LeaveGroupsOut
from sdlab.study.schemes.independent import (
    FEWEST_FITTED,
    RACE_FOLDS,
    Fold,
    Scheme,
    folds_by_number,
    whole_units,
)
from sdlab.tables import Note, Plan, Table
from sdlab.tables.notes import quote

STREAMED_FOLDS = 20


class Groups(Scheme):
    name: ClassVar[str] = "group"
    menu: ClassVar[str] = "In groups"
    method: ClassVar[str] = "leaving out each {}"
    column_holds: ClassVar[str] = "group"
    key_name = "group"
    units_are_groups = True
    held_out_words = "Whole groups are held out"
    together_words = "groups stay whole"
    without_column_words = "count as independent"
    kernel_trial_rows = 600
    flexible_trial_rows = 1000

    def keys(self, table: Table, plan: Plan) -> Array:
        name = table.column(self.column or "").name
        return table.shared(("groups", name), lambda: _group_numbers(table, name))

    def can_validate(self, keys: Array) -> bool:
        return bool(keys.min() < keys.max())

    def validation(self, fit: Decomposition, keys: Array, streamed: bool) -> RowSource:
        groups = self.units(keys)
        if not streamed:
            return LeaveGroupsOut(fit, groups)
        # A group's rows may lie far apart in the file, so each group cannot be gathered by itself.
        pool = groups % STREAMED_FOLDS
        pooled = [folds.Fold(np.flatnonzero(pool == number)) for number in np.unique(pool)]
        return folds.Folds(fit, pooled, groups, same_alpha=True)

    def validation_label(self, keys: Array, streamed: bool) -> str:
        if streamed and len(np.unique(keys)) > STREAMED_FOLDS:
            return f"{self.label}, pooled into {STREAMED_FOLDS} folds"
        return self.label

    def units(self, keys: Array) -> Index:
        return np.unique(keys, return_inverse=True)[1]

    def training_rows(self, keys: Array, count: int, seed: int | None) -> Index:
        if seed is not None:
            return self.tuning_rows(keys, count, seed)
        return whole_units(keys, count) if self.can_validate(keys) else np.arange(count)

    def tuning_rows(self, keys: Array, count: int, seed: int) -> Index:
        if not self.can_validate(keys):
            return super().tuning_rows(keys, count, seed)
        order = np.random.default_rng(seed).permutation(len(np.unique(keys)))
        return whole_units(keys, count, order)

    def race_folds(self, keys: Array) -> list[Fold]:
        numbers = self.units(keys) % RACE_FOLDS
        if len(keys) - np.bincount(numbers).max() < FEWEST_FITTED:
            return super().race_folds(keys)
        return folds_by_number(numbers)

    def unseen(self, keys: Array, labels: Index) -> np.ndarray:
        groups_with_label = pd.Series(keys).groupby(labels).transform("nunique")
        return np.asarray(groups_with_label == 1)

    def overlap(self, trained: Table, rows: Index, second: Table, held: Index) -> list[Note]:
        if self.column is None:
            return []
        keep_case = any(table.column(self.column).keeps_case for table in (trained, second))
        own = _labels(second, held, self.column, keep_case)
        if not (shared := len(own & _labels(trained, rows, self.column, keep_case))):
            return []
        text = (
            f"{shared:,} of its {len(own):,} values of {quote(self.column)} are in training too, "
            "so its errors are not those of new groups."
        )
        return [Note(text, warning=True)]


class EqualRows(Groups):
    """Rows with equal features make a group."""

    name = "group_duplicates"
    menu = "Duplicated"
    method = "leaving out equal rows together"
    column_holds = ""

    def keys(self, table: Table, plan: Plan) -> Array:
        parts, roles = [], plan.roles
        for piece in table.pieces():
            hashes = np.zeros(piece.size, np.uint64)
            for column in map(table.column, plan.features):
                if column.numeric and roles[column.name] == "number":
                    values = piece.numbers([column.name])[0] + 0.0  # the sum turns −0 into 0
                    cells = _hashed(np.nan_to_num(values, nan=np.inf))
                else:
                    places, _, labels = piece.labels(column.name)
                    cells = _hashed(np.array([*labels, ""], object))[places]
                hashes = _hashed(hashes) ^ cells
            parts.append(hashes)
        return np.asarray(pd.factorize(np.concatenate(parts))[0], dtype=float)


def _group_numbers(table: Table, name: str) -> Array:
    """In order of first appearance. Labels are hashed, so that a long file's fit in memory."""
    parts = []
    for piece in table.pieces():
        places, _, labels = piece.labels(name)
        parts.append(np.append(_hashed(np.array(labels, object)), np.uint64(0))[places])
    hashes = np.concatenate(parts)
    return np.where(hashes == 0, np.nan, pd.factorize(hashes)[0])


def _hashed(values: np.ndarray) -> np.ndarray:
    return np.asarray(pd.util.hash_array(values, categorize=False))


def _labels(table: Table, rows: Index, column: str, keep_case: bool) -> set[str]:
    name = table.column(column).name
    return {label for piece in table.pieces(rows) for label in piece.labels(name, keep_case)[2]}
