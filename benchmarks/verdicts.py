"""The rest of a verdict's claims: its warnings, its intervals, and adapting under shift."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from benchmarks.accuracy import tables
from benchmarks.measure import PUBLIC_DATA, report
from sdlab.analysis.prepared import prepare_table
from sdlab.analysis.race import CANDIDATES
from sdlab.analysis.split import Split
from sdlab.analysis.study import Study, study_of
from sdlab.analysis.validation import Validation
from sdlab.models.choice import ModelChoice
from sdlab.tables import Plan, Table, plan_columns, table_from_frame

INDEPENDENT_TABLES = 600
TUNING_ROWS = 50


def run() -> None:
    _quiet_on_independent_rows()
    if not PUBLIC_DATA.exists():
        print("Intervals and shift are skipped, as ../shared/data is absent.")
        return
    known = {name: (table, plan) for name, table, plan, _ in tables()}
    _coverage(known)
    _shift(known)


def _study(table: Table, plan: Plan, split: Split) -> Study:
    return study_of(prepare_table(table, plan, split, ModelChoice()))


def _quiet_on_independent_rows() -> None:
    """Each table has a date and an identifier that mean nothing. A third are sorted by target."""
    warned, noise, taken_for_signal = 0, 0, 0
    for seed in range(INDEPENDENT_TABLES):
        rng = np.random.default_rng(seed)
        n, p = (round(np.exp(rng.uniform(*np.log(ends)))) for ends in ((30, 1000), (1, 80)))
        X, strength = rng.standard_t(5, (n, p)), rng.choice([0, 1, 3])
        y = X @ rng.normal(size=p) * strength / p**0.5 + rng.standard_t(4, n)
        days = pd.Timestamp("2020-01-01") + pd.to_timedelta(rng.integers(0, n, n), "D")
        columns = {"date": days.strftime("%Y-%m-%d"), "subject": rng.integers(0, n // 3, n), "y": y}
        frame = pd.DataFrame(X).add_prefix("x").assign(**columns)
        table = table_from_frame(frame if seed % 3 else frame.sort_values("y"), "table")
        study = _study(table, plan_columns(table, "y", drop=["subject"]), Split())
        warned += study.dependence is not None
        noise += not strength
        taken_for_signal += not strength and study.beats_the_mean
    result = f"{warned} of {INDEPENDENT_TABLES}"
    report("independent tables warned of", result, "≤ 2%", warned <= 0.02 * INDEPENDENT_TABLES)
    result = f"{taken_for_signal} of {noise}"
    report("noise said to beat the mean", result, "≤ 5%", taken_for_signal <= 0.05 * noise)


def _coverage(known: dict[str, tuple[Table, Plan]]) -> None:
    shares = []
    for name, (table, plan) in known.items():
        held = []
        for seed in range(20):
            study = _study(table, plan, Split("random", 0.7, seed, subsample=3000))
            assert study.prepared.test
            rows, ends = study.prepared.test.index, study.model().prediction_frame(table, 0.9)
            y = table.numbers(plan.target)
            held.append(((ends.low <= y) & (y <= ends.high)).to_numpy()[rows].mean())
        print(f"| {name} | {np.mean(held):.1%} |")
        shares.append(float(np.mean(held)))
    mean = float(np.mean(shares))
    result = f"{mean:.1%} ({min(shares):.1%} to {max(shares):.1%})"
    report("coverage of 90% intervals", result, "87% to 93%", 0.87 <= mean <= 0.93)


def _set_ups(known: dict[str, tuple[Table, Plan]]) -> Iterator[tuple[str, Table, Plan]]:
    """The last 30% of the rows are the new ones: as in the file, or sorted by a feature."""
    for name in ("AirQualityUCI.csv", "auto-mpg.data", "SeoulBikeData.csv"):
        yield name, *known[name]
    for name, place in (("communities.data", 0), ("winequality-red.csv", -1)):
        table, plan = known[name]
        frame = pd.DataFrame({c: table.numbers(c) for c in (*plan.features, plan.target)})
        by = plan.features[place]
        table = table_from_frame(frame[plan.rows].sort_values(by, kind="stable"), name)
        yield f"{name}, by {by}", table, plan_columns(table, plan.target, features=plan.features)


def _shift(known: dict[str, tuple[Table, Plan]]) -> None:
    """Risks are in training variances, and are means over 30 choices of tuning rows."""
    print(f"| Data | {' | '.join(CANDIDATES)} | recommended | no shift | earliest |")
    behind, cost = [], []
    for name, table, plan in _set_ups(known):
        split = Split("last", tune_rows=TUNING_ROWS)
        study = _study(table, plan, split)
        assert study.shift and study.shift.redrawn
        *rivals, ours = np.array([*study.shift.redrawn.values()]) / study.prepared.target_variance
        ratios = []
        for seed in range(5):
            even = _study(table, plan, replace(split, kind="random", seed=seed)).shift
            assert even and even.redrawn
            ratios.append(even.redrawn["recommended"] / even.redrawn["unchanged"])
        first = _study(table, plan, replace(split, validation=Validation("ordered"))).shift
        assert first and first.tested
        earliest = first.tested.risk[-1] / first.tested.risk[:-1].min() - 1
        behind.append(ours / min(rivals) - 1)
        cost.append(float(np.mean(ratios)) - 1)
        cells = " | ".join(f"{risk:.2f}" for risk in (*rivals, ours))
        print(
            f"| {name} | {cells} ({behind[-1]:+.1%}) | {cost[-1]:+.1%} | {earliest:+.0%} |",
            flush=True,
        )
    report("shift: behind the best in hindsight", f"{max(behind):.1%}", "≤ 10%", max(behind) <= 0.1)
    report("no shift: behind the old model", f"{max(cost):.1%}", "≤ 3%", max(cost) <= 0.03)
