"""The quantities that colour a map, from the risks in its cells. All but ξ* are percentages."""

from collections.abc import Callable
from functools import cache

import numpy as np

from sdcore import RiskPath
from sdcore.checks import Array
from sdlab.scenarios.sentences import TIE

OVER_ALL_PENALTIES = ("best", "possible")
"""The quantities for which λ is tuned in each cell."""


def gap(risk: Array, best: Array) -> Array:
    share = risk / best - 1
    return np.where(np.abs(share) < TIE, 0.0, 100 * share)


def of_one_penalty(
    quantities: tuple[str, ...],
    asked: Array,
    path: RiskPath,
    before_the_shift: Callable[[], RiskPath],
    best_ridge: Callable[[], Array],
) -> dict[str, Array]:
    """The penalties that were `asked` for may be 0 or ∞, where λξ* or ξ*/λ stands in for ξ*."""
    best, lam = cache(best_ridge), path.lambdas
    formulas = {
        "gap": lambda: gap(path.distilled_risk, best()),
        "teacher-gap": lambda: gap(path.teacher_risk, best()),
        "gain": lambda: 100 * path.gain / path.teacher_risk,
        "cost": lambda: gap(path.risk_at(before_the_shift().xi), path.distilled_risk),
        "xi": lambda: path.xi * np.where(asked == 0, lam, np.where(np.isinf(asked), 1 / lam, 1)),
    }
    return {name: formulas[name]() for name in quantities}
