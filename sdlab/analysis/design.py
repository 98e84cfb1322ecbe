"""A file as the design matrix that sdlab fits, for use with the estimators."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from sdcore import checks
from sdlab.analysis.prepared import log_scale
from sdlab.analysis.split import Split, split_rows
from sdlab.analysis.validation import Validation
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
    group: str | None = None,
    time: str | None = None,
    ordered: bool = False,
    group_duplicates: bool = False,
    sample_weight: str | None = None,
    log_target: bool = False,
    scale: bool = True,
    centre: bool = True,
    **reading: Any,
) -> tuple[pd.DataFrame, pd.Series]:
    """Read a file's training rows as ``sdlab tune`` prepares them, for use with the estimators.

    Categories become indicators, gaps are filled, and every column is standardised.

    Parameters
    ----------
    path : str or path-like
        A file in any format that sdlab reads.
    target : str, default=None
        The column to predict. None is the last usable one.
    roles : mapping from str to {"number", "category", "skip"}, default=None
        For the columns whose role should not be the detected one.
    incomplete : {"fill", "drop"}, default="fill"
        What is done with rows that have gaps.
    task : {"auto", "regression", "classification"}, default="auto"
        By default a target of numbers is regressed, and one of words is classified.
    split : {"none", "random", "last"}, default="none"
        Which rows are held out, and so not returned. A file's own test rows are, by default.
    train_share : float, default=0.7
        The share of rows that a split keeps.
    seed : int, default=2026
        For every random choice of rows.
    subsample : int, default=None
        Keep at most this many rows, drawn at random.
    precomputed : bool, default=False
        Whether the features are a kernel. X is then the training rows' kernel matrix.
    group, time, sample_weight : str, default=None
        Columns, as for the command's flags. They are not features, and a split follows them.
    ordered, group_duplicates, log_target : bool, default=False
        As the command's flags.
    scale, centre : bool, default=True
        False stands for ``--no-scale``, and for ``--no-intercept``.
    **reading
        `encoding`, `separator`, `decimal`, `header`, `sheet`, `member` and `missing`, as the flags.

    Returns
    -------
    X : DataFrame of shape (n_samples, n_features)
        If the rows have groups, times or weights, its index holds them as the levels "group",
        "time" and "sample_weight".
    y : Series of shape (n_samples,)

    Examples
    --------
    >>> import sdlab
    >>> X, y = sdlab.read_design("sensors.csv", "ozone", group="site")
    >>> sites = X.index.get_level_values("group")
    >>> sites.nunique(), sdlab.SelfDistilledRidgeCV().fit(X, y, groups=sites).xi_
    (3, 0.0)
    """
    checks.one_of(split, "split", ("none", "random", "last"))
    validation = Validation.of(
        sample_weight, group=group, time=time, ordered=ordered, group_duplicates=group_duplicates
    )
    table = read_table(Path(path), Path(path).name, ReadOptions(**reading))
    overrides = {**(roles or {}), **validation.skipped(table, target)}
    plan = plan_columns(table, target, overrides=overrides, incomplete=incomplete, task=task)
    how = Split(split, train_share, seed, subsample=subsample, validation=validation)
    train, held = split_rows(table, plan, how, [])
    encoder = Encoder.fit(table, plan, train.index, scale=scale, centre=centre)
    X, y = encoder.matrix(table, train.index), encoder.target(table, train.index)
    names = list(encoder.names)
    if precomputed:
        X = kernels.precomputed(Training(ModelChoice(), encoder, table, train.index)).inputs(X)
        names = [names[row] for row in train.index]
    if log_target:
        y = log_scale(encoder, train, held).forward(y)
    if encoder.classes:
        y = np.array(encoder.classes)[y]
    given = {"time" if train.in_time else "group": train.keys, "sample_weight": train.weights}
    levels = {name: values for name, values in given.items() if values is not None}
    index = (
        pd.MultiIndex.from_frame(pd.DataFrame({"row": train.index} | levels)) if levels else None
    )
    return pd.DataFrame(X, index, names), pd.Series(y, index, name=plan.target)
