import ast
import subprocess
import sys

import pytest

from tests.public_data import ROOT

# Each may import only from itself and from the lines above. Names on one line may not import
# each other. A package's __init__ that gathers its parts stands after them.
LAYERS = [
    ["sdcore"],
    ["sdlab.errors", "sdlab.wording", "sdlab.resources", "sdlab.jobs"],
    ["sdlab.tables"],
    ["sdlab.tables.formats"],
    ["sdlab.tables.parsing"],
    ["sdlab.tables.design"],
    ["sdlab.tables.__init__"],
    ["sdlab.models"],
    ["sdlab.estimators"],
    ["sdlab.analysis"],
    ["sdlab.scenarios", "sdlab.charts"],
    ["sdlab.views"],
    ["sdlab.classroom"],
    ["sdlab.cli", "sdlab.ui"],
    ["sdlab.__init__", "sdlab.__main__", "pages", "app"],
]
RANKS = {name: rank for rank, names in enumerate(LAYERS) for name in names}
FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts): path
    for pattern in ("sdcore/**/*.py", "sdlab/**/*.py", "pages/*.py", "app.py")
    for path in ROOT.glob(pattern)
}


def imports(module, code):
    """The modules that the code imports, also inside functions and by relative names."""
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            parts = module.split(".")[: -node.level] + [node.module] * bool(node.module)
            for name in (".".join([*parts, alias.name]) for alias in node.names):
                yield name if FILES.keys() & {name, f"{name}.__init__"} else ".".join(parts)


def layer(module):
    module = f"{module}.__init__" if f"{module}.__init__" in FILES else module
    return max((name for name in RANKS if f"{module}.".startswith(f"{name}.")), key=len)


def wrong_imports(module, code):
    own = layer(module)

    def allowed(name):
        package = name.split(".")[0]
        if package in ("sdcore", "sdlab", "pages", "app"):
            charts_on_study = own == "sdlab.charts" and layer(name) == "sdlab.analysis"
            return layer(name) == own or (RANKS[layer(name)] < RANKS[own] and not charts_on_study)
        if own == "sdcore":
            return package in {"numpy", *sys.stdlib_module_names}
        return package != "streamlit" or own.startswith(("sdlab.ui", "pages", "app"))

    return [name for name in imports(module, code) if not allowed(name)]


def test_every_import_points_up_the_layers():
    found = {name: wrong_imports(name, path.read_text("utf-8")) for name, path in FILES.items()}
    assert len(found) > 100
    assert {name: wrong for name, wrong in found.items() if wrong} == {}


@pytest.mark.parametrize(
    ("module", "code"),
    [
        ("sdcore.path", "import scipy.linalg"),
        ("sdcore.path", "from sdlab.errors import InputError"),
        ("sdlab.analysis.study", "from sdlab.charts import style"),
        ("sdlab.charts.style", "def f():\n    from sdlab.analysis.study import Study"),
        ("sdlab.charts.style", "import sdlab.scenarios.scenario"),
        ("sdlab.scenarios.scenario", "from ..charts import style"),
        ("sdlab.tables.formats.text", "from sdlab.tables import design"),
        ("sdlab.tables.parsing.dates", "from sdlab.tables import Encoder"),
        ("sdlab.models.model", "from sdlab import load_model"),
        ("sdlab.views.report", "import streamlit as st"),
    ],
)
def test_a_wrong_import_is_caught(module, code):
    assert wrong_imports(module, code)


@pytest.mark.slow
def test_the_tune_command_loads_no_slow_library():
    code = "import sys, sdlab.cli.tune; print(*{'sklearn', 'streamlit', 'plotly'} & {*sys.modules})"
    run = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, check=True)
    assert run.stdout.split() == []
