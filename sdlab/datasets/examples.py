"""Built-in tables. Those called synthetic are made here, from fixed seeds."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
import pandas as pd

from sdlab.resources import ASSETS
from sdlab.settings import Settings
from sdlab.study.preparing.fit import Fit
from sdlab.study.preparing.reading import Tables
from sdlab.study.runner import Runner
from sdlab.study.steps import fit_of
from sdlab.tables import Table, table_from_frame


@dataclass(frozen=True)
class Example:
    label: str
    about: str
    settings: Settings
    frame: Callable[[], pd.DataFrame]


def _diabetes() -> pd.DataFrame:
    from sklearn.datasets import load_diabetes

    return load_diabetes(as_frame=True, scaled=False).frame.rename(
        columns={"target": "progression"}
    )


def _digits() -> pd.DataFrame:
    from sklearn.datasets import load_digits

    return load_digits(as_frame=True).frame.rename(columns={"target": "digit"})


def _numbered(X: np.ndarray, y: np.ndarray) -> pd.DataFrame:
    return pd.DataFrame(X, columns=[f"x{j + 1}" for j in range(X.shape[1])]).assign(y=y)


def _strong_directions() -> pd.DataFrame:
    """The directions are rotated at random, so that standardising the columns keeps them."""
    rng = np.random.default_rng(0)
    n, p, strong = 800, 400, 40
    z = rng.standard_normal((n, p)) * np.where(np.arange(p) < strong, 2.0, 1.0)
    y = z[:, :strong].sum(axis=1) / np.sqrt(strong) + rng.standard_normal(n)
    return _numbered(z @ np.linalg.qr(rng.standard_normal((p, p)))[0], y)


def _spectra() -> pd.DataFrame:
    rng = np.random.default_rng(0)
    wavelengths, peaks = np.arange(900, 1500, 2), np.linspace(930, 1470, 12)
    shapes = np.exp(-(((wavelengths - peaks[:, None]) / 45) ** 2))
    amounts = rng.gamma(4, 0.25, (80, len(peaks)))
    X = amounts @ shapes + 0.6 * rng.standard_normal((80, len(wavelengths)))
    y = amounts[:, 3] - 0.6 * amounts[:, 8] + 0.1 * rng.standard_normal(80)
    return pd.DataFrame(X, columns=[f"{nm} nm" for nm in wavelengths]).assign(concentration=y)


def _curved() -> pd.DataFrame:
    rng = np.random.default_rng(0)
    X = rng.uniform(-2, 2, (500, 4))
    return _numbered(
        X, np.sin(1.5 * X[:, 0]) + X[:, 1] * X[:, 2] / 2 + 0.4 * rng.standard_normal(500)
    )


EXAMPLES = {
    "diabetes": Example(
        "Diabetes (real)",
        "442 patients, from scikit-learn (Efron, Hastie, Johnstone and Tibshirani, 2004).",
        Settings(target="progression"),
        _diabetes,
    ),
    "strong-directions": Example(
        "Strong directions (synthetic)",
        "Made so that distilling wins: all the signal lies on 40 strong directions among 400.",
        Settings(target="y"),
        _strong_directions,
    ),
    "spectra": Example(
        "Wide spectra (synthetic)",
        "80 made-up samples at 300 wavelengths: more features than rows, in a natural order.",
        Settings(target="concentration"),
        _spectra,
    ),
    "sensors": Example(
        "Drifting sensors (synthetic)",
        "Made-up hourly readings with dates, a category and gaps. The sensors age near the end.",
        Settings(target="ozone", split="last", tune_rows=50),
        lambda: pd.read_csv(ASSETS / "sensors.csv"),
    ),
    "curved": Example(
        "Curved surface (synthetic)",
        "A made-up response that no straight line fits, but a kernel does.",
        Settings(target="y"),
        _curved,
    ),
    "digits": Example(
        "Digits (real, ten classes)",
        "1,797 images of handwritten digits, from scikit-learn (Alpaydin and Kaynak, 1998).",
        Settings(target="digit", task="classification"),
        _digits,
    ),
}


@cache
def example_table(name: str) -> Table:
    return table_from_frame(EXAMPLES[name].frame(), f"{name}.csv")


@lru_cache(maxsize=16)
def example_fit(name: str, model: str | None = None, holdout: float | None = None) -> Fit:
    """With the example's own target, but none of its other settings."""
    usual = EXAMPLES[name].settings
    settings = Settings(target=usual.target, task=usual.task, model=model, holdout=holdout)
    return fit_of(Tables(example_table(name)), settings, Runner())
