"""A table as the whole population: its covariance is Σ, its least-squares fit is β, and its mean
squared residual is σ², all exactly. Risks are in units of the target's variance."""

from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np

from sdcore.checks import Array
from sdcore.fitting.decomposition import decompose
from sdcore.theory.simulation import ExactRisk, Setup
from sdlab.datasets.examples import example_fit
from sdlab.errors import InputError
from sdlab.models.targets import Classes
from sdlab.scenarios.own import OwnPopulation
from sdlab.study.preparing.fit import HELD_CELLS, Fit
from sdlab.tables import Encoder

_NO_NOISE = 1e-12  # of the target's variance; it keeps ratios of risks finite after an exact fit


@dataclass(frozen=True, eq=False, kw_only=True)
class TablePopulation(OwnPopulation):
    name: str
    X: Array = field(repr=False)
    """(rows, rank): the centred rows, along Σ's eigenvectors."""
    beta: Array = field(repr=False)
    """(outputs, rank)"""
    residuals: Array = field(repr=False)
    """(rows, outputs)"""
    usable_rows: int
    """More than X has, if the table was too large to hold."""
    training_rows: int
    left_aside: tuple[str, ...] = ()
    """The choices made for the table's model that the theory has no place for."""
    example: str = ""
    """The name under which a link can ask for this population, if it can."""

    @classmethod
    def of(
        cls, X: Array, y: Array, name: str, usable_rows: int = 0, training_rows: int = 0
    ) -> "TablePopulation":
        """For X (rows, p) and y (rows, outputs). By default these are all rows, and all train."""
        fit, n = decompose(X, y), len(X)
        if not (fit.mu.size and fit.z.any()):
            raise InputError("No feature of this table varies with its target. Choose others.")
        order, unit = np.argsort(-fit.mu), np.sqrt(fit.y_energy / n)
        # With these signs, a single output has β = +√energy, as in every other simulation.
        signs = np.where(fit.z[order, 0] < 0, -1.0, 1.0)
        U = np.vstack([left()[:, order] for left, _ in fit.find_rows(4096)])
        U *= signs
        z, lengths = signs[:, None] * fit.z[order] / unit, np.sqrt(n * fit.mu[order])
        residuals, beta = (y - fit.y_mean) / unit - U @ z, z.T / lengths
        U *= lengths
        return cls(
            fit.mu[order],
            (beta**2).sum(axis=0),
            max(float((residuals**2).sum()) / n, _NO_NOISE),
            name=name,
            X=U,
            beta=beta,
            residuals=residuals,
            usable_rows=usable_rows or n,
            training_rows=training_rows or n,
        )

    @property
    def rank(self) -> int:
        return len(self.eigenvalues)

    @property
    def gamma(self) -> float:
        """That of the model on the data page."""
        return self.rank / self.training_rows

    @property
    def fitted_exactly(self) -> bool:
        return self.noise <= _NO_NOISE

    @property
    def snr(self) -> float:
        return np.inf if self.fitted_exactly else float((self.beta**2).sum() / self.noise)


def table_population(fit: Fit) -> TablePopulation:
    """Of all usable rows, held out or not, with each feature standardised."""
    design, settings = fit.design, fit.settings
    plan, train, table = design.plan, design.train, design.train.table
    rows = replace(train, index=np.flatnonzero(plan.rows))
    rows = rows.take(design.target.can_score(design.values(rows)))
    rows = rows.sample(HELD_CELLS // len(design.encoder.names), settings.seed)
    encoder = Encoder.fit(table, plan, rows.index)
    # The held-out rows may have classes that the training rows lack.
    target = Classes(plan.target, encoder.classes) if encoder.classes else design.target
    X, y = encoder.matrix(table, rows.index), target.outputs(encoder.target(table, rows.index))
    dependence = "order" if settings.ordered else f"{train.scheme.key_name}s"
    chosen = {
        "the kind of model": settings.model_kind != "ridge",
        "unscaled features": settings.no_scale,
        "having no intercept": settings.no_intercept,
        "the rows' weights": train.weights is not None,
        f"the rows' {dependence}": train.units is not None,
    }
    name = f"{table.name} (log target)" if settings.log_target else table.name
    found = TablePopulation.of(X, y, name, plan.n_rows, len(train))
    return replace(found, left_aside=tuple(words for words, made in chosen.items() if made))


@cache
def example_population(name: str) -> TablePopulation:
    return replace(table_population(example_fit(name)), example=name)


@dataclass(frozen=True, eq=False, kw_only=True)
class TableSetup(Setup):
    """Draws the table's own rows, with replacement. A risk is then the error on the whole table."""

    table: TablePopulation
    strength: float = 1.0
    """Multiplies the energy of the part of the target that least squares explains."""

    def rows(self, draw: int, count: int, stream: int = 0) -> tuple[Array, Array]:
        """X, and the residuals of each output."""
        rng = np.random.default_rng([self.seed, draw, stream])
        chosen = rng.integers(0, len(self.table.X), count)
        return self.table.X[chosen], self.table.residuals[chosen]

    def fit(self, draw: int, mix: Array) -> ExactRisk:
        """Each of the table's outputs gets every column of `mix` in turn."""
        X, residuals = self.rows(draw, self.n)
        beta = np.sqrt(self.strength) * np.kron(self.table.beta, mix[0][:, None])
        y = X @ beta.T + np.kron(residuals, mix[1])
        sigma = np.kron(np.sqrt((self.table.residuals**2).mean(axis=0)), mix[1])
        return ExactRisk(decompose(X, y, fit_intercept=False), self.eigenvalues, beta, sigma)
