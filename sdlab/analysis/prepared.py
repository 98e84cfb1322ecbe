"""A table's one decomposition, with the rows and preprocessing that it rests on."""

from collections.abc import Callable, Iterable, Iterator
from copy import copy
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import TypeVar

import numpy as np

from sdcore.checks import Array
from sdcore.fitting.decomposition import Blocks, Decomposition, Deferred, in_blocks
from sdcore.fitting.streaming import decompose_blocks
from sdcore.validation.estimates import Holdout, LeaveOneOut, RowSource
from sdcore.validation.evidence import Student
from sdcore.validation.folds import Folds
from sdlab.analysis.overlap import equal_rows, shared_groups
from sdlab.analysis.split import RowSet, Split, second_file_rows, split_rows, tuning_rows
from sdlab.errors import InputError
from sdlab.models.choice import ModelChoice, Training
from sdlab.models.model import Model
from sdlab.models.registry import KINDS
from sdlab.models.target import TargetScale, smallest_positive
from sdlab.models.transform import DesignTransform
from sdlab.models.trust import Ranges, kept_errors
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
    scale: TargetScale
    transform: DesignTransform
    decomposition: Decomposition
    streamed: bool
    """Whether the design is too long to hold, and is read again for each pass."""
    scheme_source: RowSource | None
    """Kept, because a scheme's folds are costly to fit. None for independent rows."""
    train: RowSet
    tune: RowSet | None
    test: RowSet | None
    notes: tuple[Note, ...]

    @property
    def label(self) -> str:
        sampled = self.split.subsample == len(self.train) < self.plan.n_rows
        return KINDS[self.choice.kind].label + " on a random subsample" * sampled

    @property
    def validation_label(self) -> str:
        """Such as 'leaving out each "site", with weights from "size"'."""
        validation, source = self.split.validation, self.scheme_source
        label = validation.label
        keys = None if self.train.in_time else self.train.keys
        if (
            isinstance(source, Folds)
            and keys is not None
            and len(source.folds) < len(np.unique(keys))
        ):
            label += f", pooled into {len(source.folds)} folds"
        return label + f", weighted by {quote(validation.weight or '')}" * bool(validation.weight)

    @property
    def target_variance(self) -> float:
        return self.decomposition.y_energy / (self.decomposition.n - 1)

    def alpha(self, lam: Array | float) -> Array | float:
        """scikit-learn's penalty for that λ."""
        weights = self.train.weights
        return lam * (len(self.train) if weights is None else float(weights.sum()))

    def model(
        self,
        student: Student,
        linear: tuple[Array, Array] | None = None,
        errors: Array | None = None,
    ) -> Model:
        """The student, or a `linear` model of the inputs that stands in for it.

        Given its absolute validation `errors`, the model also learns its limits.
        """
        linear = linear or self.decomposition.student(student.lam, student.xi)
        model = Model(
            self.choice.kind,
            student.lam,
            student.xi,
            self.encoder,
            *self.transform.on_design(*linear),
            self.transform.kernel,
            self.scale,
        )
        if errors is None:
            return model
        seen = [rows for rows in (self.train, self.tune) if rows]
        ranges = Ranges.of(X for rows in seen for X in self.encoder.blocks(rows.table, rows.index))
        return replace(
            model, errors=None if self.encoder.classes else kept_errors(errors), ranges=ranges
        )

    def leave_one_out(self, progress: Progress = silent, stage: str = "") -> LeaveOneOut:
        return LeaveOneOut(self._reporting(progress, stage))

    def validation_source(self, progress: Progress = silent, stage: str = "") -> RowSource:
        """The training rows, each scored by fits that saw neither it nor what it depends on."""
        if self.scheme_source is None:
            return self.leave_one_out(progress, stage or "Leave-one-out")
        source = copy(self.scheme_source)
        source.fit = self._reporting(progress, stage or "Validating")
        return source

    def _reporting(self, progress: Progress, stage: str) -> Decomposition:
        fit = self.decomposition

        def find_rows(size: int) -> Iterator[tuple[Deferred, Array]]:
            return _reporting(lambda: fit.find_rows(size), fit.n, progress, stage)

        return replace(fit, find_rows=find_rows, find_loadings=lambda: fit.loadings)

    def scored_on(self, rows: RowSet, progress: Progress = silent, stage: str = "") -> Holdout:
        blocks = _blocks(rows, self.encoder, self.scale, self.transform)
        reported: Blocks = partial(_reporting, blocks, len(rows), progress, stage)
        if len(rows) * len(self.decomposition.x_mean) <= HELD_CELLS:
            reported = cache(partial(lambda once: list(once()), reported))
        source = Holdout(self.decomposition, reported, rows.weights, rows.units)
        source.units_are_groups = not rows.in_time
        return source


