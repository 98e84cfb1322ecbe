"""The controls for a scenario and its simulation, shared by the pages that have one."""

from dataclasses import dataclass, fields, replace
from typing import Any

import streamlit as st

from sdlab.charts.spectrum import spectrum_chart
from sdlab.charts.style import Chart
from sdlab.scenarios.description import settings_text
from sdlab.scenarios.own import cached
from sdlab.scenarios.scenario import FINE, MEDIUM, SNR_STOPS, Scenario, even_steps, round_steps
from sdlab.scenarios.shifts import SHIFTS
from sdlab.scenarios.simulated import Sampling
from sdlab.ui import chart, population, shell
from sdlab.ui.params import Choice, Flag, Number
from sdlab.ui.state import State, Values
from sdlab.wording import number

COVARIANCE = Choice(
    "covariance",
    Scenario.covariance,
    "Feature covariance Σ",
    "How the features vary together. The picture below shows the variance along each direction.",
    {"isotropic": "Isotropic", "ar1": "AR1", "spiked": "Spiked", "power-law": "Power law"}
    | population.COVARIANCES,
)
RHO = Number(
    "rho",
    Scenario.rho,
    "Correlation ρ",
    "Features i and j have correlation ρ to the power |i − j|.",
    (*even_steps(0, 0.95, 0.05), 0.99),
)
SPIKES = Number(
    "spikes",
    Scenario.spikes,
    "Spikes",
    "How many directions have extra variance.",
    (1, 2, 3, 5, 10, 20, 30, 50, 75, 100),
)
STRENGTH = Number(
    "strength",
    Scenario.strength,
    "Spike strength",
    "A spike has variance 1 plus this; every other direction has variance 1.",
    round_steps(0.5, 100, MEDIUM),
)
DECAY = Number(
    "decay",
    Scenario.decay,
    "Decay",
    "The i-th variance is proportional to i to the power of minus this.",
    even_steps(0, 3, 0.1),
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
)
FRACTION = Number(
    "fraction",
    Scenario.fraction,
    "Fraction of directions",
    "The fraction of Σ's directions that the signal favours.",
    (0.005, 0.01, 0.02, *even_steps(0.05, 0.9, 0.05)),
)
SHARE = Number(
    "share",
    Scenario.share,
    "Signal share on them",
    "The share of the signal's energy on the favoured directions. The rest is spread evenly.",
    even_steps(0, 1, 0.05),
)
SNR = Number(
    "snr",
    Scenario.snr,
    "Signal-to-noise ratio (SNR)",
    "‖β‖² divided by the noise variance, which is 1. No model's risk can go below that 1.",
    SNR_STOPS,
)
PLAIN_GAMMA = Number(
    "gamma",
    Scenario.gamma,
    "Features per row, γ = p/n",
    "Above 1 there are more features than training rows.",
    round_steps(0.01, 100, FINE),
)
OWN_GAMMA = 0.0
"""Stands for the γ of the table in use. Like the table's SNR, that must not enter a link."""


@dataclass(frozen=True)
class _Gamma(Number):
    def parse(self, text: str) -> float:
        return OWN_GAMMA if text == "own" else super().parse(text)

    def write(self, value: float) -> str:
        return "own" if value == OWN_GAMMA else super().write(value)


GAMMA = _Gamma(**vars(PLAIN_GAMMA))
DIMENSION = Number(
    "p",
    Scenario.p,
    "Directions in Σ",
    "How many eigenvalues stand for the spectrum. While a simulation is shown, it is γ·n instead.",
    (10, 20, 50, 100, 200, 300, 500, 750, 900, 1000),
)
GROWS = Flag(
    "grows",
    Scenario.grows,
    "Times γ",
    "Σ gets γ times as many directions, as if the number above counted rows. That matters for "
    "spikes, whose number stays, and for a power law.",
)
_SCENARIO = (
    COVARIANCE,
    RHO,
    SPIKES,
    STRENGTH,
    DECAY,
    SIGNAL,
    FRACTION,
    SHARE,
    SNR,
    GAMMA,
    DIMENSION,
    GROWS,
    population.TABLE,
)
SCENARIO = tuple(replace(param, carried=True) for param in _SCENARIO)
SHIFT = Choice(
    "shift",
    Scenario.shift,
    "Shift in the test rows",
    "How the rows that are predicted differ from those that trained the model.",
    {name: kind.label for name, kind in SHIFTS.items()},
)
SHIFT_SIZE = Number(
    "shift_size",
    Scenario.shift_size,
    "Size of the shift",
    "At 0 nothing has changed. At 1, Σ has arrived, or β has doubled, vanished or turned by 90°.",
    even_steps(0, 1, 0.05),
)
SHIFTING = (replace(SHIFT, carried=True), replace(SHIFT_SIZE, carried=True))

ROWS = Number(
    "n",
    Sampling.n,
    "Training rows n",
    "Each draw has n rows and γ·n features.",
    (20, 50, 100, 200, 300, 400, 600, 800, 1000, 1500, 2000),
)
DRAWS = Number(
    "draws",
    Sampling.draws,
    "Repetitions",
    "How many training sets are drawn.",
    (2, 6, 10, 20, 30, 50, 100),
)
SEED = Number(
    "seed", Sampling.seed, "Seed", "The same seed gives the same draws.", (0, 999_999_999)
)
FEATURES = Choice(
    "features",
    Sampling.features,
    "Feature distribution",
    "The theorem gives the same limit for all three.",
    {"gaussian": "Gaussian", "rademacher": "Rademacher (±1)", "heavy-tailed": "Heavy-tailed (t₆)"},
)
NONLINEAR = Flag(
    "nonlinear",
    Sampling.nonlinear,
    "Non-linear response",
    "Half of the noise becomes an interaction between features. The limit stays the same.",
)
BAND = Choice(
    "band",
    "sd",
    "Bands show",
    "How much one draw varies, or how well their mean is known.",
    {"sd": "One standard deviation", "se": "One standard error"},
)
SAMPLING = (ROWS, DRAWS, SEED, FEATURES, NONLINEAR)


