"""Every data figure of the paper, as links that carry the authors' settings."""

from dataclasses import dataclass
from math import log10

import streamlit as st

from sdlab.datasets.recipes import RECIPES
from sdlab.ui import shell
from sdlab.ui.state import State

LINK = {"data": "none"}
"""To the gallery itself: an empty query would bring back the figure that was last open."""


@dataclass(frozen=True)
class View:
    page: str
    query: dict[str, str]


@dataclass(frozen=True)
class Figure:
    number: int
    line: str
    views: dict[str, View]
    """One for each of its panels."""


def _view(page: str, *settings: dict[str, object], **more: object) -> View:
    merged = {name: str(value) for part in (*settings, more) for name, value in part.items()}
    return View(page, merged)


def _range(low: float, high: float) -> str:
    return f"{log10(low):.6g},{log10(high):.6g}"


def _maps(**settings: object) -> dict[str, View]:
    paper = {"plane": "gamma-snr", "signal": "isotropic"} | settings
    return {f"λ = {lam}": _view("heatmaps", paper, lam=lam) for lam in ("0.001", "1e6")}


def _on(data: str, **settings: object) -> dict[str, View]:
    return {RECIPES[data].label: _view("paper", data=data, **settings)}


Settings = dict[str, object]
_ISOTROPIC: Settings = {"covariance": "isotropic", "signal": "isotropic"}
_ESTIMATED: Settings = {"simulation": 1, "printed": 1, "band": "se", "decades": _range(0.01, 50)}
_BY_SNR = _ESTIMATED | {"mode": "compare-snr", "snrs": "0.2,0.5,1,3,5"}
_BY_GAMMA = _ESTIMATED | {"mode": "compare-gamma", "snr": 5, "n": 300}
_RISKS: Settings = {"decades": _range(1e-3, 200)}
_GAIN = _RISKS | {"view": "share"}
_HALF = _ISOTROPIC | {"gamma": 0.5, "snr": 1, "n": 400, "draws": 20}
_FRESH = _HALF | {"topic": "fresh", "ratio": 1, "simulation": 1}

