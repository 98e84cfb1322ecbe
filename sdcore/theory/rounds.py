"""The limiting risks after several rounds of distillation."""

from numpy.typing import ArrayLike

from sdcore import checks
from sdcore.joint_rounds import joint_rounds
from sdcore.rounds import SCHEMES, Rounds, best_rounds
from sdcore.theory.asymptotics import checked_theory


def rounds_path(
    lambdas: ArrayLike,
    *,
    rounds: int = 3,
    scheme: str = "recursive",
    gamma: float,
    eigenvalues: ArrayLike,
    signal_energy: ArrayLike,
    noise_variance: float = 1.0,
) -> Rounds:
    """The limiting risk at each λ after each round, where a student becomes the next teacher.

    Every round minimises ``‖labels − Xβ‖²/n + λ‖β‖²`` at the same λ. In the paper, each gets the
    ξ that is best for that round alone. The scheme "joint" chooses all weights together, after
    Pareek, Du and Oh, *Understanding the Gains from Repeated Self-Distillation* (2024).

    Parameters
    ----------
    lambdas : float or array-like of shape (n_lambdas,)
        Positive penalties.
    rounds : int, default=3
        How many times to distil.
    scheme : {"recursive", "anchored", "joint"}, default="recursive"
        Which labels a round mixes with the latest predictions: the last round's, or the original
        ones. A recursive round never raises the risk, and an anchored one can. Joint rounds are
        anchored, and k of them have the least risk that any k rounds can have.
    gamma, noise_variance : float
        As for `asymptotic_path`.
    eigenvalues, signal_energy : array-like of shape (p,)
        As for `asymptotic_path`.

    Returns
    -------
    Rounds
        It has the `lambdas`, and `risk`, `xi` and `resolved` of shape (rounds + 1, n_lambdas), with
        the teacher in row 0. Where a round gains too little for floating point to resolve,
        `resolved` is False from that round on, and the risk stays as it was. For "joint", `xi` has
        the weights that lead to the last row of `risk`; fewer rounds have other weights.

    Examples
    --------
    >>> import sdcore
    >>> model = {"eigenvalues": [3.0, 0.5], "signal_energy": [2.0, 1.0]}
    >>> sdcore.rounds_path(10, rounds=2, gamma=0.5, **model).risk[:, 0].round(1)
    array([5.2, 2.2, 2.2])
    """
    theory = checked_theory(gamma, eigenvalues, signal_energy, noise_variance)
    if checks.one_of(scheme, "scheme", (*SCHEMES, "joint")) == "joint":
        return joint_rounds(theory, lambdas, rounds)
    return best_rounds(theory, lambdas, rounds, scheme)
