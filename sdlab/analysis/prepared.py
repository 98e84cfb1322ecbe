"""A table's one decomposition, with the rows and preprocessing that it rests on."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import TypeVar

import numpy as np

from sdcore.checks import Array
from sdcore.decomposition import Blocks, Decomposition, Deferred, in_blocks
from sdcore.estimates import Holdout, LeaveOneOut
from sdcore.evidence import Student
from sdcore.streaming import decompose_blocks
from sdlab.analysis.split import RowSet, Split, labelled_rows, split_rows, tuning_rows
from sdlab.errors import InputError
from sdlab.models.choice import ModelChoice, Training
from sdlab.models.model import Model
from sdlab.models.registry import KINDS
from sdlab.models.transform import DesignTransform
from sdlab.tables import Encoder, Note, Plan, Table
from sdlab.tables.notes import quote

T = TypeVar("T")

Progress = Callable[[float, str], None]
"""Takes the share done of the stage that it names. It may raise, to abandon the work."""

HELD_CELLS = 16_000_000  # a longer design is streamed
SMALLER_SIDE = 8_000
_BLOCK_ROWS = 2048


def silent(share: float, stage: str) -> None:
    """No progress report."""


@dataclass(frozen=True, eq=False)
class PreparedTable:
    plan: Plan
    split: Split
    choice: ModelChoice
    encoder: Encoder
    transform: DesignTransform
    decomposition: Decomposition
    train: RowSet
    tune: RowSet | None
    test: RowSet | None
    notes: tuple[Note, ...]

    @property
    def label(self) -> str:
        sampled = self.split.subsample == len(self.train) < self.plan.n_rows
        return KINDS[self.choice.kind].label + " on a random subsample" * sampled

    @property
    def target_variance(self) -> float:
        return self.decomposition.y_energy / (self.decomposition.n - 1)

    def model(self, student: Student) -> Model:
        weights = self.transform.on_design(*self.decomposition.student(student.lam, student.xi))
        return Model(
            self.choice.kind, student.lam, student.xi, self.encoder, *weights, self.transform.kernel
        )

    def leave_one_out(self, progress: Progress = silent, stage: str = "") -> LeaveOneOut:
        fit = self.decomposition

        def find_rows(size: int) -> Iterator[tuple[Deferred, Array]]:
            return _reporting(lambda: fit.find_rows(size), fit.n, progress, stage)

        return LeaveOneOut(replace(fit, find_rows=find_rows, find_loadings=lambda: fit.loadings))

    def scored_on(self, rows: RowSet, progress: Progress = silent, stage: str = "") -> Holdout:
        blocks = _blocks(rows, self.encoder, self.transform)
        if len(rows) * len(self.decomposition.x_mean) <= HELD_CELLS:
            listed = cache(lambda: list(_reporting(blocks, len(rows), progress, stage)))
            return Holdout(self.decomposition, listed)
        return Holdout(self.decomposition, lambda: _reporting(blocks, len(rows), progress, stage))


def training_rows(table: Table, plan: Plan, split: Split) -> tuple[RowSet, RowSet | None]:
    train, held = split_rows(table, plan, split)
    if split.subsample is not None:
        if split.subsample < 3:
            raise InputError("A subsample needs at least 3 rows (--subsample).")
        train = train.sample(split.subsample, split.seed)
    return train, held


def prepare_table(
    table: Table,
    plan: Plan,
    split: Split,
    choice: ModelChoice,
    progress: Progress = silent,
    ddof: int = 0,
) -> PreparedTable:
    progress(0.0, "Preparing the columns")
    train, held = training_rows(table, plan, split)
    encoder = Encoder.fit(table, plan, train.index, ddof=ddof)
    notes = [*table.notes, *plan.notes]
    if len(train) + len(held or ()) < plan.n_rows:
        notes.append(Note(f"Trained on a random subsample of {len(train):,} rows.", warning=True))
    if split.kind == "file" and split.other is not None:
        held = labelled_rows(split.other, encoder, plan)
        second = [*split.other.notes, *encoder.notes(split.other, held.index)]
        if lost := split.other.n_rows - len(held):
            second.append(Note(f"Dropped {lost:,} of its rows, which could not be scored."))
        second += _overlap(encoder, train, held)
        notes += [replace(note, text=f"Second file: {note.text}") for note in second]
    tune, test = tuning_rows(held, split)
    if tune and len(tune) < split.tune_rows:
        notes.append(
            Note(f"Only {len(tune):,} rows are held out, so all of them tune.", warning=True)
        )

    targets = encoder.target(table, train.index)
    if targets.min() == targets.max():
        raise InputError(
            f"The target {quote(plan.target)} has one value in all the training rows. "
            "Hold out fewer rows, or hold them out at random."
        )
    if not encoder.classes and _looks_like_classes(targets):
        text = f"The target holds the whole numbers {targets.min():.0f} to {targets.max():.0f}. "
        notes.append(
            Note(f"{text}If they name classes, mark it as a class (--task classification).")
        )
    try:
        transform = KINDS[choice.kind].transform(Training(choice, encoder, table, train.index))
        fit = _decompose(train, encoder, transform, progress)
    except InputError:
        raise
    except ValueError as error:  # the core's checks of Ω, a kernel or an overflow
        raise InputError(f"The model cannot be fitted: {error}.") from error
    if not fit.mu.size:
        raise InputError("No feature varies over the training rows. Choose other features.")
    return PreparedTable(
        plan, split, choice, encoder, transform, fit, train, tune, test, tuple(notes)
    )


def _looks_like_classes(targets: Array) -> bool:
    if targets.min() not in (0, 1) or targets.max() > len(targets) / 10:
        return False
    return np.array_equal(np.unique(targets), np.arange(targets.min(), targets.max() + 1))


def _overlap(encoder: Encoder, train: RowSet, held: RowSet) -> list[Note]:
    """Warn if a second file mostly repeats the training rows, as the wrong sheet would."""
    mix = np.random.default_rng(0).random(len(encoder.names))

    def fingerprints(rows: RowSet) -> Array:
        design = np.concatenate([X @ mix for X in encoder.blocks(rows.table, rows.index)])
        return design.round(9) + 1j * encoder.target(rows.table, rows.index)

    same = int(np.isin(fingerprints(held), fingerprints(train)).sum())
    text = f"{same:,} of its {len(held):,} rows equal training rows, so it may be no real test."
    return [Note(f"{text} Check the file and its sheet.", warning=True)] * (2 * same > len(held))


def outputs(encoder: Encoder, targets: np.ndarray) -> Array:
    """Numbers as one column; classes as one-hot rows, all zero for a class not seen in training."""
    if encoder.classes is None:
        return targets[:, None]
    return np.asarray(targets[:, None] == np.arange(len(encoder.classes)), dtype=np.float64)


def _decompose(
    train: RowSet, encoder: Encoder, transform: DesignTransform, progress: Progress
) -> Decomposition:
    n, p = len(train), len(encoder.names)
    if min(n, p) > SMALLER_SIDE:
        raise InputError(
            f"The design has {n:,} rows and {p:,} columns, and one of the two must be at most "
            f"{SMALLER_SIDE:,}. Choose fewer features, or a subsample (--subsample)."
        )
    if n * p > HELD_CELLS and n > 4 * p and not transform.gives_kernel:
        blocks = _blocks(train, encoder, transform)
        return decompose_blocks(blocks, _reporting(blocks, n, progress, "Decomposing"))
    X = encoder.matrix(train.table, train.index)
    y = outputs(encoder, encoder.target(train.table, train.index))
    progress(0.3, "Decomposing")
    return transform.decompose(X, y)


def _blocks(rows: RowSet, encoder: Encoder, transform: DesignTransform) -> Blocks:
    def blocks() -> Iterator[tuple[Array, Array]]:
        targets, start = encoder.target(rows.table, rows.index), 0
        for block in encoder.blocks(rows.table, rows.index):
            for X, y in in_blocks(block, targets[start : start + len(block)], _BLOCK_ROWS):
                yield transform.inputs(X), outputs(encoder, y)
            start += len(block)

    return blocks


def _reporting(
    blocks: Callable[[], Iterable[tuple[T, Array]]], total: int, progress: Progress, stage: str
) -> Iterator[tuple[T, Array]]:
    done = 0
    for X, y in blocks():
        yield X, y
        done += len(y)
        progress(done / total, stage)
