"""A verdict as about thirty lines of plain text, for a terminal."""

import textwrap
from collections.abc import Callable

import numpy as np
import pandas as pd

from sdlab.errors import as_flag, as_keyword, worded
from sdlab.settings.spelling import change_of_flags, change_of_keywords
from sdlab.study.curves import estimated_path
from sdlab.study.study import Study
from sdlab.tables import Note
from sdlab.tables.notes import counted, listing, quote
from sdlab.verdict.findings import own_penalty_finding
from sdlab.verdict.scoreboard import legend
from sdlab.verdict.verdict import Verdict
from sdlab.wording import number

_WIDTH = 100
_CURVE_LINES = 6


def as_text(verdict: Verdict, as_keywords: bool = False) -> str:
    """Settings are worded as flags, unless `as_keywords`."""
    name = as_keyword if as_keywords else as_flag
    change = change_of_keywords if as_keywords else change_of_flags
    study, headline = verdict.study, verdict.headline
    advice = [
        f"{_filled(f'Advice: {each.text}')}\n    {change(each.settings)}" for each in verdict.advice
    ]
    if verdict.no_advice_note:
        advice = [_filled(verdict.no_advice_note)]
    table = [_table(verdict.board()), _filled(legend(study))]
    if verdict.settings.lam is not None:
        table += [
            _filled(f"{title}. {text}") for title, text in own_penalty_finding(study, verdict.own)
        ]
    paragraphs = [
        [headline.sentence, _filled(headline.reason)],
        advice,
        [_filled(labelled(note, name)) for note in verdict.notes if note.warning],
        table,
        _curve(study, verdict.settings.method),
        [
            _filled(_about(study)),
            *(_filled(labelled(n, name)) for n in verdict.notes if not n.warning),
        ],
    ]
    return "\n\n".join("\n".join(lines) for lines in paragraphs if lines)


def labelled(note: Note, name: Callable[[str], str] = as_flag) -> str:
    return f"{'Warning' if note.warning else 'Note'}: {worded(note, name)}"


def _filled(text: str) -> str:
    return textwrap.fill(text, _WIDTH, subsequent_indent="  ", break_on_hyphens=False)


def _table(cells: pd.DataFrame, names_first: bool = True) -> str:
    """Numbers are set to the right, and a first column of names to the left."""
    columns = [[heading, *cells[heading]] for heading in cells]
    padded = [[cell.rjust(max(map(len, column))) for cell in column] for column in columns]
    if names_first:
        padded[0] = [cell.ljust(len(padded[0][0])) for cell in columns[0]]
    return "\n".join("  ".join(row).rstrip() for row in zip(*padded, strict=True))


def _curve(study: Study, method: str) -> list[str]:
    """By the scheme's own validation, its figures are those of the table."""
    curves, target = study.curves, study.design.target
    path = estimated_path(study.fit, curves, method)
    places = _shown_places(study)
    if method == "loo":
        title = f"At each λ, the best ξ, and the {target.score_name} before and after distilling:"
        ridge = [target.show(score) for score in curves.validated.teacher[places]]
        distilled = [target.show(score) for score in curves.validated.distilled[places]]
    else:
        title = (
            f"At each λ, the best ξ by {method}, "
            f"and the {target.height_name} before and after distilling:"
        )
        ridge = [number(height) for height in target.height(path.teacher_risk[places])]
        distilled = [number(height) for height in target.height(path.distilled_risk[places])]
    if study.shift:
        title = f"{title.removesuffix(':')}, on the training rows:"
    cells = {
        "λ": [number(lam) for lam in path.lambdas[places]],
        "alpha": [number(study.fit.total_weight * lam) for lam in path.lambdas[places]],
        "ξ": [number(xi) for xi in path.xi[places]],
        "Ridge": ridge,
        "Distilled": distilled,
    }
    if path.guarded[places].any():
        cells[""] = ["ξ held back" if held else "" for held in path.guarded[places]]
    return [title, _table(pd.DataFrame(cells), names_first=False)]


def _shown_places(study: Study) -> list[int]:
    """The chosen λ, and a few whole decades around it. A short list of penalties is shown whole."""
    lambdas = study.curves.lambdas
    if len(lambdas) <= 2 * _CURVE_LINES:
        return list(range(len(lambdas)))
    powers, chosen = np.log10(lambdas), int(np.argmax(lambdas == study.choice.lam))
    decades = np.arange(np.ceil(powers.min()), powers.max() + 1e-9)
    if len(decades) < 3:
        decades = np.linspace(powers.min(), powers.max(), _CURVE_LINES - 1)
    # Distilling has most to show above the best λ.
    nearest = sorted(decades, key=lambda power: abs(power - powers[chosen] - 1))
    places = {int(np.abs(powers - power).argmin()) for power in nearest[: _CURVE_LINES - 1]}
    return sorted(places | {chosen}, key=lambda place: lambdas[place])


def _about(study: Study) -> str:
    design = study.design
    return (
        f"{study.fit.label}, fitted on {counted(len(design.train), 'row')}, predicts "
        f"{quote(design.target.name)} from {listing(design.plan.features, 5)}."
    )
