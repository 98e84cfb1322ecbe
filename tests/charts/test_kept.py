import numpy as np
import plotly.graph_objects as go
import pytest
from numpy.testing import assert_allclose

from sdlab.charts import style
from sdlab.charts.kept import Kept, kept_chart, student_share

RIDGE = Kept("Ridge", style.TEACHER, student_share(1.0))


def test_the_student_s_share_is_that_of_a_refit_on_mixed_labels():
    rng = np.random.default_rng(0)
    X, y, lam, xi = rng.standard_normal((30, 5)), rng.standard_normal(30), 0.7, -1.8
    ridge = np.linalg.solve(X.T @ X + 30 * lam * np.eye(5), X.T)
    student = ridge @ ((1 - xi) * y + xi * X @ ridge @ y)
    mu, V = np.linalg.eigh(X.T @ X / 30)
    assert_allclose(student_share(lam, xi)(mu), (student @ V) / (np.linalg.lstsq(X, y)[0] @ V))


def test_a_curve_can_leave_out_the_gaps_between_eigenvalues():
    eigenvalues = np.array([0, 1e-17, *np.linspace(1, 2, 99), 50])
    best = Kept("Best", style.FLOOR, student_share(2.0), only_at_eigenvalues=True)
    table = kept_chart(eigenvalues, [RIDGE, best], style.Size()).table().set_index("curve")
    assert table.loc["Ridge"].eigenvalue.between(3, 40).any()
    assert not table.loc["Best"].eigenvalue.between(3, 40).any()
    assert table.loc["Best"].value.iloc[-1] == pytest.approx(100 * 50 / 52)
    assert table.loc["Directions (%)"].value.iloc[-1] == 1  # one in a hundred: the zeros are gone


@pytest.mark.parametrize("eigenvalues", [[2.0], [0.0, 0.0], [1.0, 1.0, 1e9]])
def test_any_eigenvalues_give_a_valid_figure(eigenvalues):
    spec = kept_chart(np.array(eigenvalues), [RIDGE], style.Size()).spec
    low, high = go.Figure(spec).layout.xaxis.range
    assert -np.inf < low < high < np.inf
