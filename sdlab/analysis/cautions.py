"""What a user should know before trusting a study, each with the change that would settle it."""

from dataclasses import dataclass

import numpy as np

from sdcore.checks import Array
from sdcore.validation.estimates import effective_count
from sdlab.analysis.study import Study
from sdlab.analysis.validation import Validation
from sdlab.models.target import smallest_positive
from sdlab.tables import Note
from sdlab.tables.notes import quote
from sdlab.wording import aligned, number, percent

SHIFTED = 1.5  # held-out risk this many times the estimate suggests new conditions
UNEVEN = 10
SKEWED = 1.0
FEW_VALUES = 10


@dataclass(frozen=True)
class Caution(Note):
    validation: Validation | None = None
    """A scheme to switch to."""
    topic: str = ""
    """"classes" or "log" if one switch about the target answers it."""


def score_text(study: Study, value: float) -> str:
    """A typical error, or an accuracy."""
    return f"{value:.1%}" if study.prepared.encoder.classes else aligned(value)


def cautions(study: Study, own_score: float, task_is_given: bool) -> list[Caution]:
    """The gravest first. `own_score` is the error or accuracy of the training rows' choice."""
    prepared, found = study.prepared, []
    if dependence := study.dependence:
        validation = dependence.validation
        measure = "accuracy" if prepared.encoder.classes else "typical error"
        flag = " ".join(filter(None, [validation.scheme.flag, _shell_word(validation.column)]))
        text = (
            f"{dependence.sign}, so leave-one-out is no safe guide. By {validation.label}, "
            "its "
            f"{measure} is {score_text(study, dependence.plain_score)}, against "
            f"{score_text(study, own_score)}. Choose that validation ({flag})."
        )
        found.append(Caution(text, True, validation))

    count = len(prepared.train)
    if (worth := effective_count(count, prepared.train.weights, None)) < count / UNEVEN:
        text = (
            f"The weights are so unequal that the {count:,} training rows count for about "
            f"{worth:,}. Check the largest weights (--sample-weight)."
        )
        found.append(Caution(text, True))

    test, expected = study.test_comparison, study.comparison.plain_risk
    if (
        test
        and not study.exact
        and (prepared.split.kind != "random" or prepared.train.in_time)
        and test.plain_risk > SHIFTED * expected > 0
    ):
        text = (
            f"The held-out rows' error is {number((test.plain_risk / expected) ** 0.5, 2)} times "
            "what the training rows promise. If the data have shifted, tune on a few of these "
            "rows (--tune-rows)."
        )
        found.append(Caution(text, True))

    if (end := study.range_end) and end.too_short and not study.exact:
        text = (
            f"The λ range is too short: {'distilling' if end.distilled else 'plain ridge'} "
            f"is best at its {'low' if end.low else 'high'} end, and going on to "
            f"λ = {number(end.better_lam)} would remove another {percent(end.gain)} of that risk. "
            "Widen the range (--lambdas) before you trust the comparison."
        )
        found.append(Caution(text, True))
    return found + _on_the_target(study, task_is_given)


def _shell_word(name: str | None) -> str:
    """Brackets would end the flag early for the page, which cuts flags out of messages."""
    if name is None or name.isalnum():
        return name or ""
    return "COLUMN" if set(name) & set('()"$`\\!') or len(name) > 60 else quote(name)


def _on_the_target(study: Study, task_is_given: bool) -> list[Caution]:
    prepared = study.prepared
    if prepared.encoder.classes or prepared.scale.is_log or study.exact:
        return []
    targets = prepared.encoder.target(prepared.train.table, prepared.train.index)
    name = quote(prepared.plan.target)
    if count := _possible_classes(targets):
        text = (
            f"{name} holds only {count} whole numbers, from {number(targets.min())} to "
            f"{number(targets.max())}, and is treated as an amount. If they name classes, say so "
            "(--task classification; --task regression silences this)."
        )
        return [] if task_is_given else [Caution(text, True, topic="classes")]
    if targets.min() >= 0 and np.mean(targets == 0) < 0.05 and study.beats_the_mean:
        skew = _skewness(targets)
        if (
            skew > SKEWED
            and abs(_skewness(np.log(targets + smallest_positive(targets) * (targets.min() == 0))))
            < skew / 2
        ):
            text = (
                f"{name} is skewed, so its few large values decide the fit. If errors matter in "
                "proportion to the value, fit its logarithm (--log-target)."
            )
            return [Caution(text, topic="log")]
    return []


def _possible_classes(targets: Array) -> int:
    """How many, if the target is a few whole numbers or counts from 0 or 1 with none skipped."""
    if (targets != np.round(targets)).any():
        return 0
    values = np.unique(targets)
    counts = values[0] in (0, 1) and values[-1] - values[0] == len(values) - 1
    few = len(values) <= FEW_VALUES or counts
    return len(values) if few and len(values) <= len(targets) / 10 else 0


def _skewness(values: Array) -> float:
    deviations = values - values.mean()
    deviations /= np.abs(deviations).max() or 1.0
    return float(np.mean(deviations**3) / (np.mean(deviations**2) ** 1.5 or 1.0))
