"""Seeded draws from the theorem's model, with exact risks and the one-shot estimates."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from functools import partial
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from sdcore import checks
from sdcore.checks import Array
from sdcore.fitting.decomposition import Decomposition, decompose
from sdcore.path import RiskPath
from sdcore.series import centred_shares, prediction_filters
from sdcore.source import mean_products
from sdcore.theory.population import checked_model
from sdcore.threads import borrowed_threads, in_order
from sdcore.validation.estimates import METHODS, DecomposedSource, along_rows, one_shot

FEATURES = ("gaussian", "rademacher", "heavy-tailed")

_DEGREES = 6  # Student's t with the finite moment above the fourth that the theorem asks for
_SMALL_DRAW = 1_000_000  # cells of X; past that, a draw for each core would take too much memory


@dataclass(frozen=True, eq=False)
class Setup:
    """x = Σ^½·z with Σ diagonal and independent z; y = xᵀβ + noise with β = √signal_energy."""

    n: int
    eigenvalues: Array
    signal_energy: Array
    seed: int = 0
    features: str = "gaussian"
    nonlinear: bool = False

    def __post_init__(self) -> None:
        checks.whole(self.n, "n", 2)
        checks.whole(self.seed, "seed", 0)
        checks.one_of(self.features, "features", FEATURES)
        if self.nonlinear and len(self.eigenvalues) < 2:
            raise ValueError("nonlinear needs at least two eigenvalues")

    @property
    def beta(self) -> Array:
        return np.sqrt(self.signal_energy)

    def rows(self, draw: int, count: int, stream: int = 0) -> tuple[Array, Array]:
        """X, and noise of variance 1. Each draw and stream has a random sequence of its own."""
        rng = np.random.default_rng([self.seed, draw, stream])
        shape = (count, len(self.eigenvalues))
        if self.features == "gaussian":
            z = rng.standard_normal(shape)
        elif self.features == "rademacher":
            z = rng.integers(0, 2, shape) * 2.0 - 1.0
        else:
            z = rng.standard_t(_DEGREES, shape) * np.sqrt(1 - 2 / _DEGREES)
        noise = rng.standard_normal(count)
        if self.nonlinear:
            # A product over disjoint features has variance 1 and is uncorrelated with each of
            # them, whatever their law. So β and σ², and with them the theory, stay as they are.
            even, odd = (
                half.sum(axis=1) / np.sqrt(half.shape[1]) for half in (z[:, ::2], z[:, 1::2])
            )
            noise = (noise + even * odd) / np.sqrt(2)
        z *= np.sqrt(self.eigenvalues)
        return z, noise

    def fit(self, draw: int, mix: Array) -> "ExactRisk":
        """Decompose one draw. Output k is mix[0, k]·signal + mix[1, k]·noise."""
        X, noise = self.rows(draw, self.n)
        y = np.column_stack([X @ self.beta, noise]) @ mix
        fit = decompose(X, y, fit_intercept=False)
        return ExactRisk(fit, self.eigenvalues, np.outer(mix[0], self.beta), mix[1])


class ExactRisk(DecomposedSource):
    """σ² + ‖β̂ − β‖²_Σ, with no test set. Its "rows" are Σ's directions, and the noise."""

    def __init__(self, fit: Decomposition, eigenvalues: Array, beta: Array, sigma: Array) -> None:
        super().__init__(fit)
        self.eigenvalues, self.beta, self.sigma = eigenvalues, beta, sigma

    def residuals(self, lambdas: Array, order: int, centre: Array | float) -> Iterator[Array]:
        filters = prediction_filters(*centred_shares(self.fit.mu, lambdas, centre), order)
        errors = along_rows(self._weights(-filters), self.fit.loadings)
        errors[:, 0] += self.beta
        noise = np.zeros((*errors.shape[:-1], 1))
        noise[:, 0, :, 0] = self.sigma
        block = np.concatenate([errors * np.sqrt(self.eigenvalues), noise], axis=-1)
        yield block * np.sqrt(block.shape[-1])


