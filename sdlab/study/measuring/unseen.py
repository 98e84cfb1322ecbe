"""Labels that the scored rows have, and that the fits have not seen.

If a column's labels are mostly new, its indicators use up the fit and say nothing about the scored
rows. Distilling then repairs some of that harm and seems to win, where leaving the column out would
do better.
"""

import numpy as np

from sdcore.checks import Index
from sdlab.study.preparing.design import Design
from sdlab.study.preparing.rows import Rows
from sdlab.tables.design.features import UNSEEN, Feature

MOSTLY = 0.5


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
