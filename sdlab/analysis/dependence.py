"""Signs that rows which were taken as independent are not, and what a fairer validation says."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from sdcore.checks import Array, Index
from sdcore.validation.evidence import Student
from sdlab.analysis.prepared import PreparedTable
from sdlab.analysis.scoring import residuals_of, score
from sdlab.analysis.split import RowSet
from sdlab.analysis.validation import Validation
from sdlab.tables import Column
from sdlab.tables.notes import quote

WEAKEST = 0.15  # a correlation between neighbours' errors that is worth a warning
SURE = 3.5  # standard errors, since several columns may be tried
LEAKED = 1.2  # leaving out groups must raise the risk by this factor, where errors do not agree
GRAVE = 2.0

_EXAMINED_ROWS = 10_000
_MOST_COLUMNS = 3
_SUBJECT = re.compile(
    r"(^|[\W_])(id|subject|patient|participant|person|user|customer|animal)(id)?([\W_]*(no|nr|id)\.?|#)?$",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Dependence:
    sign: str
    """What was seen, as the first part of a sentence."""
    validation: Validation
    """The scheme that allows for it."""
    plain_score: float
    """The recommended model's typical error, or accuracy, under that scheme."""
    grave: bool
    """Whether that scheme more than doubles the risk, so that the choice of model is in doubt."""


def find_dependence(prepared: PreparedTable, student: Student, usual: float) -> Dependence | None:
    """Judged on the first training rows' leave-one-out errors, by their ranks.

    `usual` is the student's risk by leave-one-out.
    """
    blocks, train = [], prepared.train
    for residuals, _ in residuals_of(prepared.leave_one_out(), [student]):
        blocks.append(residuals[0])
        if sum(block.shape[1] for block in blocks) >= _EXAMINED_ROWS:
            break
    errors = np.hstack(blocks).T
    ranks, seen = _ranks(errors), train.take(np.arange(len(errors)))

    found = []
    for validation, sign, factor in _suspects(prepared, seen, ranks):
        keys = validation.keys(train.table, prepared.plan)
        assert keys is not None
        # A row without a group is one by itself, and a row without a time comes last.
        gaps = np.isnan(keys)
        keys = np.where(gaps, np.nanmax(keys) + 1 + np.cumsum(gaps), keys)
        rows = replace(train, all_keys=keys, in_time=validation.scheme.in_time)
        source = validation.scheme.source(
            prepared.decomposition, keys[train.index], prepared.streamed
        )
        scores = score(prepared, rows, residuals_of(source, [student]))
        if scores.risk[0] >= factor * usual:
            validation = replace(validation, weight=prepared.split.validation.weight)
            risk, plain = float(scores.risk[0]), float(scores.plain[0])
            found.append((risk, Dependence(sign, validation, plain, risk > GRAVE * usual)))
    return max(found, key=lambda pair: pair[0])[1] if found else None


