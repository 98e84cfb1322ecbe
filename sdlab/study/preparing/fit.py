"""A design's one decomposition, and the sources of risk that it gives."""

from collections.abc import Callable, Iterable, Iterator
from copy import copy
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import TypeVar

from sdcore.checks import Array
from sdcore.fitting.decomposition import Decomposition, Deferred, in_blocks
from sdcore.fitting.streaming import decompose_blocks
from sdcore.validation.estimates import Holdout, RowSource
from sdcore.validation.evidence import Student
from sdlab.errors import InputError
from sdlab.models.kind import Training
from sdlab.models.model import Model
from sdlab.models.registry import KINDS
from sdlab.models.transform import DesignTransform
from sdlab.progress import Progress, silent
from sdlab.settings import Settings
from sdlab.study.preparing.columns import left_out_columns
from sdlab.study.preparing.design import Design
from sdlab.study.preparing.pilot import pilot_of
from sdlab.study.preparing.reading import Tables
from sdlab.study.preparing.rows import Rows
from sdlab.tables.notes import quote

T = TypeVar("T")

Linear = tuple[Array, Array]
"""A model's weights and intercept, on the inputs of the decomposition."""

HELD_CELLS = 16_000_000  # a longer design is streamed
SMALLER_SIDE = 8_000
_BLOCK_ROWS = 2048


@dataclass(frozen=True, eq=False)
class Fit:
    settings: Settings
    """Those of later steps are at their defaults."""
    design: Design
    transform: DesignTransform
    decomposition: Decomposition
    scheme_source: RowSource
    """Kept, because a scheme's folds are costly to fit. Use it through `validation`."""

    @property
    def streamed(self) -> bool:
        return _is_streamed(self.design, self.transform)

    @property
    def label(self) -> str:
        """Such as "Gaussian kernel ridge on a random subsample"."""
        label = KINDS[self.settings.model_kind].label
        if self.settings.subsample == len(self.design.train) < self.design.plan.n_rows:
            return f"{label} on a random subsample"
        return label

    @property
    def validation_label(self) -> str:
        """Such as 'leaving out each "site", weighted by "size"'."""
        train = self.design.train
        label = train.scheme.validation_label(train.keys, self.streamed)
        if self.settings.sample_weight is not None:
            return f"{label}, weighted by {quote(self.settings.sample_weight)}"
        return label

    @property
    def target_variance(self) -> float:
        return self.decomposition.y_energy / (self.decomposition.n - 1)

    @property
    def total_weight(self) -> float:
        """scikit-learn's alpha is λ times this."""
        weights = self.design.train.weights
        return len(self.design.train) if weights is None else float(weights.sum())

    @property
    def ridge_name(self) -> str:
        """What a sentence calls this fit's model when it is not distilled."""
        return KINDS[self.settings.model_kind].ridge_name

    def bare_model(self, student: Student, linear: Linear | None = None) -> Model:
        """The student, or a `linear` model in its place, with no intervals or probabilities."""
        linear = linear or self.decomposition.student(student.lam, student.xi)
        weights, intercept = self.transform.on_design(*linear)
        return Model(
            kind=self.settings.model_kind,
            lam=student.lam,
            xi=student.xi,
            encoder=self.design.encoder,
            weights=weights,
            intercept=intercept,
            kernel=self.transform.kernel,
            target=self.design.target,
            basis=self.transform.basis,
        )

    def validation(self, progress: Progress = silent, stage: str = "Validating") -> RowSource:
        """The training rows, each scored by fits that saw neither it nor what it depends on."""
        whole = self.decomposition

        def find_rows(size: int) -> Iterator[tuple[Deferred, Array]]:
            return _reporting(whole.find_rows(size), whole.n, progress, stage)

        source = copy(self.scheme_source)
        source.fit = replace(whole, find_rows=find_rows, find_loadings=lambda: whole.loadings)
        return source

    def scored_on(self, rows: Rows, progress: Progress = silent, stage: str = "") -> Holdout:
        def read() -> Iterable[tuple[Array, Array]]:
            return _reporting(
                _blocks(self.design, self.transform, rows), len(rows), progress, stage
            )

        @cache
        def read_once() -> Iterable[tuple[Array, Array]]:
            return list(read())

        fits_in_memory = len(rows) * len(self.decomposition.x_mean) <= HELD_CELLS
        blocks: Callable[[], Iterable[tuple[Array, Array]]] = read_once if fits_in_memory else read
        source = Holdout(self.decomposition, blocks, rows.weights, rows.units)
        source.units_are_groups = rows.scheme.units_are_groups
        return source


