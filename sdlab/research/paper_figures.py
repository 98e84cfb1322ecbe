"""Every data figure of the paper: its claim, the links that carry its settings, and where sdlab's
version differs. docs/paper.md gives the reasons in full."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import log10
from string import ascii_lowercase

from sdlab.datasets.recipes import RECIPES

Settings = dict[str, object]


@dataclass(frozen=True)
class View:
    page: str
    query: dict[str, str]


@dataclass(frozen=True)
class Figure:
    number: int
    claim: str
    views: Mapping[str, View]
    """One for each of its panels, by the words on its link."""
    differences: tuple[str, ...] = ()


@dataclass(frozen=True)
class Panel:
    figure: Figure
    label: str
    name: str
    """In a link: the figure's number, and a letter if it has several panels."""

    @property
    def view(self) -> View:
        return self.figure.views[self.label]

    @property
    def query(self) -> dict[str, str]:
        return self.view.query | {"figure": self.name}


def panels_of(figure: Figure) -> list[Panel]:
    letters = ascii_lowercase if len(figure.views) > 1 else [""]
    return [
        Panel(figure, label, f"{figure.number}{letter}")
        for label, letter in zip(figure.views, letters, strict=False)
    ]


def _view(page: str, *settings: Settings, **more: object) -> View:
    merged = {name: str(value) for part in (*settings, more) for name, value in part.items()}
    return View(page, merged)


def _range(low: float, high: float) -> str:
    return f"{log10(low):.6g},{log10(high):.6g}"


def _maps(**settings: object) -> dict[str, View]:
    paper = {"plane": "gamma-snr", "signal": "isotropic"} | settings
    return {f"λ = {lam}": _view("heatmaps", paper, lam=lam) for lam in ("0.001", "1e6")}


def _on(data: str, **settings: object) -> dict[str, View]:
    return {RECIPES[data].label: _view("paper", data=data, **settings)}


_ISOTROPIC: Settings = {"covariance": "isotropic", "signal": "isotropic"}
_ESTIMATED: Settings = {"simulation": 1, "printed": 1, "band": "se", "decades": _range(0.01, 50)}
_BY_SNR = _ESTIMATED | {"mode": "compare-snr", "snrs": "0.2,0.5,1,3,5"}
_BY_GAMMA = _ESTIMATED | {"mode": "compare-gamma", "snr": 5, "n": 300}
_RISKS: Settings = {"decades": _range(1e-3, 200)}
_GAIN = _RISKS | {"view": "share"}
_HALF = _ISOTROPIC | {"gamma": 0.5, "snr": 1, "n": 400, "draws": 20}
_FRESH = _HALF | {"topic": "fresh", "ratio": 1, "simulation": 1}

_EXACT_SIGNAL = "The authors draw β at random, so their curves lie up to 7% from ours."
_BANDS = "Bands are standard errors, as in their script, though the caption says deviations."
_SHARE = "The gain is a share, as in their script, not the caption's difference."
_ONE_PENALTY = "The paper shows both penalties side by side, with contours down to 0.01%."
_EXACT_WEIGHT = "The authors search ξ on a grid, where sdlab finds the exact minimum."
_OUR_ESTIMATE = "The one-shot ξ is by leave-one-out, since the printed estimate is too large."
_OUR_SHARES = "The paper does not list its training shares, so these are ours."