def prepare_table(
    table: Table,
    plan: Plan,
    split: Split,
    choice: ModelChoice,
    progress: Progress = silent,
    ddof: int = 0,
) -> PreparedTable:
    """The plan must have skipped the columns that the split's validation names."""
    progress(0.0, "Preparing the columns")
    notes = [*table.notes, *plan.notes]
    train, held = split_rows(table, plan, split, notes)
    encoder = Encoder.fit(
        table, plan, train.index, ddof=ddof, scale=choice.scale, centre=choice.intercept
    )
    if split.kind == "file" and split.other is not None:
        second = list(split.other.notes)
        held = second_file_rows(split.other, encoder, plan, split.validation, second)
        second += [*encoder.notes(split.other, held.index), *equal_rows(encoder, train, held)]
        second += shared_groups(split.validation, train, held)
        notes += [replace(note, text=f"Second file: {note.text}") for note in second]
    tune, test = tuning_rows(held, split)
    if tune and not test and len(tune) < split.tune_rows:
        notes.append(
            Note(f"Only {len(tune):,} rows are held out, so all of them tune.", warning=True)
        )
    elif tune and len(tune) != split.tune_rows:
        together = "equal times stay together" if tune.in_time else "groups stay whole"
        notes.append(Note(f"{len(tune):,} rows tune, not {split.tune_rows:,}, so that {together}."))

    if np.ptp(encoder.target(table, train.index)) == 0:
        raise InputError(
            f"The target {quote(plan.target)} has one value in all the training rows. "
            "Hold out fewer rows, or hold them out at random."
        )
    scale = log_scale(encoder, train, held) if choice.log_target else TargetScale()
    if scale.log_shift:
        text = f"The target has zeros, so the logarithm is taken after adding {scale.log_shift:g}, "
        notes.append(Note(text + "its smallest positive value in training."))
    try:
        transform = KINDS[choice.kind].transform(
            Training(choice, encoder, table, train.index, train.weights)
        )
        fit, streamed = _decompose(train, encoder, scale, transform, choice.intercept, progress)
    except InputError:
        raise
    except ValueError as error:  # the core's checks of Ω, a kernel or an overflow
        raise InputError(f"The model cannot be fitted: {error}.") from error
    if not fit.mu.size:
        raise InputError("No feature varies over the training rows. Choose other features.")
    source = None
    if (keys := train.keys) is not None:
        progress(0.6, "Fitting the folds")
        source = split.validation.scheme.source(fit, keys, streamed)
    parts = encoder, scale, transform, fit, streamed, source
    return PreparedTable(plan, split, choice, *parts, train, tune, test, tuple(notes))


def log_scale(encoder: Encoder, train: RowSet, held: RowSet | None) -> TargetScale:
    name, zeros = quote(encoder.goal.name), False
    if encoder.classes:
        raise InputError(
            f"{name} holds classes, which have no logarithm. Turn that off (--log-target)."
        )
    for rows in filter(None, (train, held)):
        targets = encoder.target(rows.table, rows.index)
        if targets.min() < 0:
            line = rows.table.lines()[rows.index[targets.argmin()]]
            raise InputError(
                f"{name} is {targets.min():g} on line {line:,} of {quote(rows.table.name)}, and a "
                "negative number has no logarithm. Mend it, or fit the target itself "
                "(--log-target)."
            )
        zeros |= targets.min() == 0
    trained = encoder.target(train.table, train.index)
    return TargetScale(smallest_positive(trained) if zeros else 0.0)


def _outputs(encoder: Encoder, scale: TargetScale, targets: np.ndarray) -> Array:
    """Numbers as one column; classes as one-hot rows, all zero for a class not seen in training."""
    if encoder.classes is None:
        return scale.forward(targets)[:, None]
    return np.asarray(targets[:, None] == np.arange(len(encoder.classes)), dtype=np.float64)


def _decompose(
    train: RowSet,
    encoder: Encoder,
    scale: TargetScale,
    transform: DesignTransform,
    intercept: bool,
    progress: Progress,
) -> tuple[Decomposition, bool]:
    """The decomposition, and whether it streams its rows."""
    n, p = len(train), len(encoder.names)
    if min(n, p) > SMALLER_SIDE:
        raise InputError(
            f"The design has {n:,} rows and {p:,} columns, and one of the two must be at most "
            f"{SMALLER_SIDE:,}. Choose fewer features, or a subsample (--subsample)."
        )
    if n * p > HELD_CELLS and n > 4 * p and not transform.gives_kernel:
        blocks = _blocks(train, encoder, scale, transform)
        first = _reporting(blocks, n, progress, "Decomposing")
        return decompose_blocks(blocks, first, fit_intercept=intercept, weights=train.weights), True
    X = encoder.matrix(train.table, train.index)
    y = _outputs(encoder, scale, encoder.target(train.table, train.index))
    progress(0.3, "Decomposing")
    return transform.decompose(X, y, fit_intercept=intercept, weights=train.weights), False


def _blocks(
    rows: RowSet, encoder: Encoder, scale: TargetScale, transform: DesignTransform
) -> Blocks:
    def blocks() -> Iterator[tuple[Array, Array]]:
        targets, start = encoder.target(rows.table, rows.index), 0
        for block in encoder.blocks(rows.table, rows.index):
            for X, y in in_blocks(block, targets[start : start + len(block)], _BLOCK_ROWS):
                yield transform.inputs(X), _outputs(encoder, scale, y)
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
