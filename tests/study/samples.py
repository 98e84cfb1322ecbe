"""Made-up tables whose truth is known."""

import numpy as np
import pandas as pd


def framed(X, y):
    return pd.DataFrame(X).add_prefix("x").assign(y=y)


def linear(n=200, p=4, seed=0):
    rng = np.random.default_rng(seed)
    X = rng.standard_normal((n, p))
    return framed(X, X[:, 0] - X[:, -1] / 2 + rng.standard_normal(n))


def subjects(count=40, p=50, jitter=0.1, shuffle=True):
    """Three measurements of each subject, with more columns than there are subjects."""
    rng, own = np.random.default_rng(0), np.repeat(np.arange(count), 3)
    Z = rng.standard_normal((count, p))
    y = (Z[:, 0] + rng.standard_normal(count))[own] + 0.2 * rng.standard_normal(3 * count)
    frame = framed(Z[own] + jitter * rng.standard_normal((3 * count, p)), y)
    frame.insert(0, "subject", own + 1)
    return frame.sample(frac=1, random_state=0, ignore_index=True) if shuffle else frame


def drifting(n=300):
    frame = linear(n)
    frame["y"] += 2 * np.sin(np.arange(n) / 40)
    frame.insert(0, "day", pd.date_range("2021-01-01", periods=n).strftime("%Y-%m-%d"))
    return frame


def standardised(frame):
    X = frame.filter(regex="^x").to_numpy()
    return (X - X.mean(axis=0)) / X.std(axis=0), frame.y.to_numpy()


def panel(units=30, years=8, numbered=False):
    """Sorted by site and then by year, with a level for each site and a trend."""
    rng = np.random.default_rng(0)
    site, year = np.repeat(np.arange(units), years), np.tile(np.arange(years), units)
    level = rng.standard_normal(units)
    y = (6 * level + 5 * rng.standard_normal(units))[site] + 1.5 * year
    return pd.DataFrame(
        {
            "site": 7 * site + 3 if numbered else [f"S{number:03}x" for number in site],
            "year": 2000 + year,
            "x": level[site] + 0.1 * rng.standard_normal(len(site)),
            "y": y + rng.standard_normal(len(site)),
        }
    )


def bent(n=300):
    rng = np.random.default_rng(0)
    X = rng.random((n, 2))
    return framed(X, X[:, 1] + 3 * np.sin(np.pi * X[:, 0]) + 0.2 * rng.standard_normal(n))


def rare(n=1500):
    rng = np.random.default_rng(0)
    X = rng.standard_normal((n, 2))
    return framed(X, np.where(rng.logistic(size=n) > 4 - 1.5 * X[:, 0], "yes", "no"))
