import shutil

import pytest

from sdcore.threads import set_blas_threads
from sdlab.cli import main
from sdlab.resources import ASSETS
from tests import public_data


@pytest.fixture(autouse=True)
def files_for_docstring_examples(request):
    """An example that names sensors.csv runs beside that file and a model saved from it."""
    if isinstance(request.node, pytest.DoctestItem) and "sensors" in request.node.dtest.docstring:
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))
        shutil.copy(ASSETS / "sensors.csv", ".")
        assert main(["tune", "sensors.csv", "--save", "model.json"]) == 0


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="no browser, public data or slow tests")


def pytest_configure(config):
    if config.getoption("--quick"):
        config.option.markexpr = "not slow"
        config.option.ignore = [
            *(config.option.ignore or ()),
            config.rootpath / "tests" / "browser",
        ]
        public_data.FOLDER = None
    if hasattr(config, "workerinput"):
        set_blas_threads(1)  # each core has a worker of its own
