"""Widen the range of λ, if the best penalty lies beyond an end of it."""

from typing import Any

import numpy as np

from sdlab.study.measuring.range_end import RangeEnd
from sdlab.verdict.advice.advice import Advice, Case, Outcome, effect
from sdlab.wording import number


def advise(case: Case) -> Advice | None:
    end, lambdas = case.study.range_end, case.study.curves.lambdas
    if end is None or not end.too_short:
        return None
    low = np.floor(np.log10(min(lambdas.min(), end.better_lam / 10)) + 1e-9)
    high = np.ceil(np.log10(max(lambdas.max(), end.better_lam * 10)) - 1e-9)
    changes: dict[str, Any] = {"lambda_range": [float(f"1e{power:.0f}") for power in (low, high)]}
    if case.trials.settings.lambdas is not None:
        changes["lambdas"] = None
    change = case.trials.compare(changes, on_all_rows=True)
    if change is None:
        return None
    outcome = Outcome.HELPS if change.gain > 0 else Outcome.NO_BETTER
    if not case.record("a wider range of λ", changes, change, outcome):
        return None
    text = f"{finding(end)} Going on to λ = {number(change.after.student.lam)} "
    text += f"{effect(case, change)}."
    return Advice(text, changes, "Widen the range", "the range of λ is too short")


def finding(end: RangeEnd) -> str:
    return (
        f"The range of λ is too short: {'distilling' if end.distilled else 'plain ridge'} is best "
        f"at its {'low' if end.low else 'high'} end."
    )
