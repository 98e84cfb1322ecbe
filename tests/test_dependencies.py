"""pyproject.toml declares what is imported, and not merely what another package brings along."""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest

from tests.public_data import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
OWN = {"sdcore", "sdlab", "tests", "benchmarks", "scripts", "pages", "app", "run"}
PRODUCT = ["sdcore/**/*.py", "sdlab/**/*.py", "pages/*.py", "app.py"]


def canonical(requirement):
    return re.sub(r"[-_.]+", "-", re.match(r"[\w.-]+", requirement)[0]).lower()


def imported(patterns):
    modules = set()
    for path in (path for pattern in patterns for path in ROOT.glob(pattern)):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                modules.update(alias.name.split(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                modules.add(node.module.split(".")[0])
    providers = packages_distributions()
    outside = modules - OWN - sys.stdlib_module_names
    return {canonical(providers.get(module, [module])[0]) for module in outside}


@pytest.mark.parametrize(
    ("patterns", "extras"),
    [
        (PRODUCT, ["notebook"]),
        (["tests/**/*.py"], ["test", "browser"]),
        (["benchmarks/*.py", "run.py"], ["test", "browser", "dev"]),
    ],
    ids=["product", "tests", "benchmarks"],
)
def test_what_is_imported_is_declared(patterns, extras):
    optional = [name for extra in extras for name in PROJECT["optional-dependencies"][extra]]
    assert not imported(patterns) - set(map(canonical, PROJECT["dependencies"] + optional))
