import shutil

import pytest

from sdlab.cli import main
from sdlab.resources import ASSETS


@pytest.fixture(autouse=True)
def files_for_docstring_examples(request):
    """An example that names sensors.csv runs beside that file and a model saved from it."""
    if isinstance(request.node, pytest.DoctestItem) and "sensors" in request.node.dtest.docstring:
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))
        shutil.copy(ASSETS / "sensors.csv", ".")
        assert main(["tune", "sensors.csv", "--save", "model.json"]) == 0
