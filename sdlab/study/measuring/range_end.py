"""Whether the best λ lies at an end of those tried, and what lies beyond that end."""

from dataclasses import dataclass

import numpy as np

from sdcore.checks import Array
from sdcore.validation.evidence import NEGLIGIBLE, Evidence, Student
from sdcore.validation.guards import guarded_path
from sdlab.progress import Progress
from sdlab.study.preparing.fit import Fit

FLAT = 1e-3  # the share of the risk that may lie beyond an end that still counts as flat
_DECADES_BEYOND = np.arange(0, 10.5, 0.5)


@dataclass(frozen=True)
class RangeEnd:
    """The best λ, for ridge or the distilled model, is the smallest or the largest tried."""

    distilled: bool
    low: bool
    better_lam: float
    gain: float
    """The share of the risk that `better_lam`, beyond that end, would remove."""

    @property
    def too_short(self) -> bool:
        return self.gain > FLAT


def find_range_end(fit: Fit, evidence: Evidence, progress: Progress) -> RangeEnd | None:
    """A win over a ridge that the range has cut short may be no win, so the ridge comes first."""
    ridge, distilled, comparison = evidence.finalists()
    end = _look_beyond(fit, evidence.path.lambdas, ridge, progress)
    if comparison.clear and not (end and end.too_short):
        return _look_beyond(fit, evidence.path.lambdas, distilled, progress)
    return end


def _look_beyond(fit: Fit, grid: Array, best: Student, progress: Progress) -> RangeEnd | None:
    """Ten decades further, to tell a flat end from a range that is too short."""
    directions = [sign for sign, end in ((-1, grid.min()), (1, grid.max())) if best.lam == end]
    if not directions:
        return None
    steps = np.ravel([sign * _DECADES_BEYOND for sign in directions])
    source = fit.validation(progress, "Looking past the range")
    beyond = guarded_path(source, best.lam * 10.0**steps)
    risk = beyond.distilled_risk if best.xi else beyond.teacher_risk
    scale = max(risk[0], NEGLIGIBLE * fit.target_variance)
    gain = float((risk[0] - risk.min()) / scale)
    if grid.min() == grid.max() and gain <= FLAT:
        return None
    far_enough = int(np.argmax(risk - risk.min() <= FLAT / 2 * scale))
    return RangeEnd(
        distilled=bool(best.xi),
        low=bool(steps[max(far_enough, 1)] < 0),
        better_lam=float(beyond.lambdas[far_enough]),
        gain=gain,
    )
