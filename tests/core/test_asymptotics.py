import dataclasses

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize_scalar

from sdcore import asymptotic_path, signal_profile, spectrum
from sdcore.optima import find_optima
from sdcore.theory.asymptotics import Theory, limit_path
from sdcore.theory.landscape import limit_penalties, lowest_risk
from sdcore.theory.population import Population
from tests.core.reference import AR1, TOP, columns, printed_theorem

MODELS = [
    ("isotropic", {}, "isotropic"),
    ("ar1", {"rho": 0.9}, "top"),
    ("spiked", {"spikes": 2, "strength": 50}, "bottom"),
    ("power-law", {"decay": 2}, "top"),
]
WIDE = np.geomspace(1e-8, 1e8, 161)


@pytest.mark.slow
@pytest.mark.parametrize("gamma", [0.01, 0.5, 0.999, 1, 1.001, 2, 100])
@pytest.mark.parametrize(("kind", "options", "signal"), MODELS)
def test_equals_the_printed_theorem_in_high_precision(kind, options, signal, gamma):
    s, w = spectrum(kind, 12, **options), 3 * signal_profile(signal, 12)
    lambdas = np.geomspace(1e-10, 1e10, 9)
    path = asymptotic_path(lambdas, gamma=gamma, eigenvalues=s, signal_energy=w, noise_variance=0.5)
    expected = [printed_theorem(lam, gamma, s, w, 0.5) for lam in lambdas]
    assert_allclose(columns(path), expected, rtol=1e-10)


@pytest.mark.parametrize(
    ("gamma", "lam", "expected"),
    [
        (0.5, 1e-8, (1.99999990939, 12158933.3591, 1.4491192916)),
        (0.5, 0.01, (1.91845402874, 13.4180853035, 1.42594219283)),
        (0.5, 1, (1.44856802925, -0.896605104747, 1.36500240251)),
        (0.5, 1e8, (2.57037244798, -45449858.9183, 1.4241820854)),
        (2, 0.01, (2.47175623767, 26.4020443813, 1.96042831466)),
        (2, 1, (1.89923733735, 0.0274620961092, 1.89917773172)),
    ],
)
def test_known_values(gamma, lam, expected):
    path = asymptotic_path([lam], gamma=gamma, eigenvalues=AR1, signal_energy=TOP)
    assert_allclose(columns(path)[0, [0, 2, 3]], expected, rtol=1e-10)


@pytest.mark.parametrize("gamma", [0.3, 1, 4])
def test_the_series_agrees_with_the_closed_form(gamma):
    theory = Theory(Population.of(AR1, TOP), gamma)
    m, path = theory.moments(WIDE, 3, theory.centre), theory.path(WIDE)
    assert_allclose(m[:, 0, 1], path.slope, rtol=1e-10)
    assert_allclose(m[:, 1, 1], path.discrepancy, rtol=1e-10)


@pytest.mark.parametrize(("p", "rho"), [(1, 0.5), (2, 0.5), (50, 0.0), (200, 0.25), (77, -0.99)])
def test_ar1_eigenvalues_are_the_matrix_s(p, rho):
    matrix = rho ** np.abs(np.subtract.outer(np.arange(p), np.arange(p)))
    assert_allclose(spectrum("ar1", p, rho=rho), np.linalg.eigvalsh(matrix)[::-1], rtol=1e-11)


def test_ready_made_models():
    assert_allclose(spectrum("spiked", 4, spikes=2, strength=3), [4, 4, 1, 1])
    assert_allclose(spectrum("power-law", 3), np.array([6, 3, 2]) * 3 / 11)
    assert_allclose(signal_profile("bottom", 4, fraction=0.25, share=0.7), [0.1, 0.1, 0.1, 0.7])
    assert_allclose(signal_profile("top", 2, fraction=1), [0.5, 0.5])


def test_isotropic_limits_equal_the_paper_s_closed_forms():
    population = Population.of([1.0], [1.0])
    gammas, snrs = np.geomspace(0.1, 10, 60), np.geomspace(0.1, 100, 61)
    g, snr = gammas, snrs[:, None]
    drift = snr * (g - 1) - g
    best = 1 + (drift + np.sqrt(4 * snr * g**2 + drift**2)) / (2 * g)
    under = (snr * (1 - g) ** 2 + g) / (snr * (1 - g) ** 3 + g * (1 - g**2))
    over = (snr**2 * (g - 1) ** 4 + snr * g * (2 * g + 1) * (g - 1) ** 2 + g**4) / (
        snr * g * (g - 1) ** 3 + g**2 * (g**2 - 1)
    )
    infinite = (snr**2 * g + snr * (2 * g + 1) + g) / (snr * (g + 1) + g)
    low, high = (
        limit_path(population, np.array([lam]), g, snr) for lam in limit_penalties(population)
    )
    assert_allclose(lowest_risk(population, gammas, snrs), best, rtol=1e-8)
    assert_allclose(lowest_risk(population, gammas, snrs, distilled=True), best, rtol=1e-8)
    assert_allclose(low.distilled_risk, np.where(g < 1, under, over), rtol=1e-10)
    assert_allclose(high.distilled_risk, infinite, rtol=1e-10)


