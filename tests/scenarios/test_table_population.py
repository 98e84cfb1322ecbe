import numpy as np
import pytest
from numpy.testing import assert_allclose

from sdcore import asymptotic_path
from sdlab.datasets.recipes import RECIPES
from sdlab.scenarios import table_population as module
from sdlab.scenarios.table_population import TablePopulation, TableSetup, table_population
from sdlab.tables import read_table
from tests.public_data import public_file
from tests.study.steps import fitted


def made_up(outputs, rows=60, columns=7):
    rng = np.random.default_rng(0)
    X = rng.exponential(size=(rows, columns)) @ rng.standard_normal((columns, columns))
    return X, X[:, :outputs] ** 2 + X[:, -outputs:] + 5


def draws_of(table, n, strength=1.0):
    return TableSetup(n, table.eigenvalues, strength * table.energy, table=table, strength=strength)


@pytest.mark.parametrize("outputs", [1, 3])
def test_the_population_is_the_table_s_least_squares_fit(outputs):
    X, y = made_up(outputs)
    table = TablePopulation.of(np.c_[X, 0 * X[:, 0]], y, "a")
    X, y = X - X.mean(axis=0), (y - y.mean(axis=0)) / np.sqrt(y.var(axis=0).sum())
    beta, squares = np.linalg.lstsq(X, y)[:2]
    values, vectors = np.linalg.eigh(X.T @ X / 60)
    assert_allclose(table.eigenvalues, values[::-1])
    assert_allclose(table.energy, ((vectors.T @ beta) ** 2).sum(axis=1)[::-1])
    assert_allclose([table.noise, table.gamma], [squares.sum() / 60, 7 / 60])
    assert_allclose(table.snr, (beta**2).sum() / table.noise)


@pytest.mark.parametrize("outputs", [1, 3])
def test_a_draw_s_risk_is_the_error_of_refitted_models_on_the_whole_table(outputs):
    X, y = made_up(outputs)
    path = draws_of(TablePopulation.of(X, y, "a"), 20).fit(4, np.ones((2, 1))).path(0.3)
    X, y = X - X.mean(axis=0), (y - y.mean(axis=0)) / np.sqrt(y.var(axis=0).sum())
    rows = np.random.default_rng([0, 4, 0]).integers(0, 60, 20)
    ridge = np.linalg.solve(X[rows].T @ X[rows] + 20 * 0.3 * np.eye(7), X[rows].T)
    teacher = ridge @ y[rows]
    errors = [((y - X @ beta) ** 2).sum() / 60 for beta in (teacher, ridge @ X[rows] @ teacher)]
    assert_allclose([path.teacher_risk[0], path.pure_risk[0]], errors)


def test_a_wide_table_is_known_to_be_fitted_exactly():
    table = TablePopulation.of(*made_up(1, rows=9, columns=30), "a")
    assert (table.rank, table.fitted_exactly, table.snr) == (8, True, np.inf)


def test_held_out_rows_belong_to_the_population_and_a_long_table_is_sampled(houses, monkeypatch):
    fit = fitted(houses, holdout=0.5)
    whole = table_population(fit)
    assert (whole.X.shape, whole.gamma) == ((120, 5), 5 / 60)
    monkeypatch.setattr(module, "HELD_CELLS", 6 * 50)
    part = table_population(fit)
    assert (len(part.X), part.usable_rows) == (50, 120)


def theory_over_draws(fit, sizes, draws):
    population = table_population(fit)
    lambdas, ratios = np.geomspace(0.03, 30, 7), []
    for n in sizes:
        paths = [
            draws_of(population, n).fit(k, np.ones((2, 1))).path(lambdas) for k in range(draws)
        ]
        theory = asymptotic_path(
            lambdas,
            gamma=population.rank / n,
            eigenvalues=population.eigenvalues,
            signal_energy=population.energy,
            noise_variance=population.noise,
        )
        for risk in ("teacher_risk", "distilled_risk"):
            ratios += [getattr(theory, risk) / np.mean([getattr(p, risk) for p in paths], axis=0)]
    return np.array(ratios)


def test_the_theorem_holds_on_communities():
    recipe = RECIPES["communities"]
    path = public_file("paper/communities.data")
    settings = recipe.settings_for(recipe.read(path, path.name)).changed(holdout=None)
    distance = np.abs(theory_over_draws(fitted(path, **settings.given()), [59, 198], 200) - 1)
    # Along λ the two are within 3% on average. They part most with few rows and a small penalty.
    assert distance.mean(axis=1).max() < 0.035
    assert distance[:, 2:].max() < 0.04
    assert distance.max() < 0.07


def test_the_theorem_misses_on_ames_with_its_rare_categories():
    fit = fitted(public_file("everyday/ames_train.csv"), target="SalePrice")
    ratios = theory_over_draws(fit, [130, 480], 100)
    assert 0.6 < ratios.min() < 0.8
    assert ratios.max() < 1.05


def test_a_log_target_is_followed_and_other_choices_are_named(houses):
    table = read_table(houses, houses.name)
    population = table_population(fitted(houses, features="area", log_target=True, no_scale=True))
    r = np.corrcoef(table.numbers("area"), np.log(table.numbers("price")))[0, 1]
    assert_allclose(population.noise, 1 - r**2)
    assert population.left_aside == ("unscaled features",)
