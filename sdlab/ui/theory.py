"""The theory page's own controls and presets."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from sdlab.scenarios.scenario import Scenario
from sdlab.scenarios.simulated import SimulationPlan
from sdlab.ui import scenario
from sdlab.ui.params import Choice, Flag, Number, Numbers
from sdlab.ui.state import State
from sdlab.views.risk import RiskView

VIEW = Choice("view", "risk", "View", "", {"risk": "Risk", "gain": "Gain"})
MODE = Choice(
    "mode",
    "single",
    "What to draw",
    "One model, several side by side, or a slider that redraws as you drag it.",
    {
        "single": "One model",
        "compare-snr": "Compare SNRs",
        "compare-gamma": "Compare γ values",
        "sweep-snr": "Live sweep of SNR",
        "sweep-gamma": "Live sweep of γ",
        "sweep-rho": "Live sweep of ρ",
        "sweep-share": "Live sweep of alignment",
    },
)
_LIST_HELP = "Up to five numbers from 0.01 to 100, with decimal points, separated by commas."
COMPARED = {
    "snr": Numbers("snrs", (0.5, 1.0, 2.0, 3.0, 5.0), "SNR values", _LIST_HELP, scenario.SNR),
    "gamma": Numbers("gammas", (0.2, 0.5, 1.0, 2.0), "γ values", _LIST_HELP, scenario.GAMMA),
}
DECADES = Numbers(
    "decades",
    RiskView.decades,
    "Range of λ",
    "The ends of the horizontal axis.",
    Number("", 0, steps=tuple(range(-10, 11))),
    (2, 2),
)
CONSTRAINED = Flag(
    "constrained", False, "ξ in [0, 1]", "Adds the best that a weight between 0 and 1 can do."
)
SIMULATION = Flag(
    "simulation", False, "Simulation", "Exact risks of models fitted to random draws."
)
CORRECTED = Flag(
    "gcv",
    False,
    "GCV",
    "Generalised cross-validation: risks and ξ estimated from each draw's training rows alone, "
    "and the true risk that the estimated ξ then achieves.",
)
PRINTED = Flag(
    "printed",
    False,
    "GCV as printed",
    "The paper's version. Its ξ is too large, up to twofold when γ > 1 and λ is small.",
)
PARAMS = (
    *scenario.SCENARIO,
    *scenario.SAMPLING,
    *COMPARED.values(),
    *(VIEW, MODE, DECADES, CONSTRAINED, SIMULATION, CORRECTED, PRINTED),
)

_OVERLAID = {"simulation": True, "gcv": True}
_BY_SNR = {"mode": "compare-snr"} | _OVERLAID
_BY_GAMMA = {"mode": "compare-gamma", "snr": 5.0, "n": 300} | _OVERLAID
_ISOTROPIC = {"covariance": "isotropic", "signal": "isotropic"}
PRESETS: dict[str, dict[str, Any]] = {
    "Start again": {},
    "Paper: main figure, by SNR": _BY_SNR,
    "Paper: gain, top-aligned": {"view": "gain", "simulation": True},
    "Paper: gain, isotropic": {"view": "gain", "simulation": True} | _ISOTROPIC,
    "Paper: gain, bottom-aligned": {"view": "gain", "simulation": True, "signal": "bottom"},
    "Paper: by SNR, bottom-aligned": _BY_SNR | {"signal": "bottom"},
    "Paper: by SNR, spiked": _BY_SNR | {"covariance": "spiked"},
    "Paper: by γ, AR1": _BY_GAMMA,
    "Paper: by γ, spiked": _BY_GAMMA | {"covariance": "spiked"},
    "The printed ξ is too large": {"gamma": 2.0, "snr": 2.0, "gcv": True, "printed": True}
    | _ISOTROPIC,
    "What ξ in [0, 1] costs": {"constrained": True},
}


def preset_menu(state: State) -> None:
    def chosen() -> None:
        if (name := st.session_state["preset"]) is not None:
            state.reset(**PRESETS[name])
        st.session_state["preset"] = None

    st.selectbox(
        "Preset",
        PRESETS,
        index=None,
        placeholder="Load a preset…",
        label_visibility="collapsed",
        key="preset",
        on_change=chosen,
    )


def view_of(state: State) -> RiskView:
    view = RiskView(state["decades"], state["view"] == "gain", state["constrained"])
    if state["mode"].startswith("sweep"):
        return view
    return replace(
        view, simulation=state["simulation"], corrected=state["gcv"], printed=state["printed"]
    )


def toolbar(state: State, view: RiskView) -> None:
    shown = (
        "How much distilling lowers the teacher's risk"
        if view.gain
        else "The risk of ridge and its students"
    )
    st.markdown(
        f"**{shown} at each penalty λ, for large data sets, "
        "and below it the mixing weight ξ\\* that does best.**"
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        state.segments(VIEW)
        state.select(MODE, label_visibility="collapsed", width=200)
        state.toggle(CONSTRAINED)
        if not state["mode"].startswith("sweep"):
            for flag in (SIMULATION, CORRECTED, PRINTED):
                state.toggle(flag)
        if view.simulates:
            scenario.sampling_controls(state)


def overlay_note(plans: Sequence[SimulationPlan], view: RiskView) -> str:
    sizes = "; ".join(dict.fromkeys(plan.describe() for plan in plans))
    note = f"Simulated: {sizes}."
    if view.simulation:
        note += " The distilled points are an oracle's: each draw gets its own best ξ."
    if view.corrected or view.printed:
        note += " Estimates are means over the draws."
    return note


def range_control(state: State) -> None:
    box = st.expander("Range of λ", key="more_range", on_change="rerun")
    if box.open:
        with box:
            state.decades(DECADES)


def sweep_obstacle(model: Scenario, varied: str) -> str | None:
    """Why the sweep would show no movement, if it would not."""
    if varied == "rho" and model.covariance != "ar1":
        return "ρ belongs to the AR1 covariance. Choose AR1 in the sidebar to see it move."
    if varied == "share" and "isotropic" in (model.covariance, model.signal):
        return "Alignment matters only when neither Σ nor the signal is isotropic."
    return None
