"""The flexible model: ridge on lines, bends and interactions. docs/mathematics.md has the recipe.

Each of the three blocks is first tuned alone, and is divided by the root of its best λ. A block
that is of no use thereby fades, and the best λ of the three together is near 1.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from sdcore.checks import Array, Index
from sdcore.smoothers import median_bandwidth
from sdlab.models.basis import Basis, Bumps, Lines, Ramps
from sdlab.models.kind import Pilot, Training, Tuned
from sdlab.models.transform import DesignTransform
from sdlab.models.trust import FAR, Ranges

LANDMARKS = 600
RAMPS = 600  # shared among the columns, of which each gets from 2 to 16
ROWS_FOR_EACH_COLUMN = 20
"""With fewer, scales that are chosen from the target would flatter the validated error."""
_ENDLESS = 1e100
_WEAKEST = 1e-8  # of the bumps' strongest direction; rounding blurs what is weaker
_IDLE = 1e-3  # a direction with less variance, in units of the best λ, is shrunk to nothing


@dataclass(frozen=True, eq=False)
class _Columns:
    """What is known of each column of the design."""

    sources: Index
    """The number of the file's column that it comes from."""
    units: Array
    """Dividing by these standardises the columns, if the encoder has not."""
    may_curve: np.ndarray

    @classmethod
    def of(cls, training: Training, X: Array) -> "_Columns":
        names = np.array(training.encoder.sources, dtype=object)
        units = np.ones(len(names))
        if not training.encoder.scaled:
            units = np.where(np.ptp(X, axis=0) > 0, X.std(axis=0), 1.0)
        # New rows lie beyond the training rows' times, where only a line can go on.
        return cls(pd.factorize(names)[0], units, names != training.time_column)


@dataclass(frozen=True, eq=False)
class _Bends:
    ramps: Ramps
    scales: Array
    """Of the lines, and then of the ramps."""
    effects: Array | None
    """How far each of the file's columns moves the fit, if there are rows enough to tell."""


@dataclass(frozen=True, eq=False)
class _Interactions:
    bumps: Bumps
    directions: Array
    """(landmarks, directions): takes the bumps to features whose ridge is kernel ridge."""
    variances: Array
    tuned: Tuned


def flexible(training: Training, setting: None) -> DesignTransform:
    assert training.pilot is not None
    pilot = training.pilot()
    p, columns = pilot.X.shape[1], _Columns.of(training, pilot.X)
    lines = pilot.tune(pilot.X, 0.0, "Fitting the lines")
    bends = _bends(pilot, columns)
    interactions = _interactions(pilot, columns, bends.effects)

    # Both of the first two blocks hold the lines. One copy with the joint scale fits the same.
    scales = np.append(np.hypot(lines.scale, bends.scales[:p]), bends.scales[p:])
    best_lam = interactions.tuned.lam * len(pilot.X) / len(training.rows)
    is_used = interactions.variances > _IDLE * best_lam
    mixing = interactions.directions[:, is_used] * interactions.tuned.scale
    bumps = interactions.bumps
    if not is_used.any():
        bumps, mixing = replace(bumps, landmarks=bumps.landmarks[:0]), mixing[:0]
    return _transform(Basis(_lines(training, columns), bends.ramps, bumps), scales, mixing)


def _lines(training: Training, columns: _Columns) -> Lines:
    """A line goes on beyond the training rows until a row is warned of, and one in time for ever.

    If a logarithm is fitted, a line grows exponentially, and so it ends with the training rows.
    """
    seen = Ranges.of(training.encoder.blocks(training.table, training.rows))
    reach = 0.0 if training.fits_logarithm else FAR * seen.spread
    reaches = np.where(columns.may_curve, reach, _ENDLESS)
    return Lines(seen.low - reaches, seen.high + reaches)


