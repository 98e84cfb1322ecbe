"""The details behind a verdict, for a reader who wants the risks and their uncertainty."""

import numpy as np

from sdcore.validation.evidence import Comparison, Student
from sdlab.analysis.race import CANDIDATES
from sdlab.analysis.scoreboard import off_by
from sdlab.analysis.shift import REDRAWS, Shift
from sdlab.analysis.study import Study
from sdlab.wording import number, percent, share_of

BAND = (
    "The band on ξ is ±1.96 standard errors at each λ, for the weight that is best on new rows. "
    "It adds the variation among the validation rows to the effect of label noise on the fits."
)


def findings(study: Study, lam: float) -> dict[str, str]:
    found = {}
    if not study.exact:  # shares of a risk that is only rounding would mean nothing
        found[f"At your λ = {number(lam)}"] = _own_penalty(study, *study.at(lam))
        found["Against the best plain ridge"] = _against_ridge(study)
        if test := study.test_comparison:
            found["On held-out rows"] = (
                f"On {test.rows:,} rows that played no part in the fit or the choice, that "
                f"distilled model {_change(test, 'that ridge')}"
            )
        if study.shift:
            found["The race"] = _race(study, study.shift)
    if study.dependence and study.dependence.grave:
        caveat = "These figures take the rows as independent, which they seem not to be."
        return {"Leave-one-out": caveat} | found
    return found | {"What to use": _what_to_use(study)}


def setting(student: Student) -> str:
    return f"λ = {number(student.lam)}" + (f", ξ = {number(student.xi)}" if student.xi else "")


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


def _own_penalty(study: Study, student: Student, comparison: Comparison) -> str:
    change = f"Distilled with ξ = {number(student.xi)}, it {_change(comparison, 'its teacher')}"
    best_ridge = study.comparison.plain_risk
    if not comparison.clear:
        return change
    if comparison.distilled_risk <= best_ridge:
        return f"{change} That is at least as good as the best plain ridge."
    share = comparison.gain / (comparison.plain_risk - best_ridge)
    fault = "large" if student.xi < 0 else "small"
    return f"{change} This λ is too {fault}, and ξ recovers {percent(share)} of what that costs."


def _against_ridge(study: Study) -> str:
    comparison = study.comparison
    how = f"By {study.prepared.validation_label}"
    if study.shift:
        how = f"With both tuned on the {len(study.prepared.tune or ()):,} tuning rows"
    text = f"{how}, the best distilled model ({setting(study.distilled)}) " + _change(
        comparison, f"the best ridge ({setting(study.ridge)})"
    )
    if 0 < comparison.needed < comparison.plain_risk and comparison.gain > 0:
        text += f" A win needs {percent(comparison.needed / comparison.plain_risk)}."
    return text


def _race(study: Study, shift: Shift) -> str:
    text = ""
    if shift.adapts:
        members = "; ".join(
            CANDIDATES[name][0].lower() + CANDIDATES[name][1:] for name in shift.team
        )
        text = (
            "The recommended model averages the three that did best on the tuning rows: "
            f"{members}. "
        )
    if shift.redrawn and (before := shift.redrawn["unchanged"]):
        shares = (
            percent(shift.redrawn[name] / before) for name in ("recommended", "distilled", "ridge")
        )
        text += (
            "Over {} other choices of tuning rows, the race's winner leaves {} of the old model's "
            "squared error, a new λ and ξ {}, and a new λ alone {}."
        ).format(REDRAWS, *shares)
    return (
        text.strip() or "Each way of adapting is fitted on some tuning rows and scored on the rest."
    )


def _what_to_use(study: Study) -> str:
    used, prepared, against = study.recommended, study.prepared, study.evidence.against_mean
    if study.shift and study.shift.adapts:
        return f"{prepared.label}, fitted on the {len(prepared.train):,} training rows and adapted."
    how = f"distilled at {setting(used)}" if used.xi else f"at {setting(used)}, not distilled"
    text = (
        f"{prepared.label}, {how} (scikit-learn's alpha = "
        f"{number(float(prepared.alpha(used.lam)))})."
    )
    if not (prepared.encoder.classes or study.shift):
        risk = study.comparison.distilled_risk if used.xi else study.comparison.plain_risk
        explained = round(1 - share_of(risk, against.plain_risk), 2) + 0.0
        text += (
            " In validation R² = "
            f"{number(explained, 2)}{' for the logarithm' * prepared.scale.is_log}."
        )
        if prepared.scale.is_log:
            text += f" Its predictions are medians, and are typically off by {off_by(risk)}."
    if prepared.test or prepared.tune:
        text += f" It is fitted on the {len(prepared.train):,} training rows only."
    if (end := study.range_end) and not end.too_short:
        meaning = "these rows need almost no penalty" if end.low else "the features tell little"
        text += (
            f" That λ is at the {'low' if end.low else 'high'} end of the range, but the curve is "
            "flat there, so a wider range would change nothing"
            + ("." if used.xi else f": {meaning}.")
        )
    return text
