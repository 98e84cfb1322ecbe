"""The rest of a verdict's claims: intervals, and adapting under shift."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

import sdlab
from benchmarks.inputs.public_tables import PublicTable, public_tables
from benchmarks.measure import PUBLIC_DATA, report
from sdlab.settings import Settings
from sdlab.study.adapting.race import CANDIDATES
from sdlab.study.preparing.reading import Tables
from sdlab.study.runner import Runner
from sdlab.tables import table_from_frame
from sdlab.verdict.verdict import verdict_of

TUNING_ROWS = 50


def run() -> None:
    if not PUBLIC_DATA.exists():
        print("Intervals and shift are skipped, as ../shared/data is absent.")
        return
    tables = {table.name: table for table in public_tables()}
    for kind in ("ridge", "flexible"):
        _coverage(list(tables.values()), kind)
    _coverage_in_time([table for table in tables.values() if table.time])
    _shift(tables)


def _covered(train: pd.DataFrame, test: pd.DataFrame, target: str, kind: str) -> list[float]:
    """The shares inside: of all rows, and of those with the highest fifth of predictions."""
    model = sdlab.tune(train, target, model=kind, no_advice=True).model
    ends = model.prediction_frame(model.read(test), 0.9)
    is_inside = test[target].reset_index(drop=True).between(ends.low, ends.high)
    return [is_inside.mean(), is_inside[ends.prediction.rank(pct=True) > 0.8].mean()]


def _coverage(tables: list[PublicTable], kind: str) -> None:
    """A table is split at random, which makes even a series' rows like each other."""
    shares = []
    for table in tables:
        splits = (table.random_split(seed) for seed in range(3 if len(table.frame) > 5000 else 10))
        shares.append(np.mean([_covered(*split, table.target, kind) for split in splits], axis=0))
        print(f"| {table.name} | {shares[-1][0]:.1%} | {shares[-1][1]:.1%} |", flush=True)
    held = np.array(shares)[:, 0]
    result = f"{held.mean():.1%} ({held.min():.1%} to {held.max():.1%})"
    report(f"{kind}: inside 90% intervals", result, "87% to 93%", 0.87 <= held.mean() <= 0.93)
    held, highest = np.array(shares)[[len(table.frame) > 1000 for table in tables]].T
    result, is_met = f"{held.min():.1%} to {held.max():.1%}", (abs(held - 0.9) <= 0.03).all()
    report("  on each table of over 1,000 rows", result, "87% to 93%", bool(is_met))
    result = f"{highest.min():.1%} to {highest.max():.1%}"
    report("  of their highest fifths", result, "≥ 83%", highest.min() >= 0.83)


def _coverage_in_time(tables: list[PublicTable]) -> None:
    """The first 60%, 70% and 80% of the times train, and all the later ones are predicted."""
    print("| Series | Inside, unwidened | Inside, as saved | Warned |")
    silent_misses = 0
    for table in tables:
        runs = []
        for share, trend in product((0.6, 0.7, 0.8), (False, True)):
            train, test = table.split_in_time(share)
            settings = Settings(target=table.target, time=table.time, trend=trend, no_advice=True)
            verdict = verdict_of(Tables(table_from_frame(train, table.name)), settings, Runner())
            model, widening = verdict.model(), verdict.recommendation.performance.widening
            ends = model.prediction_frame(model.read(test), 0.9)
            errors = np.abs(test[table.target].to_numpy() - ends.prediction)
            width = np.maximum(ends.high - ends.prediction, ends.prediction - ends.low)
            runs.append(
                [np.mean(errors <= width / widening), np.mean(errors <= width), widening > 1]
            )
            silent_misses += runs[-1][1] < 0.85 and widening == 1
        plain, widened, warned = np.mean(runs, axis=0)
        print(f"| {table.name} | {plain:.0%} | {widened:.0%} | {warned * len(runs):.0f} of 6 |")
    report(
        "later rows: under 85% inside, and no warning", str(silent_misses), "0", not silent_misses
    )


def _set_ups(tables: dict[str, PublicTable]) -> Iterator[tuple[str, pd.DataFrame, str]]:
    """The last 30% of the rows are the new ones: as in the file, or sorted by a feature."""
    air = tables["Air Quality"]
    yield air.name, air.frame.dropna(), air.target
    for name in ("auto-mpg", "Seoul bikes"):
        yield name, tables[name].frame, tables[name].target
    for name, column in (("Communities", "column_6"), ("red wine", "alcohol")):
        table = tables[name]
        yield f"{name}, by {column}", table.frame.sort_values(column, kind="stable"), table.target


def _shift(tables: dict[str, PublicTable]) -> None:
    """Risks are in training variances, and are means over 30 choices of tuning rows."""
    print(f"| Data | {' | '.join(CANDIDATES)} | recommended | no shift | earliest |")
    behind, cost = [], []
    for name, frame, target in _set_ups(tables):

        def tuned(frame: pd.DataFrame = frame, target: str = target, **settings: Any) -> Any:
            settings |= {"tune_rows": TUNING_ROWS, "no_advice": True}
            return sdlab.tune(frame, target, **settings).to_dict()

        shifted = tuned(split="last")
        *rivals, ours = np.array([*shifted["redrawn"].values()]) / shifted["mean_risk"]
        unshifted = [tuned(split="random", seed=seed)["redrawn"] for seed in range(5)]
        ratios = [risks["recommended_risk"] / risks["unchanged_risk"] for risks in unshifted]
        first = tuned(split="last", ordered=True)["scores"]
        chosen = next(row["test_error"] for row in first if row["recommended"])
        earliest = (chosen / min(row["test_error"] for row in first[: len(rivals)])) ** 2 - 1
        behind.append(ours / min(rivals) - 1)
        cost.append(float(np.mean(ratios)) - 1)
        cells = " | ".join(f"{risk:.2f}" for risk in (*rivals, ours))
        print(
            f"| {name} | {cells} ({behind[-1]:+.1%}) | {cost[-1]:+.1%} | {earliest:+.0%} |",
            flush=True,
        )
    report("shift: behind the best in hindsight", f"{max(behind):.1%}", "≤ 10%", max(behind) <= 0.1)
    report("no shift: behind the old model", f"{max(cost):.1%}", "≤ 3%", max(cost) <= 0.03)
