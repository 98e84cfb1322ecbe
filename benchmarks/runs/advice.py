"""Where following the advice leads, how often it is given for nothing, and what it costs."""

import time
import warnings
from typing import Any

import numpy as np
import pandas as pd
from sklearn.ensemble import HistGradientBoostingRegressor
from sklearn.linear_model import RidgeCV

import sdlab
from benchmarks.inputs.public_tables import PublicTable, public_tables
from benchmarks.measure import PUBLIC_DATA, report
from sdlab.settings.spelling import flags

SPLITS = 4
INDEPENDENT_TABLES = 600
_ALPHAS = np.logspace(-6, 7, 53)


def run() -> None:
    _quiet_on_a_straight_line()
    if not PUBLIC_DATA.exists():
        print("Following advice is skipped, as ../shared/data is absent.")
        return
    tables = list(public_tables())
    _followed(tables)
    _cost(tables, "ridge")
    _cost([table for table in tables if len(table.frame) < 25_000], "flexible")


def follow(rows: pd.DataFrame, target: str) -> tuple[sdlab.Model, dict[str, Any]]:
    """Takes the first advice until there is none."""
    settings: dict[str, Any] = {}
    while (result := sdlab.tune(rows, target, **settings)).advice:
        settings |= result.advice[0].settings
    return result.model, settings


def _risks(train: pd.DataFrame, test: pd.DataFrame, target: str) -> tuple[list[float], str]:
    """Of RidgeCV, of the advised model and of boosting. The rivals get sdlab's first design."""
    first = sdlab.tune(train, target, no_advice=True).model
    X, X_test = (first.encoder.matrix(first.read(rows)) for rows in (train, test))
    model, settings = follow(train, target)
    with warnings.catch_warnings(action="ignore"):  # of test rows that lie far out
        advised = model.predict(test)
    predictions = [
        RidgeCV(_ALPHAS).fit(X, train[target]).predict(X_test),
        advised,
        HistGradientBoostingRegressor(random_state=0).fit(X, train[target]).predict(X_test),
    ]
    return [float(np.mean((each - test[target]) ** 2)) for each in predictions], flags(settings)


def _followed(tables: list[PublicTable]) -> None:
    print("| Table | Held out | Advice followed | Boosting | The settings at the end |")
    ratios = []
    for table in tables:
        if table.time:
            splits = [table.split_in_time()]
        else:
            splits = [table.random_split(seed) for seed in range(SPLITS)]
        risks, settings = zip(*(_risks(*split, table.target) for split in splits), strict=True)
        ridge, advised, boosting = np.mean(risks, axis=0)
        ratios.append((advised / ridge, boosting / ridge))
        print(
            f"| {table.name} | {'later rows' if table.time else 'at random'} | {ratios[-1][0]:.2f} "
            f"| {ratios[-1][1]:.2f} | {'; '.join(each or 'none' for each in settings)} |",
            flush=True,
        )
    mean, boosted = np.exp(np.log(ratios).mean(axis=0))
    worst = max(ratio for ratio, _ in ratios)
    result = f"{mean:.3f} (boosting: {boosted:.2f})"
    report("advice followed ÷ RidgeCV: geometric mean", result, "≤ 0.70", mean <= 0.7)
    report("advice followed ÷ RidgeCV: the worst table", f"{worst:.2f}", "≤ 1.05", worst <= 1.05)
    is_tall = [0.7 * len(each.frame) >= 20 * (each.frame.shape[1] - 1) for each in tables]
    mean, boosted = np.exp(np.log(ratios)[is_tall].mean(axis=0))
    result = f"{mean:.3f} (boosting: {boosted:.3f}) on {sum(is_tall)} tables"
    report("the same with 20 rows for each column", result, "≤ boosting's", mean <= boosted)


def _cost(tables: list[PublicTable], model: str) -> None:
    """The least of three runs each, with advice and without."""

    def seconds(table: PublicTable, no_advice: bool) -> float:
        start = time.perf_counter()
        sdlab.tune(table.frame, table.target, model=model, no_advice=no_advice)
        return time.perf_counter() - start

    added = []
    for table in tables:
        tried, skipped = np.min(
            [[seconds(table, off) for off in (False, True)] for _ in range(3)], 0
        )
        added.append(tried - skipped)
    result = f"median {np.median(added):.2f} s, at most {max(added):.2f} s"
    report(f"time that advice adds to {model}", result, "≤ 2 s", max(added) <= 2)
    print(f"  The slowest is {tables[int(np.argmax(added))].name}.")


def _straight_line(seed: int) -> tuple[pd.DataFrame, bool]:
    """Independent rows with a date and an identifier that mean nothing, and whether y is noise.

    A third of the tables have skewed positive features, and a third are sorted by their target.
    """
    rng = np.random.default_rng(seed)
    n, p = (round(np.exp(rng.uniform(*np.log(ends)))) for ends in ((30, 1000), (1, 80)))
    X, strength = rng.standard_t(5, (n, p)), rng.choice([0, 1, 3])
    if seed % 3 == 1:
        X = rng.lognormal(0, 0.7, (n, p))
    y = X @ rng.normal(size=p) * strength / p**0.5 + rng.standard_t(4, n)
    days = pd.Timestamp("2020-01-01") + pd.to_timedelta(rng.integers(0, n, n), "D")
    columns = {"date": days.strftime("%Y-%m-%d"), "subject": rng.integers(0, n // 3, n), "y": y}
    frame = pd.DataFrame(X).add_prefix("x").assign(**columns)
    return frame if seed % 3 else frame.sort_values("y"), not strength


def _quiet_on_a_straight_line() -> None:
    advised, noise, taken_for_signal = 0, 0, 0
    for seed in range(INDEPENDENT_TABLES):
        frame, is_noise = _straight_line(seed)
        result = sdlab.tune(frame, "y", drop="subject")
        advised += bool(result.advice)
        noise += is_noise
        taken_for_signal += is_noise and not str(result).startswith("No model")
    share = f"{advised} of {INDEPENDENT_TABLES}"
    report("straight-line tables given advice", share, "≤ 2%", advised <= 0.02 * INDEPENDENT_TABLES)
    share = f"{taken_for_signal} of {noise}"
    report("noise said to beat the mean", share, "≤ 5%", taken_for_signal <= 0.05 * noise)
