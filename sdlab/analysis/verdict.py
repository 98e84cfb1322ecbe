"""A study in plain words. Every ± is two standard errors."""

from dataclasses import dataclass

import numpy as np

from sdcore.evidence import Comparison, Student
from sdlab.analysis.shift import REDRAWS
from sdlab.analysis.study import Study
from sdlab.wording import number, percent, share_of

BAND = (
    "The band on ξ is ±1.96 standard errors at each λ, for the weight that is best on new rows. "
    "It adds the variation among the leave-one-out rows to the effect of label noise on the fits."
)
UNCERTAINTY = (
    "Each ± is two standard errors of a paired, row-by-row difference. The verdict scores each row "
    "with a ξ fitted on other rows, so its distilled risks lie a little above the curve's."
)
_SHIFTED = 1.5  # held-out risk this many times the estimate suggests new conditions


@dataclass(frozen=True)
class Verdict:
    headline: str
    findings: dict[str, str]
    """Sentences, under short titles."""
    warning: str | None
    own: Student
    """Distilled at the analyst's own λ."""
    own_comparison: Comparison


def verdict(study: Study, lam: float) -> Verdict:
    own, change = study.at(lam)
    findings = {
        f"At your λ = {number(lam)}": _own_penalty(own, change, study.comparison.plain_risk),
        "Against the best plain ridge": _against_ridge(study),
    }
    if study.test_comparison:
        findings["On held-out rows"] = _on_test_rows(study, study.test_comparison)
    if study.accuracies:
        findings["Accuracy"] = _accuracy(study)
    findings["What to use"] = _what_to_use(study)

    warning, end = None, study.range_end
    if end and end.too_short:
        warning = (
            f"The λ range is too short: {'distilling' if end.distilled else 'plain ridge'} "
            f"is best at its {'low' if end.low else 'high'} end, and going on to "
            f"λ = {number(end.better_lam)} would remove another {percent(end.gain)} of that risk. "
            "Widen the range (--lambdas) before you trust the comparison."
        )
    elif end:
        meaning = "these rows need almost no penalty" if end.low else "the features tell little"
        findings["What to use"] += (
            f" That λ is at the {'low' if end.low else 'high'} end of the range, but the curve is "
            "flat there, so a wider range would change nothing"
            + ("." if study.recommended.xi else f": {meaning}.")
        )
    return Verdict(_headline(study), findings, warning, own, change)


def _change(comparison: Comparison) -> str:
    """Such as "3.1% ± 1.2% lower"."""
    gain = share_of(comparison.gain, comparison.plain_risk)
    margin = share_of(2 * comparison.error, comparison.plain_risk)
    if max(abs(gain), margin) < 1e-4:
        return "the same to within 0.01%"
    decimals = 0 if margin >= 0.1 else 1 if margin >= 0.002 else 2
    side = "lower" if gain >= 0 else "higher"
    return f"{abs(gain):.{decimals}%} ± {max(margin, 1e-4):.{decimals}%} {side}"


def _setting(student: Student) -> str:
    return f"λ = {number(student.lam)}" + (f", ξ = {number(student.xi)}" if student.xi else "")


def _headline(study: Study) -> str:
    comparison = study.comparison
    if not comparison.clear:
        return f"Well-tuned plain ridge is as good as distilling here: use {_setting(study.ridge)}."
    gain = percent(comparison.gain / comparison.plain_risk)
    rival = "ridge tuned on the same rows" if study.shift else "the best plain ridge"
    if study.range_end and study.range_end.too_short:
        rival += " in this short range of λ"
    return f"Distilling beats {rival} by {gain}: use {_setting(study.distilled)}."


def _own_penalty(student: Student, comparison: Comparison, best_ridge: float) -> str:
    change = (
        f"Distilling with ξ = {number(student.xi)} takes the risk from "
        f"{number(comparison.plain_risk, 4)} to {number(comparison.distilled_risk, 4)}, "
        f"which is {_change(comparison)}."
    )
    if not comparison.clear:
        return f"{change} That is no {'clear ' * (comparison.gain > 0)}gain."
    if comparison.distilled_risk <= best_ridge:
        return f"{change} That is at least as low as the best plain ridge."
    share = comparison.gain / (comparison.plain_risk - best_ridge)
    fault = "large" if student.xi < 0 else "small"
    return f"{change} This λ is too {fault}, and ξ recovers {percent(share)} of what that costs."


