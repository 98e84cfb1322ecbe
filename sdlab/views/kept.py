"""The share of the fit that each model keeps along each direction, in theory."""

import numpy as np

from sdcore import RiskPath
from sdlab.charts import style
from sdlab.charts.curves import BEST_RIDGE
from sdlab.charts.kept import Kept, kept_chart, student_share
from sdlab.charts.panels import marked
from sdlab.charts.style import Chart, Size
from sdlab.scenarios.finding import Finding
from sdlab.scenarios.floor import best_possible, sample_spectrum, share_of
from sdlab.scenarios.landscape import finite_penalty
from sdlab.scenarios.scenario import Scenario, position_text
from sdlab.scenarios.sentences import NO_ERROR, NO_GAIN, floor_figures, taken_words
from sdlab.wording import number, unbroken

TEACHER, STUDENT, BEST_POSSIBLE = "Teacher", "Student", "Best possible"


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


def _shares_there(model: Scenario, lam: float) -> dict[str, float]:
    """Each model's share along that strong direction, in per cent."""
    mu = np.array([strong_direction(model)])
    return {name: 100 * each.share(mu)[0] for name, each in kept_models(model, lam).items()}


def kept_there(model: Scenario, lam: float) -> dict[str, str]:
    """Those shares in words, and under "μ" the direction's eigenvalue."""
    quoted = {name: f"{number(round(share))}%" for name, share in _shares_there(model, lam).items()}
    return quoted | {"μ": number(strong_direction(model))}


def theory_kept_chart(model: Scenario, lam: float, size: Size) -> Chart:
    """For a model without a shift."""
    chart = kept_chart(sample_spectrum(model), list(kept_models(model, lam).values()), size)
    return marked(chart, strong_direction(model), "", unbroken(kept_reading(model, lam).text))


def kept_reading(model: Scenario, lam: float) -> Finding:
    path, strong = model.theory().path(lam), kept_there(model, lam)
    shares = {
        f"{name.lower().replace(' ', '_')}_kept_percent": share
        for name, share in _shares_there(model, lam).items()
    }
    return Finding(
        f"**{_penalty_and_weight(model, lam, path)}.** At the grey line, μ = {strong['μ']}, "
        f"the teacher keeps {strong[TEACHER]} and the student {strong[STUDENT]}. "
        f"The best ridge keeps {strong[BEST_RIDGE]}, where {strong[BEST_POSSIBLE]} would be best.",
        {"lam": lam, "xi": path.xi[0], "eigenvalue": strong_direction(model)} | shares,
    )


def _penalty_and_weight(model: Scenario, lam: float, path: RiskPath) -> str:
    xi = 0.0 if path.gain[0] < NO_GAIN * model.noise and abs(path.xi[0]) < 1e-6 else path.xi[0]
    for limit in (0.0, np.inf):
        if lam == finite_penalty(model, limit):
            return f"{position_text('lam', limit)}, ξ* → {number(np.copysign(np.inf, xi))}"
    return f"λ = {number(lam)}, ξ* = {number(xi)}"


def kept_verdict(model: Scenario) -> Finding:
    if model.solved_exactly:
        return Finding(NO_ERROR)
    if (share := share_of(model)) is None:
        text = "**Here the best ridge already has the best possible shape**, so ξ can only repair."
    else:
        text = (
            "Changing λ only slides ridge's curve sideways, while ξ also bends it. With both "
            f"tuned, **one round takes {taken_words(share)} of the possible gain**, which the best "
            "possible curve has over the best ridge."
        )
    return Finding(text, floor_figures(model))
