"""Class probabilities from a model's validation scores, with no refit.

With S the scores less the class shares, in standard deviations, and π the classes' frequencies::

    P = softmax(t·S + log π + c)

One scale t ≥ 0 and an offset c for each class minimise the log-loss plus ‖c‖²/2 + (t/10)²/2.
"""

from dataclasses import dataclass

import numpy as np

from sdcore.checks import Array, Index

_SCALE_PENALTY = 0.01
_ROUNDING = 1e-12  # scores that differ from the shares by less than this say nothing
_MOST_STEPS = 100  # Newton's method takes about ten


@dataclass(frozen=True, eq=False)
class Calibration:
    """Takes a fitted model's one-hot scores, of shape (rows, classes), to probabilities."""

    scale: float
    offsets: Array
    """One for each class."""

    def logits(self, scores: Array) -> Array:
        """The logarithms of the probabilities, up to a constant in each row."""
        return self.scale * scores + self.offsets

    def log_probabilities(self, scores: Array) -> Array:
        logits = self.logits(scores)
        logits -= logits.max(axis=1, keepdims=True)
        logits -= np.log(np.exp(logits).sum(axis=1, keepdims=True))
        return logits

    def probabilities(self, scores: Array) -> Array:
        return np.exp(self.log_probabilities(scores))


def calibrate(
    scores: Array,
    shares: Array,
    labels: Index,
    weights: Array | None = None,
    *,
    final_shares: Array | None = None,
) -> Calibration:
    """Fit a calibration to validation `scores` (rows, classes) and the rows' class numbers.

    `shares` (rows, classes) are the class shares of the rows that trained each row's scores, or
    zeros without an intercept. Leaving a row out lowers its own class's share, which would
    otherwise count against that class. `final_shares` (classes,) are those of the model that will
    predict; the default is the mean of `shares`. `weights` are in any unit.
    """
    rows, classes = scores.shape
    weights = np.ones(rows) if weights is None else weights / weights.max()
    weights = weights / weights.mean()
    if final_shares is None:
        final_shares = weights @ shares / rows
    counts = np.bincount(labels, weights, classes) + 1
    log_prior = np.log(counts / counts.sum())

    signal = scores - shares
    mean = weights @ signal.mean(axis=1) / rows
    spread = float(np.sqrt(weights @ ((signal - mean) ** 2).mean(axis=1) / rows))
    per_score = 1 / spread if spread > _ROUNDING else 0.0
    signal *= per_score
    t, offsets = _minimise(signal, log_prior, labels, weights)
    if t < 0:  # the loss is convex, so the best scale that is allowed is then 0
        t, offsets = _minimise(np.zeros_like(signal), log_prior, labels, weights)
    scale = t * per_score
    return Calibration(scale, log_prior + offsets - scale * final_shares)


def _minimise(S: Array, log_prior: Array, labels: Index, weights: Array) -> tuple[float, Array]:
    """The best t, of either sign, and c. Newton's method halves any step that gains too little."""
    rows, classes = S.shape
    penalties = np.append(_SCALE_PENALTY, np.ones(classes))
    own = np.arange(rows), labels
    observed = np.append(weights @ S[own], np.bincount(labels, weights, classes))

    def loss_at(point: Array) -> tuple[float, Array]:
        log_p = Calibration(point[0], log_prior + point[1:]).log_probabilities(S)
        return float(penalties @ point**2 / 2 - weights @ log_p[own]), log_p

    point = np.zeros(1 + classes)
    loss, log_p = loss_at(point)
    for _ in range(_MOST_STEPS):
        expected, covariance = _moments(S, np.exp(log_p), weights)
        gradient = expected - observed + penalties * point
        step = np.linalg.solve(covariance + np.diag(penalties), gradient)
        promised = float(gradient @ step)
        if promised <= 1e-11 * (1 + loss):  # the loss could no longer tell a good step from a bad
            point = point - step
            break
        while (trial := loss_at(point - step))[0] > loss - promised / 4:
            step, promised = step / 2, promised / 2
        point, (loss, log_p) = point - step, trial
    return float(point[0]), point[1:]


def _moments(S: Array, P: Array, weights: Array) -> tuple[Array, Array]:
    """The mean and covariance under P of (a class's score, its indicator), summed over rows."""
    weighted = P * weights[:, None]
    mean_scores, counts = np.vecdot(P, S), weighted.sum(axis=0)
    deviations = S - mean_scores[:, None]
    weighted_deviations = weighted * deviations
    covariance = np.empty((1 + len(counts),) * 2)
    covariance[0, 0] = np.vdot(weighted_deviations, deviations)
    covariance[0, 1:] = covariance[1:, 0] = weighted_deviations.sum(axis=0)
    covariance[1:, 1:] = np.diag(counts) - weighted.T @ P
    return np.append(weights @ mean_scores, counts), covariance
