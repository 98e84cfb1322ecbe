import numpy as np
import pytest
from numpy.testing import assert_allclose

import sdcore
from sdcore.theory.asymptotics import limit_path
from sdcore.theory.landscape import lowest_risk
from sdcore.theory.shift import Shift, ShiftedPopulation, ShiftedTheory, shifted_path

S = sdcore.spectrum("ar1", 200, rho=0.7)
BETA = np.sqrt(sdcore.signal_profile("top", 200))
MODEL = {"covariance": S, "signal": BETA}
IDENTITY = {"test_covariance": np.ones(200)}
REVERSED = {"test_covariance": S[::-1], "test_signal": BETA / 2}


def triple(path):
    return np.array([path.teacher_risk, path.xi, path.distilled_risk])


@pytest.mark.parametrize(
    ("gamma", "lam", "shift", "right"),
    [
        (0.5, 0.1, IDENTITY, [1.79990692, 1.984952223, 1.237619337]),
        (0.5, 0.1, {"test_signal": 1.5 * BETA}, [2.585136513, 0.6123119817, 2.567946229]),
        (2, 1, IDENTITY, [1.409203166, 0.7237373619, 1.368350699]),
        (2, 1, REVERSED, [1.189732825, 1.483595412, 1.066856941]),
        (2, 1e-8, IDENTITY, [3.237923328, 12842920.82, 1.836571376]),
    ],
)
def test_known_values(gamma, lam, shift, right):
    assert_allclose(triple(shifted_path(lam, gamma=gamma, **MODEL, **shift))[:, 0], right, 2e-9)


@pytest.mark.parametrize("gamma", [0.05, 1, 7])
def test_no_shift_is_theorem_3(gamma):
    lambdas = np.logspace(-10, 10, 21)
    plain = sdcore.asymptotic_path(
        lambdas, gamma=gamma, eigenvalues=S, signal_energy=BETA**2, noise_variance=0.3
    )
    shifted = shifted_path(lambdas, gamma=gamma, **MODEL, noise_variance=0.3)
    assert_allclose(triple(shifted), triple(plain), 1e-9)


def test_coordinates_do_not_matter():
    Q = np.linalg.qr(np.random.default_rng(0).standard_normal((200, 200)))[0]
    turned = {
        name: (Q * values) @ Q.T if "covariance" in name else Q @ values
        for name, values in (MODEL | REVERSED).items()
    }
    lambdas = [1e-6, 0.3, 1e6]
    right = shifted_path(lambdas, gamma=2, **MODEL, **REVERSED)
    assert_allclose(triple(shifted_path(lambdas, gamma=2, **turned)), triple(right), 1e-9)


@pytest.mark.parametrize(("n", "diagonal"), [(600, False), (150, False), (150, True)])
def test_against_refitted_models_when_the_covariances_do_not_commute(n, diagonal):
    rng, p, lam = np.random.default_rng(1), 300, 0.2
    lag = np.abs(np.subtract.outer(range(p), range(p)))
    sigma, test = 0.6**lag, np.linspace(0.2, 3, p)
    if diagonal:
        sigma, test = test, sigma
    full, full_test = (np.diag(m) if m.ndim == 1 else m for m in (sigma, test))
    beta = rng.standard_normal(p) / np.sqrt(p)
    test_beta = 0.7 * beta + rng.standard_normal(p) / np.sqrt(4 * p)
    root, risks = np.linalg.cholesky(full).T, []
    for _ in range(25):
        X = rng.standard_normal((n, p)) @ root
        ridge = np.linalg.solve(X.T @ X + n * lam * np.eye(p), X.T)
        teacher = ridge @ (X @ beta + rng.standard_normal(n))
        pure = ridge @ (X @ teacher)
        errors = [(1 - xi) * teacher + xi * pure - test_beta for xi in (0, 1, 3)]
        risks.append([0.5 + error @ full_test @ error for error in errors])
    path = shifted_path(
        lam,
        gamma=p / n,
        covariance=sigma,
        signal=beta,
        test_covariance=test,
        test_signal=test_beta,
        test_noise_variance=0.5,
    )
    distance = np.abs(path.risk_at([0, 1, 3]) - np.mean(risks, axis=0))
    assert (distance < 3 * np.std(risks, axis=0) / 5).all()


def population(size=1.0):
    return ShiftedPopulation.under(Shift(S[::-1], size * BETA, unrelated=0.1), S, BETA)


def test_higher_moments_give_the_curvature():
    theory, lam, step = ShiftedTheory(population(), 1.5, 0.7), 0.4, 1e-4
    m = theory.moments(np.array([lam]), 2, 1e12)[0]  # a far centre expands in λ itself
    path = theory.path(lam * np.array([1 - step, 1, 1 + step]))
    assert_allclose(
        m[[0, 0, 1], [0, 1, 1]], [path.teacher_risk[1], path.slope[1], path.discrepancy[1]]
    )
    assert_allclose(m[1, 1] + 2 * m[0, 2], np.diff(path.teacher_risk, 2)[0] / step**2 / 2, 1e-5)


@pytest.mark.parametrize("size", [-1, -0.4, 1])
def test_the_lowest_risks_match_a_fine_search(size):
    gammas, snrs = np.array([0.1, 0.96, 4]), np.array([0.1, 3, 100])
    lambdas = np.logspace(-12, 12, 2401)[:, None, None]
    path = limit_path(population(size), lambdas, gammas, snrs[:, None], 0.5)
    for distilled, risk in ((False, path.teacher_risk), (True, path.distilled_risk)):
        found = lowest_risk(population(size), gammas, snrs, distilled=distilled, noise=0.5)
        assert_allclose(found, risk.min(axis=0), 1e-4)


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ({"covariance": [1, 0]}, "covariance must be positive definite"),
        ({"covariance": [[1, 1], [1, 1]]}, "covariance must be positive definite"),
        ({"covariance": [[1, 0.5], [0, 1]]}, "symmetric"),
        ({"covariance": [1, 1, 1]}, r"shape \(2,\) or \(2, 2\)"),
        ({"test_covariance": [[1, 2], [2, 1]]}, "test_covariance must be positive semi"),
        ({"test_covariance": [1, -1]}, "test_covariance must be positive semi"),
        ({"test_signal": [1]}, "test_signal must have shape"),
        ({"signal": [1, np.nan]}, "signal contains NaN"),
        ({"signal": []}, "signal must be a non-empty"),
        ({"gamma": 0}, "gamma"),
        ({"test_noise_variance": -1}, "test_noise_variance"),
    ],
)
def test_bad_arguments_are_named(wrong, message):
    with pytest.raises(ValueError, match=message):
        shifted_path(1.0, **{"gamma": 1, "covariance": [2, 1], "signal": [1, 1]} | wrong)
