"""The parameters of the heatmap's view."""

from dataclasses import replace
from math import inf

from sdlab import quantities
from sdlab.research import shared_params as shared
from sdlab.research.params import Choice, Number, Values, only
from sdlab.scenarios.axes import AXES
from sdlab.scenarios.map_colours import OVER_ALL_PENALTIES
from sdlab.scenarios.scenario import FINE, MEDIUM, position_text, round_steps


def has_one_penalty(values: Values) -> bool:
    return values["colour"] not in OVER_ALL_PENALTIES


_PLANES = {
    "snr-gamma": ("gamma", "snr"),
    "gamma-snr": ("snr", "gamma"),
    "lambda-gamma": ("lam", "gamma"),
    "lambda-snr": ("lam", "snr"),
}
"""The horizontal axis and the vertical one."""
_OF_THE_PLANE = "plane"


def why_no_axis(name: str, values: Values) -> str:
    if name == _OF_THE_PLANE:
        return ""
    if name == "lam" and not has_one_penalty(values):
        return "λ cannot be an axis here, since this colour tunes λ in every cell."
    if name == "shift_size" and values["colour"] == "possible":
        return "A shift cannot be an axis here, since the floor takes no shift."
    return shared.why_no_axis(name, values)


def _why_no_y(values: Values) -> str:
    if values["x"] == values["y"] != _OF_THE_PLANE:
        return f"“{AXES[values['y']].title}” cannot be both axes."
    return why_no_axis(values["y"], values)


def axes_of(values: Values) -> tuple[str, str]:
    """An axis that is not given, or is refused, is the plane's, or else the plane's other one."""
    plane = _PLANES[values["plane"] if PLANE.applies(values) else PLANE.default]
    x = _OF_THE_PLANE if why_no_axis(values["x"], values) else values["x"]
    y = _OF_THE_PLANE if _why_no_y(values) else values["y"]
    if x == _OF_THE_PLANE:
        x = plane[1] if y == plane[0] else plane[0]
    if y == _OF_THE_PLANE:
        y = plane[0] if x == plane[1] else plane[1]
    return x, y


def _why_not_growing(values: Values) -> str:
    axes = axes_of(values)
    if values["grows"] and "gamma" in axes and any(AXES[name].moves for name in axes):
        return "Σ cannot grow with γ on this map, which would need a new Σ in every cell."
    return ""


COLOUR = Choice(
    "colour",
    "gap",
    "Colour shows",
    "The quantity in each cell.",
    {
        "gap": quantities.GAP,
        "both": "Teacher's gap beside it",
        "gain": quantities.GAIN_OF_TEACHER,
        "xi": quantities.XI,
        "best": "Where distilling beats the best ridge",
        "possible": quantities.POSSIBLE,
        "cost": quantities.COST,
    },
)
PLANE = Choice(
    "plane",
    "snr-gamma",
    "Plane",
    "A pair of axes, for whichever of x and y is not given.",
    {
        "snr-gamma": "SNR × γ",
        "gamma-snr": "γ × SNR",
        "lambda-gamma": "λ × γ",
        "lambda-snr": "λ × SNR",
    },
    when=(lambda values: has_one_penalty(values) or "lambda" not in values["plane"],),
)
X = Choice(
    "x",
    _OF_THE_PLANE,
    "Horizontal axis",
    "The number that runs across the map.",
    {_OF_THE_PLANE: ""} | {name: f"Across: {axis.symbol}" for name, axis in AXES.items()},
    refusal=lambda values: why_no_axis(values["x"], values),
)
Y = Choice(
    "y",
    _OF_THE_PLANE,
    "Vertical axis",
    "The number that runs up the map.",
    {_OF_THE_PLANE: ""} | {name: f"Up: {axis.symbol}" for name, axis in AXES.items()},
    refusal=_why_no_y,
)
PENALTY = Number(
    "lam",
    0.1,
    "Penalty λ",
    "The teacher's penalty. The ends are the limits λ → 0 and λ → ∞. Type any value in between.",
    (1e-10, 1e10),
    limits=(0.0, inf),
    when=(has_one_penalty,),
    says=lambda facts: position_text("lam", facts["lam"]),
)
PARAMS = (
    COLOUR,
    *(X, Y, PLANE),
    PENALTY,
    *(
        replace(each, refusal=_why_not_growing) if each.name == "grows" else each
        for each in shared.SCENARIO
    ),
    *only(lambda values: values["colour"] != "possible", *shared.SHIFTING),
    shared.ZOOM,
    shared.figure_param("heatmaps"),
)
PENALTY_SLIDER = replace(PENALTY, steps=(0.0, *round_steps(1e-3, 1e3, MEDIUM), inf))
SNR_SLIDER = replace(shared.SNR, steps=round_steps(0.1, 100, FINE))
GAMMA_SLIDER = replace(shared.GAMMA, steps=round_steps(0.1, 10, FINE))
