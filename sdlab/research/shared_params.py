"""The parameters that several views share: Σ, the signal, a shift, a simulation and the axis.

A condition or a phrase also finds the user's population, or None, under "own".
"""

from dataclasses import replace
from math import inf, ulp

from sdlab.datasets.examples import EXAMPLES
from sdlab.research.paper_figures import PANELS
from sdlab.research.params import Choice, Condition, Flag, Number, Numbers, Values
from sdlab.scenarios.axes import AXES
from sdlab.scenarios.scenario import (
    FINE,
    MEDIUM,
    SNR_STOPS,
    Scenario,
    even_steps,
    position_text,
    round_steps,
)
from sdlab.scenarios.shifts import SHIFTS
from sdlab.scenarios.simulated import Sampling
from sdlab.scenarios.table_population import TablePopulation
from sdlab.tables.notes import counted
from sdlab.wording import number, percent


def _has_covariance(name: str) -> Condition:
    return lambda values: values["covariance"] == name


def _is_made_up(values: Values) -> bool:
    return values["own"] is None


def _rows_are_made_up(values: Values) -> bool:
    """A table's rows are given, and γ sets how many are drawn."""
    return not isinstance(values["own"], TablePopulation)


def _signal_is_free(values: Values) -> bool:
    return values["own"] is None or values["own"].energy is None


def _is_aligned(values: Values) -> bool:
    return bool(values["signal"] != "isotropic")


def _covariance_words(facts: Values) -> str:
    if isinstance(own := facts["own"], TablePopulation):
        return f"Σ, signal and noise: those of {own.name}, whose SNR is {number(own.snr)}"
    if own:
        largest, smallest = map(number, own.eigenvalues[[0, -1]])
        given = f"Σ: {len(own.eigenvalues):,} given eigenvalues from {smallest} to {largest}"
        return given if own.energy is None else f"{given}. Signal: as given"
    words = {"isotropic": "isotropic", "ar1": "AR1", "spiked": "spiked", "power-law": "a power law"}
    return f"Σ: {words[facts['covariance']]}"


def _signal_words(facts: Values) -> str:
    where = {
        "isotropic": "spread evenly",
        "top": "on the strongest directions",
        "bottom": "on the weakest directions",
    }
    return f"Noise variance: 1. Signal: {where[facts['signal']]}"


def _shift_words(facts: Values) -> str:
    return "" if facts["shift"] == "none" else f"Shift: {SHIFTS[facts['shift']].label}"


