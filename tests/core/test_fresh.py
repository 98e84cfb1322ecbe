import numpy as np
import pytest
from numpy.testing import assert_allclose

from sdcore import signal_profile, spectrum
from sdcore.theory.asymptotics import Theory
from sdcore.theory.fresh import affine_path, simulate_fresh
from sdcore.theory.population import Population
from sdcore.theory.simulation import Setup

GRID = np.geomspace(1e-3, 1e3, 25)


@pytest.mark.parametrize("gamma", [0.1, 0.5, 1, 2, 10])
@pytest.mark.parametrize("snr", [0.2, 1, 20])
def test_the_paper_s_isotropic_case_where_same_rows_win(gamma, snr):
    theory = Theory(Population.of([1.0], [snr]), gamma)
    same, fresh = theory.path(GRID), affine_path(theory, GRID, 1.0)
    assert (same.distilled_risk <= fresh.distilled_risk * (1 + 1e-12)).all()

    def resolvent(lam):  # the Marchenko–Pastur mean of 1/(x + λ)
        drift = 1 - gamma + lam
        return (np.sqrt(drift**2 + 4 * gamma * lam) - drift) / (2 * gamma * lam)

    s = 1 - GRID * resolvent(GRID)
    s2 = 2 * s - 1 - GRID * resolvent(GRID * (1 + 1e-20j)).imag / 1e-20
    excess = same.teacher_risk - 1
    assert_allclose(
        fresh.teacher_risk - fresh.slope, 1 + s * excess + snr * (1 - s) ** 2, rtol=1e-7
    )
    pure = 1 + s2 * excess + snr * (1 - 2 * s**2 + (2 * s - 1) * s2)
    assert_allclose(fresh.pure_risk, pure, rtol=1e-7)


@pytest.mark.slow
@pytest.mark.parametrize("ratio", [0.5, 1, 10])
def test_theory_matches_simulation_for_any_covariance(ratio):
    s, w = spectrum("ar1", 180, rho=0.7), 2 * signal_profile("top", 180)
    lambdas = [0.05, 5]
    draws = [simulate_fresh(Setup(120, s, w), lambdas, int(120 * ratio), d) for d in range(30)]
    theory = affine_path(Theory(Population.of(s, w), 1.5), lambdas, ratio)
    for name in ("pure_risk", "distilled_risk"):
        simulated = np.mean([getattr(draw.affine, name) for draw in draws], axis=0)
        assert_allclose(simulated, getattr(theory, name), rtol=0.04)


@pytest.mark.parametrize(("n", "m"), [(30, 40), (8, 5), (8, 60)])
@pytest.mark.parametrize("lam", [0.01, 0.5, 20])
def test_both_students_against_direct_solves(n, m, lam):
    setup = Setup(n, spectrum("ar1", 12, rho=0.5), signal_profile("top", 12))
    (X, noise), fresh = setup.rows(0, n), setup.rows(0, m, stream=1)[0]
    own, other, ridge = X.T @ X / n, fresh.T @ fresh / m, lam * np.eye(12)
    target = X.T @ (X @ setup.beta + noise) / n
    teacher = np.linalg.solve(own + ridge, target)

    def risk(beta):
        return 1 + (beta - setup.beta) ** 2 @ setup.eigenvalues

    def mixed(xi):
        hessian = (1 - xi) * own + xi * other + ridge
        if np.linalg.eigvalsh(hessian)[0] <= 0:
            return np.inf
        return risk(np.linalg.solve(hessian, (1 - xi) * target + xi * other @ teacher))

    draw = simulate_fresh(setup, [lam], m, 0)
    refitted = np.linalg.solve(other + ridge, other @ teacher)
    assert draw.affine.risk_at(-0.7)[0] == pytest.approx(risk(1.7 * teacher - 0.7 * refitted))
    assert draw.mixed_risk[0] == pytest.approx(mixed(draw.mixed_xi[0]))
    assert draw.mixed_risk[0] <= min(map(mixed, np.sinh(np.linspace(-5, 5, 801)))) + 1e-9
