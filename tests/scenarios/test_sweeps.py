"""Maps over any two numbers and curves along any one, against one scenario at a time."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sdlab.scenarios.along import along
from sdlab.scenarios.floor import share_of
from sdlab.scenarios.landscape import landscape
from sdlab.scenarios.scenario import Scenario
from sdlab.scenarios.sweep import at_values

MAPS = [
    ({}, "rho", "share"),
    ({"gamma": 3.0, "snr": 20.0}, "share", "fraction"),
    ({"signal": "bottom"}, "gamma", "rho"),
    ({"covariance": "spiked"}, "spikes", "strength"),
    ({"covariance": "spiked", "shift": "identity"}, "strength", "lam"),
    ({"covariance": "power-law", "shift": "reversed"}, "decay", "shift_size"),
    ({"shift": "turn"}, "snr", "shift_size"),
    ({"shift": "shrink", "gamma": 1.0}, "shift_size", "fraction"),
    ({}, "gamma", "lam"),
]


def some_cells(model, land):
    """The corners, and a few between them."""
    rng, (x, y, _) = np.random.default_rng(0), land.names
    inner = zip(rng.integers(len(land.y), size=4), rng.integers(len(land.x), size=4), strict=True)
    for at in [(0, 0), (0, -1), (-1, 0), (-1, -1), *inner]:
        values = {y: land.y[at[0]], x: land.x[at[1]]}
        lam = values.pop("lam", land.position)
        yield at, at_values(model, values), lam


@pytest.mark.parametrize(("settings", "x", "y"), MAPS, ids=str)
def test_a_cell_has_what_its_scenario_has(settings, x, y):
    model = Scenario(p=80, **settings)
    land = landscape(model, (x, y), 0.3, ("gap", "gain", "cost"), coarse=True)
    for at, cell, lam in some_cells(model, land):
        path, before = cell.theory().path(lam), cell.unshifted.theory().path(lam)
        right = {
            "gap": path.distilled_risk / cell.optima().ridge.risk - 1,
            "gain": path.gain / path.teacher_risk,
            "cost": path.risk_at(before.xi) / path.distilled_risk - 1,
        }
        for name, share in right.items():
            assert land.values[name][at] == pytest.approx(100 * share[0], rel=1e-6, abs=2e-5)
        assert land.xi[at] == pytest.approx(path.xi[0], rel=1e-8, abs=1e-10)
    if "lam" not in (x, y):
        land = landscape(model, (x, y), 0.3, ("best",), coarse=True)
        for at, cell, _ in some_cells(model, land):
            assert land.values["best"][at] == pytest.approx(
                -100 * cell.optima().advantage, abs=1e-4
            )


@pytest.mark.parametrize(
    "axes", [("rho", "share"), ("snr", "rho"), ("share", "snr"), ("gamma", "rho")]
)
def test_a_cell_has_its_scenario_s_share_of_the_possible_gain(axes):
    model = Scenario(p=40)
    land = landscape(model, axes, 0.3, ("possible",), coarse=True)
    for at, cell, _ in some_cells(model, land):
        share = share_of(cell)
        right = np.nan if share is None else 100 * share
        assert land.values["possible"][at] == pytest.approx(right, abs=0.1, nan_ok=True)


@pytest.mark.parametrize("axes", [("rho", "gamma"), ("snr", "rho")])
def test_with_an_even_signal_no_cell_claims_a_win(axes):
    land = landscape(Scenario(signal="isotropic", p=40), axes, 0.1, ("best",), coarse=False)
    assert not land.values["best"].any()


@pytest.mark.parametrize(
    ("settings", "name"),
    [
        ({"rho": 0.7, "snr": 30.0}, "gamma"),
        ({"covariance": "spiked", "grows": True, "p": 20}, "gamma"),
        ({"rho": 0.9, "gamma": 2.0, "fraction": 0.3}, "snr"),
        ({"shift": "reversed"}, "rho"),
        ({"covariance": "spiked"}, "spikes"),
    ],
    ids=str,
)
def test_the_best_penalty_is_the_lowest_of_a_fine_grid(settings, name):
    curves, lambdas = (
        along(Scenario(**{"p": 40} | settings), name, None),
        np.logspace(-12, 12, 4001),
    )
    for at in range(0, len(curves.x), 5):
        path = curves.model_at(curves.x[at]).theory().path(lambdas)
        found = curves.teacher.risk[at], curves.student.risk[at]
        assert_allclose(found, [path.teacher_risk.min(), path.distilled_risk.min()], rtol=2e-5)
        assert found[1] <= path.distilled_risk.min() * (1 + 1e-7)
    assert curves.floor is None or (curves.floor <= curves.student.risk).all()
