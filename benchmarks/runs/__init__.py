"""The benchmarks. Each module defines `run()`."""
