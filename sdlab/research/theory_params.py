"""The parameters of the theory's view."""

from dataclasses import replace
from math import inf

from sdlab.research import shared_params as shared
from sdlab.research.kept import KeptParam
from sdlab.research.params import Choice, Flag, Numbers, Param, Values, only
from sdlab.research.scenario_view import scenario_of
from sdlab.research.shared_params import BEST
from sdlab.scenarios.axes import AXES
from sdlab.scenarios.landscape import finite_penalty
from sdlab.scenarios.scenario import FINE, Scenario, round_steps

VIEW = Choice(
    "view",
    "risk",
    "View",
    "The risks, their difference, that gain in per cent of the excess risk, what each model keeps "
    "along each direction, or the student's bias and variance.",
    {
        "risk": "Risk",
        "gain": "Gain",
        "share": "Gain %",
        "kept": "What is kept",
        "parts": "Bias, variance",
    },
)
ALONG = Choice(
    "along",
    "lam",
    "Horizontal axis",
    "The number along which the curves run.",
    {name: f"Along {axis.symbol}" for name, axis in AXES.items()},
    when=(lambda values: _has_curves(values),),
    refusal=lambda values: shared.why_no_axis(values["along"], values),
)
MODE = Choice(
    "mode",
    "single",
    "What to draw",
    "One model, or several side by side.",
    {"single": "One model", "compare-snr": "Compare SNRs", "compare-gamma": "Compare γ values"},
)
# Released links may name a slider that was the only live one.
_SWEEPS = {f"sweep-{name}": "" for name in ("snr", "gamma", "rho", "share")}


def _has_curves(values: Values) -> bool:
    return values["view"] not in ("kept", "parts")


def _axis(values: Values) -> str:
    """Along which the curves run, or "" for a view that has none."""
    if not _has_curves(values):
        return ""
    return "lam" if shared.why_no_axis(values["along"], values) else str(values["along"])


def is_along_lambda(values: Values) -> bool:
    return _axis(values) == "lam"


def _varied(values: Values) -> str:
    """The field in which the compared models differ, or "" for one model."""
    return str(values["mode"]).partition("-")[2] if is_along_lambda(values) else ""


def _has_one_teacher(values: Values) -> bool:
    """Where each model has its own λ, no weight within [0, 1] belongs to a curve."""
    return is_along_lambda(values) or (_has_curves(values) and values["lam"] not in (0, BEST))


def _may_simulate(values: Values) -> bool:
    return bool(values["view"] != "kept")


def _simulates(values: Values) -> bool:
    estimates = _has_curves(values) and (values["gcv"] or values["printed"])
    return _may_simulate(values) and (values["simulation"] or estimates)


def fixed_penalty(lam: float, model: Scenario) -> float | None:
    """The λ that the parameter names, if any. One so small that it is the limit counts as 0."""
    if lam in (0, BEST):
        return None
    return lam if lam >= finite_penalty(model, 0.0) else 0.0


def without_sweep(values: Values) -> Values:
    """A sweep showed one model, with the overlays off."""
    if values["mode"] not in _SWEEPS:
        return values
    return {**values, "mode": "single", "simulation": False, "gcv": False, "printed": False}


def _why_no_limit(values: Values) -> str:
    if not values["lam"] or values["lam"] == BEST or is_along_lambda(values):
        return ""
    model = scenario_of(values, values["own"])
    lam = fixed_penalty(values["lam"], model)
    if values["view"] == "parts" and lam in (0, inf):
        return "Bias and variance need a finite λ, since ξ* is infinite in its limits."
    if lam == 0 and model.gamma == 1 and _axis(values) not in ("", "gamma"):
        return "At γ = 1, both risks are infinite as λ → 0."
    return ""


PENALTY = replace(
    shared.THEORY_PENALTY, when=(lambda values: not _varied(values),), refusal=_why_no_limit
)
PENALTY_SLIDER = replace(PENALTY, steps=round_steps(1e-3, 1e3, FINE))
_LIST_HELP = "Up to five numbers from 0.01 to 100, with decimal points, separated by commas."
COMPARED = {
    "snr": Numbers(
        "snrs",
        (0.5, 1.0, 2.0, 3.0, 5.0),
        "SNR values",
        _LIST_HELP,
        shared.SNR,
        when=(lambda values: _varied(values) == "snr",),
    ),
    "gamma": Numbers(
        "gammas",
        (0.2, 0.5, 1.0, 2.0),
        "γ values",
        _LIST_HELP,
        shared.PLAIN_GAMMA,
        when=(lambda values: _varied(values) == "gamma",),
    ),
}
CONSTRAINED = Flag(
    "constrained",
    False,
    "Best ξ within [0, 1]",
    "Adds the best that a weight between 0 and 1 can do.",
)
CORRECTED = Flag(
    "gcv",
    False,
    "GCV estimates, with no test set",
    "Generalised cross-validation (GCV): risks and ξ estimated from each draw's training rows "
    "alone, and the true risk that the estimated ξ then achieves.",
)
PRINTED = Flag(
    "printed",
    False,
    "The paper's printed estimate",
    "GCV as the paper prints it. Its ξ is too large, up to twofold when γ > 1 and λ is small.",
)
KEPT = KeptParam(
    "kept",
    (),
    "Kept curves",
    "Other models, which are drawn faintly behind this one. Each has the defaults for the keywords "
    "that its dict leaves out.",
    when=(_has_curves, lambda values: not _varied(values)),
)


def _unless_it_varies(param: Param) -> Param:
    return only(lambda values: param.name not in (_varied(values), _axis(values)), param)[0]


def _sampling(param: Param) -> Param:
    """Along γ, the number of rows follows from the number of directions."""
    if param is not shared.ROWS:
        return param
    return only(lambda values: _axis(values) != "gamma", param)[0]


PARAMS = (
    VIEW,
    ALONG,
    *map(_unless_it_varies, (*shared.SCENARIO, *only(_has_curves, *shared.SHIFTING))),
    *only(is_along_lambda, replace(MODE, options={**MODE.options, **_SWEEPS}), shared.DECADES),
    *COMPARED.values(),
    PENALTY,
    *only(_has_one_teacher, CONSTRAINED),
    *only(_may_simulate, shared.SIMULATION),
    *only(_has_curves, CORRECTED, PRINTED),
    *only(_simulates, *map(_sampling, shared.SAMPLING), *only(_has_curves, shared.BAND)),
    KEPT,
    shared.ZOOM,
    shared.figure_param("theory"),
)
