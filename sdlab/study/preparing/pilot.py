"""Quick fits of plain ridge, by which a kind of model can choose its own scales."""

import numpy as np

from sdcore.checks import Array
from sdcore.fitting.decomposition import decompose
from sdcore.fitting.grids import log_grid
from sdlab.models.kind import Pilot, Tuned
from sdlab.progress import Progress
from sdlab.settings import Settings
from sdlab.study.preparing.design import Design

MOST_ROWS = 5000
_FEWEST_ROWS = 500
_CELLS = 4_000_000  # of the design
_PER_DECADE = 3


def pilot_of(design: Design, settings: Settings, progress: Progress) -> Pilot:
    """On the training rows or a sample of them, with their weights and their scheme."""
    count = int(np.clip(_CELLS // len(design.encoder.names), _FEWEST_ROWS, MOST_ROWS))
    rows = design.train.sample(count, settings.seed)
    if not rows.scheme.can_validate(rows.keys):
        rows = rows.as_independent()
    y = design.target.outputs(design.values(rows))

    def tune(features: Array, share_done: float, stage: str) -> Tuned:
        progress(share_done, stage)
        fit = decompose(features, y, fit_intercept=not settings.no_intercept, weights=rows.weights)
        if not fit.mu.size:
            return Tuned(np.inf, np.inf, np.zeros((features.shape[1], y.shape[1])))
        lambdas = log_grid(*fit.lambda_range(), _PER_DECADE)
        risks = rows.scheme.validation(fit, rows.keys, streamed=False).path(lambdas).teacher_risk
        lam = float(lambdas[risks.argmin()])
        return Tuned(lam, float(risks.min()), fit.student(lam, 0.0)[0])

    return Pilot(design.encoder.matrix(rows.table, rows.index), tune, settings.seed)
