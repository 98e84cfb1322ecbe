"""Treat whole numbers such as the hour as categories, if each has an effect of its own."""

import numpy as np

from sdcore.checks import Array
from sdlab.study import panels
from sdlab.study.columns import column_names
from sdlab.study.trials import Trials
from sdlab.tables.notes import listing
from sdlab.verdict.advice.advice import Advice, Case, effect

GAIN = 0.1
MOST_VALUES = 31
EXPLAINED = 0.02  # of the errors' variance, beyond chance, for a column to be worth a trial
_MOST_COLUMNS = 3
_EXAMINED_ROWS = 5000


def advise(case: Case) -> Advice | None:
    trials = case.trials
    if trials.settings.model_kind != "ridge":
        return None
    if not (names := _columns_with_own_effects(trials)):
        return None
    changes = {
        "categories": [*column_names(trials.tables.main, trials.settings.categories), *names]
    }
    change = trials.compare(changes)
    if change is None or not change.helps(GAIN):
        return None
    text = (
        f"Each value of {listing(names)} has an effect of its own, which no straight line follows. "
        f"Treating the values as categories {effect(case, change)}."
    )
    objection = f"it does better with {listing(names, 2)} as categories"
    return Advice(text, changes, "Treat them as categories", objection, change.gain)


def _columns_with_own_effects(trials: Trials) -> list[str]:
    """Leaves alone what the user has called a number, and times, whose later values are new."""
    design, settings = trials.fit.design, trials.fit.settings
    fixed = column_names(design.train.table, [*settings.numbers, *filter(None, [settings.time])])
    columns = [
        column
        for column in panels.number_features(design)
        if 3 <= column.distinct <= MOST_VALUES and column.name not in fixed
    ]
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
