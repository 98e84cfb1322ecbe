"""Distilling on fresh unlabelled rows, against the training rows: the risks and the verdict."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sdcore.checks import Array
from sdcore.theory.fresh import FreshDraw, fresh_path, simulate_fresh
from sdlab.jobs import Job
from sdlab.scenarios.own import cached
from sdlab.scenarios.scenario import Scenario
from sdlab.scenarios.simulated import MOST_CELLS, MOST_WORK, Sampling, SimulationPlan
from sdlab.wording import apart, number

LAMBDAS = np.geomspace(1e-3, 100, 61)
RATIOS = np.array([float(f"{ratio:.3g}") for ratio in np.geomspace(0.1, 100, 46)])
SIMULATED_LAMBDAS = LAMBDAS[::5]
_MOST_FEATURES = 500  # the mixed-loss student takes a p × p decomposition for each λ
NOT_SIMULATED = (
    f"Fresh rows are simulated only for a numeric target, up to {_MOST_FEATURES} directions, and "
    f"up to {4 * MOST_CELLS / 1e6:.0f} million fresh cells, so this is the theory alone."
)
_CLEAR = 0.01  # per cent: a smaller difference counts as a tie


def fresh_plan(model: Scenario, asked: Sampling, ratio: float) -> SimulationPlan | None:
    """None for a user's population that is too large, or has classes."""
    most = min(_MOST_FEATURES / model.gamma, np.sqrt(MOST_CELLS / (model.gamma * ratio)))
    plan = SimulationPlan.of(model, replace(asked, n=min(asked.n, int(most))))
    n, p = plan.sampling.n, plan.scenario.p
    if model.own and (p > _MOST_FEATURES or ratio * n * p > 4 * MOST_CELLS):
        return None
    if model.table and len(model.table.beta) > 1:
        return None
    draws = int(np.clip(MOST_WORK // _work(plan, ratio), 2, asked.draws))
    sampling = replace(plan.sampling, draws=draws)
    reduced = plan.reduced or draws < asked.draws if model.own else sampling != asked
    return replace(plan, sampling=sampling, reduced=reduced)


def _work(plan: SimulationPlan, ratio: float) -> float:
    n, p = plan.sampling.n, plan.scenario.p
    return plan.work + 2.0 * ratio * n * p**2 + 30.0 * len(SIMULATED_LAMBDAS) * p**3


def fresh_job(plan: SimulationPlan, ratio: float) -> Job[FreshDraw]:
    m = max(1, round(ratio * plan.sampling.n))

    def step(draw: int) -> FreshDraw:
        found = simulate_fresh(plan.setup(plan.scenario.snr), SIMULATED_LAMBDAS, m, draw)
        return replace(found, mixed_risk=found.mixed_risk - 1 + plan.scenario.noise)

    return plan.each_draw(("fresh", plan, m), step, _work(plan, ratio))


@cached(64)
def same_and_fresh_risks(model: Scenario) -> tuple[Array, Array]:
    """The distilled risk on the same rows (λ,), and on fresh rows (ratios, λ)."""
    theory = model.theory()
    fresh = [fresh_path(theory, LAMBDAS, ratio).distilled_risk for ratio in RATIOS]
    return theory.path(LAMBDAS).distilled_risk, np.array(fresh)


def _spans(values: Array, chosen: np.ndarray) -> str:
    """Such as "0.1 to 0.5 and 2 to 100"."""
    edges = np.flatnonzero(np.diff(np.concatenate([[0], chosen, [0]]))).reshape(-1, 2)
    ends = ((number(values[first]), number(values[after - 1])) for first, after in edges)
    return " and ".join(" to ".join(dict.fromkeys(pair)) for pair in ends)


def fresh_verdict(model: Scenario, ratio: float) -> str:
    same, fresh = same_and_fresh_risks(model)
    drawn = fresh_path(model.theory(), LAMBDAS, ratio).distilled_risk
    here = 100 * (drawn / same - 1)
    if here.min() < -_CLEAR:
        at = int(here.argmin())
        ours, theirs = apart(drawn[at], same[at])
        text = (
            f"**At m/n = {number(ratio)}, fresh rows win for λ = {_spans(LAMBDAS, here < -_CLEAR)}"
            f"**, and most at λ = {number(LAMBDAS[at])}: a risk of {ours} against {theirs}."
        )
    else:
        text = f"**At m/n = {number(ratio)}, fresh rows win at no λ.**"
    wins = 100 * (fresh / same - 1).min(axis=1) < -_CLEAR
    if not wins.any():
        return f"{text} Nor do they anywhere on the map."
    text += f" On the map, they win at some λ for m/n = {_spans(RATIOS, wins)}."
    best = 1 - fresh.min() / same.min()
    if 100 * best <= _CLEAR:
        return f"{text} With λ tuned as well, no number of them beats the same rows."
    most = RATIOS[fresh.min(axis=1).argmin()]
    return f"{text} With λ tuned as well, they still win, and most at m/n = {number(most)}."


def mixed_loss_sentence(draws: Sequence[FreshDraw]) -> str:
    same = np.mean([draw.same.distilled_risk for draw in draws], axis=0)
    mixed = np.mean([draw.mixed_risk for draw in draws], axis=0)
    lead = 1 - mixed / same
    if 100 * lead.max() <= _CLEAR:
        return "In these draws the mixed-loss student beats the same rows at no λ."
    at = int(lead.argmax())
    ours, theirs = apart(mixed[at], same[at])
    return (
        "In these draws the mixed-loss student beats the same rows most at "
        f"λ = {number(SIMULATED_LAMBDAS[at])}: {ours} against {theirs}."
    )
