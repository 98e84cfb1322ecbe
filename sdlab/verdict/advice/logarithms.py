"""Take the logarithm of a skewed target, of skewed features, or of both, if that does better."""

from typing import Any

import numpy as np

from sdcore.checks import Array
from sdlab.study.preparing.columns import column_names
from sdlab.study.preparing.design import Design
from sdlab.study.probes import panels
from sdlab.study.probes.trials import Trials
from sdlab.tables.notes import counted, listing, quote
from sdlab.verdict.advice.advice import Advice, Case, effect

GAIN = 0.1
SKEWED = 1.0
MOST_ZEROS = 0.05
_MOST_FEATURES = 12  # in one piece of advice
_FEWEST_VALUES = 10
_EXAMINED_ROWS = 5000


def advise(case: Case) -> Advice | None:
    trials = case.trials
    design = trials.fit.design
    features = _skewed_features(design)
    helpful = [
        (changes, change)
        for changes in _options(trials, features)
        if (change := case.helpful(_in_words(changes, features), changes, GAIN))
    ]
    if not helpful:
        return None
    changes, change = min(helpful, key=lambda pair: pair[1].in_units.distilled_risk)

    names = []
    if "log_target" in changes:
        names.append(f"the target {quote(design.target.name)}")
    if "log_features" in changes:
        names.append(listing(features))
    text = (
        f"A few large values of {' and of '.join(names)} dominate the fit. Taking logarithms "
        f"{effect(case, change)}."
    )
    return Advice(text, changes, "Take logarithms", "it does better on logarithms", change.gain)


def _in_words(changes: dict[str, Any], features: list[str]) -> str:
    columns = ["the target"] if "log_target" in changes else []
    if "log_features" in changes:
        columns.append(counted(len(features), "feature"))
    return f"the logarithm of {' and of '.join(columns)}"


def _options(trials: Trials, features: list[str]) -> list[dict[str, Any]]:
    design, settings = trials.fit.design, trials.settings
    options: list[dict[str, Any]] = []
    if features:
        already = column_names(trials.tables.main, settings.log_features)
        options.append({"log_features": [*already, *features]})
    can_take_logarithm = design.plan.task == "regression" and not settings.log_target
    if can_take_logarithm and skew_removed(design.values(design.train)):
        options += [{"log_target": True} | option for option in [{}, *options]]
    if settings.model_kind == "flexible":  # its trials are slow, and a needless logarithm harmless
        return options[-1:]
    return options


def _skewed_features(design: Design) -> list[str]:
    """The most skewed few, in the table's order."""
    table = design.train.table
    columns = [each for each in panels.number_features(design) if each.distinct >= _FEWEST_VALUES]
    if not columns:
        return []
    values = panels.numbers_in(design.train.sample(_EXAMINED_ROWS, 0), columns)
    removed = [skew_removed(own[~np.isnan(own)]) for own in values]
    most = np.argsort(removed, kind="stable")[-_MOST_FEATURES:]
    skewed = [columns[at].name for at in sorted(most) if removed[at]]
    return [name for name in skewed if not (table.numbers(name)[design.train.index] < 0).any()]


def skew_removed(values: Array) -> float:
    """By a logarithm. It is 0 unless the values are skewed, and a logarithm halves that."""
    if not values.size or values.min() < 0 or np.mean(values == 0) >= MOST_ZEROS:
        return 0.0
    before = _skewness(values)
    if before <= SKEWED:
        return 0.0
    after = abs(_skewness(np.log(values[values > 0])))
    return before - after if after < before / 2 else 0.0


def _skewness(values: Array) -> float:
    deviations = values - values.mean()
    if not deviations.any():
        return 0.0
    deviations /= np.abs(deviations).max()  # or the cubes might overflow
    return float(np.mean(deviations**3) / np.mean(deviations**2) ** 1.5)
