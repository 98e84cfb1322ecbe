"""The data page's link, which holds the example and three of a workspace's settings."""

from typing import Any

from sdlab.datasets.examples import EXAMPLES
from sdlab.models.registry import KINDS
from sdlab.research.params import Choice, Flag, Number
from sdlab.settings import DEFAULTS, Settings
from sdlab.settings.checks import PENALTY_LIMITS
from sdlab.ui.frame.state import State
from sdlab.views.study import METHODS

EXAMPLE = Choice(
    "example",
    "diabetes",
    "Or try an example",
    "Shown while no file is open.",
    {name: example.label for name, example in EXAMPLES.items()},
)
MODEL = Choice(
    "model",
    "ridge",
    "Kind of model",
    "Each has a teacher, a student and one ξ.",
    {name: kind.label for name, kind in KINDS.items()},
)
METHOD = Choice(
    "method",
    "loo",
    "Estimate by",
    "How the curves are estimated from the training rows. The verdict does not change with it.",
    METHODS,
)
OWN_PENALTY = Number(
    "lam",
    1.0,
    "Your λ",
    "The penalty you would have used, from 1e-30 to 1e30: scikit-learn's alpha divided by the "
    "number of training rows, on standardised features.",
    PENALTY_LIMITS,
)
# In the link, which outlasts a reload as the session and its file do not.
OWN_FILE = Flag("upload", False)
PARAMS = (EXAMPLE, MODEL, METHOD, OWN_PENALTY, OWN_FILE)


def in_link(settings: Settings) -> dict[str, Any]:
    """The values that a link has for those settings."""
    return {"model": settings.model_kind, "method": settings.method, "lam": settings.own_penalty}


def asked_by_link(state: State, settings: Settings) -> dict[str, Any]:
    """The changes that would make those settings agree with the link."""
    return {
        name: DEFAULTS[name] if state[name] == state.params[name].default else state[name]
        for name, value in in_link(settings).items()
        if state[name] != value
    }
