"""The rules for imports in pyproject.toml catch what they should. `run.py check` applies them."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from tests.public_data import ROOT

# A package, the code of a new module in it, and the import that must be reported.
WRONG = [
    ("sdcore", "import scipy.linalg", "scipy"),
    ("sdcore.theory", "from sdlab.errors import InputError", "sdlab.errors"),
    ("sdlab.models", "from sdlab.charts import style", "sdlab.charts.style"),
    ("sdlab.charts", "def f():\n    from sdlab.study import anything", "sdlab.study"),
    ("sdlab.charts", "import sdlab.scenarios.scenario", "sdlab.scenarios.scenario"),
    ("sdlab.scenarios", "from ..charts import style", "sdlab.charts.style"),
    ("sdlab.cli", "from sdlab.ui.frame import shell", "sdlab.ui.frame.shell"),
    ("sdlab.tables.formats", "from sdlab.tables import design", "sdlab.tables.design"),
    (
        "sdlab.tables",
        "import sdlab.tables.parsing.typing.dates",
        "sdlab.tables.parsing.typing.dates",
    ),
    ("sdlab.tables.design", "from sdlab.tables import Encoder", "sdlab.tables"),
    ("sdlab.ui", "from sdlab import load_model", "sdlab"),
    ("sdlab.ui", "import pages.theory", "pages"),
    ("sdlab.views", "import streamlit as st", "streamlit"),
]


@pytest.mark.slow
def test_each_wrong_import_and_a_module_in_no_layer_are_caught(tmp_path):
    for package in ("sdcore", "sdlab"):
        shutil.copytree(ROOT / package, tmp_path / package, ignore=shutil.ignore_patterns("*.pyc"))
    (tmp_path / "sdlab/study").mkdir(exist_ok=True)
    (tmp_path / "sdlab/study/__init__.py").touch()
    (tmp_path / "sdlab/stray.py").touch()
    for number, (package, code, _) in enumerate(WRONG):
        tmp_path.joinpath(*package.split("."), f"wrong{number}.py").write_text(code)

    lint = "from importlinter.cli import lint_imports_command as lint; lint()"
    run = subprocess.run(
        [sys.executable, "-c", lint, ROOT / "pyproject.toml"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(ROOT), "COLUMNS": "200"},
        capture_output=True,
        encoding="utf-8",
    )
    assert run.returncode == 1
    reported = re.findall(r"([\w.]+) -> ([\w.]+)", run.stdout)
    for number, (package, _, imported) in enumerate(WRONG):
        assert (f"{package}.wrong{number}", imported) in reported, run.stdout + run.stderr
    assert "- sdlab.stray" in run.stdout


@pytest.mark.slow
def test_the_tune_command_loads_no_slow_library():
    code = "import sys, sdlab.cli.tune; print(*{'sklearn', 'streamlit', 'plotly'} & {*sys.modules})"
    run = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, check=True)
    assert run.stdout.split() == []