COVARIANCE = Choice(
    "covariance",
    Scenario.covariance,
    "Feature covariance Σ",
    "How the features vary together. The picture below shows the variance along each direction.",
    {"isotropic": "Isotropic", "ar1": "AR1", "spiked": "Spiked", "power-law": "Power law"}
    | {"table": "Your table", "typed": "Your own spectrum"},
    says=_covariance_words,
)
RHO = Number(
    "rho",
    Scenario.rho,
    "Correlation ρ",
    "Two features that are k places apart have correlation ρ to the power k.",
    (*even_steps(0, 0.95, 0.05), 0.99),
    when=(_has_covariance("ar1"),),
    needs="an AR1 covariance",
    says=" with ρ = {}",
)
SPIKES = Number(
    "spikes",
    Scenario.spikes,
    "Spikes",
    "How many directions have extra variance.",
    (1, 2, 3, 5, 10, 20, 30, 50, 75, 100),
    when=(_has_covariance("spiked"),),
    needs="a spiked covariance",
    says=lambda facts: f", with {counted(facts['spikes'], 'spike')}",
)
STRENGTH = Number(
    "strength",
    Scenario.strength,
    "Spike strength",
    "A spike has variance 1 plus this; every other direction has variance 1.",
    round_steps(0.5, 100, MEDIUM),
    when=(_has_covariance("spiked"),),
    needs="a spiked covariance",
    says=", of strength {}",
)
DECAY = Number(
    "decay",
    Scenario.decay,
    "Decay",
    "The i-th variance is proportional to i to the power of minus this.",
    even_steps(0, 3, 0.1),
    when=(_has_covariance("power-law"),),
    needs="a power-law covariance",
    says=" with decay {}",
)
SIGNAL = Choice(
    "signal",
    Scenario.signal,
    "Where the signal sits",
    "How the true coefficients β spread over Σ's directions. With an isotropic Σ it has no effect.",
    {
        "isotropic": "Evenly (isotropic)",
        "top": "On the strongest directions",
        "bottom": "On the weakest directions",
    },
    when=(_signal_is_free,),
    says=_signal_words,
)
FRACTION = Number(
    "fraction",
    Scenario.fraction,
    "Fraction of directions",
    "The fraction of Σ's directions that the signal favours.",
    (0.005, 0.01, 0.02, *even_steps(0.05, 0.9, 0.05)),
    when=(_signal_is_free, _is_aligned),
    needs="a signal on the strongest or the weakest directions",
    says=lambda facts: f", which are {percent(facts['fraction'])} of all",
)
SHARE = Number(
    "share",
    Scenario.share,
    "Signal share on them",
    "The share of the signal's energy on the favoured directions. The rest is spread evenly.",
    even_steps(0, 1, 0.05),
    when=(_signal_is_free, _is_aligned),
    needs="a signal on the strongest or the weakest directions",
    says=lambda facts: f", with a share of {percent(facts['share'])}",
)
SNR = Number(
    "snr",
    Scenario.snr,
    "Signal-to-noise ratio (SNR)",
    "‖β‖² divided by the noise variance, which is 1. No model's risk can go below that 1.",
    SNR_STOPS,
    says=lambda facts: position_text("snr", facts["snr"], facts["own"]),
)
PLAIN_GAMMA = Number(
    "gamma",
    Scenario.gamma,
    "Features per row, γ = p/n",
    "Above 1 there are more features than training rows.",
    round_steps(0.01, 100, FINE),
    says=", γ = {}",
)
OWN_GAMMA = 0.0
"""Stands for the γ of the table in use. Like the table's SNR, that must not enter a link."""
GAMMA = replace(PLAIN_GAMMA, named={"own": OWN_GAMMA})
DIMENSION = Number(
    "p",
    Scenario.p,
    "Directions in Σ",
    "How many eigenvalues stand for the spectrum. While a simulation is shown, it is γ·n instead.",
    (10, 20, 50, 100, 200, 300, 500, 750, 900, 1000),
    when=(_is_made_up,),
    says=", {} directions",
)
GROWS = Flag(
    "grows",
    Scenario.grows,
    "Times γ",
    "Σ gets γ times as many directions, as if the number above counted rows. That matters for "
    "spikes, whose number stays, and for a power law.",
    when=(_is_made_up,),
    says=" times γ",
)
TABLE = Choice(
    "table",
    "open",
    "Table",
    "Its covariance becomes Σ, and its least-squares fit the signal. A link can name an example, "
    "but holds nothing of your own table.",
    {"open": "The one open on the data page"} | {k: each.label for k, each in EXAMPLES.items()},
    when=(_has_covariance("table"),),
)
_SCENARIO = (
    SNR,
    GAMMA,
    COVARIANCE,
    RHO,
    SPIKES,
    STRENGTH,
    DECAY,
    DIMENSION,
    GROWS,
    TABLE,
    SIGNAL,
    FRACTION,
    SHARE,
)
SCENARIO = tuple(replace(param, carried=True) for param in _SCENARIO)
SHIFT = Choice(
    "shift",
    Scenario.shift,
    "Shift in the test rows",
    "How the rows that are predicted differ from those that trained the model.",
    {name: kind.label for name, kind in SHIFTS.items()},
    says=_shift_words,
)
SHIFT_SIZE = Number(
    "shift_size",
    Scenario.shift_size,
    "Size of the shift",
    "At 0 nothing has changed. At 1, Σ has arrived, or β has doubled, vanished or turned by 90°.",
    even_steps(0, 1, 0.05),
    when=(lambda values: values["shift"] != "none",),
    needs="a shift",
    says=", with size {}",
)
SHIFTING = (replace(SHIFT, carried=True), replace(SHIFT_SIZE, carried=True))
_BY_NAME = {param.name: param for param in (*SCENARIO, *SHIFTING)}


