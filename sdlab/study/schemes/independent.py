"""Independent rows: the plainest scheme, which the others change where they differ."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from sdcore.checks import Array, Index
from sdcore.fitting.decomposition import Decomposition
from sdcore.validation.estimates import LeaveOneOut, RowSource
from sdlab.tables import Note, Plan, Table
from sdlab.tables.notes import quote

RACE_FOLDS = 10
FEWEST_FITTED = 3  # rows, in a fold of the race

Fold = tuple[np.ndarray, np.ndarray]
"""Masks of the rows that are fitted, and of the rows that are scored."""


@dataclass(frozen=True)
class Scheme:
    """A scheme owns its folds, the rows that it holds out, and the words for them.

    It gives each row a key, such as its group's number or its time. Methods that take `keys`
    take those of the rows in question, and give places among those rows.
    """

    column: str | None = None

    name: ClassVar[str] = "rows"
    """The setting that picks it."""
    menu: ClassVar[str] = "Taken as independent"
    """Completes "The rows are" on the page."""
    method: ClassVar[str] = "leave-one-out"
    """Completes "validation by". {} stands for the column."""
    column_holds: ClassVar[str] = ""
    """What its column gives each row, such as "group". Empty if it needs no column."""
    key_name: ClassVar[str] = "row"
    units_are_groups: ClassVar[bool] = False
    """Whether the evidence is only as strong as the units are many, however many rows they have."""
    held_out_are_new: ClassVar[bool] = False
    """Whether even a random hold-out may come from other conditions than the training rows."""
    tunes_at_random: ClassVar[bool] = True
    """Whether another seed gives other tuning rows."""
    held_out_words: ClassVar[str] = ""
    together_words: ClassVar[str] = ""
    """Why there may be more or fewer tuning rows than were asked for."""
    without_column_words: ClassVar[str] = ""
    """Completes "so its rows" for a second table that lacks the column."""
    kernel_trial_rows: ClassVar[int] = 1000
    flexible_trial_rows: ClassVar[int] = 1500
    """How many rows those two models can be tried on in a fraction of a second."""

    @property
    def label(self) -> str:
        return self.method.format(quote(self.column or ""))

    def keys(self, table: Table, plan: Plan) -> Array:
        """One for each row of the table, and NaN for a row that has none."""
        return np.broadcast_to(0.0, table.n_rows)

    def can_validate(self, keys: Array) -> bool:
        return True

    def validation(self, fit: Decomposition, keys: Array, streamed: bool) -> RowSource:
        """Scores the training rows, each by a fit that saw neither it nor what it depends on."""
        return LeaveOneOut(fit)

    def validation_label(self, keys: Array, streamed: bool) -> str:
        return self.label

    def units(self, keys: Array) -> Index | None:
        """Numbers the sets of rows that standard errors are taken over. None stands for rows."""
        return None

    def training_rows(self, keys: Array, count: int, seed: int | None) -> Index:
        """About `count` rows: at random if there is a `seed`, and otherwise the first."""
        if seed is None:
            return np.arange(count)
        # The legacy generator, whose sequence is frozen, gives the paper's splits.
        return np.random.RandomState(seed).permutation(len(keys))[:count]

    def tuning_rows(self, keys: Array, count: int, seed: int) -> Index:
        """About `count` of the held-out rows, where that is fewer than all."""
        return np.random.default_rng(seed).choice(len(keys), count, replace=False)

    def race_folds(self, keys: Array) -> list[Fold]:
        """Folds of the tuning rows."""
        return folds_by_number(np.arange(len(keys)) % RACE_FOLDS)

    def unseen(self, keys: Array, labels: Index) -> np.ndarray:
        """For each row that validation scores, whether its label is new to the fit that does so."""
        return np.bincount(labels)[labels] == 1

    def widening(self, keys: Array, errors: Array) -> float:
        """The factor by which the errors on new rows may exceed these validation errors."""
        return 1.0

    def without_column(self) -> "Scheme":
        """For a second table that lacks the column."""
        return Scheme()

    def overlap(self, trained: Table, rows: Index, second: Table, held: Index) -> list[Note]:
        """Warns if the held-out rows of a second table are no test of this kind."""
        return []


class KnownIndependent(Scheme):
    """The user knows that new rows will be like these, so sdlab looks for no dependence."""

    name = "independent"
    menu = "Known to be independent"


def folds_by_number(numbers: Index) -> list[Fold]:
    return [(numbers != number, numbers == number) for number in np.unique(numbers)]


def whole_units(keys: Array, count: int, order: Index | None = None) -> Index:
    """About `count` rows, neither all nor none, that part no equal keys. Two keys must differ.

    Keys are taken in rising order, or by their rank in `order`.
    """
    _, units, sizes = np.unique(keys, return_inverse=True, return_counts=True)
    order = np.arange(len(sizes)) if order is None else order
    last = int(np.abs(np.cumsum(sizes[order])[:-1] - count).argmin())
    return np.flatnonzero(np.isin(units, order[: last + 1]))
