"""Which rows train the model, which tune it for new conditions, and which score it."""

from dataclasses import dataclass, field, replace

import numpy as np

from sdcore.checks import Array, Index
from sdcore.validation.folds import time_blocks
from sdlab.analysis.validation import Validation, whole_units
from sdlab.errors import InputError
from sdlab.tables import Encoder, Note, Plan, Table
from sdlab.tables.notes import counted, quote

FEWEST_TUNING_ROWS = 5
FEWEST_SCORING_ROWS = 10


@dataclass(frozen=True)
class Split:
    kind: str = "none"
    """"random", "last", "file" for the rows of `other`, or "none" but the file's own."""
    train_share: float = 0.7
    seed: int = 2026
    tune_rows: int = 0
    """How many of the held-out rows adapt the model. With 0, the training rows choose it."""
    other: Table | None = None
    subsample: int | None = None
    """Train on at most this many rows, drawn at random."""
    validation: Validation = field(default_factory=Validation)


@dataclass(frozen=True, eq=False)
class RowSet:
    table: Table
    index: Index
    """In rising order."""
    all_keys: Array | None = None
    """The group or the time of every row of the table, if rows depend on each other."""
    all_weights: Array | None = None
    in_time: bool = False

    def __len__(self) -> int:
        return len(self.index)

    @property
    def keys(self) -> Array | None:
        return None if self.all_keys is None else self.all_keys[self.index]

    @property
    def weights(self) -> Array | None:
        return None if self.all_weights is None else self.all_weights[self.index]

    @property
    def units(self) -> Index | None:
        """What standard errors are taken over: groups, or blocks of time. None stands for rows."""
        if (keys := self.keys) is None:
            return None
        return time_blocks(keys) if self.in_time else np.unique(keys, return_inverse=True)[1]

    def take(self, chosen: np.ndarray) -> "RowSet":
        return replace(self, index=np.sort(self.index[chosen]))

    def sample(self, count: int, seed: int) -> "RowSet":
        if count >= len(self):
            return self
        return self.take(np.random.default_rng(seed).choice(len(self), count, replace=False))

    def without(self, other: "RowSet") -> "RowSet":
        return replace(self, index=np.setdiff1d(self.index, other.index, assume_unique=True))

    def first(self, count: int, seed: int | None) -> "RowSet":
        """About `count` rows: the earliest, or whole groups, at random if there is a `seed`."""
        keys = self.keys
        if keys is None or keys.min() == keys.max() or count >= len(self):
            in_order = seed is None or self.in_time
            return (
                self.take(np.arange(len(self))[:count])
                if in_order
                else self.sample(count, seed or 0)
            )
        order = None
        if seed is not None and not self.in_time:
            order = np.random.default_rng(seed).permutation(len(np.unique(keys)))
        return self.take(whole_units(keys, count, order))


def usable_rows(
    table: Table, plan: Plan, mask: np.ndarray, validation: Validation, notes: list[Note]
) -> RowSet:
    """The rows of the mask that have a group or a time, and a weight, where those are asked for."""
    keys, weights = validation.keys(table, plan), validation.weights(table)
    for values, name in ((keys, validation.column), (weights, validation.weight)):
        if values is not None and (gaps := mask & np.isnan(values)).any():
            text = (
                f"Dropped {counted(int(gaps.sum()), 'row')} with no value of {quote(name or '')}."
            )
            notes.append(Note(text, warning=True))
            mask = mask & ~gaps
    if weights is not None and (absent := mask & (weights == 0)).any():
        notes.append(Note(f"Left out {counted(int(absent.sum()), 'row')} of weight 0."))
        mask = mask & ~absent
    return RowSet(table, np.flatnonzero(mask), keys, weights, validation.scheme.in_time)


