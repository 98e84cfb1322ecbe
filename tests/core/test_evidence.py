from dataclasses import astuple, replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sdcore import RiskPath, signal_profile, spectrum
from sdcore.fitting.decomposition import decompose
from sdcore.theory.simulation import Setup
from sdcore.validation import evidence
from sdcore.validation.estimates import LeaveOneOut, effective_count, holdout
from sdcore.validation.evidence import Comparison, choose, most_fair_gain, weigh_evidence
from sdcore.validation.folds import forward
from sdcore.validation.groups import LeaveGroupsOut
from sdcore.validation.guards import Guards, guards_for
from tests.core.reference import fold_residuals, group_folds, problem, slow

LAMBDAS = np.array([0.01, 0.3, 10])


@pytest.mark.parametrize("kept", [0, 10**6])
@pytest.mark.parametrize("workers", [slow(1), 3])
def test_fair_risk_and_errors_against_refits(kept, workers, monkeypatch):
    monkeypatch.setattr(LeaveOneOut, "_block_rows", lambda *_: 4)
    monkeypatch.setattr(evidence, "_KEPT_TERMS", kept)
    X, y = problem(25, 8)
    check_against_refits(LeaveOneOut(decompose(X, y)), X, y, np.arange(25), np.ones(25), workers)


@pytest.mark.parametrize("grouped", [False, True])
def test_weights_and_groups_enter_the_errors(grouped):
    (X, y), rng = problem(25, 8), np.random.default_rng(1)
    groups, w = rng.integers(0, 9, 25) if grouped else np.arange(25), rng.uniform(0.2, 3, 25)
    fit = decompose(X, y, weights=w)
    source = LeaveGroupsOut(fit, groups) if grouped else LeaveOneOut(fit)
    check_against_refits(source, X, y, groups, w / w.mean(), 1)


def check_against_refits(source, X, y, groups, w, workers):
    """Each group is scored by a ξ from the other groups; errors are those of a ratio of sums."""
    members = groups == np.unique(groups)[:, None]

    def by_group(lam):
        teacher, pure, rows = fold_residuals(X, y, lam, group_folds(groups), w, same_alpha=True)
        e0, e1 = teacher[rows.argsort()], (teacher - pure)[rows.argsort()]
        risk, slope, discrepancy = (members @ (w * term) for term in (e0**2, e0 * e1, e1**2))
        others = (slope.sum() - slope)[None], (discrepancy.sum() - discrepancy)[None]
        xi = guards_for(source, np.array([lam])).weight(risk.sum(keepdims=True), *others)[0]
        return risk, risk - 2 * xi * slope + xi**2 * discrepancy

    def error(sums):
        deviations = sums - sums.sum(axis=-1, keepdims=True) / 25 * (members @ w)
        return deviations.std(axis=-1, ddof=1) * np.sqrt(len(members)) / 25

    teachers, losses = np.swapaxes([by_group(lam) for lam in LAMBDAS], 0, 1)
    found = weigh_evidence(source, LAMBDAS, workers)
    assert_allclose(found.fair_risk, losses.sum(axis=1) / 25, rtol=1e-9)
    assert_allclose(found.gain_error, error(teachers - losses), rtol=1e-8)
    ridge, mean = teachers[teachers.sum(axis=1).argmin()], by_group(1e14)[0]
    assert_allclose(found.advantage_error, error(ridge - losses), rtol=1e-8)
    each = members @ w / members.sum(axis=1)
    count = round(each.sum() ** 2 / (each @ each))
    expected = mean.sum() / 25, ridge.sum() / 25, error(mean - ridge), 25, count, 0
    assert_allclose(astuple(found.against_mean), expected, rtol=1e-8)


@pytest.mark.parametrize(
    ("error", "independent", "reversal", "needed"),
    [(1.0, 100, 0, 4.0), (0.0, 25, 0.9, 8.0), (3.0, 2000, 3, 6.3), (0.01, 10**6, 0, 0.5)],
)
def test_a_win_needs_two_errors_plus_2r_over_n_and_half_a_per_cent(
    error, independent, reversal, needed
):
    def clear(gain):
        return Comparison(100.0, 100.0 - gain, error, 10**6, independent, reversal).clear

    assert clear(1.01 * needed)
    assert not clear(0.99 * needed)


