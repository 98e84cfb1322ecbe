"""The theory page's own controls and presets."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from sdcore.theory.simulation import Simulation
from sdlab.charts.style import Chart, Size
from sdlab.scenarios import sentences
from sdlab.scenarios.description import settings_text
from sdlab.scenarios.scenario import FINE, Scenario, even_steps, round_steps
from sdlab.scenarios.simulated import MOST_WORK, SimulationPlan
from sdlab.scenarios.verdicts import Reading, verdict
from sdlab.ui import opened_figure, scenario, shell
from sdlab.ui.params import Choice, Flag, Number, Numbers
from sdlab.ui.state import State, Values
from sdlab.views.kept import kept_verdict, theory_kept_chart
from sdlab.views.risk import RiskView, risk_chart


@dataclass(frozen=True)
class _Decades(Numbers):
    def parse(self, text: str) -> tuple[float, ...]:
        low, high = super().parse(text)
        if high - low < 1:
            raise ValueError(text)
        return low, high


VIEW = Choice(
    "view",
    "risk",
    "View",
    "",
    {"risk": "Risk", "gain": "Gain", "share": "Gain %", "kept": "What is kept"},
)
_TITLES = {
    "risk": "Ridge's error on new data at each penalty λ, before and after distilling",
    "gain": "How much distilling lowers ridge's error on new data, at each penalty λ",
    "share": "The share of ridge's avoidable error that distilling removes, at each penalty λ",
    "kept": "How much of the least-squares fit each model keeps along each direction",
}
PENALTY = Number(
    "lam",
    0.0,
    "Teacher's penalty λ",
    "It starts where the student does best. The student always gets its best ξ.",
    (0.0, *round_steps(1e-3, 1e3, FINE)),
)
"""The default stands for the λ of the best distilled model."""
MODE = Choice(
    "mode",
    "single",
    "What to draw",
    "One model, or several side by side.",
    {"single": "One model", "compare-snr": "Compare SNRs", "compare-gamma": "Compare γ values"},
)
# Released links may name a slider that was the only live one.
_SWEEPS = {f"sweep-{name}": "" for name in ("snr", "gamma", "rho", "share")}
SIZE, _KEPT_SIZE = Size(475), Size(460)
_LIST_HELP = "Up to five numbers from 0.01 to 100, with decimal points, separated by commas."
COMPARED = {
    "snr": Numbers("snrs", (0.5, 1.0, 2.0, 3.0, 5.0), "SNR values", _LIST_HELP, scenario.SNR),
    "gamma": Numbers("gammas", (0.2, 0.5, 1.0, 2.0), "γ values", _LIST_HELP, scenario.PLAIN_GAMMA),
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
    "constrained",
    False,
    "Best ξ within [0, 1]",
    "Adds the best that a weight between 0 and 1 can do.",
)
SIMULATION = Flag(
    "simulation", False, "Simulation", "Exact risks of models fitted to random draws."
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
PARAMS = (
    *scenario.SCENARIO,
    *scenario.SHIFTING,
    *scenario.SAMPLING,
    scenario.BAND,
    opened_figure.param("theory"),
    *COMPARED.values(),
    replace(MODE, options={**MODE.options, **_SWEEPS}),
    *(VIEW, PENALTY, DECADES, CONSTRAINED, SIMULATION, CORRECTED, PRINTED),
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
        st.switch_page(shell.script("paper"), query_params=opened_figure.GALLERY)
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


def in_effect(values: Values) -> Values:
    """What is kept is drawn for one model, without overlays or a shift. Those settings wait."""
    if values["view"] != "kept":
        return values
    off = dict.fromkeys(("constrained", "simulation", "gcv", "printed"), False)
    return {**values, **off, "mode": "single", "shift": "none"}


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


def penalty_of(values: Values, model: Scenario) -> float:
    if values["lam"]:
        return float(values["lam"])
    best = min(max(model.optima().distilled.lam, PENALTY.steps[1]), PENALTY.steps[-1])
    return float(f"{best:.3g}")


def moving_charts(values: Values) -> dict[str, Chart]:
    values = in_effect(values)
    models = models_of(values)[0]
    if values["view"] == "kept":
        figure = theory_kept_chart(models[0], penalty_of(values, models[0]), _KEPT_SIZE)
    else:
        figure = risk_chart(models, None, view_of(values), varied_of(values), SIZE, quick=True)
    return {"theory": figure} | scenario.spectrum_picture(models[-1])


def resting_chart(values: Values, simulations: Sequence[Simulation]) -> Chart:
    """Its finding is the page's verdict."""
    (models, plans), view, varied = models_of(values), view_of(values), varied_of(values)
    if view.shows == "kept":
        figure, finding = moving_charts(values)["theory"], kept_verdict(models[0])
    else:
        figure = risk_chart(models, simulations, view, varied, SIZE)
        readings = [Reading(model, view.lambdas(), view.shows) for model in models]
        finding = verdict(readings, varied, view.constrained)
    settings = settings_text(models[0], [varied] if len(models) > 1 else [])
    if simulations:
        settings += f" {overlay_note(plans, view)} Seed: {values['seed']}."
    return figure.for_download(_TITLES[view.shows], settings, finding)


def curvature_note(models: Sequence[Scenario]) -> str:
    """For the panel of formulas."""
    if len(models) > 1 or models[0].shifted or models[0].solved_exactly:
        return ""
    return sentences.curvature_sentence(models[0].optima())


def toolbar(state: State, view: RiskView, model: Scenario) -> None:
    where = f", for data like {shell.text(model.table.name)}" if model.table else ""
    below = "The mixing weight ξ\\* that does best is below."
    if view.shows == "kept":
        below = "Weak directions hold mostly noise."
    st.markdown(f"**{_TITLES[view.shows]}{where}.** {below}")
    with st.container(horizontal=True, vertical_alignment="center"):
        state.segments(VIEW)
        if view.shows == "kept":
            stops = replace(PENALTY, steps=PENALTY.steps[1:])
            state.slider(stops, penalty_of(state.values, model), width=360)
            return
        state.select(MODE, label_visibility="collapsed", width=200)
        state.toggle(SIMULATION)
        with st.popover("More curves", type="tertiary", key="more_curves"):
            for flag in (CONSTRAINED, CORRECTED, PRINTED):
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
        if plans[0].scenario.shifted:
            note += " They see only training rows, and so know nothing of the shift."
    return note


def range_control(state: State) -> None:
    box = st.expander("Range of λ", key="more_range", on_change="rerun")
    if box.open:
        with box:
            state.decades(DECADES)
