"""How well a model's probabilities put the rows of one class ahead of the others."""

from dataclasses import dataclass

import numpy as np

from sdcore.checks import Array

RARE = 0.4  # of an even share: a fifth of the rows, if there are two classes
FEWEST_CASES = 5
_DOMINANT = 0.8


@dataclass(frozen=True, eq=False)
class Ranking:
    """Going down the rows from the likeliest: the shares passed, of all rows and of the cases."""

    rows: Array
    cases: Array
    prevalence: float
    """The share of the rows that are cases."""

    @property
    def auc(self) -> float:
        """The chance that a case is ranked ahead of another row. A tie counts as half."""
        others = (self.rows - self.prevalence * self.cases) / (1 - self.prevalence)
        return float(np.trapezoid(self.cases, others))

    @property
    def top_tenth(self) -> float:
        """The share of the cases that the likeliest tenth of the rows holds."""
        return float(np.interp(0.1, self.rows, self.cases))


def rank(probabilities: Array, is_case: np.ndarray, weights: Array | None) -> Ranking | None:
    """None if the rows are all cases, or none is."""
    if is_case.all() or not is_case.any():
        return None
    weights = np.ones(len(is_case)) if weights is None else weights
    place = np.unique(-probabilities, return_inverse=True)[1]
    rows = np.append(0.0, np.cumsum(np.bincount(place, weights)))
    cases = np.append(0.0, np.cumsum(np.bincount(place, weights * is_case)))
    return Ranking(rows / rows[-1], cases / cases[-1], float(cases[-1] / rows[-1]))


def rare_class(values: np.ndarray, weights: Array | None, accuracy: float = 1.0) -> int | None:
    """The class, if any, for which accuracy would hide all that matters.

    That is a class with few rows or, if the model's `accuracy` is not clearly above the commonest
    class's share, the least common one. Among many classes, accuracy stays a fair summary unless
    one of them has most of the rows.
    """
    counts, shares = np.bincount(values), np.bincount(values, weights)
    shares = shares / shares.sum()
    commonest = shares.max()
    if len(shares) > 3 and commonest < _DOMINANT:
        return None
    is_telling = accuracy > commonest + 2 * np.sqrt(commonest * (1 - commonest) / len(values))
    limit = RARE / len(shares) if is_telling else commonest
    rare = np.flatnonzero((shares < limit) & (counts >= FEWEST_CASES))
    return int(rare[shares[rare].argmin()]) if rare.size else None
