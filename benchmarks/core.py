"""The core's speed against plain ways to get the same numbers."""

import numpy as np
from scipy.optimize import brentq
from sklearn.linear_model import RidgeCV

import sdcore
from benchmarks.measure import faster, seconds, within
from sdcore.asymptotics import limit_path
from sdcore.checks import Array
from sdcore.landscape import lowest_risk
from sdcore.population import Population
from sdcore.simulation import Setup

AR1 = sdcore.spectrum("ar1", 200)
SNRS = (0.5, 1, 2, 3, 5)


def run() -> None:
    for n, p, times in ((2619, 280, 20), (20_000, 280, 30), (1000, 5000, 2.5)):
        _paths(n, p, times)
    _simulation()
    _heatmap()


def _paths(n: int, p: int, times: float) -> None:
    rng, grid = np.random.default_rng(0), np.geomspace(1e-3, 50, 100)
    X = rng.standard_normal((n, p))
    y = X @ rng.standard_normal(p) / np.sqrt(p) + rng.standard_normal(n)
    # Not in turns: scikit-learn's BLAS threads keep spinning for a while after a call.
    (ours,) = seconds(lambda: sdcore.estimate_path(X, y, grid), repeats=9)
    gcv, gram = seconds(
        lambda: sdcore.estimate_path(X, y, grid, method="gcv"),
        lambda: np.linalg.eigh(X.T @ X if p < n else X @ X.T),
        repeats=9,
    )
    (theirs,) = seconds(lambda: RidgeCV(n * grid).fit(X, y), repeats=3)
    faster(f"loo, {n:,} × {p:,}, against RidgeCV", ours, theirs, times)
    within(f"gcv, {n:,} × {p:,}, against Gram and eigh", gcv, gram, 1.5)


def _simulation() -> None:
    grid, profile = np.geomspace(1e-3, 50, 30), sdcore.signal_profile("top", 200)

    def ours(workers: int | None = None) -> Array:
        sources = ("exact", "gcv-paper")
        result = sdcore.simulate(
            grid,
            n=400,
            eigenvalues=AR1,
            signal_energy=profile,
            draws=30,
            methods=sources[1:],
            workers=workers,
        )
        return np.array([[result.path(s, signal_scale=snr).xi for s in sources] for snr in SNRS])

    def plain() -> Array:
        """One solve for each SNR, draw and λ, for the exact ξ* and the paper's estimate."""
        xi = np.zeros((len(SNRS), 2, 30, len(grid)))
        for i, draw in np.ndindex(len(SNRS), 30):
            setup = Setup(400, AR1, SNRS[i] * profile)
            X, noise = setup.rows(draw, 400)
            y, gram = X @ setup.beta + noise, X.T @ X / 400
            sides = np.column_stack([gram, X.T @ y / 400])
            for j, lam in enumerate(grid):
                solved = np.linalg.solve(gram + lam * np.eye(200), sides)
                H, teacher = solved[:, :-1], solved[:, -1]
                step = teacher - H @ teacher
                first = (y - X @ teacher) / (1 - np.trace(H) / 400)
                gap = first - (y - X @ (teacher - step)) / (1 - (H * H.T).sum() / 400)
                exact = ((teacher - setup.beta) * step) @ AR1 / (step**2 @ AR1)
                xi[i, :, draw, j] = exact, first @ gap / (gap @ gap)
        return xi

    answers: list[Array] = []
    (fast,) = seconds(ours)
    (slow,) = seconds(lambda: answers.append(plain()), repeats=1)
    np.testing.assert_allclose(ours(), answers[0], rtol=1e-6, atol=1e-8)
    faster("main simulation, against a solve for each λ", fast, slow, 40)
    (alone,) = seconds(lambda: ours(workers=1))
    print(f"  one draw at a time: {slow / alone:.1f}× faster")


def _heatmap() -> None:
    """The paper's figure: with an isotropic signal, the baseline knows the best λ to be γ/SNR."""
    gammas, snrs, lam = np.geomspace(0.1, 10, 60), np.geomspace(0.1, 100, 60), 1e-3
    profile = sdcore.signal_profile("isotropic", 200)

    def ours() -> Array:
        population = Population.of(AR1, profile)
        risk = limit_path(population, np.array([lam]), gammas, snrs[:, None]).distilled_risk
        return risk / lowest_risk(population, gammas, snrs) - 1

    def risks(penalty: float, gamma: float, snr: float) -> tuple[float, float]:
        s, w = AR1, snr * profile
        k = brentq(
            lambda k: k * (1 - gamma * np.mean(s / (s + k))) - penalty, penalty, penalty + gamma
        )
        d = s + k
        b = 1 / (1 - gamma * np.mean(s**2 / d**2))
        t3, t4 = gamma * np.mean(s**2 / d**3), gamma * np.mean(s**2 / d**4)
        risk, B1 = b * (k**2 * w @ (s / d**2) + 1), k * w @ (s**2 / d**3)
        c = w @ (s**3 / d**4) - 2 * b * t3 * B1 + risk * (t4 + 2 * b * t3**2)
        return risk, risk - b * (t3 * risk - B1) ** 2 / c

    def plain() -> Array:
        return np.array(
            [[risks(lam, g, r)[1] / risks(g / r, g, r)[0] - 1 for g in gammas] for r in snrs]
        )

    np.testing.assert_allclose(ours(), plain(), atol=1e-7)
    fast, slow = seconds(ours, plain, repeats=3)
    faster("60 × 60 heatmap, against a root-find per cell", fast, slow, 20)
