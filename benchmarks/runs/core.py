"""The core's speed against plain ways to get the same numbers."""

from functools import partial

import numpy as np
from scipy.optimize import brentq
from sklearn.linear_model import RidgeCV

import sdcore
from benchmarks.measure import faster, seconds, within
from sdcore.checks import Array
from sdcore.theory.asymptotics import limit_path
from sdcore.theory.landscape import lowest_risk
from sdcore.theory.population import Population
from sdcore.theory.simulation import Setup
from sdcore.threads import borrowed_threads

AR1 = sdcore.spectrum("ar1", 200)
SNRS = (0.5, 1, 2, 3, 5)


def run() -> None:
    for n, p, times in ((2619, 280, 4), (20_000, 280, 10), (1000, 5000, 2)):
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
    theirs, mode = _fastest_ridge_cv(X, y, n * grid)
    faster(f"loo, {n:,} × {p:,}, against RidgeCV ({mode})", ours, theirs, times)
    within(f"gcv, {n:,} × {p:,}, against Gram and eigh", gcv, gram, 1.5)


def _fastest_ridge_cv(X: Array, y: Array, alphas: Array) -> tuple[float, str]:
    """The time of RidgeCV in its best `gcv_mode`, and that mode."""
    modes = ("auto", "svd")  # "eigen" is the same as "auto", or in older versions slower
    fits = [partial(RidgeCV(alphas, gcv_mode=mode).fit, X, y) for mode in modes]
    return min(zip(seconds(*fits, repeats=3), modes, strict=True))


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
        """The exact ξ* and the paper's estimate, for every SNR and λ from one `eigh` a draw."""
        xi = np.zeros((len(SNRS), 2, 30, len(grid)))
        setup, scales = Setup(400, AR1, profile), np.sqrt(SNRS)[:, None]
        for draw in range(30):
            X, noise = setup.rows(draw, 400)
            mu, V = np.linalg.eigh(X.T @ X / 400)
            beta = scales * setup.beta
            y = beta @ X.T + noise
            z = (y @ X @ V / 400)[:, None]  # (SNR, 1, direction)
            H = mu / (mu + grid[:, None])  # (λ, direction)
            teacher = z * H / mu
            step = teacher * (1 - H)
            error, change = teacher @ V.T - beta[:, None], step @ V.T
            xi[:, 0, draw] = (error * change) @ AR1 / (change**2 @ AR1)
            # Mean products of the training residuals, which need no pass over the rows.
            energy, outside = z**2 / mu, (y**2).mean(axis=1)[:, None] - (z**2 / mu).sum(axis=2)
            a, b = 1 / (1 - H.sum(axis=1) / 400), 1 / (1 - (H**2).sum(axis=1) / 400)
            first = a[:, None] * (1 - H)
            gap = first - b[:, None] * (1 - H**2)
            cross = (energy * first * gap).sum(axis=2) + outside * a * (a - b)
            xi[:, 1, draw] = cross / ((energy * gap**2).sum(axis=2) + outside * (a - b) ** 2)
        return xi

    np.testing.assert_allclose(ours(), plain(), rtol=1e-6, atol=1e-8)
    (fast,), (alone,), (slow,) = seconds(ours), seconds(lambda: ours(workers=1)), seconds(plain)
    with borrowed_threads():  # such small matrices may be faster on one thread
        slow = min(slow, *seconds(plain))
    faster("main simulation, against an eigh for each draw", fast, slow, 1)
    print(f"  one draw at a time: {alone / slow:.2f}× the baseline's time")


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
