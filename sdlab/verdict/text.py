"""A verdict as about thirty lines of plain text, for a terminal."""

import textwrap
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sdcore.validation.guards import GuardedPath
from sdlab.errors import as_flag, as_keyword, worded
from sdlab.recommendation import Recommendation
from sdlab.recommendation.entries import hardly_matters
from sdlab.settings.spelling import change_of_flags, change_of_keywords
from sdlab.study.measuring.curves import estimated_path
from sdlab.study.study import Study
from sdlab.tables import Note
from sdlab.tables.notes import counted, quote
from sdlab.verdict.advice.validation import TO_DECLINE
from sdlab.verdict.findings import own_penalty_finding
from sdlab.verdict.learnt import what_matters
from sdlab.verdict.verdict import Verdict
from sdlab.wording import number, printable

_WIDTH = 100
_CURVE_LINES = 6


@dataclass(frozen=True, eq=False)
class _Table:
    cells: pd.DataFrame
    names_first: bool = True


Text = list[list[str | _Table]]
"""Paragraphs of lines and tables. A table is laid out last, since `printable` may widen a cell."""


def written(text: Text) -> str:
    """The text in symbols that standard output can take."""
    paragraphs = [
        "\n".join(
            _laid_out(part) if isinstance(part, _Table) else printable(part) for part in parts
        )
        for parts in text
    ]
    return "\n\n".join(filter(None, paragraphs))


def as_text(verdict: Verdict, as_keywords: bool = False) -> Text:
    """Settings are worded as flags, unless `as_keywords`."""
    name = as_keyword if as_keywords else as_flag
    change = change_of_keywords if as_keywords else change_of_flags
    study, headline = verdict.study, verdict.headline
    advice: list[str | _Table] = [
        f"{_filled(f'Advice: {each.text}')}\n    {change(each.settings)}" for each in verdict.advice
    ]
    if verdict.declining:
        advice.append(f"{TO_DECLINE}\n    {change(verdict.declining)}")
    if verdict.no_advice_note:
        advice = [_filled(verdict.no_advice_note)]
        advice += [f"  To try {each.what}: {change(each.settings)}" for each in verdict.near_misses]
    table: list[str | _Table] = [_Table(verdict.board()), _filled(verdict.legend)]
    for title, text in own_penalty_finding(verdict.recommendation, verdict.own).items():
        table.append(_filled(f"{title}. {text}"))
    return [
        [headline.sentence, _filled(headline.reason)],
        advice,
        [_filled(labelled(note, name)) for note in verdict.notes if note.warning],
        table,
        _curve(verdict.recommendation, verdict.settings.method),
        [
            _filled(f"{_about(study)} {what_matters(verdict.recommendation)}"),
            *(_filled(labelled(n, name)) for n in verdict.notes if not n.warning),
        ],
    ]


def labelled(note: Note, name: Callable[[str], str] = as_flag) -> str:
    return f"{'Warning' if note.warning else 'Note'}: {worded(note, name)}"


def _filled(text: str) -> str:
    return textwrap.fill(text, _WIDTH, subsequent_indent="  ", break_on_hyphens=False)


def _laid_out(table: _Table) -> str:
    """Numbers are set to the right, and a first column of names to the left."""
    columns = [list(map(printable, [heading, *table.cells[heading]])) for heading in table.cells]
    padded = [[cell.rjust(max(map(len, column))) for cell in column] for column in columns]
    if table.names_first:
        padded[0] = [cell.ljust(len(padded[0][0])) for cell in columns[0]]
    return "\n".join("  ".join(row).rstrip() for row in zip(*padded, strict=True))


def _curve(recommendation: Recommendation, method: str) -> list[str | _Table]:
    """By the scheme's own validation, its figures are those of the table."""
    study = recommendation.study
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
    if where := recommendation.automatic.on_training_rows:
        title = f"{title.removesuffix(':')},{where}:"
    cells = {
        "λ": [number(lam) for lam in path.lambdas[places]],
        "alpha": [number(study.fit.total_weight * lam) for lam in path.lambdas[places]],
        "ξ": [number(xi) for xi in path.xi[places]],
        "Ridge": ridge,
        "Distilled": distilled,
    }
    remarks = [_on_xi(path, place) for place in places]
    if any(remarks):
        cells[""] = remarks
    return [title, _Table(pd.DataFrame(cells), names_first=False)]


def _on_xi(path: GuardedPath, place: int) -> str:
    if path.guarded[place]:
        return "ξ held back"
    if hardly_matters(path.xi[place], path.teacher_risk[place], path.distilled_risk[place]):
        return "ξ hardly matters"
    return ""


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
        f"{quote(design.target.name)} from {counted(len(design.plan.features), 'column')}."
    )
