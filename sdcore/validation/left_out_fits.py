"""The models behind a validation: for a scored row, the fit that did not see it.

A source of risk gives only that fit's residual. The fit itself can also predict the row with other
features than its own.
"""

import numpy as np

from sdcore.checks import Array, Index
from sdcore.series import shares
from sdcore.validation.estimates import RowSource
from sdcore.validation.evidence import Student, UnitSums
from sdcore.validation.folds import Folds

_BLOCK_CELLS = 2_000_000


def scored_rows(source: RowSource) -> Index:
    """The places of the training rows that the source scores, in rising order."""
    if isinstance(source, Folds):
        return np.sort(np.concatenate([fold.test for fold in source.folds]))
    return np.arange(source.fit.n)


def left_out_fits(source: RowSource, student: Student, rows: Index) -> tuple[Array, Array]:
    """Coefficients (rows, p, outputs) and intercepts (rows, outputs), for a few thousand rows."""
    fit = source.fit
    if isinstance(source, Folds):
        kept, offsets, own = _by_fold(source, student, rows)
    else:
        kept, offsets, own = _by_unit(source, student, rows)
    coefficients = fit.coefficients(kept.reshape(len(fit.mu), -1)).reshape(-1, *offsets.shape)
    intercepts = fit.y_mean + offsets - np.tensordot(fit.x_mean, coefficients, 1)
    return coefficients.swapaxes(0, 1)[own], intercepts[own]


Fits = tuple[Array, Array, Index]
"""What some fits keep of each direction (directions, fits, outputs), what they add to the mean
(fits, outputs), and the number of each row's fit."""


def _by_fold(source: Folds, student: Student, rows: Index) -> Fits:
    own = np.zeros(len(rows), dtype=np.intp)
    for number, fold in enumerate(source.folds):
        own[np.isin(rows, fold.test)] = number
    kept, offsets = zip(*source.students(student.lam, student.xi), strict=True)
    return np.stack(kept, axis=1), np.array(offsets), own


def _by_unit(source: RowSource, student: Student, rows: Index) -> Fits:
    """Ridge without some rows equals ridge on all, with those rows' labels set to what it predicts.

    The student is the teacher plus ξλ times the teacher's derivative in λ, and so is its residual.
    """
    fit, xi = source.fit, student.xi
    units = np.arange(rows.max() + 1) if source.units is None else source.units
    wanted, own = np.unique(units[rows], return_inverse=True)
    members = np.flatnonzero(np.isin(units, wanted))
    e = np.zeros((2, fit.outputs, len(members)))
    for find, places in source.deferred(np.array([student.lam]), 1, source.centre):
        _, here, there = np.intersect1d(np.r_[places], members, return_indices=True)
        if len(here):
            e[..., there] = find()[0][..., here]
    teacher, distilled = e[0], e[0] - xi * e[1]

    h, u = shares(fit.mu[:, None, None], np.asarray(student.lam))
    lost = UnitSums(np.searchsorted(wanted, units[members]))
    block_rows = max(1, _BLOCK_CELLS // (len(fit.mu) * fit.outputs))
    for find_left, _, span in fit.numbered_rows(block_rows):
        at = slice(*np.searchsorted(members, [span.start, span.stop]))
        if count := at.stop - at.start:
            U = find_left()[members[at] - span.start].T[:, None]
            along = h * U * (distilled[:, at] - xi * u * teacher[:, at])
            of_mean = fit.intercept / fit.n * fit.roots_of(members[at]) * distilled[:, at]
            lost.add(np.concatenate([along, of_mean[None]]), np.ones(count), at)
    sums = lost.result()[0].swapaxes(1, 2)
    return h * (1 - xi * u) * fit.z[:, None] - sums[:-1], -sums[-1], own
