import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose

from sdcore import signal_profile, spectrum
from sdcore.fitting.decomposition import decompose
from sdcore.rounds import SCHEMES, best_rounds, fixed_weight_risk
from sdcore.theory.asymptotics import Theory
from sdcore.theory.population import Population
from sdcore.theory.simulation import Setup
from sdcore.validation.estimates import LeaveOneOut, holdout
from tests.core.reference import exact_moments, kappa, loo_residuals, problem, refit

LAMBDAS = np.geomspace(1e-6, 1e6, 7)
S, W = spectrum("ar1", 6, rho=0.7), 3 * signal_profile("top", 6)


def exact_rounds(moments, scheme):
    """Risks and weights from moments in plain powers of u, in the current precision."""
    size = moments.rows
    times_u = mp.matrix(np.eye(size, k=-1).tolist())
    student = teacher = mp.eye(size)[:, 0]
    risks, weights = [moments[0, 0]], [0]
    for _ in range(size - 1):
        base = student if scheme == "recursive" else teacher
        step = base - (student - times_u * student)
        weights.append((base.T * moments * step)[0] / (step.T * moments * step)[0])
        student = base - weights[-1] * step
        risks.append((student.T * moments * student)[0])
    return np.array([risks, weights], dtype=float)


def exact_theory_moments(lam, gamma, order):
    """Taylor coefficients of the two-point equivalent, by interpolation at tiny steps."""
    s, gamma = [mp.mpf(x) for x in S], mp.mpf(gamma)
    steps = [mp.mpf(10) ** -40 * j for j in range(order + 2)]
    kappas = [kappa(mp.mpf(lam) * (1 - e), gamma, s) for e in steps]

    def two_point(a, b):
        bias = a * b * mp.fsum(w * x / (x + a) / (x + b) for x, w in zip(s, W, strict=True))
        return (1 + bias) / (1 - gamma * mp.fsum(x**2 / (x + a) / (x + b) for x in s) / len(s))

    inverse = mp.matrix([[e**j for j in range(order + 2)] for e in steps]) ** -1
    values = mp.matrix([[two_point(a, b) for a in kappas] for b in kappas])
    return (inverse * values * inverse.T)[: order + 1, : order + 1]


def case(name):
    if name.startswith("theory"):
        gamma = float(name.split()[1])
        return Theory(Population.of(S, W), gamma), lambda lam: exact_theory_moments(lam, gamma, 5)
    X, y = problem(9, 11) if "wide" in name else problem(14, 7)
    if "loo" in name:
        return LeaveOneOut(decompose(X, y)), lambda lam: exact_moments(X, y, lam, 5)
    test = problem(12, X.shape[1], seed=1)
    return holdout(decompose(X, y), *test), lambda lam: exact_moments(X, y, lam, 5, test)


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["theory 0.5", "theory 1", "theory 3", "loo", "loo wide", "test", "test wide"]
)
def test_five_rounds_against_high_precision(name):
    source, reference = case(name)
    with mp.workdps(620 if "theory" in name else 150):
        moments = [reference(lam) for lam in LAMBDAS]
        for scheme in SCHEMES:
            risk, xi = np.stack([exact_rounds(m, scheme) for m in moments], axis=-1)
            found = best_rounds(source, LAMBDAS, 5, scheme, guarded=False)
            assert found.resolved[:3].all()
            assert found.resolved[:, 2:4].all()
            assert_allclose(found.risk, risk, rtol=1e-8)
            assert_allclose(found.xi[found.resolved], xi[found.resolved], rtol=1e-4)


def test_known_values():
    population = Population.of(spectrum("ar1", 900, rho=0.7), 3 * signal_profile("top", 900))
    found = best_rounds(Theory(population, 1.5), [0.05], 3, "recursive")
    assert_allclose(found.risk[:, 0], [2.3940, 1.9034, 1.8721, 1.8699], atol=5e-5)
    assert_allclose(found.xi[1:, 0], [2.191, 1.460, -0.588], atol=5e-4)


@pytest.mark.slow
@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("p", [5, 30])
def test_against_real_refits(scheme, p):
    (X, y), (X_test, y_test) = problem(16, p), problem(20, p, seed=1)
    fit, anchored = decompose(X, y), scheme == "anchored"

    def scored(weights):
        rounds = {"weights": weights, "anchored": anchored}
        yield ((y_test - refit(X, y, X_test, 0.4, 16, True, **rounds)) ** 2).mean(axis=1)
        yield (loo_residuals(X, y, 0.4, True, **rounds) ** 2).mean(axis=1)

    for index, source in enumerate([holdout(fit, X_test, y_test), LeaveOneOut(fit)]):
        found = best_rounds(source, [0.4], 5, scheme)
        assert_allclose(found.risk[:, 0], list(scored(found.xi[1:, 0]))[index], rtol=1e-9)
        fixed = fixed_weight_risk(source, [0.4], 20, scheme, [0.9])
        assert fixed[0, 0] == pytest.approx(list(scored([0.9] * 20))[index][-1], rel=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("gamma", [0.5, 2])
def test_theory_matches_simulation(scheme, gamma):
    s, w = spectrum("ar1", 300, rho=0.7), 3 * signal_profile("top", 300)
    theory, lambdas = Theory(Population.of(s, w), gamma), [1e-6, 0.05, 2, 1e6]
    draws = [Setup(round(300 / gamma), s, w).fit(d, np.ones((2, 1))) for d in range(16)]
    for risk in (
        lambda source: best_rounds(source, lambdas, 3, scheme).risk,
        lambda source: fixed_weight_risk(source, lambdas, 20, scheme, [0.1, 0.6, 1]),
    ):
        simulated = np.array([risk(draw) for draw in draws])
        error = simulated.std(axis=0, ddof=1) / len(draws) ** 0.5
        assert (np.abs(simulated.mean(axis=0) - risk(theory)) < 4 * error).all()


def test_recursive_risk_never_rises_but_anchored_risk_can():
    theory = Theory(Population.of(spectrum("ar1", 200), signal_profile("top", 200)), 0.5)
    grid = np.geomspace(1e-6, 1e6, 49)
    assert (np.diff(best_rounds(theory, grid, 8, "recursive").risk, axis=0) <= 0).all()
    assert np.diff(best_rounds(theory, grid, 2, "anchored").risk, axis=0).max() > 0.01
