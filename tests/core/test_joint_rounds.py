"""Rounds whose weights are chosen together."""

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose

from sdcore import risk_floor, rounds_path, signal_profile, spectrum
from sdcore.joint_rounds import joint_rounds
from sdcore.theory.asymptotics import Theory
from sdcore.theory.population import Population
from sdcore.theory.simulation import Setup
from tests.core.test_rounds import S, W, exact_theory_moments

MODEL = {
    "gamma": 1.5,
    "eigenvalues": spectrum("ar1", rho=0.7),
    "signal_energy": 3 * signal_profile("top"),
}


def test_the_right_values():
    right = [
        [1.906323, 1.874532, 1.866235, 1.826456],
        [1.798052, 1.736470, 1.730515, 1.723226],
        [2.796530, 1.870682, 1.736142, 1.726256],
    ]
    found = rounds_path([0.05, 1, 30], rounds=4, scheme="joint", **MODEL)
    assert_allclose(found.risk[1:].T, right, rtol=5e-7)


@pytest.mark.parametrize("lam", [1e-4, 1, 1e4])
def test_the_least_risk_in_high_precision(lam):
    with mp.workdps(620):
        moments = exact_theory_moments(lam, 3, 5)
        right = [float(1 / (moments[: k + 1, : k + 1] ** -1)[0, 0]) for k in range(6)]
    assert_allclose(joint_rounds(Theory(Population.of(S, W), 3), lam, 5).risk[:, 0], right, 1e-7)


@pytest.mark.parametrize("rounds", [1, 2, 4])
@pytest.mark.parametrize("lam", [0.05, 1, 30])
def test_anchored_refits_with_the_weights_have_the_risk(lam, rounds):
    setup = Setup(40, spectrum("ar1", 60, rho=0.7), 3 * signal_profile("top", 60))
    found = joint_rounds(setup.fit(0, np.ones((2, 1))), lam, rounds)
    X, noise = setup.rows(0, 40)
    y, ridge = X @ setup.beta + noise, np.linalg.solve(X.T @ X + 40 * lam * np.eye(60), X.T)
    fitted = ridge @ y
    for xi in found.xi[1:, 0]:
        fitted = ridge @ ((1 - xi) * y + xi * X @ fitted)
    assert 1 + (fitted - setup.beta) ** 2 @ setup.eigenvalues == pytest.approx(found.risk[-1, 0])


def test_the_risk_never_rises_never_loses_to_greedy_rounds_and_stays_above_the_floor():
    rng, lambdas = np.random.default_rng(0), np.logspace(-6, 6, 25)
    for _ in range(40):
        kind, signal = rng.choice(["ar1", "spiked", "power-law"]), rng.choice(["top", "bottom"])
        model = {
            "gamma": 10 ** rng.uniform(-1.5, 1.5),
            "eigenvalues": spectrum(kind, 40, rho=rng.uniform(0, 0.95), decay=rng.uniform(0, 2)),
            "signal_energy": 10 ** rng.uniform(-1, 2) * signal_profile(signal, 40),
        }
        joint = rounds_path(lambdas, rounds=8, scheme="joint", **model)
        assert (np.diff(joint.risk, axis=0) <= 0).all()
        assert np.isfinite(joint.xi).all()
        assert joint.risk.min() >= (1 - 0.0013) * risk_floor(**model)  # the floor's stated error
        for scheme in ("recursive", "anchored"):
            greedy = rounds_path(lambdas, rounds=8, scheme=scheme, **model)
            assert (joint.risk <= greedy.risk * (1 + 1e-7)).all()