def _transform(basis: Basis, scales: Array, mixing: Array) -> DesignTransform:
    additive = len(scales)

    def inputs(X: Array) -> Array:
        bent = np.hstack([basis.lines(X), basis.ramps(X)]) * scales
        return np.hstack([bent, basis.bumps(X) @ mixing])

    def pull_back(weights: Array) -> Array:
        return np.vstack([weights[:additive] * scales[:, None], mixing @ weights[additive:]])

    return DesignTransform(inputs, pull_back, basis=basis, width=additive + mixing.shape[1])


def _bends(pilot: Pilot, columns: _Columns) -> _Bends:
    X, ramps = pilot.X, _ramps(pilot.X, columns.may_curve)
    heights = ramps(X)
    spreads = np.sqrt(np.bincount(ramps.columns, heights.var(axis=0)))
    scales = 1 / np.append(columns.units, spreads[ramps.columns])
    owners = np.append(columns.sources, columns.sources[ramps.columns])
    block = np.hstack([X, heights]) * scales
    tuned = pilot.tune(block, 0.15, "Fitting the bends")

    count = int(columns.sources.max()) + 1
    if len(X) < ROWS_FOR_EACH_COLUMN * count:
        return _Bends(ramps, scales * tuned.scale, None)
    parts = (block[:, owners == own] @ tuned.weights[owners == own] for own in range(count))
    effects = np.array([np.sqrt(part.var(axis=0).sum()) for part in parts])
    if not effects.any():
        return _Bends(ramps, scales * tuned.scale, None)
    effects /= np.sqrt(np.mean(effects**2))
    emphasis = np.sqrt(effects[owners])
    tuned = pilot.tune(block * emphasis, 0.3, "Fitting the bends")
    return _Bends(ramps, scales * emphasis * tuned.scale, effects)


def _ramps(X: Array, may_curve: np.ndarray) -> Ramps:
    """Between neighbouring quantiles, in each column that has over two values."""
    has_middle = ((X.min(axis=0) < X) & (X.max(axis=0) > X)).any(axis=0)
    curved = np.flatnonzero(has_middle & may_curve)
    count = int(np.clip(RAMPS // max(len(curved), 1), 2, 16))
    # Knots are values of the column, so that none lies a rounding error away from the next.
    places = np.linspace(0, len(X) - 1, count + 1).round().astype(int)
    knots = np.sort(X[:, curved], axis=0)[places].T
    starts, ends = knots[:, :-1], knots[:, 1:]
    rises = ends > starts
    return Ramps(curved[np.nonzero(rises)[0]], starts[rises], ends[rises])


def _interactions(pilot: Pilot, columns: _Columns, effects: Array | None) -> _Interactions:
    """Distances that go by the columns' own effects are raced against even ones.

    The even ones win where columns matter only together, as the factors of a product do.
    """
    even = columns.may_curve / columns.units
    stretches = [even]
    if effects is not None:
        stretches.append(even * (effects / np.sqrt(np.bincount(columns.sources)))[columns.sources])
    found = [
        _with_stretch(pilot, stretch, 0.45 + 0.25 * done) for done, stretch in enumerate(stretches)
    ]
    return min(found, key=lambda each: each.tuned.risk)


def _with_stretch(pilot: Pilot, stretch: Array, share_done: float) -> _Interactions:
    X = pilot.X
    landmarks = X[np.random.default_rng(pilot.seed).permutation(len(X))[:LANDMARKS]]
    stretch = stretch / median_bandwidth(landmarks * stretch)
    bumps = Bumps(np.ascontiguousarray(landmarks), stretch, X.min(axis=0), X.max(axis=0))
    values, vectors = np.linalg.eigh(bumps(landmarks))
    is_clear = values > _WEAKEST * values[-1]
    directions = vectors[:, is_clear] / np.sqrt(values[is_clear])
    features = bumps(X) @ directions
    tuned = pilot.tune(features, share_done, "Fitting the interactions")
    return _Interactions(bumps, directions, features.var(axis=0), tuned)
