"""A table made ready to fit: its rows divided, its columns encoded, and its target chosen."""

from dataclasses import dataclass

import numpy as np

from sdlab.errors import InputError
from sdlab.models.targets import Amount, Classes, Logarithm, Target, typed_labels
from sdlab.settings import Settings
from sdlab.study.preparing.reading import Tables, blaming_second_file
from sdlab.study.preparing.rows import Rows, usable_rows
from sdlab.study.preparing.second_table import second_table_rows
from sdlab.study.preparing.split import divide_held_out, hold_out
from sdlab.study.schemes import scheme_for
from sdlab.tables import Encoder, Note, Plan
from sdlab.tables.design.logarithms import without_logarithm
from sdlab.tables.notes import counted, quote


@dataclass(frozen=True, eq=False)
class Design:
    """The encoder and the target come from the training rows alone."""

    plan: Plan
    encoder: Encoder
    target: Target
    train: Rows
    tune: Rows | None
    test: Rows | None
    notes: tuple[Note, ...]

    @property
    def holds_rows_out(self) -> bool:
        return bool(self.tune or self.test)

    def values(self, rows: Rows) -> np.ndarray:
        """The target in those rows."""
        return self.encoder.target(rows.table, rows.index)


def design_of(tables: Tables, plan: Plan, settings: Settings, ddof: int = 0) -> Design:
    """The paper standardises with `ddof` = 1."""
    table, weight_column = tables.main, settings.sample_weight
    rows, dropped = usable_rows(table, plan, plan.rows, scheme_for(settings), weight_column)
    notes = [*table.notes, *plan.notes, *dropped]
    train, held = hold_out(rows, settings, notes)
    encoder = Encoder.fit(
        table,
        plan,
        train.index,
        ddof=ddof,
        scale=not settings.no_scale,
        centre=not settings.no_intercept,
    )
    for feature in encoder.features:
        if feature.log_floor:
            notes += without_logarithm(feature, list(table.pieces(rows.index)), feature.name)
    target = _target(encoder, train, settings, notes)

    if tables.test_file is None:
        tune, test = _tuning_and_test_rows(held, encoder, target, settings, notes)
    else:
        with blaming_second_file(tables.test_file.name):
            held, second = second_table_rows(tables.test_file, train, plan, encoder, weight_column)
            notes += second
            tune, test = _tuning_and_test_rows(held, encoder, target, settings, notes)
    return Design(plan, encoder, target, train, tune, test, tuple(notes))


def _tuning_and_test_rows(
    held: Rows | None, encoder: Encoder, target: Target, settings: Settings, notes: list[Note]
) -> tuple[Rows | None, Rows | None]:
    if held is not None:
        held = _rows_that_can_be_scored(held, encoder, target, notes)
    return divide_held_out(held, settings, notes)


def _target(encoder: Encoder, train: Rows, settings: Settings, notes: list[Note]) -> Target:
    name, values = encoder.goal.name, encoder.target(train.table, train.index)
    if np.ptp(values) == 0:
        raise InputError(
            f"The target {quote(name)} has one value in all the training rows. "
            "Hold out fewer rows, or hold them out at random.",
            "holdout",
        )
    if encoder.classes is not None:
        if settings.log_target:
            raise InputError(
                f"{quote(name)} holds classes, which have no logarithm. Turn that off.",
                "log_target",
            )
        label_type = _label_type(encoder.classes, train.table.column(name).value_type)
        commonest = int(np.bincount(values, train.weights).argmax())
        return Classes(name, encoder.classes, label_type, commonest)
    if not settings.log_target:
        return Amount(name, never_negative=bool(values.min() >= 0))

    if values.min() < 0:
        raise InputError(
            f"{_cell(train, name, values, int(values.argmin()))}, and a negative number has no "
            "logarithm. Mend it, or fit the target itself.",
            "log_target",
        )
    target = Logarithm.for_values(name, values)
    if target.shift:
        text = (
            f"The target has zeros, so the logarithm is taken after adding {target.shift:g}, its "
            "smallest positive value in training."
        )
        notes.append(Note(text))
    return target


def _label_type(labels: tuple[str, ...], column_type: str) -> str:
    """The column's type, unless a label such as "3 kg" would not survive it."""
    try:
        typed = typed_labels(labels, column_type)
    except ValueError:
        return "str"
    return column_type if len(set(typed.tolist())) == len(labels) else "str"


def _rows_that_can_be_scored(
    held: Rows, encoder: Encoder, target: Target, notes: list[Note]
) -> Rows:
    values = encoder.target(held.table, held.index)
    scorable = target.can_score(values)
    if scorable.all():
        return held
    example = _cell(held, target.name, values, int(scorable.argmin()))
    if not scorable.any():
        raise InputError(
            f"No held-out row has a target with a logarithm: {example}. Fit the target itself.",
            "log_target",
        )
    text = (
        f"Left out {counted(int((~scorable).sum()), 'held-out row')} whose target has no "
        f"logarithm: {example}. To score every row, fit the target itself."
    )
    notes.append(Note(text, warning=True, settings=("log_target",)))
    return held.take(scorable)


def _cell(rows: Rows, name: str, values: np.ndarray, place: int) -> str:
    line = rows.table.lines()[rows.index[place]]
    return f"{quote(name)} is {values[place]:g} on line {line:,} of {quote(rows.table.name)}"
