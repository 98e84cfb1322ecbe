"""The tables and texts that several benchmarks share."""
