"""Whether the flexible model's validated error is honest, and what curved models cost."""

import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import sdlab
from benchmarks.inputs.long_csv import run_command, write_long_csv
from benchmarks.inputs.public_tables import public_tables
from benchmarks.measure import PUBLIC_DATA, report, seconds, within
from sdcore.checks import Array

SHAPES = [(40, 3), (100, 5), (150, 100), (60, 200), (300, 15), (400, 20), (1000, 10), (1000, 50)]
TABLES = 12  # of each shape and truth
NEW_ROWS = 4000
FLATTERY = 0.9  # the least that the claimed risk may be of the real one, on average
TRUTHS: dict[str, Callable[[Array], Array]] = {
    "noise": lambda X: np.zeros(len(X)),
    "a straight line": lambda X: X[:, :3].sum(axis=1) / 3**0.5,
    "a curve": lambda X: np.sin(2 * X[:, 0]) + X[:, 1] * X[:, 2],
}


def run() -> None:
    _honest_on_made_up_tables()
    _long_tables()
    if not PUBLIC_DATA.exists():
        print("The public tables are skipped, as ../shared/data is absent.")
        return
    _honest_on_public_tables()
    _kernel_with_groups()


def _risks(train: pd.DataFrame, test: pd.DataFrame, target: str) -> list[list[float]]:
    """The claimed and the real risk, of the flexible model and of plain ridge."""
    found = []
    for model in ("flexible", "ridge"):
        result = sdlab.tune(train, target, model=model, no_advice=True)
        claimed = next(row["error"] for row in result.to_dict()["scores"] if row["recommended"])
        with warnings.catch_warnings(action="ignore"):  # of test rows that lie far out
            real = np.mean((result.model.predict(test) - test[target]) ** 2)
        found.append([claimed**2, float(real)])
    return found


def _claimed_shares(runs: list[list[list[float]]]) -> Array:
    """The mean claimed risk over the mean real one, for each of the two models."""
    claimed, real = np.mean(runs, axis=0).T
    return np.asarray(claimed / real)


def _honest_on_made_up_tables() -> None:
    print(f"| Rows × columns | {' | '.join(TRUTHS)} |")
    shares = []
    for n, p in SHAPES:
        for truth in TRUTHS.values():
            runs = []
            for seed in range(TABLES):
                rng = np.random.default_rng([n, p, seed])
                X = rng.standard_normal((n + NEW_ROWS, p))
                frame = pd.DataFrame(X).add_prefix("x")
                frame = frame.assign(y=truth(X) + rng.standard_normal(len(X)))
                runs.append(_risks(frame[:n], frame[n:], "y"))
            shares.append(_claimed_shares(runs))
        cells = (f"{ours:.2f} (ridge: {ridge:.2f})" for ours, ridge in shares[-len(TRUTHS) :])
        print(f"| {n:,} × {p} | {' | '.join(cells)} |", flush=True)
    _report_honesty("made-up tables", np.array(shares))


def _honest_on_public_tables() -> None:
    shares = []
    for table in public_tables():
        splits = (table.random_split(seed) for seed in range(4 if len(table.frame) > 3000 else 12))
        shares.append(_claimed_shares([_risks(*split, table.target) for split in splits]))
        print(f"| {table.name} | {shares[-1][0]:.2f} (ridge: {shares[-1][1]:.2f}) |", flush=True)
    _report_honesty("public tables", np.array(shares))


def _report_honesty(where: str, shares: Array) -> None:
    ours, ridge = np.exp(np.log(shares).mean(axis=0))
    result = f"{ours:.2f}, least {shares[:, 0].min():.2f} (ridge: {ridge:.2f})"
    report(f"claimed ÷ real risk, {where}", result, f"≥ {FLATTERY}", ours >= FLATTERY)


def _long_tables() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path, flags = Path(folder) / "long.csv", ["--model", "flexible"]
        runs = []
        for rows in (50_000, 200_000):
            write_long_csv(path, rows, curved=True)
            runs.append(run_command(path, *flags))
        (short, _), (long, peak) = runs
        report("peak memory, 200,000 rows × 20", f"{peak:.0f} MB", "< 600 MB", peak < 600)
        within("time, against four runs on a quarter of the rows", long, 4 * short, 1.25)
        for more in ("--time x0", "--group x1", "--sample-weight x2 --holdout 0.2"):
            time, peak = run_command(path, *flags, *more.split())
            report(f"the same with {more}", f"{peak:.0f} MB, {time:.0f} s", "< 600 MB", peak < 600)


def _kernel_with_groups() -> None:
    rows = pd.read_csv(PUBLIC_DATA / "advice" / "king_county.csv").sample(3000, random_state=0)
    rows, zipcodes = rows.drop(columns="zipcode"), rows.zipcode
    ranks = zipcodes.rank(method="dense")

    def tuning(frame: pd.DataFrame, **settings: Any) -> Callable[[], object]:
        return lambda: sdlab.tune(frame, "price", model="gaussian", no_advice=True, **settings)

    merged = [ranks % count for count in (20, 10, 7, 5, 4, 3, 2)]
    groupings = [np.arange(3000) % 1000, zipcodes, *merged]
    works = [tuning(rows.assign(place=groups), group="place") for groups in groupings]
    alone, *grouped = seconds(tuning(rows), *works, repeats=2)
    for groups, time in zip(groupings, grouped, strict=True):
        within(f"a kernel on 3,000 rows in {len(np.unique(groups)):,} groups", time, alone, 3)
