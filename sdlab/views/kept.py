"""The share of the fit that each model keeps along each direction, in theory."""

import numpy as np

from sdlab.charts import style
from sdlab.charts.kept import Kept, kept_chart, student_share
from sdlab.charts.panels import marked
from sdlab.charts.style import Chart, Size
from sdlab.scenarios.floor import best_possible, sample_spectrum, share_of
from sdlab.scenarios.scenario import Scenario
from sdlab.scenarios.sentences import NO_ERROR, taken_words
from sdlab.wording import number, unbroken

TEACHER, STUDENT, BEST_RIDGE, BEST_POSSIBLE = "Teacher", "Student", "Best ridge", "Best possible"


def kept_models(model: Scenario, lam: float) -> dict[str, Kept]:
    """The teacher at `lam`, its student at the best ξ, and the two that they are measured by."""
    xi, best_lam = float(model.theory().path(lam).xi[0]), model.optima().ridge.lam
    best = np.ones_like if model.solved_exactly else best_possible(model).kept
    models = (
        Kept(BEST_POSSIBLE, style.FLOOR, best, "wide", only_at_eigenvalues=True),
        Kept(BEST_RIDGE, style.TEACHER, student_share(best_lam), "thin"),
        Kept(TEACHER, style.TEACHER, student_share(lam)),
        Kept(STUDENT, style.DISTILLED, student_share(lam, xi)),
    )
    return {each.name: each for each in models}


def strong_direction(model: Scenario) -> float:
    """The eigenvalue at which the sentences compare the models: one in twenty is larger."""
    return float(np.quantile(sample_spectrum(model), 0.95, method="nearest"))


def kept_there(model: Scenario, lam: float) -> dict[str, str]:
    """Each model's share along that strong direction, and under "μ" its eigenvalue."""
    mu = np.array([strong_direction(model)])
    shares = {name: each.share(mu)[0] for name, each in kept_models(model, lam).items()}
    quoted = {name: f"{number(round(100 * share))}%" for name, share in shares.items()}
    return quoted | {"μ": number(mu[0])}


def theory_kept_chart(model: Scenario, lam: float, size: Size) -> Chart:
    """For a model without a shift."""
    chart = kept_chart(sample_spectrum(model), list(kept_models(model, lam).values()), size)
    xi, strong = model.theory().path(lam).xi[0], kept_there(model, lam)
    caption = (
        f"**λ = {number(lam)}, ξ* = {number(xi)}.** At the grey line, μ = {strong['μ']}, "
        f"the teacher keeps {strong[TEACHER]} and the student {strong[STUDENT]}. "
        f"The best ridge keeps {strong[BEST_RIDGE]}, where {strong[BEST_POSSIBLE]} would be best."
    )
    return marked(chart, strong_direction(model), "", unbroken(caption))


def kept_verdict(model: Scenario) -> str:
    if model.solved_exactly:
        return NO_ERROR
    if (share := share_of(model)) is None:
        return "**Here the best ridge already has the best possible shape**, so ξ can only repair."
    return (
        "Changing λ only slides ridge's curve sideways, while ξ also bends it. With both tuned, "
        f"**one round takes {taken_words(share)} of the gain that the best possible curve has "
        "over the best ridge**."
    )