def why_no_axis(name: str, values: Values) -> str:
    """Empty if that number has a part in this model, and so can be an axis."""
    if name == "lam" or _BY_NAME[name].applies(values):
        return ""
    return f"“{AXES[name].title}” cannot be an axis here, since it needs {_BY_NAME[name].needs}."


TOWARDS_ZERO, BEST = ulp(0.0), -1.0
"""Released links use 0 for no λ, so the limit λ → 0 needs a value of its own."""
THEORY_PENALTY = Number(
    "lam",
    0.0,
    "Teacher's penalty λ",
    "The λ at which a view is drawn, or which is marked on the curves along λ. With best, each "
    "model takes its own best λ. So it does with 0, which sets no mark. The limit λ → 0 is zero.",
    (0.0, 1e10),
    named={"zero": TOWARDS_ZERO, "best": BEST},
    limits=(inf,),
)

ROWS = Number(
    "n",
    Sampling.n,
    "Training rows n",
    "Each draw has n rows and γ·n features.",
    (20, 50, 100, 200, 300, 400, 600, 800, 1000, 1500, 2000),
    when=(_rows_are_made_up,),
)
DRAWS = Number(
    "draws",
    Sampling.draws,
    "Repetitions",
    "How many training sets are drawn.",
    (2, 6, 10, 20, 30, 50, 100),
    says=lambda facts: f"Simulated: {facts['sizes']}",
)
SEED = Number(
    "seed",
    Sampling.seed,
    "Seed",
    "The same seed gives the same draws.",
    (0, 999_999_999),
    says=lambda facts: f"Seed: {facts['seed']}",
)
FEATURES = Choice(
    "features",
    Sampling.features,
    "Feature distribution",
    "The theorem gives the same limit for all three.",
    {"gaussian": "Gaussian", "rademacher": "Rademacher (±1)", "heavy-tailed": "Heavy-tailed (t₆)"},
    when=(_rows_are_made_up,),
    says="Features: {}",
)
NONLINEAR = Flag(
    "nonlinear",
    Sampling.nonlinear,
    "Non-linear response",
    "Half of the noise becomes an interaction between features. The limit stays the same.",
    when=(_rows_are_made_up,),
    says=", with a non-linear response",
)
BAND = Choice(
    "band",
    "sd",
    "Bands show",
    "How much one draw varies, or how well their mean is known.",
    {"sd": "One standard deviation", "se": "One standard error"},
    says=lambda facts: f"Bands: ± 1 {facts['band'].upper()}",
)
SAMPLING = (DRAWS, ROWS, FEATURES, NONLINEAR, SEED)
SIMULATION = Flag(
    "simulation", False, "Simulation", "Exact risks of models fitted to random draws."
)

DECADES = Numbers(
    "decades",
    (-3.0, 2.0),
    "Range of λ",
    "The ends of the horizontal axis, which a link and Python give as powers of ten.",
    Number("", 0.0, steps=even_steps(-10, 10, 1)),
    (2, 2),
    least_width=1,
)
ZOOM = Numbers(
    "zoom",
    (),
    "Zoom",
    "The part of the curves' horizontal axis that is in view.",
    Number("", 0.0, steps=(1e-100, 1e100)),
    (2, 2),
)


def figure_param(page: str) -> Choice:
    names = [name for name, panel in PANELS.items() if panel.view.page == page]
    help = "Names one of the paper's figures in the page's heading. It changes no setting."
    options = dict.fromkeys(["none", *names], "")
    never = (lambda _: False,)  # a view is the same with it and without
    return Choice("figure", "none", "Figure", help, options, when=never)
