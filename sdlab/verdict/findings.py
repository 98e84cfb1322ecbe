"""The details behind a verdict, for a reader who wants the risks and their uncertainty."""

from sdlab.recommendation import OwnPenalty, Recommendation
from sdlab.recommendation.phrases import compared
from sdlab.study.judgement import is_exact
from sdlab.verdict.advice import Attempt
from sdlab.verdict.attempts import in_full
from sdlab.wording import number, percent


def findings(
    recommendation: Recommendation, own: OwnPenalty | None, attempts: list[Attempt]
) -> dict[str, str]:
    found = own_penalty_finding(recommendation, own)
    if not is_exact(recommendation.study):  # shares of a risk that is only rounding mean nothing
        found |= recommendation.automatic.findings()
    found[recommendation.title] = recommendation.description()
    if attempts:
        found["What was tried"] = in_full(attempts)
    return found


def own_penalty_finding(recommendation: Recommendation, own: OwnPenalty | None) -> dict[str, str]:
    """One finding under its title, or none if there is no such λ or the fit is exact."""
    if own is None or is_exact(recommendation.study):
        return {}
    return {f"At λ = {number(own.student.lam)}": _own_penalty(recommendation, own)}


def _own_penalty(recommendation: Recommendation, own: OwnPenalty) -> str:
    xi, comparison = own.student.xi, own.comparison
    change = f"With ξ = {number(xi)}, the distilled model {compared(comparison, 'its teacher')}"
    best_ridge = recommendation.automatic.finalists.comparison.plain_risk
    if not comparison.clear:
        return change
    if comparison.distilled_risk <= best_ridge:
        ridge = recommendation.study.fit.ridge_name
        return f"{change} That is at least as good as the best plain {ridge}."
    share = comparison.gain / (comparison.plain_risk - best_ridge)
    fault = "large" if xi < 0 else "small"
    return f"{change} This λ is too {fault}, and ξ recovers {percent(share)} of what that costs."
