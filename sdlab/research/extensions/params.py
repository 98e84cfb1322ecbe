"""The parameters of the extensions' views."""

from dataclasses import replace

from sdlab.research import shared_params as shared
from sdlab.research.params import Choice, Number, Param, Values, only
from sdlab.scenarios.scenario import MEDIUM, round_steps


def has_rounds(values: Values) -> bool:
    return values["topic"] in ("rounds", "twenty")


def is_on_data(values: Values) -> bool:
    return has_rounds(values) and values["source"] in ("test", "loo")


def has_scenario(values: Values) -> bool:
    return values["topic"] != "smoothers" and not is_on_data(values)


def _is_fresh(values: Values) -> bool:
    return bool(values["topic"] == "fresh")


def _simulates(values: Values) -> bool:
    if has_rounds(values):
        return bool(values["source"] == "simulation")
    return _is_fresh(values) and values["simulation"]


def scheme_words(values: Values) -> str:
    if values["scheme"] == "joint":
        return "The rounds are anchored, and an oracle chooses all their weights together"
    labels = {
        "recursive": "last round's",
        "anchored": "original",
        "both": "last round's (recursive) or original (anchored)",
    }[values["scheme"]]
    return f"Each round refits to a mix of the {labels} labels and the latest predictions"


def why_not_joint(values: Values) -> str:
    if values["topic"] == "twenty":
        return "Weights cannot be chosen together here, since the twenty rounds share one ξ."
    if is_on_data(values):
        return "Weights cannot be chosen together on a table's rows, where they would overfit."
    return ""


TOPIC = Choice(
    "topic",
    "rounds",
    "Topic",
    "Which variation on the method is shown.",
    {
        "rounds": "Several rounds",
        "twenty": "One round or twenty",
        "fresh": "Fresh unlabelled rows",
        "smoothers": "Penalties, kernels, classes",
    },
)
SCHEME = Choice(
    "scheme",
    "recursive",
    "Scheme",
    "Whether a round mixes the latest predictions with the last round's labels, or with the "
    "original ones. Joint rounds are anchored, with all their weights chosen together.",
    {"recursive": "Recursive", "anchored": "Anchored", "both": "Both", "joint": "Joint"},
    when=(has_rounds,),
    refusal=lambda values: why_not_joint(values) if values["scheme"] == "joint" else "",
    says=scheme_words,
)
ROUNDS = Number(
    "rounds",
    3,
    "Rounds",
    "How many times the student becomes the next teacher.",
    tuple(range(1, 9)),
    when=(lambda values: values["topic"] == "rounds",),
    says="Rounds: {}",
)
SOURCE = Choice(
    "source",
    "theory",
    "Risks from",
    "Held-out rows and leave-one-out use your table, or else an example.",
    {
        "theory": "Theory",
        "simulation": "Theory and simulation",
        "test": "Held-out rows",
        "loo": "Leave-one-out",
    },
    when=(has_rounds,),
)
RATIO = Number(
    "ratio",
    3.0,
    "Fresh rows per training row, m/n",
    "The paper's theorem is for m/n = 1 and an isotropic Σ and signal.",
    round_steps(0.1, 100, MEDIUM),
    when=(_is_fresh,),
    says="m/n = {}",
)
SHOWCASES = {
    "smooth": ("Smooth coefficients", "spectra", "smooth"),
    "gaussian": ("Gaussian kernel", "curved", "gaussian"),
    "polynomial": ("Polynomial kernel", "curved", "polynomial"),
    "classes": ("Classification", "digits", "ridge"),
}
"""The words on screen, the example, and the kind of model."""
SHOWCASE = Choice(
    "case",
    "smooth",
    "Variant",
    "Another kind of teacher, on an example that suits it.",
    {name: case[0] for name, case in SHOWCASES.items()},
    when=(lambda values: values["topic"] == "smoothers",),
)
SIMULATION = replace(
    shared.SIMULATION,
    help="For fresh rows. It adds the mixed-loss student, which has no theory yet.",
    when=(_is_fresh,),
)
_DEFAULTS = {"rho": 0.7, "gamma": 1.5, "snr": 3.0, "n": 200, "draws": 10}


def _with_our_default(param: Param) -> Param:
    return replace(param, default=_DEFAULTS.get(param.name, param.default))


PARAMS = (
    *(TOPIC, SCHEME, ROUNDS, SOURCE, RATIO, SHOWCASE),
    *only(has_scenario, *map(_with_our_default, shared.SCENARIO)),
    SIMULATION,
    *only(_simulates, *map(_with_our_default, shared.SAMPLING)),
    *only(has_rounds, shared.DECADES),
    shared.ZOOM,
    shared.figure_param("extensions"),
)
