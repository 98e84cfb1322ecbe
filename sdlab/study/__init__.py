"""From a table and settings to numbers. `steps.py` has the whole way, and is the place to start."""
