"""Treat whole numbers such as the hour as categories, if each has an effect of its own."""

from typing import Any

import numpy as np

from sdcore.checks import Array
from sdlab.study.preparing.columns import column_names
from sdlab.study.probes import panels
from sdlab.study.probes.trials import Trials
from sdlab.tables import Column
from sdlab.tables.notes import listing
from sdlab.verdict.advice.advice import Advice, Case, effect

GAIN = 0.1
FEW_VALUES, MOST_VALUES = 31, 300
ROWS_FOR_EACH_VALUE = 20  # on average, where the values are more than few
EXPLAINED = 0.02  # of the errors' variance, beyond chance, for a column to be worth a trial
_MOST_COLUMNS = 3
_EXAMINED_ROWS = 5000


def advise(case: Case) -> Advice | None:
    trials = case.trials
    if trials.settings.model_kind not in ("ridge", "flexible"):
        return None
    if not (names := _columns_with_own_effects(trials)):
        return None
    changes = as_categories(trials, names)
    change = case.helpful(f"treating {listing(names)} as categories", changes, GAIN)
    if change is None:
        return None
    text = (
        f"Each value of {listing(names)} has an effect of its own, which no straight line follows. "
        f"Treating the values as categories {effect(case, change)}."
    )
    objection = f"it does better with {listing(names, 2)} as categories"
    return Advice(text, changes, "Treat them as categories", objection, change.gain)


def as_categories(trials: Trials, names: list[str]) -> dict[str, Any]:
    return {"categories": [*column_names(trials.tables.main, trials.settings.categories), *names]}


def may_be_codes(column: Column, trials: Trials) -> bool:
    """Leaves alone what the user has called a number, and times, whose later values are new."""
    most = np.clip(trials.training_rows // ROWS_FOR_EACH_VALUE, FEW_VALUES, MOST_VALUES)
    if not 3 <= column.distinct <= most:
        return False
    fixed = [*trials.settings.numbers, *filter(None, [trials.settings.time])]
    return column.name not in column_names(trials.tables.main, fixed)


def _columns_with_own_effects(trials: Trials) -> list[str]:
    numeric = panels.number_features(trials.fit.design)
    columns = [column for column in numeric if may_be_codes(column, trials)]
    if not columns:
        return []
    outcomes = trials.as_it_is().outcomes  # a pass over all the rows, so only if it is needed
    rows = outcomes.rows
    examined = np.arange(0, len(rows), -(-len(rows) // _EXAMINED_ROWS))
    errors = outcomes.seen.residuals[examined]
    shares = {
        column.name: _explained(errors, values)
        for column, values in zip(
            columns, panels.numbers_in(rows.take(examined), columns), strict=True
        )
        if (values % 1 == 0).all() and not panels.is_in_order(values)
    }
    best = sorted(shares, key=shares.__getitem__)[-_MOST_COLUMNS:]
    return [name for name, share in shares.items() if name in best and share > EXPLAINED]


def _explained(errors: Array, values: Array) -> float:
    """The share of the errors' variance that a mean for each value removes, less chance's."""
    _, labels, counts = np.unique(values, return_inverse=True, return_counts=True)
    centred = errors - errors.mean(axis=0)
    between = sum(np.bincount(labels, output) ** 2 @ (1 / counts) for output in centred.T)
    return float(between / ((centred**2).sum() or 1.0) - len(counts) / len(values))
