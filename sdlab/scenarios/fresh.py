"""Distilling on fresh unlabelled rows, against the training rows: the risks and the verdict."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sdcore.checks import Array
from sdcore.theory.fresh import FreshDraw, affine_path, simulate_fresh
from sdlab.jobs import Job
from sdlab.scenarios.axes import RATIO_AXIS
from sdlab.scenarios.finding import Finding
from sdlab.scenarios.own import cached
from sdlab.scenarios.scenario import Scenario
from sdlab.scenarios.simulated import MOST_CELLS, MOST_WORK, Sampling, SimulationPlan
from sdlab.wording import apart, number

LAMBDAS = np.geomspace(1e-3, 100, 61)
RATIOS = RATIO_AXIS.values()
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
    fresh = [affine_path(theory, LAMBDAS, ratio).distilled_risk for ratio in RATIOS]
    return theory.path(LAMBDAS).distilled_risk, np.array(fresh)


def _spans(values: Array, chosen: np.ndarray) -> list[list[float]]:
    """The first and the last value of each run of chosen ones."""
    edges = np.flatnonzero(np.diff(np.concatenate([[0], chosen, [0]]))).reshape(-1, 2)
    return [[values[first], values[after - 1]] for first, after in edges]


def _in_words(spans: list[list[float]]) -> str:
    """Such as "0.1 to 0.5 and 2 to 100"."""
    return " and ".join(" to ".join(dict.fromkeys(map(number, ends))) for ends in spans)


def fresh_verdict(model: Scenario, ratio: float) -> Finding:
    """On the affine student, which alone has a theory."""
    return _at_ratio(model, ratio).then(_over_the_map(model))


def _at_ratio(model: Scenario, ratio: float) -> Finding:
    same = same_and_fresh_risks(model)[0]
    drawn = affine_path(model.theory(), LAMBDAS, ratio).distilled_risk
    here = 100 * (drawn / same - 1)
    opening, spans = (
        f"For the affine student at m/n = {number(ratio)}",
        _spans(LAMBDAS, here < -_CLEAR),
    )
    figures = {"ratio": ratio, "winning_lams": spans}
    if not spans:
        return Finding(f"**{opening}, fresh rows win at no λ.**", figures)
    at = int(here.argmin())
    ours, theirs = apart(drawn[at], same[at])
    return Finding(
        f"**{opening}, fresh rows win for λ = {_in_words(spans)}**, and most at "
        f"λ = {number(LAMBDAS[at])}: a risk of {ours} against {theirs}.",
        figures | {"win_lam": LAMBDAS[at], "win_fresh_risk": drawn[at], "win_same_risk": same[at]},
    )


def _over_the_map(model: Scenario) -> Finding:
    same, fresh = same_and_fresh_risks(model)
    spans = _spans(RATIOS, 100 * (fresh / same - 1).min(axis=1) < -_CLEAR)
    if not spans:
        return Finding("They win nowhere on the map.", {"winning_ratios": spans})
    text = f"On the map, they win at some λ for m/n = {_in_words(spans)}."
    found = Finding(text, {"winning_ratios": spans})
    if 100 * (1 - fresh.min() / same.min()) <= _CLEAR:
        return found.then("With λ tuned as well, no number of them beats the same rows.")
    most = RATIOS[fresh.min(axis=1).argmin()]
    text = f"With λ tuned as well, they still win, and most at m/n = {number(most)}."
    return found.then(Finding(text, {"best_ratio": most}))


def mixed_loss_sentence(draws: Sequence[FreshDraw]) -> Finding:
    same = np.mean([draw.same.distilled_risk for draw in draws], axis=0)
    mixed = np.mean([draw.mixed_risk for draw in draws], axis=0)
    lead = 1 - mixed / same
    opening = "In these draws the mixed-loss student, which is not on the map, beats the same rows"
    if 100 * lead.max() <= _CLEAR:
        return Finding(f"{opening} at no λ.")
    at = int(lead.argmax())
    ours, theirs = apart(mixed[at], same[at])
    return Finding(
        f"{opening} most at λ = {number(SIMULATED_LAMBDAS[at])}: {ours} against {theirs}.",
        {"mixed_lam": SIMULATED_LAMBDAS[at], "mixed_risk": mixed[at], "mixed_same_risk": same[at]},
    )
