"""Public data files that some tests read. They are not part of the repository."""

from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
FOLDER = ROOT.parent / "shared" / "data"


def public_file(name):
    """The path of e.g. "paper/AirQualityUCI.csv"; skips the test when it is absent."""
    if FOLDER is None:
        pytest.skip("--quick leaves out the public data")
    path = FOLDER / name
    if not path.exists():
        pytest.skip(f"public data file ../shared/data/{name} is absent")
    return path