def _against_ridge(study: Study) -> str:
    comparison, shift, prepared = study.comparison, study.shift, study.prepared
    text = (
        f"ridge at {_setting(study.ridge)} has risk {number(comparison.plain_risk, 4)}. "
        f"The best distilled model ({_setting(study.distilled)}) has "
        f"{number(comparison.distilled_risk, 4)}, which is {_change(comparison)}"
        + ("." if comparison.clear else ": no clear gain." if comparison.gain > 0 else ": no gain.")
    )
    if shift is None:
        return f"By leave-one-out, {text}"
    tuned = f"Tuned on {shift.evidence.against_mean.rows:,} held-out rows"
    if not shift.scored_apart:
        caveat = "Too few rows are left for an independent score, so these risks are optimistic."
        return f"{tuned}, {text} {caveat}"
    text = f"{tuned} and scored on the other {comparison.rows:,}, {text}"
    if shift.redrawn:
        spread = 0.0 if prepared.encoder.classes else prepared.target_variance
        ridge, distilled = (number(risk, 4) for risk in shift.redrawn)
        text += (
            f" Over {REDRAWS} other choices of tuning rows, the means are {ridge} and {distilled}"
        )
        if spread:
            ridge, distilled = (f"{risk / spread:.2f}" for risk in shift.redrawn)
            text += f" ({ridge} and {distilled} of the target's variance in training)"
        text += "."
    return text


def _on_test_rows(study: Study, comparison: Comparison) -> str:
    text = (
        f"On {comparison.rows:,} rows that played no part in the fit or the choice, that ridge has "
        f"risk {number(comparison.plain_risk, 4)} and that distilled model "
        f"{number(comparison.distilled_risk, 4)}"
    )
    text += f", which is {_change(comparison)}." if comparison.rows > 1 else "."
    expected = study.comparison.plain_risk
    if study.prepared.split.kind != "random" and comparison.plain_risk > _SHIFTED * expected > 0:
        text += (
            f" That is {number(comparison.plain_risk / expected, 2)} times what the training rows "
            "promise. If the data have shifted, tune on a few of these rows (--tune-rows)."
        )
    return text


def _accuracy(study: Study) -> str:
    name, (teacher, student) = list(study.accuracies.items())[-1]
    ridge, best = (int(np.argmax(study.lambdas == s.lam)) for s in (study.ridge, study.distilled))
    rows = study.prepared.test or study.prepared.train
    labels = study.prepared.encoder.target(rows.table, rows.index)
    commonest = np.unique(labels, return_counts=True)[1].max() / len(labels)
    return (
        f"That ridge classifies {teacher[ridge]:.1%} right and that distilled model "
        f"{student[best]:.1%} ({name}); the commonest class has {commonest:.1%}. "
        "ξ is chosen for squared error, not for accuracy."
    )


def _what_to_use(study: Study) -> str:
    used, prepared = study.recommended, study.prepared
    alpha = f"scikit-learn's alpha = {number(used.lam * len(prepared.train))}"
    how = (
        f"distilled at {_setting(used)}"
        if used.xi
        else f"at {_setting(used)} with ξ = 0, not distilled"
    )
    text = f"{prepared.label}, {how} ({alpha})."
    if not prepared.encoder.classes:
        risk = study.comparison.distilled_risk if used.xi else study.comparison.plain_risk
        text += f" Its root mean squared error is {number(risk**0.5)}"
        text += (
            "."
            if study.shift
            else f" (R² = {1 - risk / prepared.target_variance:.2f}, leave-one-out)."
        )
    if prepared.test or prepared.tune:
        text += f" It is fitted on the {len(prepared.train):,} training rows only."
    return text
