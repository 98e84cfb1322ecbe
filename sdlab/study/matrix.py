"""A table as the design matrix that sdlab fits, for use with the estimators."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import pandas as pd

from sdcore import checks
from sdlab.models import kernels
from sdlab.models.kind import Training
from sdlab.settings import Settings
from sdlab.study.preparing.columns import ROLE_SETTINGS
from sdlab.study.preparing.design import design_of
from sdlab.study.preparing.reading import Tables, read_main
from sdlab.study.preparing.rows import Rows
from sdlab.study.runner import Runner
from sdlab.study.steps import plan_of
from sdlab.tables import ReadOptions
from sdlab.tables.design.plan import ROLES
from sdlab.tables.parsing.sources import source_and_names


def read_design(
    path: object,
    target: Any = None,
    *,
    roles: Mapping[str, str] | None = None,
    incomplete: str = "fill",
    task: str = "auto",
    split: str = "none",
    train_share: float = 0.7,
    seed: int = 2026,
    subsample: int | None = None,
    precomputed: bool = False,
    group: Any = None,
    time: Any = None,
    ordered: bool = False,
    group_duplicates: bool = False,
    sample_weight: Any = None,
    log_target: bool = False,
    scale: bool = True,
    centre: bool = True,
    **reading: Any,
) -> tuple[pd.DataFrame, pd.Series]:
    """Read a table's training rows as ``sdlab tune`` prepares them, for use with the estimators.

    Categories become indicators, gaps are filled, and every column is standardised.

    Parameters
    ----------
    path : path, data frame or array of shape (n_rows, n_columns)
        A file in any format that sdlab reads, or data in memory, as for `tune`.
    target : str or array of shape (n_rows,), default=None
        The column to predict, or its values. None is the last usable one.
    roles : mapping from str to {"number", "logarithm", "category", "skip"}, default=None
        How to use each named column, in place of the way that sdlab detects.
    incomplete : {"fill", "drop"}, default="fill"
        Whether a gap in a feature is filled with the mean, or its row is dropped.
    task : {"auto", "regression", "classification"}, default="auto"
        By default a target of numbers is regressed, and one of words is classified.
    split : {"none", "random", "last"}, default="none"
        Which rows are held out, and so not returned. With "none", only a file's own test rows are.
    train_share : float, default=0.7
        The share of rows that a split keeps.
    seed : int, default=2026
        The seed for every random choice of rows.
    subsample : int, default=None
        Keep at most this many rows, drawn at random.
    precomputed : bool, default=False
        Whether the features are a kernel. X is then the training rows' kernel matrix.
    group, time, sample_weight : str or array of shape (n_rows,), default=None
        Columns, or their values. They are not features, and a split follows them.
    ordered, group_duplicates, log_target : bool, default=False
        As the command's flags.
    scale, centre : bool, default=True
        Whether the columns are scaled, and centred. False is ``--no-scale``, or ``--no-intercept``.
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
    about_rows = {"group": group, "time": time, "sample_weight": sample_weight}
    source, columns = source_and_names(path, {"target": target} | about_rows)
    settings = Settings(
        **_column_settings(columns.pop("target"), roles or {}),
        **columns,
        **asdict(ReadOptions(**reading)),
        incomplete=incomplete,
        task=task,
        split=None if split == "none" else split,
        holdout=None if split == "none" else 1 - train_share,
        seed=seed,
        subsample=subsample,
        ordered=bool(ordered),
        group_duplicates=bool(group_duplicates),
        log_target=bool(log_target),
        no_scale=not scale,
        no_intercept=not centre,
    )
    runner = Runner()
    table = read_main(source, settings.read_options, runner)
    design = design_of(Tables(table), plan_of(table, settings, runner), settings)
    encoder, train = design.encoder, design.train

    X, names = encoder.matrix(table, train.index), list(encoder.names)
    if precomputed:
        X = kernels.precomputed(Training(encoder, table, train.index), None).inputs(X)
        names = [names[row] for row in train.index]
    y = design.target.for_estimators(design.values(train))
    index = _index(train, settings.time)
    return pd.DataFrame(X, index, names), pd.Series(y, index, name=design.plan.target)


def _column_settings(target: str | None, roles: Mapping[str, str]) -> dict[str, Any]:
    by_role: dict[str, list[str]] = {role: [] for role in ROLES}
    for name, role in roles.items():
        by_role[checks.one_of(role, "a role", ROLES)].append(name)
    targets = set(by_role["target"]) | ({target} if target is not None else set())
    if len(targets) > 1:
        raise ValueError(f"There can be only one target, not {sorted(targets)}")
    listed = {setting: by_role[role] for role, setting in ROLE_SETTINGS.items()}
    return listed | {"drop": by_role["skip"], "target": targets.pop() if targets else None}


def _index(rows: Rows, time: str | None) -> pd.MultiIndex | None:
    levels: dict[str, Any] = {}
    if time is not None:  # the times themselves, where the scheme's keys are only their ranks
        levels["time"] = rows.table.numbers(time)[rows.index]
    elif rows.units is not None:
        levels[rows.scheme.key_name] = rows.keys
    if rows.weights is not None:
        levels["sample_weight"] = rows.weights
    return pd.MultiIndex.from_frame(pd.DataFrame({"row": rows.index} | levels)) if levels else None
