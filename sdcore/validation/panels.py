"""Solving with a stack of positive definite matrices, of which only the upper half is formed.

A matrix is cut into panels: strips of rows, each from the diagonal to the right. NumPy cannot keep
a factorisation for later right-hand sides, so the elimination is done here, a panel at a time.
"""

from collections.abc import Callable

import numpy as np

from sdcore.checks import Array

_HEIGHT = 64


class PanelSolver:
    """Factors each matrix as Mᵀ·D·M, where D is block diagonal and M is upper triangular.

    `entries(rows, columns)` gives that part of every matrix, as a new array with the stack first.
    """

    def __init__(self, entries: Callable[[slice, slice], Array], size: int) -> None:
        strips = [slice(start, start + _HEIGHT) for start in range(0, size, _HEIGHT)]
        panels = [entries(strip, slice(strip.start, size)) for strip in strips]
        self._steps: list[tuple[slice, Array, np.ndarray]] = []
        for strip in strips:
            diagonal, beside = np.split(panels.pop(0), [_HEIGHT], axis=2)
            multipliers = np.linalg.solve(diagonal, beside)
            for at, later in enumerate(panels):
                first = at * _HEIGHT
                later -= beside[..., first : first + _HEIGHT].mT @ multipliers[..., first:]
            self._steps.append((strip, diagonal.copy(), multipliers))

    def __call__(self, right: Array) -> Array:
        """The solutions for right-hand sides of shape (stack, size, outputs)."""
        solved = right.copy()
        for strip, _, multipliers in self._steps:
            solved[:, strip.stop :] -= multipliers.mT @ solved[:, strip]
        for strip, diagonal, multipliers in reversed(self._steps):
            solved[:, strip] = np.linalg.solve(diagonal, solved[:, strip])
            solved[:, strip] -= multipliers @ solved[:, strip.stop :]
        return solved
