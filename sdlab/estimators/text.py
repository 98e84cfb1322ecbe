"""Recognising vectorised texts, and how much of each would be unknown words in a new text."""

from itertools import product

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from sdcore.checks import Array, Index
from sdcore.fitting.decomposition import Decomposition
from sdcore.validation.folds import Fold
from sdcore.validation.stretch import Stretch, origin_coordinates
from sdlab.estimators.sparse import Rows, dense
from sdlab.estimators.splitters import Splits
from sdlab.models.transform import DesignTransform

_TOLERANCE = 1e-4  # of a row's size; float32 vectors pass
_MOST_VECTORISERS = 10
_NEGLIGIBLE = 0.01  # a mean share of unknown words
_SAMPLE_ROWS = 64
_COMMON_WORDS = 3  # at either end of the vocabulary, where they look like columns of numbers
_BLOCK_CELLS = 2_000_000


def text_stretch(
    setting: bool | str,
    transform: DesignTransform,
    fit: Decomposition,
    X: Rows,
    present: Index | slice,
    splits: Splits,
) -> Stretch | None:
    """What the estimators' `text_correction` asks for, or None to leave the rows alone.

    X has all the rows. Those that are not `present` have no weight, but the vectoriser saw them,
    so their words are never unknown.
    """
    if not isinstance(setting, str | bool | np.bool_) or setting not in ("auto", True, False):
        raise ValueError(f'text_correction must be "auto", True or False, not {setting!r}')
    if not setting:
        return None
    found = _find_words(X)
    if setting == "auto" and not (found and _has_own_vocabulary(X[:, found[0]])):
        return None
    words, norm = found or (slice(None), 2)
    known = _known_shares(abs(sparse.csr_array(X[:, words])).power(norm), present, splits)
    known[known == 0] = 1.0  # a text with no known word stays a row of zeros
    if setting == "auto" and 1 - known.mean() < _NEGLIGIBLE:
        return None
    return Stretch(known ** (-1 / norm), *_anchors(transform, fit, X[present], words))


def _anchors(
    transform: DesignTransform, fit: Decomposition, X: Rows, words: slice
) -> tuple[Array, Array]:
    """`Stretch.anchors` and `Stretch.axes`: a row of zeros, plus each column that is not a word."""
    others = np.delete(np.arange(X.shape[1]), words)
    anchors = np.column_stack([np.ones(fit.n), dense(X[:, others], "text_correction")])
    if not len(others):
        return anchors, origin_coordinates(fit, transform.inputs(X) @ fit.x_mean)[None]
    # Columns of numbers may have any scale, so they need the loadings, which have all the digits.
    axes, step = np.empty((1 + len(others), len(fit.mu))), max(1, _BLOCK_CELLS // X.shape[1])
    for start in range(0, len(fit.mu), step):
        picks = np.eye(len(fit.mu), min(step, len(fit.mu) - start), -start)
        loadings = fit.coefficients(picks)
        axes[0, start : start + step] = -fit.x_mean @ loadings
        axes[1:, start : start + step] = transform.pull_back(loadings)[others]
    return anchors, axes


def _find_words(X: Rows) -> tuple[slice, int] | None:
    """The run of columns that vectorisers have scaled, and their norm. Others may flank it."""
    sample = X[:: max(1, X.shape[0] // _SAMPLE_ROWS)]
    if not _wordlike_columns(sample).size:  # this spares most tables a pass over X
        return None
    wordlike, width = _wordlike_columns(X), X.shape[1]
    if not wordlike.size:
        return None
    starts = range(wordlike[0], max(wordlike[0] - _COMMON_WORDS, 0) - 1, -1)
    stops = range(wordlike[-1] + 1, min(wordlike[-1] + 1 + _COMMON_WORDS, width) + 1)
    for start, stop in dict.fromkeys([*product(starts, stops), (0, width)]):
        for norm, is_scaled in ((2, _has_unit_blocks), (1, _sums_to_one)):
            if is_scaled(sample[:, start:stop]) and is_scaled(X[:, start:stop]):
                return slice(start, stop), norm
    return None


def _wordlike_columns(X: Rows) -> Index:
    """Those that are mostly zero and hold fractions. Counts and indicators were never scaled."""
    rare = (X != 0).sum(axis=0) <= X.shape[0] / 2
    return np.flatnonzero(rare & (np.rint(X) != X).sum(axis=0).astype(bool))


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
    return bool((X != 0).sum(axis=0).all())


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
