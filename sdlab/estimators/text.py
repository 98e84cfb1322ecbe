"""Recognising vectorised texts, and how much of each would be unknown words in a new text."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from sdcore.checks import Array, Index
from sdcore.validation.folds import Fold
from sdlab.estimators.sparse import Rows
from sdlab.estimators.splitters import Splits

_TOLERANCE = 1e-4  # of a row's size; float32 vectors pass
_MOST_VECTORISERS = 10
_NEGLIGIBLE = 0.01  # a mean share of unknown words


def text_factors(
    setting: bool | str, X: Rows, present: Index | slice, splits: Splits
) -> Array | None:
    """`Stretch.factors` for the estimators' `text_correction`, or None to leave the rows alone.

    X has all the rows. Those that are not `present` have no weight, but the vectoriser saw them,
    so their words are never unknown.
    """
    if not isinstance(setting, str | bool | np.bool_) or setting not in ("auto", True, False):
        raise ValueError(f'text_correction must be "auto", True or False, not {setting!r}')
    if not setting:
        return None
    norm = _vectoriser_norm(X)
    if setting == "auto" and not (norm and _has_own_vocabulary(X) and _has_fractions(X)):
        return None
    norm = norm or 2
    known = _known_shares(abs(sparse.csr_array(X)).power(norm), present, splits)
    known[known == 0] = 1.0  # a text with no known word stays a row of zeros
    if setting == "auto" and 1 - known.mean() < _NEGLIGIBLE:
        return None
    return np.asarray(known ** (-1 / norm))


def _vectoriser_norm(X: Rows) -> int | None:
    """2 or 1 if the rows are scaled to 1 in that norm. The first row rules out most tables."""
    for norm, is_scaled in ((2, _has_unit_blocks), (1, _sums_to_one)):
        if is_scaled(X[:1]) and is_scaled(X):
            return norm
    return None


def _has_unit_blocks(X: Rows) -> bool:
    """Each of several vectorisers side by side adds 1 to a row's squared length, or else 0."""
    squares = X.power(2).sum(axis=1) if sparse.issparse(X) else np.vecdot(X, X)
    blocks = np.minimum(np.round(squares), _MOST_VECTORISERS)
    return bool((np.abs(squares - blocks) <= _TOLERANCE * blocks).all())


def _sums_to_one(X: Rows) -> bool:
    sums = abs(X).sum(axis=1)
    return bool((np.abs(sums[sums > 0] - 1) <= _TOLERANCE).all())


def _has_own_vocabulary(X: Rows) -> bool:
    """An empty column means hashing or a vocabulary from other texts, where no word is lost."""
    users = (X != 0).sum(axis=0)
    return bool(0 < users.min() < X.shape[0])


def _has_fractions(X: Rows) -> bool:
    """Counts and one-hot columns have whole squared lengths too, but were never scaled."""
    return bool(((X.data if sparse.issparse(X) else X) % 1).any())


def _known_shares(parts: Rows, present: Index | slice, splits: Splits) -> Array:
    """For each scored row, the share of its sum that is on columns that its trainers use."""
    own = parts[present]
    users = np.bincount(own.indices, minlength=parts.shape[1])
    of_absent_rows = np.bincount(parts.indices, minlength=len(users)) > users
    lengths = own.sum(axis=1)
    lengths[lengths == 0] = 1.0

    if splits.folds is None:
        units = np.arange(own.shape[0]) if splits.units is None else splits.units
        return np.asarray(own @ (_in_several_units(own, units) | of_absent_rows) / lengths)

    def in_fold(fold: Fold) -> Array:
        test = own[fold.test]
        if fold.train is None:
            trainers = users - np.bincount(test.indices, minlength=len(users))
        else:
            trainers = np.bincount(own[fold.train].indices, minlength=len(users))
        return np.asarray(test @ ((trainers > 0) | of_absent_rows) / lengths[fold.test])

    return np.concatenate([in_fold(fold) for fold in splits.folds])


def _in_several_units(X: Rows, units: Index) -> NDArray[np.bool_]:
    """Whether each column is used by the rows of more than one unit."""
    unit_of_cell = np.repeat(units, np.diff(X.indptr))
    one_user = np.zeros(X.shape[1], dtype=np.intp)
    one_user[X.indices] = unit_of_cell
    return np.bincount(X.indices, unit_of_cell != one_user[X.indices], X.shape[1]) > 0