SYNTHETIC = (
    Figure(
        4,
        "Theory, simulation and the one-shot estimate agree, at five SNRs.",
        {"Open": _view("theory", _BY_SNR)},
    ),
    Figure(
        5,
        "The limiting risks, and the share of the excess risk that distilling removes.",
        {"Risks": _view("theory", _RISKS), "Gain": _view("theory", _GAIN)},
    ),
    Figure(
        6,
        "Even at an extreme λ, one round comes close to the best predictor.",
        _maps(covariance="isotropic"),
    ),
    Figure(
        10,
        "Distilling on the training rows beats distilling on as many fresh ones.",
        {"Open": _view("extensions", _FRESH, n=200, draws=30)},
    ),
    Figure(
        12,
        "The same at SNR 5, where the affine student's limit meets its simulation.",
        {"Open": _view("extensions", _FRESH, snr=5)},
    ),
    Figure(
        15,
        "One free round against twenty with ξ in [0, 1]. Its SNR is not given: 1 is ours.",
        {"Open": _view("extensions", _HALF, topic="twenty", source="simulation")},
    ),
    Figure(
        20,
        "Figure 4 for a signal on the weakest directions, and for a spiked Σ.",
        {
            "Weakest": _view("theory", _BY_SNR, signal="bottom"),
            "Spiked": _view("theory", _BY_SNR, covariance="spiked"),
        },
    ),
    Figure(
        21,
        "Figure 4 at several γ. The paper does not list them, so the values are ours.",
        {
            "AR1": _view("theory", _BY_GAMMA),
            "Spiked": _view("theory", _BY_GAMMA, covariance="spiked"),
        },
    ),
    Figure(
        22,
        "Figure 5 for an isotropic model, and for a signal on the weakest directions.",
        {
            "Isotropic": _view("theory", _GAIN, _ISOTROPIC),
            "Weakest": _view("theory", _GAIN, signal="bottom"),
        },
    ),
    Figure(
        23,
        "Teacher and student against the best ridge at an extreme λ, for an isotropic Σ.",
        _maps(covariance="isotropic", colour="both"),
    ),
    Figure(24, "The same for an AR1 covariance.", _maps(grows=1, colour="both")),
    Figure(
        25,
        "The same for one spike among p = 200γ directions.",
        _maps(covariance="spiked", grows=1, colour="both"),
    ),
)
ON_DATA = (
    Figure(
        2,
        "Distilling improves on the teacher at every λ, with ξ* on both sides of [0, 1].",
        _on("blog-feedback") | _on("communities", share=5) | _on("cifar"),
    ),
    Figure(3, "Under a shift in time, distilling beats the best ridge.", _on("air-quality")),
    Figure(
        8,
        "A second recursive round never hurts; an anchored one can.",
        _on("air-quality", show="rounds") | _on("communities", show="rounds"),
    ),
    Figure(11, "The same gain for Gaussian kernel ridge.", _on("air-quality", kernel=1)),
    Figure(
        13,
        "Figure 2 for CIFAR-100: ResNet-34 features of 20,000 training and 10,000 test images.",
        _on("cifar"),
    ),
    Figure(14, "Accuracy mostly gains as well.", _on("cifar", show="accuracy")),
    Figure(
        16,
        "The best ξ within [0, 1] is nearly always the teacher or the pure student.",
        _on("blog-feedback", show="constrained")
        | _on("communities", show="constrained", share=5)
        | _on("air-quality", show="constrained"),
    ),
    *(
        Figure(number, "Risks and gain for several training shares, which are ours.", views)
        for number, data in ((17, "blog-feedback"), (18, "communities"), (19, "air-quality"))
        for views in [_on(data, show="shares")]
    ),
)


def first_view(data: str) -> View:
    return next(v for figure in ON_DATA for v in figure.views.values() if v.query["data"] == data)


def show(state: State) -> None:
    st.markdown(
        "**The figures of *Optimal Unconstrained Self-Distillation in Ridge Regression*, each "
        "with its authors' settings.** Figures 1, 7 and 9 are drawings."
    )
    synthetic, on_data = st.columns(2, gap="large")
    with synthetic:
        st.subheader("Theory and simulation", anchor=False)
        _rows(state, SYNTHETIC)
        st.caption(
            "The authors draw one random β, whose length is not exactly r. Here it is exact, so "
            "their curves lie up to 7% from these. docs/paper.md lists every difference."
        )
    with on_data:
        st.subheader("On public data, which you bring", anchor=False)
        _rows(state, ON_DATA)
    st.sidebar.caption("The figures on public data each need one of these, just as it comes.")
    for recipe in RECIPES.values():
        st.sidebar.markdown(f"[{recipe.label}]({recipe.url}): {shell.text(recipe.file)}")


def _rows(state: State, figures: tuple[Figure, ...]) -> None:
    for figure in figures:
        with st.container(border=True, gap=None):
            st.markdown(f"**Figure {figure.number}.** {shell.text(figure.line)}")
            with st.container(horizontal=True, vertical_alignment="center"):
                for label, view in figure.views.items():
                    _way_in(state, f"figure_{figure.number}_{label}", label, view)


def _way_in(state: State, key: str, label: str, view: View) -> None:
    arrow = ":material/arrow_forward:"
    if view.page != state.page:
        st.page_link(shell.script(view.page), label=label, icon=arrow, query_params=view.query)
        return
    # A link to the page that is open would not change the browser's address.
    values = {name: state.params[name].parse(text) for name, text in view.query.items()}
    st.button(
        label,
        key,
        help=f"Bring {shell.text(RECIPES[values['data']].file)}.",
        icon=arrow,
        type="tertiary",
        on_click=lambda: state.reset(**values),
    )
