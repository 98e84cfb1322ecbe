"""`python -m benchmarks [NAME …]` runs the named benchmarks, or all of them."""

import os
import platform
import sys
from importlib import import_module

import numpy as np

NAMES = ("core", "repaint", "large_files", "classroom", "accuracy", "band", "printed_xi")


def main(names: list[str]) -> None:
    if set(names) - set(NAMES):
        sys.exit(f"Choose from: {', '.join(NAMES)}")
    print(f"{os.cpu_count()} cores, Python {platform.python_version()}, numpy {np.__version__}")
    for name in names or NAMES:
        print(f"\n== {name}", flush=True)
        import_module(f"benchmarks.{name}").run()


main(sys.argv[1:])
