import ast
import subprocess
import sys

import pytest

from tests.public_data import ROOT


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def offenders(folder, forbidden, skip=()):
    paths = [p for p in (ROOT / folder).rglob("*.py") if not any(s in p.as_posix() for s in skip)]
    assert paths
    return [(path.name, name) for path in paths for name in imports(path) if forbidden(name)]


def test_the_core_imports_only_numpy_and_the_standard_library():
    allowed = {"sdcore", "numpy", *sys.stdlib_module_names}
    assert not offenders("sdcore", lambda name: name.split(".")[0] not in allowed)


def test_imports_point_one_way():
    above = ("streamlit", "sdlab.ui", "pages", "app")
    assert not offenders("sdlab", lambda name: name.startswith(above), skip=["/sdlab/ui/"])
    assert not offenders("sdlab/ui", lambda name: name.startswith(above[2:]))


@pytest.mark.parametrize("heavy", ["sklearn", "streamlit", "plotly"])
def test_the_tune_command_does_not_load(heavy):
    code = f"import sys, sdlab.cli.tune; sys.exit({heavy!r} in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0
