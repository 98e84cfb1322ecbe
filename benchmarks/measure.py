"""Timing, and one line of report for each target."""

import time
from collections.abc import Callable
from pathlib import Path

PUBLIC_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


def seconds(*works: Callable[[], object], repeats: int = 5) -> list[float]:
    """The best time of each, taken in turns so that a slow spell of the machine hits all."""
    best = [float("inf")] * len(works)
    for _ in range(repeats):
        for index, work in enumerate(works):
            start = time.perf_counter()
            work()
            best[index] = min(best[index], time.perf_counter() - start)
    return best


def report(what: str, result: str, target: str, met: bool) -> None:
    print(f"{what:<46} {result:<42} target {target:<14} {'met' if met else 'MISSED'}", flush=True)


def faster(what: str, ours: float, baseline: float, times: float) -> None:
    result = f"{baseline / ours:.1f}× faster ({ours:.3f} s, {baseline:.3f} s)"
    report(what, result, f"≥ {times:g}×", baseline >= times * ours)


def within(what: str, ours: float, baseline: float, times: float) -> None:
    result = f"{ours / baseline:.2f}× the baseline ({ours:.3f} s, {baseline:.3f} s)"
    report(what, result, f"≤ {times:g}×", ours <= times * baseline)
