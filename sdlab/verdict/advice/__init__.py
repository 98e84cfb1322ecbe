"""Advice that has been tried. Each kind is one module here, and one line in a list below.

Following advice always ends, and never undoes itself, because each kind moves a setting one way
only: from no scheme or the file's order to a column, from ridge to a kernel, to more logarithms or
categories, to fewer columns, to a wider range of λ, or to tuning rows. A new kind must keep to
that.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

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
from sdlab.verdict.advice.advice import Advice, Case

Kind = Callable[[Case], Advice | None]

ON_VALIDATION: list[Kind] = [
    later_rows.advise,
    new_groups.advise,
    equal_rows.advise,
    file_order.advise,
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


def advise(case: Case) -> list[Advice]:
    """The gravest first."""
    for kind in ON_VALIDATION:
        if advice := kind(case):
            case.found.append(advice)
    if case.found:
        return [*case.found, *_after_validating(case, case.found[0])]
    if is_exact(case.study):
        return []
    return _of_kinds(ON_THE_RANGE, case) or _on_the_model(case, _of_kinds(ON_A_SHIFT, case))


def _of_kinds(kinds: Sequence[Kind], case: Case) -> list[Advice]:
    return [advice for kind in kinds if (advice := kind(case))]


def _on_the_model(case: Case, on_a_shift: list[Advice]) -> list[Advice]:
    """Not with tuning rows: the training rows cannot tell which model suits the new conditions."""
    if case.study.shift:
        return []
    further = on_a_shift or sorted(_of_kinds(ON_THE_SHAPE, case), key=lambda advice: -advice.gain)
    return [*_of_kinds(ON_THE_COLUMNS, case), *further]


def _after_validating(case: Case, first: Advice) -> list[Advice]:
    """Other models are tried under the advised validation, and their advice includes it."""
    further = _on_the_model(replace(case, trials=case.trials.after(first.settings)), [])
    return [
        replace(
            advice,
            text=f"{advice.text} This change includes the validation that is advised above.",
            settings=first.settings | advice.settings,
        )
        for advice in further
    ]