def scenario_of(values: Values) -> Scenario:
    model = Scenario(**{f.name: values[f.name] for f in fields(Scenario) if f.name in values})
    own = population.own_of(values)
    if own:
        model = replace(model, own=own, p=len(own.eigenvalues), grows=False)
    if model.gamma == OWN_GAMMA:
        model = replace(model, gamma=model.table.gamma if model.table else Scenario.gamma)
    return model


def sampling_of(values: Values) -> Sampling:
    return Sampling(**{field.name: values[field.name] for field in fields(Sampling)})


def with_defaults(**defaults: Any) -> list[Any]:
    """The scenario's and sampling's parameters, for a page that opens on another scenario."""
    return [replace(p, default=defaults.get(p.name, p.default)) for p in (*SCENARIO, *SAMPLING)]


def spectrum_picture(scenario: Scenario) -> dict[str, Chart]:
    """The sidebar's chart under its name, for a page to add to those that follow its sliders."""
    return {"spectrum": _spectrum_chart(scenario.settled.structure.unshifted)}


@cached(64)
def _spectrum_chart(scenario: Scenario) -> Chart:
    picture = spectrum_chart(scenario.eigenvalues, scenario.profile / scenario.profile.sum())
    title = "The variance and the share of the signal along each direction of Σ"
    return picture.for_download(title, settings_text(scenario, ("snr", "gamma")))


def worded(param: Number, values: Values) -> Number:
    """A table has an SNR of its own, which must not enter a link. So the slider multiplies it."""
    if param.name != "snr" or values["covariance"] != "table":
        return param
    help = "1 is the table as it is. Another value scales the part that least squares explains."
    return replace(param, label="SNR factor", help=help)


def slider(state: State, param: Number) -> None:
    """`state.slider`, which stands at the table's γ where the link says "own"."""
    at_own = param.name == GAMMA.name and state["gamma"] == OWN_GAMMA
    state.slider(param, scenario_of(state.values).gamma if at_own else None)


def scenario_controls(
    state: State, elsewhere: tuple[str, ...] = (), drawn: Scenario | None = None
) -> None:
    """`elsewhere` names the parameters that the page controls in some other way. `drawn` is the
    scenario on the chart, whose size a simulation may have changed."""

    def sliders(*params: Number) -> None:
        for param in params:
            if param.name not in elsewhere:
                slider(state, worded(param, state.values))

    def covariance_chosen() -> None:
        chosen = st.session_state[f"{state.page}_covariance"]
        state.set(covariance=chosen, **{"snr": 1.0} if chosen == "table" else {})

    asked = scenario_of(state.values)
    scenario, own = drawn or asked, asked.own
    sliders(SNR, GAMMA)
    state.select(COVARIANCE, on_change=covariance_chosen)
    by_covariance = {"ar1": (RHO,), "spiked": (SPIKES, STRENGTH), "power-law": (DECAY,)}
    sliders(*by_covariance.get(state["covariance"], ()))
    compared = state.values.get("gammas") if "gamma" in elsewhere else None
    population.controls(state, asked.table, min(compared or [scenario.gamma]))
    free_signal = own is None or own.energy is None
    if free_signal:
        state.select(SIGNAL)
    aligned = free_signal and state["signal"] != "isotropic"
    sliders(*(SHARE,) * aligned)
    if SHIFT.name in state.params:
        state.select(SHIFT)
        sliders(*(SHIFT_SIZE,) * asked.shifted)
    if own and "gamma" not in elsewhere and abs(scenario.gamma / asked.gamma - 1) > 0.01:
        st.caption(f"**To match the simulation, γ is p/n = {number(scenario.gamma)}.**")
    elif not own and scenario.directions != state["p"]:
        reason = "" if scenario.grows else "To match the simulation, "
        st.caption(f"**{reason}Σ has γn = {scenario.directions:,} directions, not {state['p']}.**")
    picture = spectrum_picture(scenario)["spectrum"]
    chart.draw(picture, "spectrum")
    more = st.expander("More on Σ and the signal", key="more_scenario", on_change="rerun")
    if more.open:
        with more:
            sliders(*(FRACTION,) * aligned)
            if not own:
                sliders(DIMENSION)
                state.toggle(GROWS)
            with st.container(horizontal=True):
                chart.tools(picture, "spectrum")


def sampling_controls(state: State) -> None:
    box = st.popover("Draws", icon=":material/casino:", key="sampling", on_change="rerun")
    if box.open:
        with box:
            made_up = state["covariance"] != "table"  # a table's rows are given, and γ sets n
            if made_up:
                state.slider(ROWS, live=False, width=280)
            state.slider(DRAWS, live=False, width=280)
            state.whole_number(SEED)
            if made_up:
                state.select(FEATURES)
                state.toggle(NONLINEAR)
            if BAND.name in state.params:
                state.select(BAND)


def theory_link(values: Values, label: str, **extra: str) -> None:
    """The SNR is always written: an empty query would bring back the page's last state."""
    query = {
        param.name: param.write(values[param.name])
        for param in (*SCENARIO, *SHIFTING)
        if values.get(param.name, param.default) != param.default or param.name == SNR.name
    }
    st.page_link(
        shell.script("theory"),
        label=label,
        icon=":material/arrow_forward:",
        query_params=query | extra,
    )