def test_distils_where_theory_promises_a_gain_and_not_where_ridge_is_best():
    grid, ones = np.geomspace(1e-2, 1e2, 30), np.ones((2, 1))
    spiked = spectrum("spiked", 400, spikes=40, strength=3)
    exact = Setup(800, spiked, signal_profile("top", 400, share=1)).fit(0, ones)
    choice = weigh_evidence(LeaveOneOut(exact.fit), grid).recommend()
    assert choice.xi != 0
    assert exact.path(choice.lam).risk_at(choice.xi) < 0.96 * exact.path(grid).teacher_risk.min()

    plain = Setup(200, np.ones(100), signal_profile("isotropic", 100))
    choices = [
        weigh_evidence(LeaveOneOut(plain.fit(d, ones).fit), grid).recommend() for d in range(40)
    ]
    assert sum(choice.xi != 0 for choice in choices) <= 2


@pytest.mark.slow
@pytest.mark.parametrize("features", ["gaussian", "heavy-tailed"])
@pytest.mark.parametrize(("n", "p"), [(200, 20), (160, 80), (80, 160)])
def test_the_band_covers_each_draw_s_best_weight(n, p, features):
    setup = Setup(n, spectrum("ar1", p, rho=0.5), signal_profile("top", p), features=features)
    covered = []
    for draw in range(200):
        exact = setup.fit(draw, np.ones((2, 1)))
        found = weigh_evidence(LeaveOneOut(exact.fit), LAMBDAS)
        covered.append(np.abs(found.path.xi - exact.path(LAMBDAS).xi) < 1.96 * found.xi_error)
    coverage = np.mean(covered, axis=0)
    assert (coverage >= 0.95 - 3 * (0.95 * 0.05 / 200) ** 0.5).all()
    assert coverage.mean() < 0.999


