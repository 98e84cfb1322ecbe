"""Some rows of a table, with their weights and what the scheme of validation knows of them."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from sdcore.checks import Array, Index
from sdcore.validation.estimates import effective_count
from sdlab.errors import InputError
from sdlab.study.schemes import Scheme
from sdlab.tables import Note, Plan, Table
from sdlab.tables.notes import counted, quote


@dataclass(frozen=True, eq=False)
class Rows:
    table: Table
    index: Index
    """In rising order."""
    scheme: Scheme
    all_keys: Array
    """The scheme's key for every row of the table."""
    all_weights: Array | None = None

    def __len__(self) -> int:
        return len(self.index)

    @property
    def keys(self) -> Array:
        return self.all_keys[self.index]

    @property
    def weights(self) -> Array | None:
        return None if self.all_weights is None else self.all_weights[self.index]

    @property
    def units(self) -> Index | None:
        """What standard errors are taken over: groups, or blocks of time. None stands for rows."""
        return self.scheme.units(self.keys)

    def independent_count(self, scored: int) -> int:
        """How many independent rows the `scored` ones among these are worth."""
        groups = self.units if self.scheme.units_are_groups else None
        return effective_count(scored, self.weights, groups)

    def take(self, chosen: np.ndarray) -> Self:
        """`chosen` is a mask of these rows, or places among them."""
        return replace(self, index=np.sort(self.index[chosen]))

    def sample(self, count: int, seed: int) -> Self:
        if count >= len(self):
            return self
        return self.take(np.random.default_rng(seed).choice(len(self), count, replace=False))

    def for_tuning(self, count: int, seed: int) -> Self:
        if count >= len(self):
            return self
        return self.take(self.scheme.tuning_rows(self.keys, count, seed))

    def without(self, other: "Rows") -> Self:
        return replace(self, index=np.setdiff1d(self.index, other.index, assume_unique=True))

    def as_independent(self) -> Self:
        return replace(self, scheme=Scheme())


def usable_rows(
    table: Table, plan: Plan, mask: np.ndarray, scheme: Scheme, weight_column: str | None
) -> tuple[Rows, list[Note]]:
    """The rows of the mask that have a group or a time, and a weight, where those are asked for."""
    keys, notes = scheme.keys(table, plan), list[Note]()
    if scheme.column and table.column(scheme.column).name not in plan.features:
        notes += table.column(scheme.column).label_notes
    weights = None if weight_column is None else _weights(table, weight_column)
    for values, name in ((keys, scheme.column), (weights, weight_column)):
        if values is None or name is None:
            continue
        if (gaps := mask & np.isnan(values)).any():
            text = f"Dropped {counted(int(gaps.sum()), 'row')} with no value of {quote(name)}."
            notes.append(Note(text, warning=True))
            mask = mask & ~gaps
    if weights is not None and (absent := mask & (weights == 0)).any():
        notes.append(Note(f"Left out {counted(int(absent.sum()), 'row')} of weight 0."))
        mask = mask & ~absent
    return Rows(table, np.flatnonzero(mask), scheme, keys, weights), notes


def _weights(table: Table, name: str) -> Array:
    column = table.column(name)
    weights = table.shared(("weights", column.name), lambda: table.numbers(name))
    if not column.numeric:
        raise InputError(
            f"{quote(column.name)} does not hold numbers, so it cannot give weights. "
            "Choose another column.",
            "sample_weight",
        )
    if (negative := weights < 0).any():
        raise InputError(
            f"{quote(column.name)} has the weight {weights[negative][0]:g} on line "
            f"{table.lines()[negative][0]:,}. Weights cannot be negative: mend it, or mark "
            "it as missing.",
            "missing",
        )
    return weights
