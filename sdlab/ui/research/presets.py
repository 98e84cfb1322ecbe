"""Each research page's menu of telling cases."""

from typing import Any

import streamlit as st

from sdlab.research.shared_params import BEST
from sdlab.ui.frame import editions, shell
from sdlab.ui.frame.state import State
from sdlab.ui.paper import opened_figure

_ISOTROPIC = {"covariance": "isotropic", "signal": "isotropic"}
_ALIGNED = {"rho": 0.7, "snr": 3.0, "gamma": 1.5}
_GALLERY = "The paper's figures…"
PRESETS: dict[str, dict[str, dict[str, Any]]] = {
    "theory": {
        "Double descent": {"along": "gamma", "lam": 0.001, "snr": 3.0},
        "Where ridge is beaten": {"along": "share", "view": "share", "lam": BEST, "rho": 0.7},
        "Why ξ* is negative": {"view": "parts", "lam": 3.0} | _ALIGNED,
        "AR1 against a spiked Σ": {
            "covariance": "spiked",
            "spikes": 20,
            "kept": ((("rho", 0.7),),),
        },
        "The printed ξ is too large": {"gamma": 2.0, "snr": 2.0, "gcv": True, "printed": True}
        | _ISOTROPIC,
        "What ξ in [0, 1] costs": {"constrained": True},
        "What a shift costs": {"rho": 0.7, "shift": "grow", "simulation": True},
    },
    "heatmaps": {
        "How the signal aligns with Σ": {"x": "rho", "y": "share", "colour": "best"},
        "Double descent": {"x": "gamma", "y": "lam", "colour": "both", "snr": 3.0},
    },
    "extensions": {"Rounds chosen together": {"scheme": "joint", "rounds": 4}},
}
_START_AGAIN = "Start again"


def preset_menu(state: State) -> None:
    presets: dict[str, dict[str, Any]] = {_START_AGAIN: {}} | PRESETS[state.page]

    def chosen(name: str) -> None:
        if name in presets:
            state.reset(**presets[name])
        st.session_state["to the gallery"] = name == _GALLERY

    if st.session_state.pop("to the gallery", False):
        st.switch_page(shell.script("paper"), query_params=opened_figure.GALLERY)
    st.selectbox(
        "Preset",
        [*presets, _GALLERY],
        index=None,
        placeholder="Load a preset…",
        label_visibility="collapsed",
        **editions.widget("preset", None, chosen, state.page),
    )
