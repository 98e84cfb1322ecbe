"""The fixed map behind the flexible model: from a row of the design to lines, ramps and bumps."""

from dataclasses import dataclass

import numpy as np

from sdcore.checks import Array, Index
from sdcore.smoothers import squared_distances


@dataclass(frozen=True, eq=False)
class Lines:
    """The design itself, with each column held between two ends."""

    low: Array
    high: Array

    def __call__(self, X: Array) -> Array:
        return np.clip(X, self.low, self.high)


@dataclass(frozen=True, eq=False)
class Ramps:
    """Each ramp rises from 0 to 1 as one column of the design goes from its start to its end."""

    columns: Index
    starts: Array
    ends: Array

    def __call__(self, X: Array) -> Array:
        heights = X[:, self.columns] - self.starts
        heights /= self.ends - self.starts
        return np.clip(heights, 0.0, 1.0, out=heights)


@dataclass(frozen=True, eq=False)
class Bumps:
    """A bump of height 1 / (1 + distance²) around each landmark, which is a training row."""

    landmarks: Array
    stretch: Array
    """Each column is multiplied by this before distances are taken."""
    low: Array
    high: Array
    """A value is first brought within these, so that no bump changes beyond the training rows."""

    def __call__(self, X: Array) -> Array:
        if not len(self.landmarks):
            return np.zeros((len(X), 0))
        within = np.clip(X, self.low, self.high)
        heights = squared_distances(within * self.stretch, self.landmarks * self.stretch)
        heights += 1.0
        return np.reciprocal(heights, out=heights)


@dataclass(frozen=True, eq=False)
class Basis:
    """Beyond the training range of a column, only that column's line can go on."""

    lines: Lines
    ramps: Ramps
    bumps: Bumps

    @property
    def width(self) -> int:
        return len(self.lines.low) + len(self.ramps.columns) + len(self.bumps.landmarks)

    def __call__(self, X: Array) -> Array:
        return np.hstack([self.lines(X), self.ramps(X), self.bumps(X)])
