"""Use a curved model, if it does clearly better than a straight line on the same rows."""

from dataclasses import replace
from typing import Any

from sdlab.study.probes.extrapolation import must_extrapolate
from sdlab.study.probes.trials import Change
from sdlab.verdict.advice.advice import Advice, Case, Outcome, effect

FLEXIBLE_GAIN = 0.05
KERNEL_GAIN = 0.1  # over ridge, and also over the flexible model if that helps too
SUBSAMPLE = 3000  # a kernel takes a few seconds on so many rows, and 8 times as long on twice that
DEGREE = 2


def advise(case: Case) -> Advice | None:
    if case.trials.settings.model_kind != "ridge":
        return None
    if must_extrapolate(case.study.design):  # no curve is known beyond the training rows
        return None
    flexible, polynomial = _flexible(case), _polynomial(case)
    if flexible and polynomial:
        wins_clearly = 1 - polynomial.gain < (1 - KERNEL_GAIN) * (1 - flexible.gain)
        return polynomial if wins_clearly else flexible
    return flexible or polynomial


def _flexible(case: Case) -> Advice | None:
    what, settings = "the flexible model", {"model": "flexible"}
    if (change := case.helpful(what, settings, FLEXIBLE_GAIN)) is None:
        return None
    return _advice(case, what, settings, change, "Use the flexible model")


def _polynomial(case: Case) -> Advice | None:
    what = f"a polynomial kernel of degree {DEGREE}"
    settings: dict[str, Any] = {"model": "polynomial", "degree": DEGREE}
    if (change := case.trials.compare(settings)) is None:
        return None
    if is_long := case.trials.training_rows > SUBSAMPLE:
        settings["subsample"] = SUBSAMPLE
    if not case.record(what, settings, change, _outcome_of_a_kernel(case, change)):
        return None
    advice = _advice(case, what, settings, change, "Use that kernel")
    if not is_long:
        return advice
    slow = f"A kernel is slow on many rows, so train it on {SUBSAMPLE:,} of them."
    return replace(advice, text=f"{advice.text} {slow}")


def _outcome_of_a_kernel(case: Case, change: Change) -> Outcome:
    """A sample can cost ridge far more than it costs a kernel, so ridge also gets all its rows."""
    outcome = Outcome.of(change, KERNEL_GAIN)
    if outcome is not Outcome.HELPS or not change.after.is_sample:
        return outcome
    beats_all_rows = Change(case.trials.as_it_is(), change.after).gain > 0
    return Outcome.HELPS if beats_all_rows else Outcome.ONLY_ON_A_SAMPLE


def _advice(case: Case, what: str, settings: dict[str, Any], change: Change, action: str) -> Advice:
    seen = "The target does not follow the features in a straight line"
    text = f"{seen}: {what} {effect(case, change)}."
    return Advice(text, settings, action, "a curved model does better", change.gain)
