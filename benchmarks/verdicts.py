"""The rest of a verdict's claims: noise, intervals, and adapting under shift."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

import sdlab
from benchmarks.measure import PUBLIC_DATA, report
from benchmarks.public_tables import PublicTable, public_tables
from sdlab.study.race import CANDIDATES

TUNING_ROWS = 50


def run() -> None:
    if not PUBLIC_DATA.exists():
        print("Intervals and shift are skipped, as ../shared/data is absent.")
        return
    tables = {table.name: table for table in public_tables()}
    _coverage(list(tables.values()))
    _coverage_in_time([table for table in tables.values() if table.time])
    _shift(tables)


def _covered(train: pd.DataFrame, test: pd.DataFrame, target: str, **settings: Any) -> float:
    model = sdlab.tune(train, target, no_advice=True, **settings).model
    ends = model.prediction_frame(model.read(test), 0.9)
    return float(test[target].reset_index(drop=True).between(ends.low, ends.high).mean())


def _coverage(tables: list[PublicTable]) -> None:
    shares = []
    for table in tables:
        splits = (table.random_split(seed) for seed in range(20))
        held = [_covered(*split, table.target, subsample=3000) for split in splits]
        print(f"| {table.name} | {np.mean(held):.1%} |")
        shares.append(float(np.mean(held)))
    mean = float(np.mean(shares))
    result = f"{mean:.1%} ({min(shares):.1%} to {max(shares):.1%})"
    report("coverage of 90% intervals", result, "87% to 93%", 0.87 <= mean <= 0.93)


def _coverage_in_time(tables: list[PublicTable]) -> None:
    """The first 60%, 70% and 80% of the times train, and all the later ones are predicted."""
    shares = []
    for table in tables:
        for trend in (False, True):
            splits = [table.split_in_time(share) for share in (0.6, 0.7, 0.8)]
            held = [
                _covered(*split, table.target, time=table.time, trend=trend) for split in splits
            ]
            cells = " | ".join(f"{share:.0%}" for share in held)
            print(f"| {table.name}{', with a trend' if trend else ''} | {cells} |")
            shares += held
    mean = float(np.mean(shares))
    result = f"{mean:.1%} ({min(shares):.0%} to {max(shares):.0%})"
    report("coverage of 90% intervals on later rows", result, "≥ 85%", mean >= 0.85)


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
