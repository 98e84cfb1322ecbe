from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sdcore import shifted_path
from sdcore.theory.simulation import Simulation
from sdlab.scenarios.landscape import evaluate
from sdlab.scenarios.scenario import Scenario
from sdlab.scenarios.shifts import SHIFTS
from sdlab.scenarios.simulated import Sampling, SimulationPlan
from sdlab.scenarios.table_population import TablePopulation
from sdlab.scenarios.verdicts import Reading, verdict

KINDS = list(SHIFTS)[1:]
LAMBDAS = np.array([0.01, 0.3, 10])


@pytest.mark.parametrize(
    ("shift", "size", "right"),
    [("identity", 1, [1.79990692, 1.984952223]), ("grow", 0.5, [2.585136513, 0.6123119817])],
)
def test_known_values(shift, size, right):
    path = Scenario(rho=0.7, shift=shift, shift_size=size).theory().path(0.1)
    assert_allclose([path.teacher_risk[0], path.xi[0]], right, 1e-8)


@pytest.mark.parametrize("shift", KINDS)
def test_a_shift_of_size_zero_changes_and_costs_nothing(shift):
    model = Scenario(shift=shift, shift_size=0.0)
    assert_allclose(model.theory().path(LAMBDAS).xi, Scenario().theory().path(LAMBDAS).xi)
    assert "costs nothing" in verdict([Reading(model, LAMBDAS, "risk")], "", False).text


@pytest.mark.parametrize("shift", KINDS)
def test_simulation_meets_the_theory(shift):
    model = Scenario(rho=0.7, snr=3.0, shift=shift, shift_size=0.7)
    draws = Simulation.joined(SimulationPlan.of(model, Sampling(400, 20)).job(LAMBDAS).run())
    after, before = (draws.path(name, signal_scale=3) for name in ("exact", "before"))
    path, tuned = model.theory().path(LAMBDAS), model.unshifted.theory().path(LAMBDAS).xi
    for drawn, limit in (
        (after.teacher_risk, path.teacher_risk),
        (after.distilled_risk, path.distilled_risk),
        (after.risk_at(before.xi), path.risk_at(tuned)),
    ):
        assert (abs(drawn.mean(axis=0) - limit) < 3 * drawn.std(axis=0) / np.sqrt(20)).all()


def three_classes():
    rng = np.random.default_rng(0)
    X = rng.standard_normal((3000, 60)) * np.linspace(0.5, 2, 60)
    y = np.eye(3)[(X @ rng.standard_normal((60, 3))).argmax(axis=1)]
    return Scenario("table", p=60, own=TablePopulation.of(X, y, "classes"))


def test_a_table_s_simulation_sums_its_classes():
    model = replace(three_classes(), shift="shrink", snr=2.0)
    draws = Simulation.joined(SimulationPlan.of(model, Sampling()).job(LAMBDAS).run())
    drawn = draws.path(signal_scale=2).distilled_risk.mean(axis=0)
    assert_allclose(drawn, model.theory().path(LAMBDAS).distilled_risk, 0.04)


@pytest.mark.parametrize("shift", SHIFTS)
@pytest.mark.parametrize("model", [Scenario(rho=0.6, p=30), three_classes()], ids=["ar1", "table"])
def test_a_shift_and_its_map_are_what_the_manual_says(model, shift):
    model = replace(model, snr=2.0, shift=shift, shift_size=0.3)
    s, beta, angle = model.eigenvalues, np.sqrt(2 * model.profile), 0.3 * np.pi / 2
    test_rows = {
        "none": {},
        "identity": {"test_covariance": 0.7 * s + 0.3},
        "reversed": {"test_covariance": 0.7 * s + 0.3 * s[::-1]},
        "grow": {"test_signal": 1.3 * beta},
        "shrink": {"test_signal": 0.7 * beta},
        "turn": {  # on average, the unrelated part of the signal is more noise
            "test_signal": np.cos(angle) * beta,
            "test_noise_variance": model.noise + np.sin(angle) ** 2 * s @ beta**2,
        },
    }[shift]
    training = {"gamma": 0.5, "covariance": s, "signal": beta, "noise_variance": model.noise}
    right = shifted_path(LAMBDAS, **training, **test_rows)
    assert_allclose(model.theory().path(LAMBDAS).xi, right.xi, 1e-9)

    cell, before = shifted_path(0.2, **training, **test_rows), shifted_path(0.2, **training)
    fine = shifted_path(np.logspace(-12, 12, 4801), **training, **test_rows)
    best_ridge = fine.teacher_risk.min()
    for name, value in {
        "gap": 100 * (cell.distilled_risk / best_ridge - 1),
        "teacher-gap": 100 * (cell.teacher_risk / best_ridge - 1),
        "gain": 100 * cell.gain / cell.teacher_risk,
        "xi": cell.xi,
        "best": 100 * (fine.distilled_risk.min() / best_ridge - 1),
        "cost": 100 * (cell.risk_at(before.xi) / cell.distilled_risk - 1),
    }.items():
        found = evaluate(model, np.array([0.2]), np.array([2.0]), np.array([0.5]), (name,))
        assert_allclose(found[name].item(), value, atol=2e-3)
