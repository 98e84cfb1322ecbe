"""Finding the column, a label or a number, that marks rows as belonging to one unit."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from sdlab.study.probes import panels
from sdlab.study.probes.dependence import LEAKED, Errors, has_small_groups
from sdlab.study.schemes.groups import Groups
from sdlab.tables import Column

_MOST_COLUMNS = 3  # of each sort
_MANY_UNITS = 20  # fewer numbers in no order are more likely the codes of a category
_SMOOTH = 0.4  # a correlation between the errors at one number and the next: then it is an amount
_UNIT_NAME = re.compile(
    r"(^|[\W_])(id|subject|patient|participant|person|user|customer|animal)(id)?"
    r"([\W_]*(no|nr|id)\.?|#)?$",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Unit:
    column: str
    errors_agree: bool
    """Otherwise, its rows give each other away: the risk is higher for a unit that is new."""
    time: str | None
    """The column of times, if the table is a panel."""


def find_unit(errors: Errors) -> Unit | None:
    design = errors.study.design
    columns = panels.other_columns(design, errors.study.fit.settings.sample_weight)
    repeating = [
        column
        for column in sorted(columns, key=lambda column: -column.distinct)
        if column.dates is None
        and 2 <= column.distinct <= 0.9 * (design.train.table.n_rows - column.missing)
    ]
    for suspects in (_identifiers, _label_features, _numbers):
        for column, errors_agree in suspects(errors, repeating, columns):
            scheme = Groups(column.name)
            if errors_agree or errors.risk_factor(scheme) >= LEAKED:
                others = [other for other in columns if other is not column]
                time = panels.panel_time(errors.rows, others, errors.keys(scheme))
                return Unit(column.name, errors_agree, time)
    return None


Suspects = Iterator[tuple[Column, bool]]
"""Columns that may mark units, each with whether the errors agree within its units."""


def is_named_as_unit(name: str) -> bool:
    return bool(_UNIT_NAME.search(name))


def _is_identifier(column: Column, features: tuple[str, ...]) -> bool:
    if is_named_as_unit(column.name):
        return True
    return column.name not in features and (not column.numeric or column.kind == "id")


def _identifiers(errors: Errors, repeating: list[Column], columns: list[Column]) -> Suspects:
    """Columns that are named as units are, and labels that the model does not use."""
    plan = errors.study.design.plan
    roles, features = plan.roles, plan.features
    for column in [each for each in repeating if _is_identifier(each, features)][:_MOST_COLUMNS]:
        keys = errors.keys(Groups(column.name))
        if errors.within(keys) > 0:
            yield column, True
        elif (errors.is_wide or roles[column.name] == "category") and has_small_groups(keys):
            yield column, False


def _label_features(errors: Errors, repeating: list[Column], columns: list[Column]) -> Suspects:
    """The model has an indicator for each label, so only the table's layout can show a unit."""
    roles = errors.study.design.plan.roles
    labels = [each for each in repeating if roles[each.name] == "category"]
    for column in labels[:_MOST_COLUMNS]:
        keys = errors.keys(Groups(column.name))
        others = [other for other in columns if other is not column]
        if panels.stand_together(keys) and has_small_groups(keys) and errors.in_file_order() > 0:
            yield column, True
        elif panels.panel_time(errors.rows, others, keys):
            yield column, False


def _numbers(errors: Errors, repeating: list[Column], columns: list[Column]) -> Suspects:
    """Whole numbers that mark many small groups, as an identifier of any name would."""
    study, rows = errors.study, errors.rows
    features, transform = study.design.plan.features, study.fit.transform
    times = {column.name for column in panels.numbered_times(rows, repeating)}
    numeric = [
        column
        for column in repeating
        if column.numeric and 10 <= column.distinct <= rows.table.n_rows / 1.5
        if column.name not in times and not _is_identifier(column, features)
    ]
    if not numeric:
        return
    marking = [
        (column, values)
        for column, values in zip(numeric, panels.numbers_in(rows, numeric), strict=True)
        if (values % 1 == 0).all() and has_small_groups(values)
    ]
    marking.sort(key=lambda pair: _unevenness(pair[1]))
    for column, values in marking[:_MOST_COLUMNS]:
        is_many = column.distinct >= _MANY_UNITS or panels.stand_together(values)
        if is_many and errors.within(values) > 0 and errors.between(values) < _SMOOTH:
            yield column, True
        elif errors.is_wide and not (transform.gives_kernel or transform.is_curved):
            yield column, False


def _unevenness(keys: np.ndarray) -> float:
    sizes = np.unique(keys, return_counts=True)[1]
    return float(sizes.std() / sizes.mean())
