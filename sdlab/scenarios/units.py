"""The three units of the theory page's risks. Its chart and its sentences both convert here."""

import numpy as np

from sdcore import RiskPath
from sdcore.checks import Array
from sdlab.wording import number


def height(risk: Array, path: RiskPath, noise: float, shows: str) -> Array:
    """Where a student with that risk is drawn, beside the teacher of `path`.

    `shows` is "risk", "gain", or "share": the gain in per cent of the teacher's risk above the
    noise.
    """
    return risk if shows == "risk" else gain_height(path.teacher_risk - risk, path, noise, shows)


def gain_height(gain: Array, path: RiskPath, noise: float, shows: str) -> Array:
    if shows != "share":
        return gain
    return 100 * gain / np.maximum(path.teacher_risk - noise, np.maximum(path.gain, 1e-12 * noise))


def quoted(value: float, shows: str) -> str:
    return number(value) + ("%" if shows == "share" else "")


def figure_name(shows: str) -> str:
    return {"risk": "risk", "gain": "gain", "share": "gain_percent_of_excess"}[shows]