def test_the_shortcut_bounds_every_fair_gain_and_chooses_the_same():
    wins, grid = 0, np.geomspace(1e-3, 1e3, 13)
    for seed in range(90):
        rng = np.random.default_rng(seed)
        n, p = rng.integers(12, 200), rng.choice([1, 2, 6, 60])
        X = rng.standard_t(3, (n, p)) * np.where(np.arange(p) < 2, 3, 1)
        fit = decompose(X, X[:, 0] * rng.choice([0, 0.3]) + rng.standard_normal(n))
        sources = LeaveOneOut(fit), LeaveGroupsOut(fit, np.arange(n) // 2)
        source = (*sources, forward(fit, np.arange(n)))[max(0, seed % 5 - 2)]
        lambdas = grid[8:] if seed % 2 else grid
        found, (path, choice) = weigh_evidence(source, lambdas), choose(source, lambdas)
        bound = most_fair_gain(path, guards_for(source, lambdas))
        assert (path.teacher_risk - found.fair_risk <= bound + 1e-12).all()
        assert astuple(choice) == pytest.approx(astuple(found.recommend()), rel=1e-9)
        wins += choice.xi != 0
    assert 5 < wins < 60


def test_unequal_weights_count_as_fewer_rows_or_groups():
    groups, weights = np.array([0, 0, 0, 2, 5, 5]), np.array([9.0, 9, 9, 9, 1e-3, 1e-3])
    assert [effective_count(6, None, g) for g in (None, groups)] == [6, 3]
    assert [effective_count(6, 1e200 * weights, g) for g in (None, groups)] == [4, 2]
    assert effective_count(3, np.ones(6), None) == 3  # only three of them are scored


def test_a_few_heavy_rows_of_noise_give_no_wins():
    weights, wins = np.where(np.arange(200) < 5, 1000.0, 1), 0
    for seed in range(100):
        X, y = np.split(np.random.default_rng(seed).standard_normal((200, 4)), [3], axis=1)
        fit = decompose(X, y, weights=weights)
        wins += choose(LeaveOneOut(fit), fit.lambda_grid())[1].xi != 0
    assert wins <= 2


def test_the_bound_holds_where_the_floor_acts():
    rng, count = np.random.default_rng(0), 5000
    e0 = rng.standard_normal((count, 50))
    e1 = 0.1 * e0
    e1[:, 0] = rng.normal(0, 3, count)  # one row has much of the discrepancy
    risk, slope, discrepancy = (terms.sum(axis=1) for terms in (e0**2, e0 * e1, e1**2))
    guards = Guards(rng.lognormal(-1, 1, count), *np.outer([-1, 1], rng.lognormal(0, 1, count)))
    xi = guards.weight(risk, slope[:, None] - e0 * e1, discrepancy[:, None] - e1**2)
    gain = (e0**2 - (e0 - xi * e1) ** 2).sum(axis=1)
    path = guards.on(RiskPath(np.ones(count), risk, slope, discrepancy))
    assert (gain <= most_fair_gain(path, guards) + 1e-9).all()
    assert (gain > path.gain + 1e-9).any()


@pytest.mark.parametrize("floor", [0.3, 1, 4])
def test_one_row_that_holds_all_the_discrepancy_reaches_the_bound(floor):
    slope, discrepancy, endless = np.ones(1), np.ones(1), np.full(1, np.inf)
    guards = Guards(np.array([floor]), -endless, endless)
    own = np.linspace(-2, 2, 4001)  # that row's part of the slope; many small rows hold the rest
    path, xi = guards.on(RiskPath([1], [1], slope, discrepancy)), (1 - own) / floor
    gain = xi * (2 * own - xi) + 2 * path.xi * (1 - own)
    assert gain.max() == pytest.approx(most_fair_gain(path, guards)[0], rel=1e-5)


def test_the_shortcut_keeps_a_win_of_one_per_cent():
    x, noise = np.random.default_rng(0).standard_normal((2, 30_000))
    path, choice = choose(LeaveOneOut(decompose(x[:, None], 0.1 * x + noise)), [100.0])
    assert 0.006 < path.gain[0] / path.teacher_risk[0] < 0.015
    assert choice.xi < 0


def test_between_two_exact_fits_there_is_no_win():
    X = problem(200, 3)[0]
    found = weigh_evidence(LeaveOneOut(decompose(X, X.sum(axis=1))), [1e-8, 1e-7])
    assert found.fair_risk.min() < 1e-3 * found.path.teacher_risk.min()
    assert found.recommend().xi == 0
    assert not Comparison(0.0, 0.0, 0.0, 200, 200).clear


def test_the_distilled_finalist_is_the_best_by_the_fair_risk():
    found = weigh_evidence(LeaveOneOut(decompose(*problem(25, 8))), LAMBDAS)
    for best, lam in enumerate(LAMBDAS):
        assert replace(found, fair_risk=2 - np.eye(3)[best]).finalists()[1].lam == lam


def test_a_test_row_that_holds_all_the_discrepancy_is_scored_by_the_teacher():
    X, y = problem(25, 8)
    source = holdout(decompose(X, y), [X[0], X.mean(axis=0) + 1e-7], [5.0, -5.0])
    found = weigh_evidence(source, LAMBDAS)
    assert_allclose(found.fair_risk, found.path.teacher_risk, rtol=1e-3)


def test_a_reversal_is_no_luck_on_test_rows():
    X, y = problem(25, 2)
    found = weigh_evidence(holdout(decompose(X, y), X, 2 * y.mean() - y), LAMBDAS)
    assert ((found.path.xi - 1) * LAMBDAS > X.var(axis=0).min()).all()  # the fit is turned round
    assert not found.reversal.any()


def test_two_units_have_a_standard_error_and_one_has_none():
    assert evidence.standard_error(np.array(2.0), 2, 2) == np.std([1, 3], ddof=1) / np.sqrt(2)
    assert evidence.standard_error(np.array(0.0), 1, 5) == np.inf


def test_very_many_groups_are_pooled_evenly(monkeypatch):
    monkeypatch.setattr(evidence, "_MOST_UNITS", 3)
    pool = evidence.UnitSums(np.arange(12) // 2)
    pool.add(10.0 ** (np.arange(12) // 2), np.ones(12), slice(None))
    assert [part.tolist() for part in pool.result()] == [[2002, 20020, 200200], [4, 4, 4]]


def test_many_cores_do_not_mean_many_blocks_in_memory(monkeypatch):
    asked, real = [], evidence.in_order
    monkeypatch.setattr(evidence, "in_order", lambda *given: asked.append(given[2]) or real(*given))
    weigh_evidence(LeaveOneOut(decompose(*problem(25, 8))), LAMBDAS, workers=64)
    assert asked == [8, 8]


def test_the_reversal_is_the_most_negative_eigenvalue_of_the_student_s_hat_matrix():
    X, y = np.split(np.random.default_rng(1).standard_normal((40, 3)), [2], axis=1)
    X = (X - X.mean(axis=0)) * [1, 0.1]
    found = weigh_evidence(LeaveOneOut(decompose(X, y)), LAMBDAS)
    for at, (lam, xi) in enumerate(zip(LAMBDAS, found.path.xi, strict=True)):
        H = X @ np.linalg.solve(X.T @ X + 40 * lam * np.eye(2), X.T)
        lowest = np.linalg.eigvalsh((1 - xi) * H + xi * H @ H)[0]
        assert found.at(at)[1].reversal == pytest.approx(-lowest, abs=1e-9)
    assert found.reversal.max() > 0.1
