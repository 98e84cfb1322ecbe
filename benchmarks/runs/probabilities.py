"""`calibrate=True` against scikit-learn's calibrated ridge, and against logistic regression."""

import time
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
from sklearn import datasets
from sklearn.calibration import CalibratedClassifierCV
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.linear_model import LogisticRegressionCV, RidgeClassifierCV
from sklearn.metrics import log_loss
from sklearn.model_selection import train_test_split
from sklearn.preprocessing import StandardScaler

from benchmarks.inputs import texts
from benchmarks.measure import PUBLIC_DATA, report
from sdlab import SelfDistilledRidgeClassifierCV, read_design

SPLITS = 5
ALPHAS = np.geomspace(1e-2, 1e5, 15)
_MOST_TRAINING_ROWS = 800


def sets() -> Iterator[tuple[str, Any, Any]]:
    for name in ("iris", "wine", "breast_cancer", "digits"):
        bundled = getattr(datasets, f"load_{name}")()
        yield name, bundled.data, bundled.target
    if not PUBLIC_DATA.exists():
        print("The public files are skipped, as ../shared/data is absent.")
        return
    with np.load(PUBLIC_DATA / "paper" / "cifar10_resnet18.npz") as cifar:
        yield "CIFAR-10 features", cifar["X_train"].astype(float), cifar["y_train"]
    yield "lending club", *read_design(PUBLIC_DATA / "advice" / "lending_club.csv", "Class")
    X, quality = read_design(PUBLIC_DATA / "everyday" / "winequality-red.csv", "quality")
    yield "red wine, three grades", X, np.clip(quality, 5, 7)
    questions, one_hot = texts.questions(np.random.default_rng(0))
    yield "questions", questions, one_hot.argmax(axis=1)


def _one_split(X: Any, y: Any, seed: int) -> list[tuple[float, float]]:
    """The test log-loss and the seconds to fit: ours, each rival's, and ours on `ALPHAS`."""
    size = min(int(0.7 * len(y)), _MOST_TRAINING_ROWS)
    X, X_test, y, y_test = train_test_split(X, y, train_size=size, random_state=seed, stratify=y)
    step = (TfidfVectorizer() if X.ndim == 1 else StandardScaler()).fit(X)
    X, X_test = step.transform(X), step.transform(X_test)
    results = []
    for model in (
        SelfDistilledRidgeClassifierCV(calibrate=True),
        CalibratedClassifierCV(RidgeClassifierCV(ALPHAS)),
        LogisticRegressionCV(Cs=np.geomspace(1e-3, 1e3, 7), cv=3, scoring="neg_log_loss"),
        SelfDistilledRidgeClassifierCV(ALPHAS / size, calibrate=True),
    ):
        start = time.perf_counter()
        model.fit(X, y)
        took = time.perf_counter() - start
        results.append((log_loss(y_test, model.predict_proba(X_test)), took))
    return results


def run() -> None:
    print("| Data | Ours | Calibrated ridge | Logistic | Time ÷ calibrated ridge's | On its grid |")
    losses, times = [], []
    for name, X, y in sets():
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of convergence, and of the edges of grids
            results = np.array([_one_split(X, y, seed) for seed in range(SPLITS)])
        loss, took = results[..., 0].mean(axis=0), results[..., 1].min(axis=0)
        losses.append(loss[0] / loss[1] - 1)
        times.append(took[0] / took[1])
        cells = " | ".join(f"{value:.3f}" for value in loss[:3])
        print(f"| {name} | {cells} | {times[-1]:.2f} | {took[3] / took[1]:.2f} |", flush=True)
    loss, took = max(losses), max(times)
    report("log-loss against calibrated ridge, at worst", f"{loss:+.1%}", "≤ +5%", loss <= 0.05)
    report("time against calibrated ridge, at worst", f"{took:.2f}×", "≤ 1/3", took <= 1 / 3)
