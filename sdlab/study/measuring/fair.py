"""Residuals of the distilled model in which no row is scored by a ξ that it helped to choose."""

import numpy as np

from sdcore.checks import Array, Index
from sdcore.validation.estimates import RowSource, term_products
from sdcore.validation.evidence import Evidence, UnitSums, fair_weights
from sdcore.validation.guards import guards_for
from sdlab.study.measuring.scoring import Residuals, unweighted, without_features


def fair_residuals(source: RowSource, evidence: Evidence) -> Residuals:
    """Of each λ's teacher, then of each λ's student, and last of the intercept alone.

    A row's ξ is fitted on all the rows outside its own group or block of time. The students' mean
    squares are therefore `evidence.fair_risk`.
    """
    path, count = evidence.path, evidence.against_mean.rows
    guards = guards_for(source, path.lambdas)
    totals = count * np.array([path.teacher_risk, path.slope, path.discrepancy])
    by_unit = None if source.units is None else _unit_sums(source, source.units, path.lambdas)

    lambdas = np.append(path.lambdas, without_features(source).lam)
    for find, rows in source.deferred(lambdas, 1, source.centre):
        e = find()
        teacher, step, intercept = e[:-1, 0], e[:-1, 1], e[-1:, 0]
        terms = by_unit.of_rows(rows) if by_unit else term_products(e[:-1])
        students = teacher - fair_weights(terms, totals, guards)[:, None] * step
        yield unweighted(source, np.concatenate([teacher, students, intercept]), rows), rows


def _unit_sums(source: RowSource, units: Index, lambdas: Array) -> UnitSums:
    sums = UnitSums(units)
    for find, rows in source.row_products(lambdas):
        terms = find()
        sums.add(terms, np.ones(terms.shape[-1]), rows)
    return sums