def split_rows(
    table: Table, plan: Plan, split: Split, notes: list[Note]
) -> tuple[RowSet, RowSet | None]:
    """The training rows, and the rows of the same table that are held out."""
    if not 0 <= split.seed < 2**32:
        raise InputError(f"The seed must be a whole number from 0 to {2**32 - 1} (--seed).")
    train = rows = usable_rows(table, plan, plan.rows, split.validation, notes)
    if split.kind == "none" and table.test_rows is not None:
        train = rows.take(~table.test_rows[rows.index])
    elif split.kind in ("random", "last"):
        count = int(split.train_share * len(rows) + 1e-9)  # 0.29 × 100 is 28.999…
        if not 3 <= count < len(rows):
            raise InputError(
                f"That split of {len(rows):,} rows leaves {max(count, 0):,} to train on. "
                "At least 3 must train and 1 be held out: change the share held out (--holdout)."
            )
        if split.kind == "random" and rows.keys is None:
            # The legacy generator, whose sequence is frozen, gives the paper's splits.
            train = rows.take(np.random.RandomState(split.seed).permutation(len(rows))[:count])
        else:
            train = rows.first(count, split.seed if split.kind == "random" else None)
        if rows.keys is not None:
            held = "The latest rows are" if rows.in_time else "Whole groups are"
            notes.append(Note(f"{held} held out: {len(rows) - len(train):,} rows."))
    held_out = rows.without(train) if len(train) < len(rows) else None

    if split.subsample is not None and split.subsample < 3:
        raise InputError("A subsample needs at least 3 rows (--subsample).")
    if split.subsample is not None and split.subsample < len(train):
        train = train.sample(split.subsample, split.seed)
        notes.append(Note(f"Trained on a random subsample of {len(train):,} rows.", warning=True))
    _check_training(train, split.validation)
    return train, held_out


def _check_training(train: RowSet, validation: Validation) -> None:
    if len(train) < 3:
        raise InputError(
            f"Only {counted(len(train), 'row')} can train, and 3 are needed. Hold out fewer, or "
            "fill in the groups, times or weights that are missing."
        )
    if (keys := train.keys) is not None and keys.min() == keys.max():
        raise InputError(
            f"Validation by {validation.label} needs at least two "
            f"{'times' if train.in_time else 'groups'} among the training rows, and there is one. "
            f"Choose another column, or hold out fewer rows ({validation.scheme.flag})."
        )


def second_file_rows(
    table: Table, encoder: Encoder, plan: Plan, validation: Validation, notes: list[Note]
) -> RowSet:
    """The rows of a second file that can be scored."""
    usable = np.ones(table.n_rows, dtype=bool)
    if plan.incomplete == "drop":
        usable &= encoder.complete(table)
    if encoder.classes is None:
        usable &= ~np.isnan(encoder.target(table))
    else:
        usable &= np.not_equal(table.labels(plan.target), np.array(None))
    if lost := table.n_rows - int(usable.sum()):
        notes.append(Note(f"Dropped {lost:,} of its rows, which could not be scored."))

    def lacks(name: str | None, outcome: str) -> bool:
        if absent := name is not None and name.casefold() not in map(str.casefold, table.names):
            notes.append(
                Note(f"It has no column {quote(name or '')}, so its rows {outcome}.", True)
            )
        return absent

    in_time = validation.scheme.in_time
    if lacks(validation.column, "are taken in their order" if in_time else "count as independent"):
        validation = replace(validation, kind="ordered" if in_time else "rows", column=None)
    if lacks(validation.weight, "have equal weights"):
        validation = replace(validation, weight=None)
    if not len(rows := usable_rows(table, plan, usable, validation, notes)):
        raise InputError(
            "The second file has no usable row with a value of the target. Add labels."
        )
    return rows


def tuning_rows(held: RowSet | None, split: Split) -> tuple[RowSet | None, RowSet | None]:
    """The held-out rows, divided into those that tune and those that score."""
    if not split.tune_rows:
        return None, held
    if held is None:
        raise InputError(
            "Rows for tuning come from the held-out rows. Hold some out (--holdout), "
            "or give a second file (--test-file)."
        )
    if split.tune_rows < FEWEST_TUNING_ROWS:
        raise InputError(
            f"Tuning needs at least {FEWEST_TUNING_ROWS} rows. Ask for more (--tune-rows)."
        )
    if len(held) < FEWEST_TUNING_ROWS:
        raise InputError(
            f"Tuning needs at least {FEWEST_TUNING_ROWS} rows, and {len(held):,} are held out. "
            "Hold out more (--holdout)."
        )
    tune = held.first(split.tune_rows, split.seed)
    if len(tune) < FEWEST_TUNING_ROWS:  # the nearest whole group was a tiny one
        tune = replace(held, all_keys=None).first(split.tune_rows, split.seed)
        tune = replace(held, index=tune.index)
    return tune, held.without(tune) if len(tune) < len(held) else None
