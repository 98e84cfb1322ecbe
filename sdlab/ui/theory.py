"""The theory page's own controls and presets."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from sdlab.charts.style import Chart, Size
from sdlab.scenarios.scenario import Scenario, even_steps
from sdlab.scenarios.simulated import MOST_WORK, SimulationPlan
from sdlab.ui import gallery, scenario, shell
from sdlab.ui.params import Choice, Flag, Number, Numbers
from sdlab.ui.state import State, Values
from sdlab.views.risk import RiskView, risk_chart


@dataclass(frozen=True)
class _Decades(Numbers):
    def parse(self, text: str) -> tuple[float, ...]:
        low, high = super().parse(text)
        if high - low < 1:
            raise ValueError(text)
        return low, high


VIEW = Choice("view", "risk", "View", "", {"risk": "Risk", "gain": "Gain", "share": "Gain %"})
MODE = Choice(
    "mode",
    "single",
    "What to draw",
    "One model, or several side by side.",
    {"single": "One model", "compare-snr": "Compare SNRs", "compare-gamma": "Compare γ values"},
)
# Released links may name a slider that was the only live one.
_SWEEPS = {f"sweep-{name}": "" for name in ("snr", "gamma", "rho", "share")}
SIZE = Size(475)
_LIST_HELP = "Up to five numbers from 0.01 to 100, with decimal points, separated by commas."
COMPARED = {
    "snr": Numbers("snrs", (0.5, 1.0, 2.0, 3.0, 5.0), "SNR values", _LIST_HELP, scenario.SNR),
    "gamma": Numbers("gammas", (0.2, 0.5, 1.0, 2.0), "γ values", _LIST_HELP, scenario.GAMMA),
}
DECADES = _Decades(
    "decades",
    RiskView.decades,
    "Range of λ",
    "The ends of the horizontal axis.",
    Number("", 0.0, steps=even_steps(-10, 10, 1)),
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
    *scenario.SHIFTING,
    *scenario.SAMPLING,
    scenario.BAND,
    *COMPARED.values(),
    replace(MODE, options={**MODE.options, **_SWEEPS}),
    *(VIEW, DECADES, CONSTRAINED, SIMULATION, CORRECTED, PRINTED),
)

_ISOTROPIC = {"covariance": "isotropic", "signal": "isotropic"}
_GALLERY = "The paper's figures…"
PRESETS: dict[str, dict[str, Any]] = {
    "Start again": {},
    "The printed ξ is too large": {"gamma": 2.0, "snr": 2.0, "gcv": True, "printed": True}
    | _ISOTROPIC,
    "What ξ in [0, 1] costs": {"constrained": True},
    "What a shift costs": {"rho": 0.7, "shift": "grow", "simulation": True},
}


def preset_menu(state: State) -> None:
    def chosen() -> None:
        if (name := st.session_state["preset"]) in PRESETS:
            state.reset(**PRESETS[name])
        st.session_state["to the gallery"] = name == _GALLERY
        st.session_state["preset"] = None

    if st.session_state.pop("to the gallery", False):
        st.switch_page(shell.script("paper"), query_params=gallery.LINK)
    st.selectbox(
        "Preset",
        [*PRESETS, _GALLERY],
        index=None,
        placeholder="Load a preset…",
        label_visibility="collapsed",
        key="preset",
        on_change=chosen,
    )


def without_sweep(values: Values) -> Values:
    """A sweep showed one model, with the overlays off."""
    if values["mode"] not in _SWEEPS:
        return values
    return {**values, "mode": "single", "simulation": False, "gcv": False, "printed": False}


def view_of(values: Values) -> RiskView:
    return RiskView(
        values["decades"],
        values["view"],
        constrained=values["constrained"],
        simulation=values["simulation"],
        corrected=values["gcv"],
        printed=values["printed"],
        standard_error=values["band"] == "se",
    )


def varied_of(values: Values) -> str:
    """The field in which the compared models differ, or "" for one model."""
    return str(values["mode"]).partition("-")[2]


def models_of(values: Values) -> tuple[list[Scenario], list[SimulationPlan]]:
    """The models to draw and, with an overlay, their simulations, whose sizes they then take."""
    models = [scenario.scenario_of(values)]
    if varied := varied_of(values):
        models = [models[0].with_value(varied, each) for each in values[COMPARED[varied].name]]
    if not view_of(values).simulates:
        return models, []
    budget = MOST_WORK / len({each.gamma for each in models})
    plans = [SimulationPlan.of(each, scenario.sampling_of(values), budget) for each in models]
    return [plan.scenario for plan in plans], plans


def moving_charts(values: Values) -> dict[str, Chart]:
    models = models_of(values)[0]
    figure = risk_chart(models, None, view_of(values), varied_of(values), SIZE, quick=True)
    return {"theory": figure} | scenario.spectrum_picture(models[-1])


def toolbar(state: State, view: RiskView, model: Scenario) -> None:
    shown = {
        "risk": "The risk of ridge and its students",
        "gain": "How much distilling lowers the teacher's risk",
        "share": "How much of the teacher's risk above the noise distilling removes",
    }[view.shows]
    where = (
        f"for data like {shell.text(model.table.name)}" if model.table else "for large data sets"
    )
    st.markdown(
        f"**{shown} at each penalty λ, {where}, "
        "and below it the mixing weight ξ\\* that does best.**"
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        state.segments(VIEW)
        state.select(MODE, label_visibility="collapsed", width=200)
        for flag in (CONSTRAINED, SIMULATION, CORRECTED, PRINTED):
            state.toggle(flag)
        if view.simulates:
            scenario.sampling_controls(state)


def overlay_note(plans: Sequence[SimulationPlan], view: RiskView) -> str:
    sizes = "; ".join(dict.fromkeys(plan.describe() for plan in plans))
    note = f"Simulated: {sizes}."
    if view.simulation:
        note += " The distilled points are an oracle's: each draw gets its own best ξ."
    if view.corrected or view.printed:
        note += " Estimates are means over the draws, ± 1 " + (
            "SE." if view.standard_error else "SD."
        )
    return note


def range_control(state: State) -> None:
    box = st.expander("Range of λ", key="more_range", on_change="rerun")
    if box.open:
        with box:
            state.decades(DECADES)
