"""What a user should know before trusting a study, where no tried advice settles it."""

import numpy as np

from sdcore.checks import Array
from sdcore.validation.estimates import effective_count
from sdlab.models.intervals import widening_warnings
from sdlab.models.sharing import rows_in_file
from sdlab.recommendation import Recommendation
from sdlab.study.judgement import is_exact
from sdlab.study.measuring.unseen import unseen_columns
from sdlab.study.study import Study, is_validated_along_its_target
from sdlab.tables import Note
from sdlab.tables.design.plan import FEW_CLASSES
from sdlab.tables.notes import listing, quote
from sdlab.verdict.advice import Advised, shifted_rows, short_range
from sdlab.verdict.question import Question
from sdlab.wording import number, percent

UNEVEN = 10  # weights are warned of if they make the rows count for this many times fewer


def cautions(recommendation: Recommendation, tried: Advised) -> list[Note]:
    """The gravest first. One whose remedy is already advised is left out."""
    study, advice = recommendation.study, tried.advice
    advised = {name for each in advice for name in each.settings}
    found = [
        tried.on_the_order,
        _sorted_by_target(study),
        _uneven_weights(study),
        _shift(recommendation.automatic.shift_factor()),
        _short_range(study),
        _possible_classes(study),
        *widening_warnings(recommendation.performance.widening),
    ]
    if held := rows_in_file(study.fit.transform.kernel, study.fit.transform.basis):
        found.append(Note(held))
    if not advice:
        found.append(_unseen_labels(study))
    return [note for note in found if note and not advised & set(note.settings)]


def _sorted_by_target(study: Study) -> Note | None:
    if not is_validated_along_its_target(study.design):
        return None
    text = (
        f"The file is sorted by {quote(study.design.target.name)}, or nearly so. In its order, "
        "each fit is scored on values that lie beyond all that it has seen. Unless new rows will "
        "too, validate the rows as independent."
    )
    answers = {"Validate them as independent": {"ordered": False, "independent": True}}
    return Question(text, warning=True, settings=("independent",), answers=answers)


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


def _shift(factor: float | None) -> Note | None:
    if factor is None:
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
    are_few = len(distinct) <= FEW_CLASSES or count_up
    return len(distinct) if are_few and len(distinct) <= len(values) / 10 else 0
