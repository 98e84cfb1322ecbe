"""Many outputs: time and memory against RidgeCV, and with a λ for each also against himalaya."""

import tracemalloc
import warnings
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import numpy as np
from sklearn.linear_model import RidgeCV

from benchmarks.measure import faster, report, seconds
from sdcore.checks import Array
from sdlab import SelfDistilledRidgeCV

GRID = np.geomspace(1e-3, 1e3, 100)
SHAPES = {
    (200, 300): (1, 3, 10, 30, 100, 300, 1000, 3000, 10_000),
    (2000, 50): (1, 30, 100, 1000),
    (600, 400): (30, 300, 1000),
}


def table(n: int, p: int, outputs: int, aligned: bool = False) -> tuple[Array, Array]:
    """The outputs range from pure noise to mostly signal.

    An `aligned` signal lies on a few strong directions, where distilling wins.
    """
    rng = np.random.default_rng(0)
    X, weights = rng.standard_normal((n, p)), rng.standard_normal((p, outputs))
    if aligned:
        X[:, : p // 20] *= 3
        weights[p // 20 :] = 0.0
    signal = X @ weights
    strength = 2 * rng.random(outputs) / signal.std(axis=0)
    return X, signal * strength + rng.standard_normal((n, outputs))


def run() -> None:
    if not find_spec("himalaya"):
        print("himalaya is not installed, so RidgeCV is the only rival: pip install himalaya")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # pure noise wants the largest λ of any grid
        for (n, p), counts in SHAPES.items():
            for outputs in counts:
                shared(*table(n, p, outputs))
                each(*table(n, p, outputs))
        print("Where distilling wins, the rows are scored again:")
        shared(*table(200, 300, 1000, aligned=True))
        each(*table(200, 300, 1000, aligned=True))


def shared(X: Array, y: Array) -> None:
    model = SelfDistilledRidgeCV(GRID)
    rivals = _ridge_cvs(len(X))
    _race("one λ", X, y, model, rivals, 3 if y.shape[1] >= 1000 else 1)
    risk = model.path_.teacher_risk.min() / y.shape[1]
    np.testing.assert_allclose(risk, -rivals["svd"].best_score_, rtol=1e-9)


def each(X: Array, y: Array) -> None:
    model = SelfDistilledRidgeCV(GRID, lam_per_target=True)
    rivals = _ridge_cvs(len(X), alpha_per_target=True)
    if find_spec("himalaya"):
        # Its default is five folds, which is less work than leaving out every row.
        rivals["himalaya"] = import_module("himalaya.ridge").RidgeCV(len(X) * GRID, True)
    _race("a λ each", X, y, model, rivals, 1)
    risks = model.path_.teacher_risk.min(axis=1)
    np.testing.assert_allclose(risks, -rivals["svd"].best_score_, rtol=1e-9)


def _ridge_cvs(n: int, **options: bool) -> dict[str, Any]:
    return {mode: RidgeCV(n * GRID, gcv_mode=mode, **options) for mode in ("auto", "svd")}


def _race(kind: str, X: Array, y: Array, model: Any, rivals: dict[str, Any], times: float) -> None:
    what = f"{X.shape[0]:,} × {X.shape[1]}, {y.shape[1]:,} outputs, {kind}"
    repeats = 5 if y.size < 100_000 else 2
    # Not in turns with ours: scikit-learn's BLAS threads keep spinning for a while after a call.
    (ours,) = seconds(partial(model.fit, X, y), repeats=repeats + 1)
    theirs = seconds(*(partial(rival.fit, X, y) for rival in rivals.values()), repeats=repeats)
    best, name = min(zip(theirs, rivals, strict=True))
    faster(f"{what} ({name})", ours, best, times)
    peak, baseline = _megabytes(model, X, y), _megabytes(rivals["auto"], X, y)
    result = f"{peak / baseline:.2f}× ({peak:.1f} MB, {baseline:.1f} MB)"
    report("  its memory, against RidgeCV's", result, "≤ 2×", peak <= 2 * baseline)


def _megabytes(model: Any, X: Array, y: Array) -> float:
    tracemalloc.start()
    model.fit(X, y)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6
