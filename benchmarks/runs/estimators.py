"""The estimators against RidgeCV: time, the cost of groups, and memory."""

import multiprocessing
import resource
import sys
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
from scipy.sparse import random_array
from sklearn.linear_model import RidgeCV

from benchmarks.measure import faster, report, seconds, within
from sdcore.checks import Array
from sdlab import SelfDistilledRidgeCV

GRID = np.geomspace(1e-3, 50, 100)
SPEEDS = ((2619, 280, 7), (20_000, 280, 25), (200_000, 50, 15), (1000, 5000, 2.4))


def run() -> None:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The best λ")
        for n, p, times in SPEEDS:
            _speed(n, p, times)
        _speed_of_a_win()
        for n, p, _ in SPEEDS:
            _groups(n, p)
    for shape in ((100_000, 2000), (3000, 200_000)):
        _sparse(*shape)


def _table(n: int, p: int) -> tuple[Array, Array]:
    rng = np.random.default_rng(0)
    X = rng.standard_normal((n, p))
    return X, X @ rng.standard_normal(p) / np.sqrt(p) + rng.standard_normal(n)


def _race(X: Array, y: Array) -> tuple[float, float, str, SelfDistilledRidgeCV]:
    """Our time, RidgeCV's in its fastest `gcv_mode`, that mode, and our fitted model."""
    model = SelfDistilledRidgeCV(GRID)
    modes = ("auto", "svd")  # "eigen" is the same as "auto", or in older versions slower
    rivals = [RidgeCV(len(X) * GRID, gcv_mode=mode) for mode in modes]
    ours, times = np.inf, np.full(2, np.inf)
    for _ in range(3):
        # Several in a row: scikit-learn's BLAS threads keep spinning for a while after a call.
        ours = min(ours, *seconds(partial(model.fit, X, y), repeats=7))
        times = np.minimum(times, seconds(*(partial(r.fit, X, y) for r in rivals), repeats=1))
    np.testing.assert_allclose(model.path_.teacher_risk.min(), -rivals[1].best_score_, rtol=1e-9)
    return ours, times.min(), modes[times.argmin()], model


def _speed(n: int, p: int, times: float) -> None:
    ours, theirs, mode, _ = _race(*_table(n, p))
    faster(f"fit, {n:,} × {p:,}, against RidgeCV ({mode})", ours, theirs, times)


def _speed_of_a_win() -> None:
    """Only where distilling may win are the rows passed over again."""
    rng, strong = np.random.default_rng(0), np.arange(280) < 10
    X = rng.standard_normal((2619, 280)) * np.where(strong, 3, 1)
    ours, theirs, mode, model = _race(X, X @ strong / 10 + rng.standard_normal(len(X)))
    print(f"  2,619 × 280 with ξ = {model.xi_:.3g}: {theirs / ours:.1f}× faster than {mode}")


def _groups(n: int, p: int) -> None:
    fit = partial(SelfDistilledRidgeCV(GRID).fit, *_table(n, p))
    grouped, plain = seconds(partial(fit, groups=np.arange(n) // 3), fit, repeats=3)
    within(f"groups of three, {n:,} × {p:,}, against rows", grouped, plain, 5)


def _sparse(n: int, p: int) -> None:
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as fresh:
        peak, took = fresh.submit(fit_sparse, n, p).result()
    result = f"{peak:.0f} MB in the whole process, {took:.1f} s"
    report(f"sparse, {n:,} × {p:,}, 0.5% filled", result, "≤ 1,000 MB", peak <= 1000)


def fit_sparse(n: int, p: int) -> tuple[float, float]:
    """This process's peak resident megabytes, and the seconds that the fit took."""
    rng = np.random.default_rng(0)
    X = random_array((n, p), density=0.005, format="csr", random_state=rng)
    y = X @ rng.standard_normal(p) + rng.standard_normal(n)
    start = time.perf_counter()
    SelfDistilledRidgeCV().fit(X, y)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak * (1 if sys.platform == "darwin" else 1024) / 1e6, time.perf_counter() - start
