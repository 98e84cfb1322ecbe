"""The small table of a verdict: a few models side by side, in the user's terms."""

import pandas as pd

from sdlab.recommendation import Automatic
from sdlab.recommendation.entries import Entry
from sdlab.wording import number, percent

_FLAT = (
    "The best distilled model lies where the curve is flat, so its λ and ξ are an accident and "
    "are not shown."
)


def as_frame(automatic: Automatic, entries: list[Entry]) -> pd.DataFrame:
    """All cells are text. A tick marks the model that is saved."""
    target = automatic.study.design.target
    columns = {"Model": [f"{e.name} ✓" if e.recommended else e.name for e in entries]}
    if automatic.lists_penalties:
        students = [None if entry.is_flat else entry.student for entry in entries]
        columns["λ"] = [number(each.lam, 2) if each else "" for each in students]
        columns["ξ"] = [number(each.xi, 2) if each and each.xi else "" for each in students]
    columns[automatic.validated_heading] = [target.show(entry.validated) for entry in entries]
    if target.fits_proportions:
        columns["Off by"] = [percent(entry.miss or 0.0) for entry in entries]
    if entries[0].tested is not None:
        columns["Held out"] = [target.show(entry.tested or 0.0) for entry in entries]
    return pd.DataFrame(columns)


def legend(automatic: Automatic, entries: list[Entry]) -> str:
    """What the table's numbers are."""
    sentences = [automatic.legend, automatic.study.design.target.choice_note]
    if any(entry.is_flat for entry in entries):
        sentences.append(_FLAT)
    return " ".join(filter(None, sentences))