SYNTHETIC = (
    Figure(
        4,
        "Theory, simulation and the one-shot estimate agree, at five SNRs.",
        {"Open": _view("theory", _BY_SNR)},
        (_EXACT_SIGNAL, _BANDS),
    ),
    Figure(
        5,
        "Distilling removes over half of the excess risk where λ is far from the best.",
        {"Risks": _view("theory", _RISKS), "Gain": _view("theory", _GAIN)},
        (_EXACT_SIGNAL, _SHARE),
    ),
    Figure(
        6,
        "At a tiny λ, one round comes close to the best predictor unless γ is near 1. At a huge "
        "λ, it does so if the SNR is low or γ is large.",
        _maps(covariance="isotropic"),
        (_ONE_PENALTY,),
    ),
    Figure(
        10,
        "Distilling on the training rows beats distilling on as many fresh ones.",
        {"Open": _view("extensions", _FRESH, n=200, draws=30)},
        (_EXACT_WEIGHT, "The map is ours."),
    ),
    Figure(
        12,
        "The training rows beat fresh ones at SNR 5 too, in theory and in simulation.",
        {"Open": _view("extensions", _FRESH, snr=5)},
        (_EXACT_SIGNAL, "The map is ours."),
    ),
    Figure(
        15,
        "One free round repairs too large a λ, which twenty with ξ in [0, 1] cannot.",
        {"Open": _view("extensions", _HALF, topic="twenty", source="simulation")},
        ("The paper does not give the SNR, so 1 is ours.", "The free round's ξ is exact."),
    ),
    Figure(
        20,
        "Theory and simulation also agree for a signal on weak directions, and for a spiked Σ.",
        {
            "Weakest": _view("theory", _BY_SNR, signal="bottom"),
            "Spiked": _view("theory", _BY_SNR, covariance="spiked"),
        },
        (_EXACT_SIGNAL, _BANDS),
    ),
    Figure(
        21,
        "Theory and simulation agree at several ratios γ of features to rows.",
        {
            "AR1": _view("theory", _BY_GAMMA),
            "Spiked": _view("theory", _BY_GAMMA, covariance="spiked"),
        },
        ("The paper does not list its values of γ, so these are ours.", _BANDS),
    ),
    Figure(
        22,
        "Distilling also gains for an isotropic model, and for a signal on weak directions.",
        {
            "Isotropic": _view("theory", _GAIN, _ISOTROPIC),
            "Weakest": _view("theory", _GAIN, signal="bottom"),
        },
        (_EXACT_SIGNAL, _SHARE),
    ),
    Figure(
        23,
        "At an extreme λ, the student is less than half as far from the best ridge as its teacher.",
        _maps(covariance="isotropic", colour="both"),
        (_ONE_PENALTY,),
    ),
    Figure(
        24,
        "The student is nearer to the best ridge for an AR1 covariance too.",
        _maps(grows=1, colour="both"),
        (_ONE_PENALTY,),
    ),
    Figure(
        25,
        "The student is nearer to the best ridge for a spiked covariance too.",
        _maps(covariance="spiked", grows=1, colour="both"),
        (_ONE_PENALTY,),
    ),
)
ON_DATA = (
    Figure(
        2,
        "Distilling improves on the teacher at every λ but the best, with ξ* on both sides of "
        "[0, 1].",
        _on("blog-feedback") | _on("communities", share=5) | _on("cifar"),
        (_OUR_ESTIMATE,),
    ),
    Figure(
        3,
        "Under a shift in time, distilling beats the best ridge, most of all with an oracle's ξ.",
        _on("air-quality"),
        (_OUR_ESTIMATE,),
    ),
    Figure(
        8,
        "A second recursive round never hurts; an anchored one can.",
        _on("air-quality", show="rounds") | _on("communities", show="rounds"),
    ),
    Figure(
        11,
        "Gaussian kernel ridge gains too, though at a small λ only with an oracle's ξ.",
        _on("air-quality", kernel=1),
        ("The paper shows two data sets, and names neither.", _OUR_ESTIMATE),
    ),
    Figure(
        13,
        "Away from the best λ, distilling gains for ResNet-34 features of CIFAR-100.",
        _on("cifar"),
        ("The authors' script scores ten of the classes; sdlab scores all.", _OUR_ESTIMATE),
    ),
    Figure(14, "On CIFAR, accuracy mostly gains as well.", _on("cifar", show="accuracy")),
    Figure(
        16,
        "The best ξ within [0, 1] is nearly always the teacher or the pure student.",
        _on("blog-feedback", show="constrained")
        | _on("communities", show="constrained", share=5)
        | _on("air-quality", show="constrained"),
        (_EXACT_WEIGHT,),
    ),
    *(
        Figure(
            number,
            f"On {RECIPES[data].label}, the best ξ gains for every share of training rows.",
            _on(data, show="shares"),
            (_OUR_SHARES,),
        )
        for number, data in ((17, "blog-feedback"), (18, "communities"), (19, "air-quality"))
    ),
)
PANELS = {panel.name: panel for figure in (*SYNTHETIC, *ON_DATA) for panel in panels_of(figure)}

CURVATURE_TABLE = {"blog-feedback": True, "communities": False, "cifar": False, "air-quality": True}
"""The paper's own table: whether its curvature test holds, so that the best ridge is beaten."""
WHY_THE_TEST_DIFFERS = {
    "communities": "The figure trains on 5% of the rows; the table agrees with the appendix's 20%.",
    "cifar": "The margin is narrow, and the network's weights and images need not be the authors'.",
}


def first_panel(data: str) -> Panel:
    return next(panel for panel in PANELS.values() if panel.view.query.get("data") == data)
