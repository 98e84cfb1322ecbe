"""The squared bias and the two variances, against right values, high precision and refits."""

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose

from sdcore import asymptotic_path, risk_parts, signal_profile, spectrum
from sdcore.theory.parts import draw_errors, simulated_parts
from sdcore.theory.simulation import Setup
from tests.core.reference import kappa


def model(p):
    return {
        "eigenvalues": spectrum("ar1", p, rho=0.7),
        "signal_energy": 3 * signal_profile("top", p),
    }


def three(parts):
    return np.array([parts.squared_bias, parts.from_rows, parts.from_noise])


def test_the_right_values():
    parts = risk_parts([0.05, 0.05, 30, 30], [0, 2.190855, 0, -6.754298], gamma=1.5, **model(200))
    right = [
        [0.08201183, 0.09967470, 1.2153698],
        [0.2065634, 0.1444809, 0.5552788],
        [9.605808, 0.03336688, 0.003473616],
        [0.4555237, 1.181221, 0.1597856],
    ]
    assert_allclose(three(parts).T, right, rtol=1e-6)


@pytest.mark.parametrize("gamma", [0.1, 1, 7])
@pytest.mark.parametrize("lam", [1e-9, 0.3, 1e9])
def test_each_part_keeps_its_digits_at_both_ends_and_they_add_up_to_the_risk(gamma, lam):
    given = model(6) | {"gamma": gamma, "noise_variance": 0.5}
    path = asymptotic_path(lam, **given)
    found = three(risk_parts(lam, path.xi, **given))[:, 0]
    assert found.sum() + 0.5 == pytest.approx(path.distilled_risk[0], rel=1e-9)
    with mp.workdps(150):
        s, step = [mp.mpf(x) for x in given["eigenvalues"]], mp.mpf(10) ** -50
        # The student is a difference of two ridge fits whose penalties are a step apart.
        weights = 1 - path.xi[0] / step, path.xi[0] / step
        kappas = [kappa(mp.mpf(lam) * (1 + e), mp.mpf(gamma), s) for e in (0, step)]
        right = np.zeros(3, dtype=object)
        for a, first in zip(kappas, weights, strict=True):
            for b, second in zip(kappas, weights, strict=True):
                pairs = zip(s, given["signal_energy"], strict=True)
                bias = a * b * mp.fsum(w * x / (x + a) / (x + b) for x, w in pairs)
                t = gamma * mp.fsum(x**2 / (x + a) / (x + b) for x in s) / len(s)
                right += np.array([bias, bias * t / (1 - t), t / (1 - t) / 2]) * (first * second)
    assert_allclose(found, right.astype(float), rtol=1e-8)


def refitted_parts(rows, beta, eigenvalues, lam, xi):
    """The parts by their definitions, from pairs of X and noise."""

    def student(X, labels):
        gram = X @ X.T + len(X) * lam * np.eye(len(X))
        teacher = X.T @ np.linalg.solve(gram, labels)
        return X.T @ np.linalg.solve(gram, (1 - xi) * labels + xi * X @ teacher)

    fits = np.array([student(X, np.column_stack([X @ beta, noise])) for X, noise in rows])
    from_rows = fits[..., 0].var(axis=0, ddof=1) @ eigenvalues
    bias = (fits[..., 0].mean(axis=0) - beta) ** 2 @ eigenvalues - from_rows / len(fits)
    return bias, from_rows, (fits[..., 1] ** 2).mean(axis=0) @ eigenvalues


@pytest.mark.parametrize(("lam", "xi"), [(0.05, 2.19), (30, -6.75)])
@pytest.mark.slow
def test_refits_come_close_to_each_part(lam, xi):
    """The parts approach their limits like 1/n, and with 300 rows they are within 2%."""
    given, rng = model(450), np.random.default_rng(0)
    scale, beta = np.sqrt(given["eigenvalues"]), np.sqrt(given["signal_energy"])

    def batch():
        rows = [
            (rng.standard_normal((300, 450)) * scale, rng.standard_normal(300)) for _ in range(20)
        ]
        return refitted_parts(rows, beta, given["eigenvalues"], lam, xi)

    found = np.array([batch() for _ in range(16)])
    right, error = three(risk_parts(lam, xi, gamma=1.5, **given))[:, 0], found.std(axis=0) / 4
    assert (error < 0.05 * right).all()
    assert (np.abs(found.mean(axis=0) - right) < 3 * error + 0.02 * right).all()


def test_the_simulated_parts_are_those_of_refits_on_the_same_draws():
    setup = Setup(15, **model(20))
    draws = [draw_errors(setup, 0.4, draw) for draw in range(4)]
    rows = [setup.rows(draw, 15) for draw in range(4)]
    right = refitted_parts(rows, 2 * setup.beta, setup.eigenvalues, 0.4, -1.3)
    assert_allclose(three(simulated_parts(draws, np.array([-1.3]), signal_scale=4))[:, 0], right)


def test_weights_of_the_wrong_shape_are_named():
    with pytest.raises(ValueError, match="xi must be one number or one for each of the 2"):
        risk_parts([1, 2], [0, 1, 2], gamma=1, **model(6))
