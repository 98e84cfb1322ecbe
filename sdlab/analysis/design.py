"""A file as the design matrix that sdlab fits, for use with the estimators."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from sdcore import checks
from sdlab.analysis.prepared import training_rows
from sdlab.analysis.split import Split
from sdlab.models import kernels
from sdlab.models.choice import ModelChoice, Training
from sdlab.tables import Encoder, ReadOptions, plan_columns, read_table


def read_design(
    path: str | os.PathLike[str],
    target: str | None = None,
    *,
    roles: Mapping[str, str] | None = None,
    incomplete: str = "fill",
    task: str = "auto",
    split: str = "none",
    train_share: float = 0.7,
    seed: int = 2026,
    subsample: int | None = None,
    precomputed: bool = False,
    **reading: Any,
) -> tuple[pd.DataFrame, pd.Series]:
    """The training rows of a file, as `sdlab tune` prepares them: standardised X, and y.

    `roles` maps columns to "number", "category" or "skip". `split` is "none", "random" or "last".
    With `precomputed`, X is the training rows' kernel matrix. `reading` takes encoding,
    separator, decimal, header, sheet, member and missing, like the command's flags.
    """
    table = read_table(Path(path), Path(path).name, ReadOptions(**reading))
    plan = plan_columns(table, target, overrides=roles, incomplete=incomplete, task=task)
    checks.one_of(split, "split", ("none", "random", "last"))
    train, _ = training_rows(table, plan, Split(split, train_share, seed, subsample=subsample))
    encoder = Encoder.fit(table, plan, train.index)
    X, y = encoder.matrix(table, train.index), encoder.target(table, train.index)
    names = list(encoder.names)
    if precomputed:
        X = kernels.precomputed(Training(ModelChoice(), encoder, table, train.index)).inputs(X)
        names = [names[row] for row in train.index]
    if encoder.classes:
        y = np.array(encoder.classes)[y]
    return pd.DataFrame(X, columns=names), pd.Series(y, name=plan.target)
