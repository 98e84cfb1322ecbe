"""The advised model beside InterpretML's, which also says what it has learnt.

It needs the package interpret-core, which sdlab does not install.
"""

import time
import warnings
from importlib import import_module
from importlib.util import find_spec

import numpy as np

import sdlab
from benchmarks.inputs.public_tables import PublicTable, public_tables
from benchmarks.measure import PUBLIC_DATA, faster, report
from benchmarks.runs.advice import follow

MOST_ROWS = 4000  # since the rival takes minutes on more


def run() -> None:
    if not (PUBLIC_DATA.exists() and find_spec("interpret")):
        print("Skipped, as this needs ../shared/data and the package interpret-core.")
        return
    print("| Table | Our risk ÷ the rival's | Our last fit | All our fits | The rival's fit |")
    runs = []
    for table in public_tables():
        runs.append(_race(table))
        times = " | ".join(f"{each:.1f} s" for each in runs[-1][1:])
        print(f"| {table.name} | {runs[-1][0]:.2f} | {times} |", flush=True)
    risk, last, whole, rival = np.exp(np.log(runs).mean(axis=0))
    report("risk ÷ the rival's: geometric mean", f"{risk:.2f}", "≤ 1", risk <= 1)
    faster("the advised model's fit: geometric mean", last, rival, 20)
    faster("following the advice: geometric mean", whole, rival, 20)


def _race(table: PublicTable) -> list[float]:
    """The rival has its default settings, all the cores, and the table's own columns."""
    train, test = table.split_in_time() if table.time else table.random_split(0)
    train = train.sample(min(len(train), MOST_ROWS), random_state=0).sort_index()
    target, moments = table.target, [time.perf_counter()]
    model, settings = follow(train, target)
    moments.append(time.perf_counter())
    _ = sdlab.tune(train, target, no_advice=True, **settings).model
    moments.append(time.perf_counter())
    with warnings.catch_warnings(action="ignore"):  # of gaps, and of test rows that lie far out
        rival = import_module("interpret.glassbox").ExplainableBoostingRegressor(n_jobs=-1)
        rival.fit(table.features(train), train[target])
        moments.append(time.perf_counter())
        predictions = model.predict(test), rival.predict(table.features(test))
    ours, theirs = (np.mean((each - test[target]) ** 2) for each in predictions)
    whole, last, rival_time = np.diff(moments)
    return [ours / theirs, last, whole, rival_time]
