"""Use a kernel, if it does clearly better than a straight line on the same rows."""

from typing import Any

from sdlab.study.trials import Change
from sdlab.study.unseen import must_extrapolate
from sdlab.verdict.advice.advice import Advice, Case, effect

GAIN = 0.1
SUBSAMPLE = 3000  # a kernel takes a few seconds on so many rows, and 8 times as long on twice that
GAUSSIAN = "a Gaussian kernel"
KERNELS: dict[str, dict[str, Any]] = {
    GAUSSIAN: {"model": "gaussian"},
    "a polynomial of degree 2": {"model": "polynomial", "degree": 2},
}


def advise(case: Case) -> Advice | None:
    trials = case.trials
    if trials.settings.model_kind != "ridge":
        return None
    if must_extrapolate(case.study.design):  # a kernel knows nothing beyond its training rows
        return None
    tried = {name: trials.compare(changes) for name, changes in KERNELS.items()}
    helpful = {name: change for name, change in tried.items() if change and _helps(case, change)}
    if not helpful:
        return None
    name = _best(helpful)
    change, changes = helpful[name], dict(KERNELS[name])
    text = f"The target does not follow the features in a straight line: {name} "
    text += f"{effect(case, change)}."
    if trials.training_rows > SUBSAMPLE:
        changes["subsample"] = SUBSAMPLE
        text += f" A kernel is slow on many rows, so train it on {SUBSAMPLE:,} of them."
    return Advice(text, changes, "Use that kernel", "a curved model does better", change.gain)


def _best(helpful: dict[str, Change]) -> str:
    """More rows help the Gaussian kernel most, so on a sample the other must clearly beat it."""
    best = max(helpful, key=lambda name: helpful[name].gain)
    gaussian = helpful.get(GAUSSIAN)
    if gaussian is None or not gaussian.after.is_sample:
        return best
    return best if Change(gaussian.after, helpful[best].after).helps(GAIN) else GAUSSIAN


def _helps(case: Case, change: Change) -> bool:
    """A sample can cost ridge far more than it costs a kernel, so ridge also gets all its rows."""
    if not change.helps(GAIN):
        return False
    return not change.after.is_sample or Change(case.trials.as_it_is(), change.after).gain > 0
