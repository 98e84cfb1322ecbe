"""The view of bias and variance, and that of rounds which are chosen together."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sdlab
from sdcore import signal_profile, spectrum

MODEL = {"rho": 0.7, "snr": 3, "gamma": 1.5}


def test_the_trade_has_the_right_values():
    view = sdlab.theory(view="parts", lam=30, **MODEL)
    assert "saves 9.15 in squared bias, and pays 1.15 in variance from the rows" in view.sentence
    assert view.figures["change_in_from_noise"] == pytest.approx(0.1597856 - 0.003473616, rel=1e-6)
    other = sdlab.theory(view="parts", lam=0.05, **MODEL).sentence
    assert "saves 0.66 in variance from the noise, and pays 0.125 in squared bias" in other


def test_the_chart_stacks_the_parts_and_its_numbers_do_not():
    view = sdlab.theory(view="parts", lam=1, simulation=True, n=200, draws=40, **MODEL)
    parts = view.numbers.pivot(index="xi", columns="curve", values="value")
    names = ["Squared bias", "Variance from the rows", "Variance from the noise"]
    top = next(trace for trace in view.plot().data if trace.name == names[-1])
    assert_allclose(top.y, parts[names].dropna().sum(axis=1))
    for name in names:
        both = parts[[name, f"{name}: Simulation"]].dropna().to_numpy()
        assert len(both) == 11
        assert_allclose(both[:, 1], both[:, 0], rtol=0.08)


def test_a_teacher_at_its_best_penalty_has_nothing_to_trade():
    assert "needs no repair" in sdlab.theory(view="parts", signal="isotropic", lam=0.5).sentence


def test_joint_rounds_have_their_floor_their_share_their_weights_and_their_credit():
    view = sdlab.extension(scheme="joint", rounds=4, decades=(np.log10(30) - 2, np.log10(30)))
    last = view.numbers.groupby("curve").value.last()
    assert last[["4 rounds", "Floor"]].tolist() == pytest.approx([1.726256, 1.7227], abs=1e-4)
    assert "leave a risk of 1.73" in view.sentence and "leave 2.79" in view.sentence
    assert view.figures["repair_weights"] == [last[f"ξ of round {k} of 4"] for k in (1, 2, 3, 4)]
    assert np.all(np.diff(view.figures["possible_percent_by_rounds"]) > 0)
    assert "oracle" in view.caption and "Pareek, Du and Oh" in view.caption


def test_refits_with_the_printed_weights_of_eight_rounds_have_the_printed_risk():
    sentence = sdlab.extension(scheme="joint", rounds=8).sentence.replace("−", "-")
    lam, weights, risk = re.search(
        r"at λ = (\S+), where ξ = (.*) leave a risk of (\S+)\. ", sentence
    ).groups()
    rng, s, beta = (
        np.random.default_rng(0),
        spectrum("ar1", 600, rho=0.7),
        np.sqrt(3 * signal_profile("top", 600)),
    )
    X = rng.standard_normal((400, 600)) * np.sqrt(s)
    y, ridge = (
        X @ beta + rng.standard_normal(400),
        X.T @ np.linalg.inv(X @ X.T + 400 * float(lam) * np.eye(400)),
    )
    fitted = ridge @ y
    for xi in map(float, weights.replace("and ", "").split(", ")):
        fitted = ridge @ ((1 - xi) * y + xi * X @ fitted)
    assert 1 + (fitted - beta) ** 2 @ s == pytest.approx(float(risk), rel=0.1)


def test_with_an_even_signal_joint_rounds_claim_no_gain_over_the_best_ridge():
    assert "already on the floor" in sdlab.extension(scheme="joint", signal="isotropic").sentence
