import runpy
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose
from PIL import Image

from tests.public_data import ROOT, public_file

SCRIPT = ROOT / "scripts" / "image_features.py"
FUNCTIONS = runpy.run_path(str(SCRIPT))


def run(*words):
    return subprocess.run([sys.executable, SCRIPT, *words], capture_output=True, text=True)


def test_classes_are_the_subfolders_and_other_files_are_left_out(tmp_path, capsys):
    for name in ("dog/b.JPG", "cat/old/a.png", "cat/notes.txt", "cat/._a.png", "loose.png"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    paths, classes = FUNCTIONS["labelled_images"](tmp_path)
    assert ([path.name for path in paths], classes) == (["a.png", "b.JPG"], ["cat", "dog"])
    assert "left out 2 other" in capsys.readouterr().err


@pytest.mark.parametrize("grey", [np.uint8(102), np.uint16(102 * 257)])
def test_a_grey_image_of_either_depth_keeps_its_brightness(tmp_path, grey):
    Image.fromarray(np.full((5, 9), grey)).save(tmp_path / "a.png")
    assert_allclose(FUNCTIONS["pixels"](tmp_path / "a.png"), np.full((224, 224, 3), 0.4), 1e-6)


def test_faults_are_named_before_any_work(tmp_path):
    (tmp_path / "kept.npz").write_text("kept")
    assert "Name a new file" in run(tmp_path, "--output", tmp_path / "kept.npz").stderr
    assert (tmp_path / "kept.npz").read_text() == "kept"
    assert "a subfolder of images" in run(tmp_path, "--output", tmp_path / "new.npz").stderr
    with pytest.raises(SystemExit, match=r"Cannot read .*kept\.npz"):
        FUNCTIONS["pixels"](tmp_path / "kept.npz")


def test_the_features_of_cifar_images_are_rows_of_the_public_file(tmp_path):
    pytest.importorskip("timm")
    known = np.load(public_file("paper/cifar10_resnet18.npz"))
    assert not run(public_file("paper/cifar10-images"), "--output", tmp_path / "a.npz").returncode
    made = np.load(tmp_path / "a.npz")
    X, y = (np.concatenate([known[f"{key}_train"], known[f"{key}_test"]]) for key in "Xy")
    nearest = [np.abs(X - row).max(axis=1).argmin() for row in made["X"]]
    assert len(set(nearest)) == 100
    assert_allclose(made["X"], X[nearest], rtol=1e-3, atol=1e-4)  # the file is in float16
    assert (np.unique(made["y"], return_inverse=True)[1] == y[nearest]).all()