def fit_design(design: Design, tables: Tables, settings: Settings, progress: Progress) -> Fit:
    train, kind = design.train, KINDS[settings.model_kind]
    parameter = None
    if kind.setting is not None:
        parameter = getattr(tables if kind.reads_a_file else settings, kind.setting)
    training = Training(
        design.encoder,
        train.table,
        train.index,
        train.weights,
        left_out_columns(train.table, settings),
        time_column=None if settings.time is None else train.table.column(settings.time).name,
        fits_logarithm=settings.log_target,
        pilot=partial(pilot_of, design, settings, progress),
    )
    try:
        transform = kind.transform(training, parameter)
        decomposition = _decompose(design, transform, not settings.no_intercept, progress)
    except InputError:
        raise
    except ValueError as error:  # the core's checks of Ω, a kernel or an overflow
        raise InputError(f"The model cannot be fitted: {error}.") from error
    if not decomposition.mu.size:
        raise InputError("No feature varies over the training rows. Choose others.", "features")
    progress(0.6, "Fitting the folds")
    source = train.scheme.validation(decomposition, train.keys, _is_streamed(design, transform))
    return Fit(settings, design, transform, decomposition, source)


def _is_streamed(design: Design, transform: DesignTransform) -> bool:
    """Whether the design is too long to hold, and is read again for each pass."""
    n, p = len(design.train), transform.width or len(design.encoder.names)
    return n * p > HELD_CELLS and n > 4 * p and not transform.gives_kernel


def _decompose(
    design: Design, transform: DesignTransform, intercept: bool, progress: Progress
) -> Decomposition:
    train = design.train
    n, p = len(train), transform.width or len(design.encoder.names)
    if min(n, p) > SMALLER_SIDE:
        raise InputError(
            f"The design has {n:,} rows and {p:,} columns, and one of the two must be at most "
            f"{SMALLER_SIDE:,}. Choose fewer features, or a subsample.",
            "features",
            "subsample",
        )
    if _is_streamed(design, transform):

        def blocks() -> Iterator[tuple[Array, Array]]:
            return _blocks(design, transform, train)

        first = _reporting(blocks(), n, progress, "Decomposing")
        return decompose_blocks(blocks, first, fit_intercept=intercept, weights=train.weights)
    X = design.encoder.matrix(train.table, train.index)
    y = design.target.outputs(design.values(train))
    progress(0.3, "Decomposing")
    return transform.decompose(X, y, fit_intercept=intercept, weights=train.weights)


def _blocks(
    design: Design, transform: DesignTransform, rows: Rows
) -> Iterator[tuple[Array, Array]]:
    """The inputs and the outputs of those rows, a few at a time."""
    values, start = design.values(rows), 0
    for block in design.encoder.blocks(rows.table, rows.index):
        for X, y in in_blocks(block, values[start : start + len(block)], _BLOCK_ROWS):
            yield transform.inputs(X), design.target.outputs(y)
        start += len(block)


def _reporting(
    blocks: Iterable[tuple[T, Array]], total: int, progress: Progress, stage: str
) -> Iterator[tuple[T, Array]]:
    done = 0
    for X, y in blocks:
        yield X, y
        done += len(y)
        progress(done / total, stage)
