"""A long made-up CSV, and the time and memory that the command takes for it."""

import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import psutil
import pyarrow as pa
import pyarrow.csv

_BLOCK_ROWS = 50_000


def write_long_csv(path: Path, rows: int, curved: bool = False) -> None:
    """The columns are x0 to x18 and y. The column x2 is positive, to serve as weights."""
    rng, names = np.random.default_rng(0), [*(f"x{j}" for j in range(19)), "y"]
    with pyarrow.csv.CSVWriter(path, pa.schema([(name, pa.float64()) for name in names])) as writer:
        for _ in range(rows // _BLOCK_ROWS):
            values = rng.standard_normal((20, _BLOCK_ROWS))
            values[-1] += 0.3 * values[:-1].sum(axis=0)
            if curved:
                values[-1] += np.sin(2 * values[3]) + values[4] * values[5]
            values[2] = np.abs(values[2])
            writer.write(pa.table(list(values.round(5)), names))


def run_command(path: Path, *flags: str) -> tuple[float, float]:
    """Seconds and peak megabytes."""
    start, peak = time.perf_counter(), 0
    command = [sys.executable, "-m", "sdlab", "tune", str(path), "--json", *flags]
    with psutil.Popen(command, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            peak = max(peak, process.memory_info().rss)
            time.sleep(0.01)
    assert process.returncode == 0
    return time.perf_counter() - start, peak / 1e6