@dataclass(frozen=True, eq=False)
class Simulation:
    """The draws that `simulate` made. Any signal-to-noise ratio can be read off them at no cost.

    Attributes
    ----------
    lambdas : ndarray of shape (n_lambdas,)
        The penalties.
    moments : mapping from str to ndarray of shape (draws, n_lambdas, 2, 2, 2, 2)
        Each source's residual moments, kept apart for signal and noise. `path` combines them.

    Examples
    --------
    >>> import sdcore
    >>> draws = sdcore.simulate([0.1, 1], n=20, eigenvalues=[1, 1], signal_energy=[1, 0], draws=3)
    >>> draws.path("gcv", signal_scale=5).xi.shape
    (3, 2)
    """

    lambdas: Array
    moments: Mapping[str, Array]

    @classmethod
    def of_draw(cls, setup: Setup, lambdas: Array, draw: int, methods: Sequence[str]) -> Self:
        exact = setup.fit(draw, np.eye(2))
        sources = {"exact": exact} | {name: one_shot(exact.fit, name) for name in methods}
        moments = {
            name: mean_products(source.residuals(lambdas, 1, source.centre), by_output=True)
            for name, source in sources.items()
        }
        return cls(lambdas, {name: m.reshape(1, -1, 2, 2, 2, 2) for name, m in moments.items()})

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        moments = {
            name: np.concatenate([part.moments[name] for part in parts])
            for name in parts[0].moments
        }
        return cls(parts[0].lambdas, moments)

    def path(
        self, source: str = "exact", *, signal_scale: float = 1.0, noise_variance: float = 1.0
    ) -> RiskPath:
        """Each draw's risks, as a `RiskPath` with arrays of shape (draws, n_lambdas).

        Parameters
        ----------
        source : {"exact", "loo", "gcv", "gcv-paper"}, default="exact"
            The true risks, or an estimate that was among the `methods`.
        signal_scale : float, default=1.0
            Multiplies the signal energy that was simulated.
        noise_variance : float, default=1.0
            σ².
        """
        mix = np.sqrt(
            [
                checks.positive(signal_scale, "signal_scale", allow_zero=True),
                checks.positive(noise_variance, "noise_variance", allow_zero=True),
            ]
        )
        parts = self.moments[checks.one_of(source, "source", self.moments)]
        moments = np.tensordot(parts, np.outer(mix, mix), axes=([3, 5], [0, 1]))
        return RiskPath.from_moments(self.lambdas, moments)


def simulate(
    lambdas: ArrayLike,
    *,
    n: int,
    eigenvalues: ArrayLike,
    signal_energy: ArrayLike,
    draws: int = 30,
    seed: int = 0,
    features: str = "gaussian",
    nonlinear: bool = False,
    methods: Sequence[str] = METHODS,
    workers: int | None = None,
) -> Simulation:
    """Draw training sets from the model of `asymptotic_path`, and find each one's exact risks.

    Teacher and student minimise ``‖labels − Xβ‖²/n + λ‖β‖²``, with no intercept. Σ is diagonal,
    β is the root of `signal_energy`, and γ = p/n.

    Parameters
    ----------
    lambdas : float or array-like of shape (n_lambdas,)
        Positive penalties.
    n : int
        The number of rows in each draw.
    eigenvalues : array-like of shape (p,)
        The eigenvalues of the covariance Σ, such as those from `spectrum`.
    signal_energy : array-like of shape (p,)
        The squared coordinates of β along the matching eigenvectors. They sum to r².
    draws : int, default=30
        The number of training sets.
    seed : int, default=0
        The same seed gives the same draws.
    features : {"gaussian", "rademacher", "heavy-tailed"}, default="gaussian"
        The law of the features. The last is Student's t with 6 degrees of freedom.
    nonlinear : bool, default=False
        Whether half of the noise variance is an interaction between the features.
    methods : sequence of {"loo", "gcv", "gcv-paper"}, default=all three
        The one-shot estimates to make for each draw.
    workers : int, default=None
        The number of threads that share the draws; the results do not depend on it. By default,
        draws of up to a million cells get as many as BLAS has. While there are several, BLAS is
        held to one thread in the whole process.

    Returns
    -------
    Simulation
        Call its `path` for the risks.

    Examples
    --------
    >>> import sdcore
    >>> model = {"eigenvalues": sdcore.spectrum("ar1", 50), "signal_energy": [0.02] * 50}
    >>> exact = sdcore.simulate([0.1, 1], n=100, draws=20, **model).path()
    >>> theory = sdcore.asymptotic_path([0.1, 1], gamma=0.5, **model)
    >>> abs(exact.distilled_risk.mean(axis=0) / theory.distilled_risk - 1) < 0.05
    array([ True,  True])
    """
    penalties = checks.vector(lambdas, "lambdas")
    setup = Setup(n, *checked_model(eigenvalues, signal_energy), seed, features, nonlinear)
    numbers = range(checks.whole(draws, "draws", 1))
    one_draw = partial(Simulation.of_draw, setup, penalties, methods=methods)
    if workers is None:
        shared = draws > 1 and n * len(setup.eigenvalues) <= _SMALL_DRAW
    else:
        shared = checks.whole(workers, "workers", 1) > 1
    with borrowed_threads() if shared else nullcontext(1) as threads:
        return Simulation.joined(list(in_order(one_draw, numbers, workers or threads)))
