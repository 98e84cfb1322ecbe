"""Signs in the leave-one-out errors that rows which were taken as independent are not."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from sdcore.checks import Array, Index
from sdcore.fitting.grids import log_grid
from sdlab.study.judgement import validated_risk
from sdlab.study.measuring.scoring import residuals_of, score
from sdlab.study.measuring.sorted_rows import is_sorted_by_target
from sdlab.study.preparing.fit import Fit
from sdlab.study.preparing.rows import Rows
from sdlab.study.schemes import Scheme
from sdlab.study.study import Study

WEAKEST = 0.15  # a correlation between neighbours' errors that is worth a warning
SURE = 3.5  # standard errors, since several columns may be tried
LEAKED = 1.2  # a fairer scheme must raise the risk by this factor, where errors do not agree
_EXAMINED_ROWS = 10_000


@dataclass(frozen=True, eq=False)
class Errors:
    """Of the first training rows. Each correlation is 0 if it is weak or could be chance."""

    study: Study
    rows: Rows
    ranks: Array

    @classmethod
    def of(cls, study: Study) -> Self:
        """The study's rows must have been taken as independent."""
        blocks = []
        for residuals, _ in residuals_of(study.fit.validation(), [study.choice]):
            blocks.append(residuals[0].T)
            if sum(map(len, blocks)) >= _EXAMINED_ROWS:
                break
        errors = np.vstack(blocks)
        return cls(study, study.design.train.take(np.arange(len(errors))), _ranks(errors))

    @property
    def is_wide(self) -> bool:
        """With many columns, a model learns a row from its twins, whose errors need not agree."""
        whole = self.study.fit.decomposition
        return len(whole.mu) > whole.n / 10

    def keys(self, scheme: Scheme) -> Array:
        return scheme.keys(self.rows.table, self.study.design.plan)[self.rows.index]

    def within(self, keys: Array) -> float:
        """The correlation between rows with the same key."""
        order = _in_order_of(keys)
        same = keys[order[:-1]] == keys[order[1:]]
        return _correlation(self.ranks[order[:-1][same]], self.ranks[order[1:][same]])

    def between(self, keys: Array) -> float:
        """The correlation between the mean errors at one key and at the next, however unsure."""
        known = ~np.isnan(keys)
        means = pd.DataFrame(self.ranks[known]).groupby(keys[known]).mean().to_numpy()
        return _cosine(means[:-1], means[1:])

    def along(self, keys: Array) -> float:
        """The correlation between each row and the next, in the order of the keys."""
        order = _in_order_of(keys)
        return _correlation(self.ranks[order[:-1]], self.ranks[order[1:]])

    def in_file_order(self) -> float:
        """In a file that is sorted by its target, the order means nothing."""
        return 0.0 if self._is_sorted_by_target else _correlation(self.ranks[:-1], self.ranks[1:])

    def targets_in_file_order(self) -> float:
        ranks = _ranks(self.study.design.values(self.rows))
        return 0.0 if self._is_sorted_by_target else _correlation(ranks[:-1], ranks[1:])

    def risk_factor(self, scheme: Scheme) -> float:
        """How many times as large the recommended model's risk is under that scheme."""
        study, train = self.study, self.study.design.train
        keys = scheme.keys(train.table, study.design.plan)
        # A row without a group is one by itself, and a row without a time comes last.
        gaps = np.isnan(keys)
        keys = np.where(gaps, np.nanmax(keys) + 1 + np.cumsum(gaps), keys)
        rows = replace(train, scheme=scheme, all_keys=keys)
        if not scheme.can_validate(rows.keys):
            return 1.0
        source = scheme.validation(study.fit.decomposition, rows.keys, study.fit.streamed)
        risk = score(study.design, rows, residuals_of(source, [study.choice])).risk[0]
        return float(risk) / max(validated_risk(study), 1e-30 * study.fit.target_variance)

    @cached_property
    def _is_sorted_by_target(self) -> bool:
        return is_sorted_by_target(self.study.design)


def cost_of_the_order(fit: Fit) -> float:
    """Ridge's best risk under the fit's forward folds, over that of such folds on shuffled rows."""
    train, whole = fit.design.train, fit.decomposition
    keys = np.random.default_rng(0).permutation(train.keys)
    lambdas = log_grid(*whole.lambda_range(), 3)
    in_order, shuffled = (
        float(source.path(lambdas).teacher_risk.min())
        for source in (fit.validation(), train.scheme.validation(whole, keys, fit.streamed))
    )
    return in_order / max(shuffled, 1e-30 * fit.target_variance)


def has_small_groups(keys: Array) -> bool:
    """Some rows share a key, and no group is so large that losing its rows would raise the risk."""
    sizes = np.unique(keys[~np.isnan(keys)], return_counts=True)[1]
    return bool(1 < sizes.max(initial=0) <= len(keys) / 10)


def _ranks(values: np.ndarray) -> Array:
    """Centred, as (rows, outputs)."""
    return np.asarray(pd.DataFrame(values).rank()) - (len(values) + 1) / 2


def _in_order_of(keys: Array) -> Index:
    """Without the rows that have no key. Ties fall at random, or the file's order would show."""
    known = np.random.default_rng(0).permutation(np.flatnonzero(~np.isnan(keys)))
    return known[np.argsort(keys[known], kind="stable")]


def _cosine(first: Array, second: Array) -> float:
    size = np.sqrt((first**2).sum() * (second**2).sum())
    return float((first * second).sum() / size) if size else 0.0


def _correlation(first: Array, second: Array) -> float:
    correlation = _cosine(first, second)
    by_chance = SURE / np.sqrt(max(len(first), 1))
    return correlation if abs(correlation) > max(WEAKEST, by_chance) else 0.0
