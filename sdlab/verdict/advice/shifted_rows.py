"""Adapt the model on a few held-out rows, if their errors are far larger than was estimated."""

from dataclasses import replace

from sdlab.recommendation.tuned import FromTuningRows
from sdlab.settings.checks import FEWEST_TUNING_ROWS
from sdlab.study.adapting.shift import OLD_MODEL, TEAM
from sdlab.study.preparing.split import divide_held_out
from sdlab.verdict.advice.advice import Advice, Attempt, Case, Outcome
from sdlab.wording import number, share_of

TUNING_ROWS = (50, 100, 200)  # the fewest that help are advised


def advise(case: Case) -> Advice | None:
    factor, held = case.recommendation.shift_factor(), case.study.design.test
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
    tuned = FromTuningRows.of(replace(study, fit=fit), tune)
    scores, tested = tuned.shift.tested, tuned.performance.tested
    if scores is None or tested is None:
        return None

    change, changes = scores.compare(OLD_MODEL, TEAM), {"tune_rows": len(tune)}
    outcome = Outcome.NO_BETTER
    if tuned.shift.adapts and change.gain > 0:
        outcome = Outcome.HELPS if change.gain > change.margin else Outcome.COULD_BE_CHANCE
    effect = (
        f"takes the {target.score_name} on the others from "
        f"{target.show(scores.scores[OLD_MODEL])} to {target.show(tested.score)}"
    )
    what, gain = (
        f"adapting on {len(tune):,} held-out rows",
        share_of(change.gain, change.plain_risk),
    )
    case.attempts.append(Attempt(what, effect, changes, gain, outcome))
    if outcome is not Outcome.HELPS:
        return None
    text = f"{finding(factor)} Adapting the model on {len(tune):,} of them {effect}."
    objection = "the held-out rows come from other conditions"
    return Advice(text, changes, "Adapt on a few of these rows", objection)


def finding(factor: float) -> str:
    return (
        f"The error on the held-out rows is {number(factor**0.5, 2)} times what the training rows "
        "promise."
    )
