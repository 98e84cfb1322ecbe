"""Estimators pickled by a release, beside what that release predicted with them."""

import json
import pickle
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.base import clone

import sdlab

SAVED = Path(__file__).parent / "saved"
RELEASES = {
    version: json.loads((SAVED / f"{version}-results.json").read_text()) for version in ("v1", "v2")
}
PICKLES = [(version, name) for version, saved in RELEASES.items() for name in saved["models"]]


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")
@pytest.mark.parametrize(("version", "name"), PICKLES)
def test_a_released_pickle_predicts_the_same_and_can_be_refitted(version, name):
    model = pickle.loads((SAVED / f"{version}-{name}.pickle").read_bytes())
    rows, then = np.array(RELEASES[version]["rows"]), RELEASES[version]["models"][name]
    expected = then["predictions"]
    if "classifier" in name:
        assert model.predict(rows).tolist() == expected
    else:
        assert_allclose(model.predict(rows), expected, rtol=1e-12)
    if "scores" in then:
        assert_allclose(model.decision_function(rows), then["scores"], rtol=1e-12)
    assert model.path_.xi.tolist() == pytest.approx(then["xi"], rel=1e-12)
    assert repr(model).startswith("SelfDistilled")
    rows = np.random.default_rng(0).normal(size=(12, 3))
    labels = np.arange(12) % 2
    fresh = clone(model).fit(rows, labels)
    assert model.fit(rows, labels).predict(rows) == pytest.approx(fresh.predict(rows))


@pytest.mark.parametrize("name", [name for name in sdlab.__all__ if "Distilled" in name])
def test_a_new_pickle_names_the_released_module(name):
    assert f"csdlab.estimators\n{name}\n".encode() in pickle.dumps(getattr(sdlab, name)(), 0)
