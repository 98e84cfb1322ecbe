"""Which rows train the model, which tune it for new conditions, and which score it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sdlab.errors import InputError
from sdlab.tables import Encoder, Plan, Table

FEWEST_TUNING_ROWS = 5
FEWEST_SCORING_ROWS = 10


@dataclass(frozen=True)
class Split:
    kind: str = "none"
    """"none", "random", "last", or "file" for the rows of `other`."""
    train_share: float = 0.7
    seed: int = 2026
    tune_rows: int = 0
    """How many of the held-out rows choose λ and ξ. With 0, the training rows do."""
    other: Table | None = None
    subsample: int | None = None
    """Train on at most this many rows, drawn at random."""


@dataclass(frozen=True, eq=False)
class RowSet:
    table: Table
    index: NDArray[np.intp]
    """In rising order."""

    def __len__(self) -> int:
        return len(self.index)

    def sample(self, count: int, seed: int) -> "RowSet":
        if count >= len(self):
            return self
        chosen = np.random.default_rng(seed).choice(self.index, count, replace=False)
        return RowSet(self.table, np.sort(chosen))

    def without(self, other: "RowSet") -> "RowSet":
        return RowSet(self.table, np.setdiff1d(self.index, other.index, assume_unique=True))


def split_rows(table: Table, plan: Plan, split: Split) -> tuple[RowSet, RowSet | None]:
    """The training rows, and the rows of the same table that are held out."""
    usable = np.flatnonzero(plan.rows)
    if not 0 <= split.seed < 2**32:
        raise InputError(f"The seed must be a whole number from 0 to {2**32 - 1} (--seed).")
    if split.kind not in ("random", "last"):
        return RowSet(table, usable), None
    training = int(split.train_share * len(usable) + 1e-9)  # 0.29 × 100 is 28.999…
    if not 3 <= training < len(usable):
        raise InputError(
            f"That split of {len(usable):,} rows leaves {max(training, 0):,} to train on. "
            "At least 3 must train and 1 be held out: change the share held out (--holdout)."
        )
    if split.kind == "random":
        # The legacy generator, whose sequence is frozen, gives the paper's splits.
        usable = usable[np.random.RandomState(split.seed).permutation(len(usable))]
    return RowSet(table, np.sort(usable[:training])), RowSet(table, np.sort(usable[training:]))


def labelled_rows(table: Table, encoder: Encoder, plan: Plan) -> RowSet:
    """The rows of a second file that can be scored."""
    usable = np.ones(table.n_rows, dtype=bool)
    if plan.incomplete == "drop":
        usable &= encoder.complete(table)
    if encoder.classes is None:
        usable &= ~np.isnan(encoder.target(table))
    else:
        usable &= np.not_equal(table.labels(plan.target), np.array(None))
    if not usable.any():
        raise InputError(
            "The second file has no usable row with a value of the target. Add labels."
        )
    return RowSet(table, np.flatnonzero(usable))


def tuning_rows(held: RowSet | None, split: Split) -> tuple[RowSet | None, RowSet | None]:
    """The held-out rows, divided into those that tune and those that score."""
    if not split.tune_rows:
        return None, held
    if held is None:
        raise InputError(
            "Rows for tuning come from the held-out rows. Hold some out (--holdout), "
            "or give a second file (--test-file)."
        )
    if min(split.tune_rows, len(held)) < FEWEST_TUNING_ROWS:
        raise InputError(
            f"Tuning needs at least {FEWEST_TUNING_ROWS} rows, and {len(held):,} are held out. "
            "Hold out more, and tune on more (--tune-rows)."
        )
    tune = held.sample(split.tune_rows, split.seed)
    return tune, held.without(tune) if len(tune) < len(held) else None