def test_the_gap_quoted_for_snr_2():
    theory = Theory(Population.of([1.0], [2.0]), 0.2)
    gap = theory.path(1e-14).distilled_risk[0] / find_optima(theory, WIDE).ridge.risk - 1
    assert gap == pytest.approx(9.42465e-5, rel=1e-5)


@pytest.mark.parametrize(("kind", "options", "_"), MODELS)
@pytest.mark.parametrize(("gamma", "snr"), [(0.2, 2), (1, 1), (5, 0.3)])
def test_with_an_isotropic_signal_the_sign_flips_at_gamma_over_snr(kind, options, _, gamma, snr):
    theory = Theory(Population.of(spectrum(kind, 40, **options), np.full(40, snr / 40)), gamma)
    below, above = theory.path(gamma / snr * np.array([1 - 1e-6, 1 + 1e-6])).xi
    assert below > 0 > above
    optima = find_optima(theory, WIDE)
    assert optima.ridge.lam == pytest.approx(gamma / snr, rel=1e-8)
    assert not optima.curvature.holds
    assert abs(optima.advantage) < 1e-12


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "options", "signal"), MODELS[1:])
@pytest.mark.parametrize("distilled", [False, True])
def test_the_landscape_equals_a_search_in_each_cell(kind, options, signal, distilled):
    s, w = spectrum(kind, 30, **options), signal_profile(signal, 30)
    gammas, snrs = np.geomspace(0.1, 10, 7), np.geomspace(0.1, 100, 6)
    grid = np.geomspace(1e-18, 1e18, 721)
    cells = [[find_optima(Theory(Population.of(s, w * r), g), grid) for g in gammas] for r in snrs]
    expected = [[(c.distilled if distilled else c.ridge).risk for c in row] for row in cells]
    found = lowest_risk(Population.of(s, w), gammas, snrs, distilled=distilled)
    assert_allclose(found, expected, rtol=1e-7)


def test_optima_and_curvature_against_scipy_and_finite_differences():
    theory = Theory(Population.of(spectrum("ar1", 50, rho=0.6), signal_profile("top", 50)), 0.5)
    optima = find_optima(theory, np.geomspace(1e-3, 1e3, 13))
    for found, name in ((optima.ridge, "teacher_risk"), (optima.distilled, "distilled_risk")):
        best = minimize_scalar(
            lambda x, name=name: getattr(theory.path(np.exp(x)), name)[0],
            bounds=np.log(found.lam) + np.array([-1, 1]),
        )
        assert found.end is None
        assert found.risk == pytest.approx(best.fun, rel=1e-9)
    risks = theory.path(optima.ridge.lam * np.array([0.999, 1, 1.001])).teacher_risk
    assert optima.curvature.curvature == pytest.approx(np.diff(risks, 2)[0] / 2e-6, rel=1e-5)
    assert optima.curvature.holds
    assert optima.advantage > 0.01


def test_says_when_the_best_lies_at_an_end():
    theory = Theory(Population.of([1.0], [1.0]), 0.5)
    assert find_optima(theory, [1, 10, 100]).ridge.end == "low"
    optima = find_optima(theory, [1e-3, 1e-2])
    assert (optima.ridge.end, optima.distilled.end, optima.curvature) == ("high", "high", None)
    assert find_optima(theory, [0.45, 100]).ridge.lam == pytest.approx(0.5)


def test_the_result_is_frozen_and_leaves_the_caller_s_array_alone():
    lambdas = np.array([0.1, 1.0])
    path = asymptotic_path(lambdas, gamma=1, eigenvalues=AR1, signal_energy=TOP)
    lambdas[0] = 5
    assert path.lambdas[0] == 0.1
    with pytest.raises(dataclasses.FrozenInstanceError):
        path.lambdas = lambdas
    with pytest.raises(ValueError, match="read-only"):
        path.teacher_risk[0] = 0
    with pytest.raises(ValueError, match="xi"):
        path.risk_at([1, 2, 3])


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("lambdas", [0]),
        ("lambdas", []),
        ("lambdas", [[1, 2]]),
        ("gamma", np.nan),
        ("gamma", [1, 2]),
        ("gamma", 1e300),
        ("gamma", "a"),
        ("eigenvalues", [1, -1]),
        ("signal_energy", [1]),
        ("signal_energy", [1, np.inf]),
        ("noise_variance", -1),
    ],
)
def test_a_bad_argument_is_named(name, value):
    good = {"lambdas": [1], "gamma": 1, "eigenvalues": [1, 2], "signal_energy": [1, 1]}
    with pytest.raises(ValueError, match=name):
        asymptotic_path(**good | {name: value})
