"""scikit-learn's ways to name a validation scheme, as folds and as a source of risk."""

from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn.model_selection import GroupKFold, TimeSeriesSplit, check_cv

from sdcore import checks
from sdcore.checks import Array, Index
from sdcore.fitting.decomposition import Decomposition
from sdcore.validation.estimates import LeaveOneOut, OneShotSource
from sdcore.validation.folds import Fold, Folds
from sdcore.validation.groups import LeaveGroupsOut, group_numbers
from sdcore.validation.stretch import Stretch


@dataclass(frozen=True, eq=False)
class Splits:
    """Which rows are left out together. Rows of weight 0 have no number here."""

    folds: list[Fold] | None = None
    """None leaves out each unit in turn, or each row if there are no units."""
    units: Index | None = None
    units_are_groups: bool = True

    def source(self, fit: Decomposition, stretch: Stretch | None = None) -> OneShotSource:
        if self.folds is not None:
            source = Folds(fit, self.folds, self.units, stretch=stretch)
            source.units_are_groups = self.units_are_groups
            return source
        if self.units is None:
            return LeaveOneOut(fit, stretch)
        return LeaveGroupsOut(fit, self.units, stretch)


def make_splits(
    fit: Decomposition,
    cv: Any,
    X: Any,
    y: Array,
    sample_weight: ArrayLike | None,
    groups: ArrayLike | None,
    classes: bool = False,
) -> Splits:
    """`fit` is of the rows that have any weight; the other arguments are of all rows.

    If y holds `classes`, a number of folds is stratified.
    """
    count = X.shape[0]
    present = checks.row_weights(sample_weight, count)[1]
    units = None if groups is None else group_numbers(groups, count)[present]
    if cv is None:
        return Splits(units=units)

    by_groups = isinstance(cv, Integral) and units is not None
    splitter = GroupKFold(cv) if by_groups else check_cv(cv, y, classifier=classes)
    place = np.full(count, -1)
    place[present] = np.arange(fit.n)
    folds = []
    for pair in splitter.split(X, y, groups):
        train, test = (np.sort(rows[rows >= 0]) for rows in (place[part] for part in pair))
        if len(train) and len(test):
            # The whole table less the test rows is quicker to sum than many training rows are.
            many = len(train) > max(len(test), 1 + len(fit.mu))
            others = many and (np.bincount(np.append(train, test), minlength=fit.n) == 1).all()
            folds.append(Fold(test, None if others else train))
    if not folds:
        raise ValueError("cv gives no fold that has both training and test rows with a weight")

    if units is None and isinstance(splitter, TimeSeriesSplit):
        blocks = np.zeros(fit.n, dtype=np.intp)
        for number, fold in enumerate(folds):
            blocks[fold.test] = number
        return Splits(folds, blocks, units_are_groups=False)
    if units is None and np.bincount(np.concatenate([fold.test for fold in folds])).max() > 1:
        units = np.arange(fit.n)  # a row that is scored twice is still one row
    return Splits(folds, units)
