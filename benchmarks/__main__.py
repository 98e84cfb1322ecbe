"""`python -m benchmarks [NAME …]` runs the named benchmarks, or all of them.

A benchmark is a module in runs/, and defines `run()`.
"""

import os
import platform
import sys
from importlib import import_module
from pathlib import Path

import numpy as np


def benchmark_names() -> list[str]:
    """Found without importing, since some benchmarks need packages that others do not."""
    return sorted(file.stem for file in (Path(__file__).parent / "runs").glob("[!_]*.py"))


def main(names: list[str]) -> None:
    known = benchmark_names()
    if set(names) - set(known):
        sys.exit(f"Choose from: {', '.join(known)}")
    print(f"{os.cpu_count()} cores, Python {platform.python_version()}, numpy {np.__version__}")
    for name in names or known:
        print(f"\n== {name}", flush=True)
        import_module(f"benchmarks.runs.{name}").run()


main(sys.argv[1:])
