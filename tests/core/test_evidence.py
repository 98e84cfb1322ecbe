import numpy as np
import pytest
from numpy.testing import assert_allclose

from sdcore import evidence, signal_profile, spectrum
from sdcore.decomposition import decompose
from sdcore.estimates import LeaveOneOut
from sdcore.evidence import weigh_evidence
from sdcore.simulation import Setup
from tests.core.reference import loo_residuals, problem, summary

LAMBDAS = np.array([0.01, 0.3, 10])


@pytest.mark.parametrize("kept", [0, 10**6])
@pytest.mark.parametrize("workers", [1, 3])
def test_fair_risk_and_errors_against_refits(kept, workers, monkeypatch):
    monkeypatch.setattr(LeaveOneOut, "_block_rows", lambda *_: 4)
    monkeypatch.setattr(evidence, "_KEPT_TERMS", kept)
    X, y = problem(25, 8)
    teachers, losses = [], []
    for lam in LAMBDAS:
        teacher, pure = loo_residuals(X, y, lam, True)
        xi = np.array([summary(np.delete(teacher, i), np.delete(pure, i))[2] for i in range(25)])
        teachers.append(teacher**2)
        losses.append(((1 - xi) * teacher + xi * pure) ** 2)
    teachers, losses = np.array(teachers), np.array(losses)
    found = weigh_evidence(LeaveOneOut(decompose(X, y)), LAMBDAS, workers)
    assert_allclose(found.fair_risk, losses.mean(axis=1), rtol=1e-9)
    assert_allclose(found.gain_error, (teachers - losses).std(axis=1, ddof=1) / 5, rtol=1e-8)
    ridge = teachers[teachers.mean(axis=1).argmin()]
    assert_allclose(found.advantage_error, (ridge - losses).std(axis=1, ddof=1) / 5, rtol=1e-8)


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


def test_many_cores_do_not_mean_many_blocks_in_memory(monkeypatch):
    asked, real = [], evidence.in_order
    monkeypatch.setattr(evidence, "in_order", lambda *given: asked.append(given[2]) or real(*given))
    weigh_evidence(LeaveOneOut(decompose(*problem(25, 8))), LAMBDAS, workers=64)
    assert asked == [8, 8]
