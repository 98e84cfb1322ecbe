"""What the theory page says of curves along γ, the SNR or another of a scenario's numbers."""

import numpy as np

from sdcore.checks import Array
from sdlab import quantities
from sdlab.scenarios import units
from sdlab.scenarios.along import Along
from sdlab.scenarios.finding import Finding
from sdlab.scenarios.scenario import position_text
from sdlab.scenarios.sentences import DERIVED, ORACLE, TIE
from sdlab.wording import apart, digits_apart, joined, number, percent

_PEAK = 0.01  # a risk that falls again by this share of its height has had a peak


def along_verdict(curves: Along, shows: str) -> Finding:
    """`shows` is one of the units of `units.height`."""
    never_wins = curves.lam is None and not curves.student.xi.any()
    if shows != "risk" and not never_wins:
        found = _most_gained(curves, shows)
    else:
        found = _at_one_penalty(curves) if curves.lam is not None else _both_tuned(curves)
        if curves.name == "gamma":
            found = found.then(_peaks(curves))
    if curves.lam is None:
        found = found.then(_breaks(curves))
    if not curves.model.shifted:
        return found
    oracle = ORACLE if curves.lam is None else "Each ξ is an oracle's, who knows the shift."
    return found.then(oracle).then(DERIVED)


def _place(curves: Along, at: int) -> Finding:
    words = position_text(curves.name, curves.x[at], curves.own)
    return Finding(words, {f"repair_{curves.name}": curves.x[at]})


def _at_one_penalty(curves: Along) -> Finding:
    assert curves.lam is not None
    teacher, student, ridge = curves.teacher.risk, curves.student.risk, curves.best_ridge.risk
    at = int((teacher - student).argmax())
    place, (before, after) = _place(curves, at), apart(teacher[at], student[at])
    return Finding(
        f"**With {position_text('lam', curves.lam)}, distilling does most at {place.text}**: it "
        f"takes the risk from {before} to {after}, where the best ridge has {number(ridge[at])}.",
        {
            "lam": curves.lam,
            **place.figures,
            "repair_teacher_risk": teacher[at],
            "repair_risk": student[at],
            "repair_best_ridge_risk": ridge[at],
        },
    )


def _both_tuned(curves: Along) -> Finding:
    ridge, student = curves.teacher.risk, curves.student.risk
    advantage = 1 - student / ridge
    at = int(advantage.argmax())
    place = _place(curves, at)
    figures = {
        **place.figures,
        "advantage_percent": 100 * advantage[at],
        "best_ridge_risk": ridge[at],
        "best_distilled_risk": student[at],
    }
    if advantage[at] < TIE:
        return Finding("**With λ tuned for both, distilling beats ridge nowhere here.**", figures)
    digits = digits_apart(ridge[at], student[at], 4, slack=0.05)
    return Finding(
        f"**With λ tuned for both, distilling beats ridge most at {place.text}, by "
        f"{percent(advantage[at])}**: a risk of {number(student[at], digits)} against "
        f"{number(ridge[at], digits)}.",
        figures,
    )


def _most_gained(curves: Along, shows: str) -> Finding:
    gains = units.height(curves.student.risk, curves.teacher.path, curves.model.noise, shows)
    at = int(gains.argmax())
    place, most = _place(curves, at), max(gains[at], 0.0)
    whose = "best ridge's" if curves.lam is None else "teacher's"
    of = f"from the {whose} risk"
    if shows == "share":
        of = f"of the {whose} risk above the noise" if curves.lam is None else quantities.OF_EXCESS
    found = Finding(
        f"**Distilling removes most at {place.text}: {units.quoted(most, shows)} {of}.**",
        {**place.figures, f"repair_{units.figure_name(shows)}": most},
    )
    return found.then(quantities.EXCESS_EXPLAINED) if quantities.OF_EXCESS in of else found


def _peak(risk: Array) -> int | None:
    """The highest point from which the risk clearly falls again, having risen to it."""
    lowest_after, lowest_before = (
        np.minimum.accumulate(risk[::-1])[::-1],
        np.minimum.accumulate(risk),
    )
    is_peak = np.maximum(lowest_after, lowest_before) < (1 - _PEAK) * risk
    return int(np.where(is_peak, risk, -np.inf).argmax()) if is_peak.any() else None


def _peaks(curves: Along) -> Finding:
    """Double descent: which of the models have a peak along γ."""
    models = {"the student": curves.student, "the best ridge": curves.best_ridge}
    if curves.lam is not None:
        models = {"the teacher": curves.teacher} | models
    peaks = {name: _peak(model.risk) for name, model in models.items()}
    figures = {
        f"{name.removeprefix('the ').replace(' ', '_')}_peak_gamma": curves.x[at]
        for name, at in peaks.items()
        if at is not None
    }
    if not figures:
        return Finding("No risk has a peak along γ.")
    found = [
        f"{name} near γ = {number(curves.x[at], 2)}" for name, at in peaks.items() if at is not None
    ]
    text = f"The risk has a peak for {joined(found)}"
    if smooth := [name for name, at in peaks.items() if at is None]:
        text += f", and none for {joined(smooth, 'or')}"
    return Finding(f"{text}.", figures)


def _breaks(curves: Along) -> Finding:
    student, texts = curves.student, []
    is_finite = ~student.is_at_a_limit | (student.xi == 0)
    if (curves.student_jumps & is_finite[1:] & is_finite[:-1]).any():
        texts.append("Where the curve of ξ\\* breaks, the student's best λ jumps.")
    if not is_finite.all():
        texts.append("Where ξ\\* is missing, the best λ is a limit, and ξ\\* is infinite.")
    return Finding(" ".join(texts))
