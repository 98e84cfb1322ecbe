"""Adapt the model on a few held-out rows, if their errors are far larger than was estimated."""

from dataclasses import replace

from sdlab.settings.checks import FEWEST_TUNING_ROWS
from sdlab.study.judgement import shift_factor
from sdlab.study.performance import performance_of
from sdlab.study.shift import adapt
from sdlab.study.split import divide_held_out
from sdlab.verdict.advice.advice import Advice, Case
from sdlab.wording import number

TUNING_ROWS = (50, 100, 200)  # the fewest that help are advised


def advise(case: Case) -> Advice | None:
    factor, held = shift_factor(case.study), case.study.design.test
    if factor is None or held is None:
        return None
    for count in sorted({min(count, len(held) // 2) for count in TUNING_ROWS}):
        if count >= FEWEST_TUNING_ROWS and (advice := _with_tuning_rows(case, count, factor)):
            return advice
    return None


def _with_tuning_rows(case: Case, count: int, factor: float) -> Advice | None:
    study, target = case.study, case.study.design.target
    settings = study.fit.settings.changed(tune_rows=count)
    tune, test = divide_held_out(study.design.test, settings, [])
    assert tune is not None
    fit = replace(study.fit, settings=settings, design=replace(study.design, tune=tune, test=test))
    shift = adapt(fit, tune, study.curves.lambdas, study.choice)
    if not (shift.adapts and shift.tested):
        return None
    change, tested = (
        shift.tested.compare(0, -1),
        performance_of(replace(study, fit=fit, shift=shift)).tested,
    )
    if tested is None or change.gain <= change.margin:
        return None
    text = (
        f"{finding(factor)} Adapting the model on {len(tune):,} of them takes the "
        f"{target.score_name} on the others from {target.show(shift.tested.scores[0])} to "
        f"{target.show(tested.score)}."
    )
    objection = "the held-out rows come from other conditions"
    return Advice(text, {"tune_rows": len(tune)}, "Adapt on a few of these rows", objection)


def finding(factor: float) -> str:
    return (
        f"The error on the held-out rows is {number(factor**0.5, 2)} times what the training rows "
        "promise."
    )
