"""The best penalty for ridge and for its student, in the limit of Theorem 3."""

from numpy.typing import ArrayLike

from sdcore.fitting.decomposition import log_grid
from sdcore.optima import Optima, find_optima
from sdcore.theory.asymptotics import Theory, checked_theory

SEARCH_GRID = log_grid(1e-14, 1e12, 5)
"""So wide that an optimum at one of its ends is the limit λ → 0 or λ → ∞."""


def best_penalties(
    *, gamma: float, eigenvalues: ArrayLike, signal_energy: ArrayLike, noise_variance: float = 1.0
) -> Optima:
    """The best ridge and the best distilled model over all λ, as n and p grow with p/n = γ.

    Teacher and student minimise ``‖labels − Xβ‖²/n + λ‖β‖²``, and the student gets its best ξ.

    Parameters
    ----------
    gamma, noise_variance : float
        As for `asymptotic_path`.
    eigenvalues, signal_energy : array-like of shape (p,)
        As for `asymptotic_path`.

    Returns
    -------
    Optima
        Its `ridge` and `distilled` each have `lam`, `xi` and `risk`. Their `end` is "low" or "high"
        if the risk is lowest in the limit λ → 0 or λ → ∞, and otherwise None. Its `advantage` is
        the share of the best ridge's risk that the best distilled model removes.

    Examples
    --------
    With an isotropic signal, the best penalty is γ/SNR.

    >>> import sdcore
    >>> best = sdcore.best_penalties(gamma=0.5, eigenvalues=[1.0], signal_energy=[2.0])
    >>> round(best.ridge.lam, 6)
    0.25
    """
    return optima_of(checked_theory(gamma, eigenvalues, signal_energy, noise_variance))


def optima_of(theory: Theory) -> Optima:
    """A penalty is in the units of Σ, so the search widens for eigenvalues far from 1."""
    eigenvalues = theory.population.s
    low, high = 1e-4 * eigenvalues.min(), 1e4 * eigenvalues.max()
    if SEARCH_GRID[0] <= low and high <= SEARCH_GRID[-1]:
        return find_optima(theory, SEARCH_GRID)
    return find_optima(theory, log_grid(1e-10 * low, 1e8 * high, 5))
