"""The target's scale: what is fitted, and the way back to what the user measured."""

from dataclasses import dataclass

import numpy as np

from sdcore.checks import Array


@dataclass(frozen=True)
class TargetScale:
    log_shift: float | None = None
    """If set, log(y + log_shift) is fitted. It is 0 unless the target has zeros."""

    @property
    def is_log(self) -> bool:
        return self.log_shift is not None

    def forward(self, values: Array) -> Array:
        return values if self.log_shift is None else np.log(values + self.log_shift)

    def back(self, scores: Array) -> Array:
        """From a logarithm this gives a median, not a mean. It stops at 1e100, to stay finite."""
        if self.log_shift is None:
            return scores
        return np.maximum(np.exp(np.minimum(scores, 230.0)) - self.log_shift, 0.0)


def smallest_positive(targets: Array) -> float:
    """What is added to a target with zeros: 1 for counts, and in proportion for any other unit."""
    positive = targets[targets > 0]
    return float(positive.min()) if positive.size else 1.0
