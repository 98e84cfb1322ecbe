import numpy as np
import pytest
from numpy.testing import assert_allclose

from sdcore import asymptotic_path, estimate_path, holdout_path, signal_profile, simulate, spectrum
from sdcore.theory.simulation import FEATURES, Setup
from tests.core.reference import AR1, TOP, columns

LAMBDAS = np.array([0.01, 0.3, 10])


@pytest.mark.slow
@pytest.mark.parametrize("nonlinear", [False, True])
@pytest.mark.parametrize("features", FEATURES)
def test_every_kind_of_data_follows_the_theorem(features, nonlinear):
    model = {"eigenvalues": AR1, "signal_energy": TOP}
    exact = simulate(LAMBDAS, n=400, draws=24, features=features, nonlinear=nonlinear, **model)
    theory = asymptotic_path(LAMBDAS, gamma=0.5, **model)
    for name in ("teacher_risk", "distilled_risk", "xi"):
        draws = getattr(exact.path(), name)
        assert (np.abs(draws.mean(0) - getattr(theory, name)) < 4 * draws.std(0) / 24**0.5).all()


@pytest.mark.parametrize("features", FEATURES)
def test_a_draw_equals_the_data_functions_on_its_rows(features):
    s, w = spectrum("ar1", 6, rho=0.8), signal_profile("top", 6)
    setup = Setup(30, s, w, seed=3, features=features, nonlinear=True)
    result = simulate(
        LAMBDAS,
        n=30,
        eigenvalues=s,
        signal_energy=w,
        draws=1,
        seed=3,
        features=features,
        nonlinear=True,
    )
    (X, noise), (X_test, test_noise) = setup.rows(0, 30), setup.rows(1, 400_000)
    y, y_test = 2 * X @ setup.beta + 3 * noise, 2 * X_test @ setup.beta + 3 * test_noise
    scales = {"signal_scale": 4, "noise_variance": 9}
    for method in ("loo", "gcv", "gcv-paper"):
        expected = estimate_path(X, y, LAMBDAS, method=method, fit_intercept=False)
        assert_allclose(columns(result.path(method, **scales))[:, 0], columns(expected), rtol=1e-9)
    scored = holdout_path(X, y, X_test, y_test, LAMBDAS, fit_intercept=False)
    assert_allclose(result.path(**scales).pure_risk[0], scored.pure_risk, rtol=0.015)


def test_the_seed_decides_the_draws():
    def risks(seed, draws, workers=1):
        model = {"eigenvalues": AR1[:9], "signal_energy": TOP[:9]}
        return (
            simulate([1], n=20, seed=seed, draws=draws, workers=workers, **model)
            .path()
            .teacher_risk
        )

    assert (risks(1, 2) == risks(1, 3, workers=2)[:2]).all()
    assert len(np.unique([risks(1, 3), risks(2, 3)])) == 6


@pytest.mark.slow
def test_the_printed_estimate_is_twice_too_large_and_gives_up_the_gain():
    model = {"eigenvalues": np.ones(3000), "signal_energy": np.full(3000, 2 / 3000)}
    result = simulate([0.01], n=1500, draws=6, **model)
    exact, printed, corrected = (result.path(name) for name in ("exact", "gcv-paper", "gcv"))
    assert asymptotic_path([0.01], gamma=2, **model).xi[0] == pytest.approx(25.98, abs=0.005)
    for draws, expected in [
        (exact.xi, 26.56),
        (printed.xi, 47.69),
        (corrected.xi, 24.08),
        (exact.distilled_risk, 2.498),
        (exact.risk_at(printed.xi), 2.815),
        (exact.risk_at(corrected.xi), 2.506),
        (exact.teacher_risk, 2.957),
    ]:
        # Both sides are means of six draws.
        assert abs(draws.mean() - expected) < 3.5 * draws.std(ddof=1) * (2 / 6) ** 0.5
    assert_allclose(printed.xi / corrected.xi, 2, rtol=0.015)
    assert_allclose(printed.distilled_risk, corrected.distilled_risk, rtol=1e-12)
