"""Advice that has been tried. Each kind is one module here, and one line in a list below.

Following advice always ends, and never undoes itself, because each kind moves a setting one way
only: from no scheme or the file's order to a column, from ridge to a curved model, to more
logarithms or categories, to fewer columns, to a wider range of λ, or to tuning rows. A new kind
must keep to that.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from sdlab.study.judgement import is_exact
from sdlab.verdict.advice import (
    codes,
    curved,
    equal_rows,
    file_order,
    later_rows,
    logarithms,
    new_groups,
    shifted_rows,
    short_range,
    sorted_panel,
    trend,
    unseen_labels,
)
from sdlab.verdict.advice.advice import Advice, Attempt, Case, Outcome
from sdlab.verdict.question import Question

__all__ = ["Advice", "Advised", "Attempt", "Case", "Outcome", "advise"]

Kind = Callable[[Case], Advice | None]
Caveat = Callable[[Case, Advice], Advice]
"""Adds the figure that the advised model has under another validation."""

ON_VALIDATION: list[Kind] = [
    later_rows.advise,
    new_groups.advise_known,
    new_groups.advise_new,
    equal_rows.advise,
    sorted_panel.advise_later_rows,
    sorted_panel.advise_new_groups,
]
"""The gravest, since every other figure rests on the validation."""

ON_THE_RANGE: list[Kind] = [short_range.advise]
"""While the range of λ is too short, a comparison of models would mislead."""

ON_THE_COLUMNS: list[Kind] = [unseen_labels.advise, trend.advise]

ON_A_SHIFT: list[Kind] = [shifted_rows.advise]
"""After the columns, since a trend may explain the shift and needs no new labels. While one of
these applies, the training rows cannot tell which shape suits the held-out rows."""

ON_THE_SHAPE: list[Kind] = [logarithms.advise, codes.advise, curved.advise]
"""These are rivals, so the one that gains most comes first."""


@dataclass(frozen=True)
class Advised:
    advice: list[Advice]
    """The gravest first."""
    attempts: list[Attempt]
    """Every change to the model that was tried on the way."""
    on_the_order: Question | None = None


def advise(case: Case) -> Advised:
    for kind in ON_VALIDATION:
        if advice := kind(case):
            case.found.append(advice)
    if case.found:
        return Advised([*case.found, *_after_validating(case, case.found[0])], case.attempts)
    on_the_order = file_order.caution(case)
    if is_exact(case.study):
        return Advised([], case.attempts, on_the_order)
    caveat = file_order.with_figure_in_order if on_the_order else new_groups.with_figure_for_new
    found = _of_kinds(ON_THE_RANGE, case)
    found = found or _on_the_model(case, _of_kinds(ON_A_SHIFT, case), caveat)
    return Advised(found, case.attempts, on_the_order)


def _of_kinds(kinds: Sequence[Kind], case: Case) -> list[Advice]:
    return [advice for kind in kinds if (advice := kind(case))]


def _on_the_model(case: Case, on_a_shift: list[Advice], caveat: Caveat | None) -> list[Advice]:
    if not case.recommendation.takes_advice_on_the_model:
        return []
    further = on_a_shift or _on_the_shape(case, caveat)
    return [*_of_kinds(ON_THE_COLUMNS, case), *further]


def _on_the_shape(case: Case, caveat: Caveat | None) -> list[Advice]:
    found = sorted(_of_kinds(ON_THE_SHAPE, case), key=lambda advice: -advice.gain)
    return [caveat(case, advice) for advice in found] if caveat else found


def _after_validating(case: Case, first: Advice) -> list[Advice]:
    """Other models are tried on top of the first advice, and their advice includes it."""
    change = case.trials.compare(first.settings)
    assert change is not None
    trials, figure = case.trials.after(first.settings), case.quoted(change)
    validated = replace(case, trials=trials, attempts=[], after_advice=figure)
    further = _on_the_model(validated, [], caveat=None)
    case.attempts += [
        replace(
            attempt,
            effect=f"{attempt.effect}, on top of the first advice",
            settings=first.settings | attempt.settings,
        )
        for attempt in validated.attempts
    ]
    return [
        replace(
            advice,
            text=f"{advice.text} That is on top of the first advice, which this change includes.",
            settings=first.settings | advice.settings,
        )
        for advice in further
    ]