def _suspects(
    prepared: PreparedTable, seen: RowSet, ranks: Array
) -> Iterator[tuple[Validation, str, float]]:
    """Schemes worth trying, each with its sign, and the factor by which it must raise the risk."""
    table, plan, fit = seen.table, prepared.plan, prepared.decomposition
    # With many columns, a model learns a row from its twins, and their errors need not agree.
    wide = len(fit.mu) > fit.n / 10
    others = [column for column in table.columns if column.name != plan.target]
    dates = [
        column for column in others if column.dates and column.dates.order not in ("open", "clock")
    ]
    labels = [
        column
        for column in others
        if column.dates is None
        and 2 <= column.distinct <= 0.9 * (table.n_rows - column.missing)
        and (column.name not in plan.features or _SUBJECT.search(column.name))
        and (not column.numeric or column.kind == "id" or _SUBJECT.search(column.name))
    ]

    for column in sorted(labels, key=lambda column: -column.distinct)[:_MOST_COLUMNS]:
        validation, name = Validation("group", column.name), quote(column.name)
        keys = _keys(validation, prepared, seen)
        order = _in_order_of(keys)
        correlation = _agreement(ranks, order, keys[order[1:]] == keys[order[:-1]])
        if correlation > 0:
            yield validation, f"Rows with the same {name} share their errors", 0.0
        elif wide and _small_groups(keys):
            yield validation, f"Rows with the same {name} give each other away", LEAKED

    if wide and not prepared.transform.gives_kernel:
        for column in _numbered(prepared, [c for c in others if c not in labels]):
            sign = f"Rows with the same {quote(column.name)} give each other away"
            yield Validation("group", column.name), sign, LEAKED

    timed = [
        (_agreement(ranks, _in_order_of(_keys(Validation("time", c.name), prepared, seen))), c.name)
        for c in dates[:_MOST_COLUMNS]
        if c.distinct > 1
    ]
    correlation, name = max(timed, default=(0.0, ""))
    if correlation > 0:
        sign = f"Rows that are close in {quote(name)} have similar errors"
        yield Validation("time", name), sign, 0.0
    elif not _sorted_by_target(prepared, seen):
        correlation = _agreement(ranks, np.arange(len(seen)))
        sign = "Neighbouring rows of the file have related errors"
        if correlation > 0 or (correlation and wide):
            yield Validation("ordered"), sign, 0.0
        elif wide and _agreement(_ranks(_targets(prepared, seen)), np.arange(len(seen))) > 0:
            yield Validation("ordered"), "Neighbouring rows of the file give each other away", GRAVE

    if wide and fit.spare and not prepared.streamed:  # equal rows always leave directions spare
        validation = Validation("group_duplicates")
        keys = _keys(validation, prepared, prepared.train)
        if _small_groups(keys):
            count = len(keys) - len(np.unique(keys))
            yield validation, f"{count:,} rows repeat the features of other rows", LEAKED


def _numbered(prepared: PreparedTable, columns: list[Column]) -> list[Column]:
    """Columns of whole numbers that mark many small groups, as an identifier of any name would."""
    train, found = prepared.train, list[tuple[float, Column]]()
    for column in columns:
        if column.numeric and 10 <= column.distinct <= train.table.n_rows / 1.5:
            values = train.table.numbers(column.name)[train.index]
            if (values == np.round(values)).all() and _small_groups(values):
                sizes = np.unique(values, return_counts=True)[1]
                found.append((sizes.std() / sizes.mean(), column))
    return [column for _, column in sorted(found, key=lambda pair: pair[0])[:_MOST_COLUMNS]]


def _ranks(values: np.ndarray) -> Array:
    """Centred, as (rows, outputs)."""
    return np.asarray(pd.DataFrame(values).rank()) - (len(values) + 1) / 2


def _targets(prepared: PreparedTable, rows: RowSet) -> np.ndarray:
    return prepared.encoder.target(rows.table, rows.index)


def _keys(validation: Validation, prepared: PreparedTable, rows: RowSet) -> Array:
    keys = validation.keys(rows.table, prepared.plan)
    assert keys is not None
    return keys[rows.index]


def _in_order_of(keys: Array) -> Index:
    """Without the rows that have no key. Ties fall at random, or the file's order would show."""
    known = np.random.default_rng(0).permutation(np.flatnonzero(~np.isnan(keys)))
    return known[np.argsort(keys[known], kind="stable")]


def _agreement(ranks: Array, order: Index, paired: np.ndarray | slice = slice(None)) -> float:
    """The correlation between each row and the next, or 0 if it is weak or could be chance."""
    first, second = ranks[order[:-1]][paired], ranks[order[1:]][paired]
    if not (size := np.sqrt((first**2).sum() * (second**2).sum())):
        return 0.0
    correlation = float((first * second).sum() / size)
    return correlation if abs(correlation) > max(WEAKEST, SURE / np.sqrt(len(first))) else 0.0


def _small_groups(keys: Array) -> bool:
    """Some rows share a key, and no group is so large that losing its rows would raise the risk."""
    sizes = np.unique(keys[~np.isnan(keys)], return_counts=True)[1]
    return 1 < sizes.max(initial=0) <= len(keys) / 10


def _sorted_by_target(prepared: PreparedTable, seen: RowSet) -> bool:
    """Also if it is sorted in a few long runs, or class by class: the order then means nothing."""
    steps = np.sign(np.diff(_targets(prepared, seen)))
    moves = steps[steps != 0]
    classes = prepared.encoder.classes or ()
    return len(moves) < max(2, len(classes)) or abs(moves.mean()) > 0.8
