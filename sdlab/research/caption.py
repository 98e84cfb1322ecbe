"""A picture's settings in one line of plain text, so that the picture can stand alone."""

from collections.abc import Collection, Iterable

from sdlab.research.params import Param, Values
from sdlab.research.shared_params import SCENARIO, SHIFTING
from sdlab.scenarios.scenario import Scenario

_JOINTS = (",", " ")


def caption(params: Iterable[Param], facts: Values, varied: Collection[str] = ()) -> str:
    """The phrase of each parameter that applies, but for those that the picture itself varies.

    A phrase that begins with a comma or a space goes on with the sentence before it.
    """
    sentences: list[str] = []
    for param in params:
        phrase = param.phrase(facts) if param.applies(facts) and param.name not in varied else ""
        if phrase.startswith(_JOINTS) and sentences:
            sentences[-1] += phrase
        elif phrase:
            sentences.append(phrase.lstrip("".join(_JOINTS)))
    return " ".join(f"{sentence}." for sentence in sentences)


def settings_text(model: Scenario, varied: Collection[str] = ()) -> str:
    return caption((*SCENARIO, *SHIFTING), vars(model), varied)
