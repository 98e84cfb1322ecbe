import json

import numpy as np
import pandas as pd
import pytest

from sdlab.cli import main

AWKWARD = '=HYPERLINK("x") <img src=x onerror=alert(1)> ![a](b) $x$ %{y}\''


@pytest.fixture
def houses(tmp_path):
    """A small table with an id, a category, gaps and a name that tries to be code."""
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(
        {
            "id": np.arange(1, 121),
            "area": rng.normal(90, 25, 120).round(1),
            "age": rng.normal(30, 9, 120).round(2),
            AWKWARD: rng.normal(0, 1, 120).round(3),
            "town": rng.choice(["Aby", "Bro", "=1+1"], 120),
        }
    )
    noise = rng.normal(0, 20, 120)
    frame["price"] = (3 * frame.area - frame.age + 40 * (frame.town == "Bro") + noise).round(1)
    frame.loc[[3, 50], "age"] = np.nan
    frame.to_csv(tmp_path / "houses.csv", index=False)
    return tmp_path / "houses.csv"


@pytest.fixture
def command(capsys):
    """Runs `sdlab`, and gives its status, output and errors."""

    def run(*words):
        capsys.readouterr()  # what came before is not the command's
        status = main([str(word) for word in words])
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def tune(command):
    def run(*words):
        status, out, errors = command("tune", *words, "--json")
        assert (status, errors) == (0, "")
        return json.loads(out)

    return run
