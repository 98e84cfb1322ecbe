"""`best_penalties`, `rounds_path` and `fresh_path`, against brute force and refits."""

import numpy as np
import pytest

from sdcore import (
    asymptotic_path,
    best_penalties,
    fresh_path,
    rounds_path,
    signal_profile,
    spectrum,
)


def test_the_best_penalties_are_the_lowest_points_of_a_fine_grid_even_with_two_dips():
    rng, lambdas = np.random.default_rng(0), np.logspace(-8, 8, 3001)
    for _ in range(120):
        model = {
            "gamma": 10 ** rng.uniform(-1.5, 1.5),
            "eigenvalues": 10 ** rng.uniform(-2, 2, 4),
            "signal_energy": 10 ** rng.uniform(-3, 1, 4),
        }
        best, path = best_penalties(**model), asymptotic_path(lambdas, **model)
        assert best.ridge.risk <= path.teacher_risk.min() * (1 + 1e-9)
        assert best.distilled.risk <= path.distilled_risk.min() * (1 + 1e-9)
        for each in (best.ridge, best.distilled):
            assert asymptotic_path(each.lam, **model).risk_at(each.xi) == pytest.approx(each.risk)


@pytest.mark.parametrize("unit", [1e-25, 1, 1e25])
def test_the_best_penalty_for_an_even_signal_is_gamma_over_snr_in_any_unit(unit):
    model = {"eigenvalues": unit * np.array([3, 0.5]), "signal_energy": np.array([1, 1]) / unit}
    assert best_penalties(gamma=0.5, **model).ridge.lam == pytest.approx(0.25 * unit, rel=1e-7)


def draws(n, p, count):
    eigenvalues, beta = spectrum("ar1", p, rho=0.7), np.sqrt(3 * signal_profile("top", p))
    rng = np.random.default_rng(1)

    def rows(count):
        return rng.standard_normal((count, p)) * np.sqrt(eigenvalues)

    def risk(fitted):
        return 1 + (fitted - beta) ** 2 @ eigenvalues

    for _ in range(count):
        X = rows(n)
        yield X, X @ beta + rng.standard_normal(n), rows, risk


def ridge(X, labels, lam):
    return np.linalg.solve(X.T @ X / len(X) + lam * np.eye(X.shape[1]), X.T @ labels / len(X))


MODEL = {
    "gamma": 0.5,
    "eigenvalues": spectrum("ar1", 150, rho=0.7),
    "signal_energy": 3 * signal_profile("top", 150),
}


@pytest.mark.parametrize("scheme", ["recursive", "anchored"])
def test_refitting_with_the_rounds_weights_gives_their_risks(scheme):
    found, risks = rounds_path(10, rounds=2, scheme=scheme, **MODEL), []
    for X, y, _, risk in draws(300, 150, 40):
        labels, fitted = y, [ridge(X, y, 10)]
        for xi in found.xi[1:, 0]:
            labels = (1 - xi) * (labels if scheme == "recursive" else y) + xi * X @ fitted[-1]
            fitted.append(ridge(X, labels, 10))
        risks.append(list(map(risk, fitted)))
    errors = np.std(risks, axis=0) / np.sqrt(len(risks))
    assert (errors < 0.03 * found.risk[:, 0]).all()
    assert (np.abs(np.mean(risks, axis=0) - found.risk[:, 0]) < 3 * errors).all()


def test_refitting_on_fresh_rows_gives_the_fresh_path_s_risk():
    path, risks = fresh_path(10, ratio=2, **MODEL), []
    for X, y, rows, risk in draws(300, 150, 40):
        teacher, fresh = ridge(X, y, 10), rows(600)
        risks.append(risk((1 - path.xi) * teacher + path.xi * ridge(fresh, fresh @ teacher, 10)))
    assert np.mean(risks) == pytest.approx(path.distilled_risk[0], rel=0.03)


@pytest.mark.parametrize(
    ("call", "name", "value"),
    [(rounds_path, "rounds", 0), (rounds_path, "scheme", "both"), (fresh_path, "ratio", -1)],
)
def test_a_bad_argument_is_named(call, name, value):
    with pytest.raises(ValueError, match=name):
        call(1, **MODEL | {name: value})
