"""What a user should know before trusting a study, where no tried advice settles it."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from sdcore.checks import Array
from sdcore.validation.estimates import effective_count
from sdlab.study.judgement import is_exact, shift_factor
from sdlab.study.performance import Performance
from sdlab.study.study import Study
from sdlab.study.unseen import unseen_columns
from sdlab.tables import Note
from sdlab.tables.notes import listing, quote
from sdlab.verdict.advice import Advice, shifted_rows, short_range
from sdlab.wording import number, percent

UNEVEN = 10  # weights are warned of if they make the rows count for this many times fewer
FEW_VALUES = 10


@dataclass(frozen=True)
class Question(Note):
    """A warning that only the user can settle."""

    answers: dict[str, dict[str, Any]] = field(default_factory=dict, compare=False)
    """Each answer's words, and the settings that it changes."""


def cautions(study: Study, performance: Performance, advice: list[Advice]) -> list[Note]:
    """The gravest first. One whose remedy is already advised is left out."""
    advised = {name for each in advice for name in each.settings}
    found = [_uneven_weights(study), _shift(study), _short_range(study), _possible_classes(study)]
    found.append(_errors_change_with_time(performance))
    if not advice:
        found.append(_unseen_labels(study))
    return [note for note in found if note and not advised & set(note.settings)]


def _uneven_weights(study: Study) -> Note | None:
    train = study.design.train
    worth = effective_count(len(train), train.weights, None)
    if worth >= len(train) / UNEVEN:
        return None
    text = (
        f"The weights are so unequal that the {len(train):,} training rows count for about "
        f"{worth:,}. Check the largest weights."
    )
    return Note(text, warning=True, settings=("sample_weight",))


def _shift(study: Study) -> Note | None:
    if (factor := shift_factor(study)) is None:
        return None
    text = (
        f"{shifted_rows.finding(factor)} Expect the larger error on more rows like those, unless "
        "the model can be adapted on enough of them."
    )
    return Note(text, warning=True, settings=("tune_rows",))


def _short_range(study: Study) -> Note | None:
    end = study.range_end
    if end is None or not end.too_short or is_exact(study):
        return None
    text = (
        f"{short_range.finding(end)} Going on to λ = {number(end.better_lam)} would remove another "
        f"{percent(end.gain)} of that risk. Widen the range before you trust the comparison."
    )
    return Note(text, warning=True, settings=("lambda_range",))


def _errors_change_with_time(performance: Performance) -> Note | None:
    if performance.widening == 1:
        return None
    text = (
        f"The errors change with time: in the worst stretch they are "
        f"{number(performance.widening, 2)} times their usual size. Intervals are widened by that "
        "factor, and can still be too narrow for rows far ahead, so fit again as new rows come in."
    )
    return Note(text, warning=True)


def _unseen_labels(study: Study) -> Note | None:
    if not (unseen := list(unseen_columns(study.design))):
        return None
    text = (
        f"In {listing(unseen)}, most scored rows have a label that their fit has never seen, so "
        "the model learns nothing about them there. Such a column can be left out."
    )
    return Note(text, settings=("drop",))


def _possible_classes(study: Study) -> Note | None:
    design, settings = study.design, study.fit.settings
    if settings.task != "auto" or settings.log_target or design.plan.task != "regression":
        return None
    values = design.values(design.train)
    if is_exact(study) or not (count := _count_of_codes(values)):
        return None
    text = (
        f"{quote(design.target.name)} holds only {count} whole numbers, from "
        f"{number(values.min())} to {number(values.max())}, and is treated as an amount. To "
        "settle this, say whether they name classes or amounts."
    )
    answers = {
        "They are classes": {"task": "classification"},
        "They are amounts": {"task": "regression"},
    }
    return Question(text, warning=True, settings=("task",), answers=answers)


def _count_of_codes(values: Array) -> int:
    """How many, if the values are a few whole numbers or count from 0 or 1 with none skipped."""
    if (values != np.round(values)).any():
        return 0
    distinct = np.unique(values)
    count_up = distinct[0] in (0, 1) and distinct[-1] - distinct[0] == len(distinct) - 1
    are_few = len(distinct) <= FEW_VALUES or count_up
    return len(distinct) if are_few and len(distinct) <= len(values) / 10 else 0
