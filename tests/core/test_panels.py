import numpy as np
import pytest
from numpy.testing import assert_allclose

from sdcore.validation.panels import PanelSolver


def solver(matrices):
    return PanelSolver(lambda rows, columns: matrices[:, rows, columns].copy(), matrices.shape[1])


@pytest.mark.parametrize("size", [1, 63, 64, 65, 128, 200])
def test_it_solves_again_and_again_and_leaves_the_right_side_alone(size):
    rng = np.random.default_rng(size)
    roots = rng.normal(size=(3, size, 2 * size))
    matrices = roots @ roots.mT
    solve = solver(matrices)
    for outputs in (1, 4):
        right = rng.normal(size=(3, size, outputs))
        assert_allclose(solve(right), np.linalg.solve(matrices, right), atol=1e-12)


def test_an_ill_conditioned_matrix_leaves_a_residual_of_rounding():
    rng = np.random.default_rng(0)
    turn = np.linalg.qr(rng.normal(size=(200, 200)))[0]
    matrices = ((turn * np.logspace(0, -12, 200)) @ turn.T)[None]
    right = matrices @ rng.normal(size=(1, 200, 1))
    assert_allclose(matrices @ solver(matrices)(right), right, rtol=0, atol=1e-13)
