"""Residuals of the distilled model in which no row is scored by a ξ that it helped to choose."""

import numpy as np

from sdcore.checks import Array, Index
from sdcore.validation.estimates import RowSource
from sdcore.validation.evidence import Evidence
from sdcore.validation.guards import guards_for
from sdlab.study.scoring import Residuals, unweighted, without_features

_MOST_UNITS = 4096  # more groups are pooled, as in `sdcore.validation.evidence`


def fair_residuals(source: RowSource, evidence: Evidence) -> Residuals:
    """Of each λ's teacher, then of each λ's student, and last of the intercept alone.

    A row's ξ is fitted on all the rows outside its own group or block of time. The students' mean
    squares are therefore `evidence.fair_risk`.
    """
    path, count = evidence.path, evidence.against_mean.rows
    guards = guards_for(source, path.lambdas)
    risk, slope, discrepancy = count * np.array([path.teacher_risk, path.slope, path.discrepancy])
    by_unit = None if source.units is None else _unit_terms(source, source.units, path.lambdas)

    lambdas = np.append(path.lambdas, without_features(source).lam)
    for find, rows in source.deferred(lambdas, 1, source.centre):
        e = find()
        teacher, step, intercept = e[:-1, 0], e[:-1, 1], e[-1:, 0]
        if by_unit is None or source.units is None:
            own = _terms(teacher, step)
        else:
            own = by_unit[..., source.units[rows] % _MOST_UNITS]
        others = discrepancy[:, None] - own[1]
        xi = guards.weight(risk, slope[:, None] - own[0], others)
        xi[others <= 1e-12 * discrepancy[:, None]] = 0.0  # one row or group holds it all
        everyone = np.concatenate([teacher, teacher - xi[:, None] * step, intercept])
        yield unweighted(source, everyone, rows), rows


def _terms(teacher: Array, step: Array) -> Array:
    """Each row's part of the slope and of the discrepancy: (2, penalties, rows)."""
    return np.array([(teacher * step).sum(axis=1), (step * step).sum(axis=1)])


def _unit_terms(source: RowSource, units: Index, lambdas: Array) -> Array:
    sums = np.zeros((min(int(units.max()) + 1, _MOST_UNITS), 2, len(lambdas)))
    for find, rows in source.deferred(lambdas, 1, source.centre):
        e = find()
        np.add.at(sums, units[rows] % _MOST_UNITS, np.moveaxis(_terms(e[:, 0], e[:, 1]), -1, 0))
    return np.moveaxis(sums, 0, -1)
