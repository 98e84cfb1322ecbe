"""The details behind a verdict, for a reader who wants the risks and their uncertainty."""

import numpy as np

from sdcore.validation.evidence import Comparison
from sdlab.study.judgement import is_exact, validated_risk, win_is_withdrawn
from sdlab.study.own_penalty import OwnPenalty
from sdlab.study.shift import REDRAWS, Shift
from sdlab.study.study import Study
from sdlab.verdict.adapting import candidate_name
from sdlab.verdict.phrases import student_text
from sdlab.wording import number, percent, share_of


def findings(study: Study, own: OwnPenalty) -> dict[str, str]:
    found = dict(own_penalty_finding(study, own))
    if not is_exact(study):  # shares of a risk that is only rounding would mean nothing
        found["Against the best plain ridge"] = _against_ridge(study)
        if test := study.on_test_rows:
            found["On held-out rows"] = (
                f"On {test.rows:,} rows that played no part in the fit or the choice, the best "
                f"distilled model {_change(test, 'the best ridge')}"
            )
        if study.shift:
            found["The race"] = _race(study.shift)
    return found | {"The recommended model": _recommended(study)}


def own_penalty_finding(study: Study, own: OwnPenalty) -> list[tuple[str, str]]:
    """Its title and its text, unless the fit is exact."""
    if is_exact(study):
        return []
    return [(f"At λ = {number(own.student.lam)}", _own_penalty(study, own))]


def _change(comparison: Comparison, rival: str) -> str:
    """Such as "has 3.1% less squared error than ridge (chance alone could explain 1.2%)."."""
    gain = share_of(comparison.gain, comparison.plain_risk)
    if abs(gain) < 1e-3:
        return f"has the same squared error as {rival}, to within 0.1%."
    size = f"{percent(abs(gain))} {'less' if gain > 0 else 'more'} squared error than"
    text = (
        f"has {size} {rival}"
        if gain > -1
        else f"has {number(1 - gain, 2)} times the squared error of {rival}"
    )
    if not np.isfinite(comparison.error):
        return f"{text}, but one group or one time cannot show how much of that is chance."
    if abs(comparison.gain) <= comparison.margin:
        return f"{text}, which could be chance."
    return f"{text}, give or take {percent(comparison.margin / comparison.plain_risk)}."


def _own_penalty(study: Study, own: OwnPenalty) -> str:
    xi, comparison = own.student.xi, own.comparison
    change = f"With ξ = {number(xi)}, the distilled model {_change(comparison, 'its teacher')}"
    best_ridge = study.finalists.comparison.plain_risk
    if not comparison.clear:
        return change
    if comparison.distilled_risk <= best_ridge:
        return f"{change} That is at least as good as the best plain ridge."
    share = comparison.gain / (comparison.plain_risk - best_ridge)
    fault = "large" if xi < 0 else "small"
    return f"{change} This λ is too {fault}, and ξ recovers {percent(share)} of what that costs."


def _against_ridge(study: Study) -> str:
    finalists, comparison = study.finalists, study.finalists.comparison
    how = f"By {study.fit.validation_label}"
    if study.shift:
        where = "on the other held-out rows" if study.shift.tested else "within those rows"
        how = f"Tuned on the {len(study.design.tune or ()):,} tuning rows, and scored {where}"
    change = _change(comparison, f"the best ridge ({student_text(finalists.ridge)})")
    text = f"{how}, the best distilled model ({student_text(finalists.distilled)}) {change}"
    if win_is_withdrawn(study) and not study.shift:
        return (
            f"{text} That does not count as a win, because most scored rows have a label that "
            "their fit has never seen."
        )
    if 0 < comparison.needed < comparison.plain_risk and comparison.gain > 0:
        needed = percent(comparison.needed / comparison.plain_risk)
        text += f" To count as a win, the gain must reach {needed}."
    return text


def _race(shift: Shift) -> str:
    sentences = ["Each way of adapting is fitted on some tuning rows and scored on the rest."]
    if shift.adapts:
        members = "; ".join(map(candidate_name, shift.race.team))
        sentences.append(f"The recommended model averages the three that did best: {members}.")
    if shift.redrawn and shift.redrawn["unchanged"]:
        left = {
            name: percent(risk / shift.redrawn["unchanged"]) for name, risk in shift.redrawn.items()
        }
        sentences.append(
            f"Over {REDRAWS} other choices of tuning rows, the race's winner leaves "
            f"{left['recommended']} of the old model's squared error. A new λ and ξ leave "
            f"{left['distilled']}, and a new λ alone {left['ridge']}."
        )
    return " ".join(sentences)


def _recommended(study: Study) -> str:
    student, fit, design = study.recommended, study.fit, study.design
    if study.shift and study.shift.adapts:
        return f"{fit.label}, fitted on the {len(design.train):,} training rows and adapted."
    how = "distilled" if student.xi else "not distilled"
    alpha = number(fit.total_weight * student.lam)
    sentences = [f"{fit.label} at {student_text(student)}, {how} (scikit-learn's alpha = {alpha})."]
    if study.shift is None:
        removed = 1 - share_of(validated_risk(study), study.evidence.against_mean.plain_risk)
        sentences.append(design.target.explains(round(removed, 2) + 0.0))
    if design.test or design.tune:
        sentences.append(f"It is fitted on the {len(design.train):,} training rows only.")
    if (end := study.range_end) and not end.too_short:
        flat = (
            f"That λ is at the {'low' if end.low else 'high'} end of the range, but the curve is "
            "flat there, so a wider range would change nothing"
        )
        meaning = "these rows need almost no penalty" if end.low else "the features tell little"
        sentences.append(f"{flat}." if student.xi else f"{flat}: {meaning}.")
    return " ".join(filter(None, sentences))
