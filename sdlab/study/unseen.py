"""What the scored rows have that the fits have not seen: new labels, and values out of range.

If a column's labels are mostly new, its indicators use up the fit and say nothing about the scored
rows. Distilling then repairs some of that harm and seems to win, where leaving the column out would
do better.
"""

import numpy as np

from sdcore.checks import Index
from sdlab.models.trust import Ranges
from sdlab.study.design import Design
from sdlab.study.rows import Rows
from sdlab.tables.design.features import UNSEEN, Feature

MOSTLY = 0.5
OUTSIDE = 0.1  # of the held-out rows
_EXAMINED_ROWS = 5000


def unseen_columns(design: Design) -> dict[str, float]:
    """Each such column, with the share of the scored rows whose label is new. The worst first."""
    train, found = design.train, {}
    for feature in design.encoder.features:
        if feature.kind != "category":
            continue
        labels = _labels(feature, train)
        share = float(train.scheme.unseen(train.keys, labels - labels.min()).mean())
        if design.tune is not None:
            share = max(share, float(np.mean(_labels(feature, design.tune) == UNSEEN)))
        if share > MOSTLY:
            found[feature.name] = share
    return dict(sorted(found.items(), key=lambda item: -item[1]))


def _labels(feature: Feature, rows: Rows) -> Index:
    name = rows.table.column(feature.name).name
    return np.concatenate(
        [feature.positions(piece, name) for piece in rows.table.pieces(rows.index)]
    )


def must_extrapolate(design: Design) -> bool:
    """Whether, in some column, many held-out rows lie outside the training rows' range.

    It reads their features only, so the held-out rows stay a fair test.
    """
    if design.test is None:
        return False
    train, test = (rows.sample(_EXAMINED_ROWS, 0) for rows in (design.train, design.test))
    seen = Ranges.of(design.encoder.blocks(train.table, train.index))
    blocks = design.encoder.blocks(test.table, test.index)
    outside = sum(((seen.low > X) | (seen.high < X)).sum(axis=0) for X in blocks)
    by_chance = 2 * len(test) / len(train)
    return bool(np.max(outside) > max(OUTSIDE * len(test), 3 * by_chance + 3))
