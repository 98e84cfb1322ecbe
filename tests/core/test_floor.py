import numpy as np
import pytest
from numpy.testing import assert_allclose

from sdcore import asymptotic_path, risk_floor, signal_profile, spectrum
from sdcore.rounds import best_rounds
from sdcore.theory.asymptotics import Theory
from sdcore.theory.floor import best_shrinkage, floor_map
from sdcore.theory.landscape import lowest_risk
from sdcore.theory.population import Population
from sdcore.theory.sample_spectrum import sample_eigenvalues

CORRELATED = spectrum("ar1", rho=0.7)
TWO_LEVELS = spectrum("spiked", spikes=20, strength=3)
# The last number comes from a bank of complex penalties, which resolves finer detail.
CASES = [
    (spectrum("ar1"), signal_profile("top"), 0.5, 1.34607),
    (CORRELATED, signal_profile("top"), 2, 1.60223),
    (CORRELATED, signal_profile("bottom"), 0.5, 1.19913),
    (CORRELATED, signal_profile("isotropic"), 0.5, 1.28291),
    (TWO_LEVELS, signal_profile("top", share=1), 0.5, 1.19895),
]


def draw(eigenvalues, gamma, rng, copies=2):
    s = np.repeat(eigenvalues, copies)
    return s, rng.standard_normal((round(len(s) / gamma), len(s))) * np.sqrt(s)


@pytest.mark.parametrize(("s", "w", "gamma", "right"), CASES)
def test_the_floor_is_just_above_its_reference_value(s, w, gamma, right):
    assert -1e-5 < risk_floor(gamma=gamma, eigenvalues=s, signal_energy=w) / right - 1 < 0.0015


@pytest.mark.parametrize(("s", "w", "gamma", "_"), CASES)
def test_the_best_shrinkage_reaches_the_floor_on_simulated_rows(s, w, gamma, _):
    rng, best = np.random.default_rng(0), best_shrinkage(Population.of(s, w), gamma)
    beta, risks = np.sqrt(np.repeat(w, 2) / 2), []
    for _draw in range(8):
        variances, X = draw(s, gamma, rng)
        y = X @ beta + rng.standard_normal(len(X))
        mu, V = np.linalg.eigh(X.T @ X / len(X))
        mu, V = mu[mu > 1e-9], V[:, mu > 1e-9]
        fitted = V @ (best.kept(mu) * (V.T @ X.T @ y) / (len(X) * mu))
        risks.append(1 + variances @ (fitted - beta) ** 2)
    assert np.mean(risks) == pytest.approx(best.risk, rel=0.02)


@pytest.mark.parametrize(
    "s",
    [
        spectrum("isotropic"),
        spectrum("ar1", 10),
        spectrum("ar1", rho=0.99),
        spectrum("spiked", strength=100),
        spectrum("spiked", spikes=100, strength=0.5),
        spectrum("power-law", 1000, decay=3),
    ],
    ids=["isotropic", "small", "correlated", "tall spike", "many spikes", "steep"],
)
@pytest.mark.parametrize(
    ("kind", "fraction", "share"),
    [("isotropic", 0.1, 0.9), ("top", 0.005, 1), ("top", 0.9, 0), ("bottom", 0.1, 0.9)],
)
def test_the_blend_is_never_above_the_best_distilled_risk(s, kind, fraction, share):
    w = signal_profile(kind, len(s), fraction=fraction, share=share)
    population = Population.of(s, w)
    grid = np.geomspace(0.01, 100, 9)
    floor = floor_map(population, grid, grid)
    assert np.all(floor <= lowest_risk(population, grid, grid, distilled=True) * (1 + 1e-7))
    assert np.all(floor >= 1)
    one_by_one = [best_shrinkage(Population.of(s, snr * w), 100.0).risk for snr in grid[::8]]
    assert_allclose(floor[::8, -1], one_by_one, rtol=1e-6)


@pytest.mark.parametrize("gamma", [0.98, 1, 1.001])
def test_the_blend_follows_the_eigenvalues_down_to_zero_when_there_is_little_noise(gamma):
    model = {"eigenvalues": [1.0], "signal_energy": [1.0]}
    ridge = asymptotic_path(gamma * 1e-8, gamma=gamma, noise_variance=1e-8, **model).teacher_risk
    blend = best_shrinkage(Population.of(**model), gamma, noise=1e-8)
    assert blend.risk == pytest.approx(ridge[0], rel=1e-4)


def test_no_number_of_rounds_passes_the_floor():
    s, w, gamma, _ = CASES[1]
    found = best_rounds(
        Theory(Population.of(s, w), gamma), np.geomspace(0.1, 30, 40), 8, "recursive"
    )
    assert risk_floor(gamma=gamma, eigenvalues=s, signal_energy=w) < found.risk.min()


@pytest.mark.parametrize(("gamma", "snr", "noise"), [(0.2, 5, 1), (1, 1, 3), (4, 0.3, 1e-6)])
@pytest.mark.parametrize("unit", [1e-8, 1, 1e8])
def test_with_an_even_signal_the_floor_is_the_best_ridge_in_any_units(gamma, snr, noise, unit):
    model = {
        "gamma": gamma,
        "eigenvalues": unit * CORRELATED,
        "signal_energy": snr * signal_profile("isotropic") / unit,
        "noise_variance": noise,
    }
    ridge = asymptotic_path(unit * gamma * noise / snr, **model).teacher_risk[0]
    assert risk_floor(**model) == pytest.approx(ridge, rel=1e-8)


def test_the_floor_without_noise_or_without_signal():
    def floor(gamma, energy, noise):
        return risk_floor(
            gamma=gamma, eigenvalues=[1], signal_energy=[energy], noise_variance=noise
        )

    assert floor(0.5, 1, 0) == floor(2, 0, 0) == 0
    assert floor(2, 1, 0) == pytest.approx(0.5)  # the rows span half of the directions
    assert floor(2, 0, 3) == pytest.approx(3)
    # With so few rows, the best is to predict 0.
    assert risk_floor(gamma=1e12, eigenvalues=[1, 1e-4], signal_energy=[1, 0]) == pytest.approx(2)
    with pytest.raises(ValueError, match="gamma must"):
        floor(-1, 1, 1)


@pytest.mark.parametrize("gamma", [0.05, 0.5, 1, 3])
@pytest.mark.parametrize("s", [CORRELATED, TWO_LEVELS], ids=["correlated", "two levels"])
def test_the_limiting_eigenvalues_are_those_of_a_drawn_sample(s, gamma):
    _, X = draw(s, gamma, np.random.default_rng(1), copies=2 if gamma < 1 else 3)
    drawn = np.linalg.eigvalsh(X.T @ X / len(X))[-len(X) :]
    limit = sample_eigenvalues(Population.of(s, 0 * s), gamma)
    below = np.searchsorted(limit, drawn) / len(limit)
    assert_allclose(below, (np.arange(len(drawn)) + 0.5) / len(drawn), atol=0.015)
