import json
import subprocess
import sys

import pytest

import sdlab
from sdlab.errors import InputError
from sdlab.models.model_file import parse_model
from tests.public_data import ROOT


@pytest.fixture(scope="module")
def result():
    return sdlab.tune(ROOT / "assets/sensors.csv", "ozone", subsample=60, no_advice=True)


def test_the_command_gives_the_version_without_loading_pandas():
    run = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "sdlab", "--version"],
        cwd=ROOT,
        capture_output=True,
        text=True,
    )
    assert (run.returncode, run.stdout) == (0, f"sdlab {sdlab.__version__}\n")
    assert "sdlab.cli.arguments" in run.stderr
    assert "pandas" not in run.stderr


def test_a_report_and_a_model_file_record_the_version(result):
    assert f"Made with sdlab {sdlab.__version__}," in result.to_html()
    assert json.loads(result.model.to_json())["sdlab_version"] == sdlab.__version__


@pytest.mark.parametrize("recorded", [{"sdlab_version": "0.0.7"}, {}])
def test_saving_again_keeps_the_version_that_fitted_the_model(result, recorded):
    fields = json.loads(result.model.to_json())
    del fields["sdlab_version"]
    loaded = parse_model(json.dumps(fields | recorded).encode())
    assert parse_model(loaded.to_json().encode()).sdlab_version == recorded.get("sdlab_version")


def test_a_version_that_is_not_text_is_refused(result):
    fields = json.loads(result.model.to_json()) | {"sdlab_version": float("nan")}
    with pytest.raises(InputError, match='damaged: "sdlab_version"'):
        parse_model(json.dumps(fields).encode())
