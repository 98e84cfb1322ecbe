"""What keeps a verdict on millions of rows small, shown on a few rows."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.linear_model import Ridge

from sdcore.validation.evidence import Student
from sdlab.settings import Settings
from sdlab.study.measuring import outcomes
from sdlab.study.preparing.reading import Tables
from sdlab.study.runner import Runner
from sdlab.study.steps import fit_of
from tests.study.samples import linear
from tests.study.steps import fitted


@pytest.mark.parametrize("scheme", [{"time": "key"}, {"group": "key"}, {"ordered": True}])
def test_fits_of_one_table_share_its_keys_and_weights(scheme):
    frame = linear(90).assign(key=np.arange(90) // 3, weight=[1, 2, 3] * 30)
    settings = {"target": "y", "sample_weight": "weight"} | scheme
    whole = fitted(frame, **settings).design.train
    sample = fit_of(Tables(whole.table), Settings(**settings, subsample=40), Runner()).design.train
    assert sample.all_keys is whole.all_keys
    assert sample.all_weights is whole.all_weights


@pytest.mark.parametrize("stride", [1, 3])
def test_evenly_spaced_outcomes_are_those_of_refits(stride, monkeypatch):
    monkeypatch.setattr(outcomes, "_KEPT_CELLS", 60 // stride)
    frame = linear(60)
    fit = fitted(frame, target="y", ordered=True, no_scale=True)
    found = outcomes.validation_outcomes(fit, Student(0.5))

    X, y = frame.drop(columns="y").to_numpy(), frame.y.to_numpy()
    rows = [row for row in range(10, 60) if row % stride == 0]  # the first block only trains
    residuals, intercepts = [], []
    for row in rows:
        earlier = row // 10 * 10
        ridge = Ridge(alpha=0.5 * earlier).fit(X[:earlier], y[:earlier])
        residuals.append(y[row] - ridge.predict(X[[row]])[0])
        intercepts.append(y[:earlier].mean())
    assert_array_equal(found.rows.index, rows)
    assert_allclose(found.seen.residuals[:, 0], residuals, atol=1e-9)
    assert_allclose(found.seen.intercepts[:, 0], intercepts, atol=1e-9)
