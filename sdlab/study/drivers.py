"""Which of the file's columns move a linear model's predictions most."""

import numpy as np
import pandas as pd

from sdlab.models.model import Model
from sdlab.study.rows import Rows

_CELLS = 4_000_000


def drivers(model: Model, train: Rows) -> pd.DataFrame:
    """One row for each source column, the strongest first.

    Its `effect` is the mean distance of its part of a prediction from that part's median, over
    the training rows. A label that one row has thus counts for one row, whatever its coefficient.
    """
    encoder = model.encoder
    rows = train.sample(max(500, _CELLS // len(encoder.names)), 0)
    X, start, found = encoder.matrix(rows.table, rows.index), 0, []
    for feature in encoder.features:
        span = slice(start, start + len(feature.design_names))
        start = span.stop
        part = X[:, span] @ model.weights[span]
        effect = np.linalg.norm(part - np.median(part, axis=0), axis=1).mean()
        direction = ""
        if feature.kind == "category":
            direction = "by label"
        elif model.weights.shape[1] == 1:
            direction = "raises" if model.weights[span.start, 0] > 0 else "lowers"
        found.append((feature.name, float(effect), direction))
    frame = pd.DataFrame(found, columns=["column", "effect", "direction"])
    return frame.sort_values("effect", ascending=False, kind="stable", ignore_index=True)
