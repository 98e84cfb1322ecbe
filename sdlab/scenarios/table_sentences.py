"""What the theory of a table can tell, and how far it is from the table's own rows."""

from collections.abc import Sequence

import numpy as np

from sdcore.theory.simulation import Simulation
from sdlab.scenarios.finding import Finding
from sdlab.scenarios.scenario import Scenario
from sdlab.scenarios.table_population import TablePopulation
from sdlab.wording import number, percent

_CLOSE = 0.05
_MANY_ROWS = 10  # for each direction: least squares then understates the noise by a tenth at most


def theory_against_rows(models: Sequence[Scenario], simulations: Sequence[Simulation]) -> Finding:
    """Of the teacher's and the distilled risk, at each simulated λ."""
    if not simulations:
        return Finding(
            "The theory can be far off for a real table. Turn on **Simulation** to check it."
        )
    ratios, errors = [], []
    for model, simulation in zip(models, simulations, strict=True):
        theory = model.theory().path(simulation.lambdas)
        exact = simulation.path(signal_scale=model.snr)
        for name in ("teacher_risk", "distilled_risk"):
            risks = getattr(exact, name)
            mean = np.maximum(risks.mean(axis=0), model.noise)
            ratios.append(getattr(theory, name) / mean - 1)
            errors.append(risks.std(axis=0, ddof=1) / np.sqrt(len(risks)) / mean)
    distance = np.abs(ratios)
    curve, at = np.unravel_index(distance.argmax(), distance.shape)
    text = (
        f"**Theory and the table's own rows are {percent(distance.mean())} apart on average.** "
        f"At worst, at λ = {number(simulations[0].lambdas[at])}, the theory's risk is "
        f"{percent(distance.max())} too {'low' if ratios[curve][at] < 0 else 'high'} "
        f"(the draws' standard error is {percent(errors[curve][at])})."
    )
    figures = {
        "rows_mean_distance_percent": 100 * distance.mean(),
        "rows_worst_distance_percent": 100 * distance.max(),
        "rows_worst_lam": simulations[0].lambdas[at],
        "rows_worst_error_percent": 100 * errors[curve][at],
    }
    if distance.max() <= max(_CLOSE, 2 * errors[curve][at]):
        return Finding(text, figures)
    return Finding(text, figures).then(
        "Where they part, trust the points: the theorem assumes many features, and no "
        "rare categories or outliers."
    )


def own_gamma(table: TablePopulation, drawn: float) -> str:
    """For a chart that was asked for at the table's own γ, and is at `drawn`."""
    own = (
        f"the table's own γ = {number(table.gamma)}: {table.rank:,} independent directions for "
        f"{table.training_rows:,} training rows"
    )
    if np.isclose(drawn, table.gamma):
        return f"This is at {own}."
    return (
        f"**This is at γ = {number(drawn)}**, not at {own}. The simulation cannot draw that many "
        "rows. Turn it off to see the theory there."
    )


def description(table: TablePopulation) -> str:
    rows = f"{len(table.X):,} rows"
    if len(table.X) < table.usable_rows:
        rows = f"A random {len(table.X):,} of its {table.usable_rows:,} rows"
    return (
        f"{rows}, standardised, are the whole population: their covariance is Σ, their "
        "least-squares fit is β, and risks are shares of the target's variance. "
        f"With {table.rank:,} directions and {table.training_rows:,} training rows, the table "
        f"itself stands at γ = {number(table.gamma)} and SNR = {number(table.snr)}."
    )


def limits(table: TablePopulation, gamma: float) -> str:
    """What it cannot tell at that γ. Empty if nothing needs saying."""
    rows, texts = len(table.X), []
    if table.left_aside:
        texts.append(
            "The theory is of plain ridge on independent, standardised rows, so it leaves aside "
            f"what you chose on the data page: {', '.join(table.left_aside)}."
        )
    if table.fitted_exactly:
        texts.append(
            f"Least squares fits these {rows:,} rows exactly, so signal cannot be told from noise, "
            "and all of the target counts as signal. The chart describes these rows alone, and "
            "says nothing about new ones."
        )
    elif rows < _MANY_ROWS * table.rank:
        texts.append(
            f"With only {number(rows / table.rank, 2)} rows for each direction, least squares "
            f"takes about {percent(table.rank / rows)} of the noise for signal. The chart "
            "describes this table; on new rows, expect higher risks and a larger best λ."
        )
    if gamma < 0.99 * table.rank / rows:
        texts.append(
            f"γ = {number(gamma)} means {round(table.rank / gamma):,} training rows, more than the "
            f"{rows:,} at hand. That is no forecast of what more data would bring."
        )
    return " ".join(texts)
