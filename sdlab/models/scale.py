"""The scale on which a model's scores lie, as `Model.scale` shows it."""

from dataclasses import dataclass

import numpy as np

from sdcore.checks import Array


@dataclass(frozen=True)
class Scale:
    """Takes the target's values to the scale that is fitted, and back."""

    log_shift: float | None = None
    """If it is set, log(value + log_shift) is fitted. It is 0 unless the target has zeros."""

    @property
    def is_log(self) -> bool:
        return self.log_shift is not None

    def forward(self, values: Array) -> Array:
        if self.log_shift is None:
            return values
        return np.log(values + self.log_shift)

    def back(self, scores: Array) -> Array:
        """From a logarithm, this gives a median and not a mean."""
        if self.log_shift is None:
            return scores
        finite = np.minimum(scores, 230.0)  # stops at 1e100
        return np.maximum(np.exp(finite) - self.log_shift, 0.0)
