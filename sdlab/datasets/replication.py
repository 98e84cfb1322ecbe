"""One of the paper's experiments, measured on its test rows and in the paper's units."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sdcore import RiskPath
from sdcore.checks import Array
from sdcore.optima import Optima, find_optima
from sdcore.source import RiskSource
from sdcore.validation.estimates import RowSource
from sdcore.validation.evidence import Student
from sdcore.validation.guards import guarded_path
from sdlab.datasets.recipes import Recipe
from sdlab.errors import InputError
from sdlab.progress import Progress, silent
from sdlab.study.measuring.scoring import residuals_of, score
from sdlab.study.preparing.fit import Fit
from sdlab.study.preparing.reading import Tables
from sdlab.study.runner import Runner
from sdlab.study.steps import fit_of
from sdlab.tables import Table

LAMBDAS = np.geomspace(1e-3, 50, 100)
KERNEL_LAMBDAS = np.geomspace(1e-6, 10, 71)


@dataclass(frozen=True, eq=False)
class Replication:
    """As in the paper, a number's risks are in units of its sample variance in the training rows.
    What only some figures show is computed when it is asked for."""

    fit: Fit
    lambdas: Array
    scored: RowSource

    @cached_property
    def source(self) -> RiskSource:
        """The test rows, in the paper's units."""
        return _Scaled(self.scored, self.fit.design.target.risk_unit(self.fit.target_variance))

    @cached_property
    def test(self) -> RiskPath:
        return self.source.path(self.lambdas)

    @cached_property
    def optima(self) -> Optima:
        return find_optima(self.source, self.lambdas)

    @cached_property
    def estimated_xi(self) -> Array:
        """From the training rows alone."""
        return guarded_path(self.fit.validation(), self.lambdas).xi

    @cached_property
    def accuracies(self) -> Array:
        """(2, len(lambdas)): on the test rows, of the teacher and of the student at their ξ*."""
        design = self.fit.design
        assert design.test is not None
        weights = np.concatenate([0 * self.lambdas, self.test.xi])
        students = list(map(Student, np.tile(self.lambdas, 2), weights))
        scores = score(design, design.test, residuals_of(self.scored, students))
        return scores.scores.reshape(2, -1)


def replicate(
    recipe: Recipe, table: Table, train_share: float, kernel: bool, progress: Progress = silent
) -> Replication:
    settings = recipe.settings_for(table, train_share, kernel)
    fit = fit_of(Tables(table), settings, Runner(progress), ddof=1)
    if fit.design.test is None:
        raise InputError("No test row has a label and all its features. Mend the file.")
    progress(0.6, "Scoring the test rows")
    return Replication(fit, KERNEL_LAMBDAS if kernel else LAMBDAS, fit.scored_on(fit.design.test))


class _Scaled(RiskSource):
    def __init__(self, source: RiskSource, unit: float) -> None:
        self.source, self.unit, self.centre = source, unit, source.centre

    def moments(self, lambdas: Array, order: int, centre: Array | float) -> Array:
        return self.source.moments(lambdas, order, centre) / self.unit
