"""What a scenario gives at one λ: the numbers of a heatmap's cell, and of a mark on the curves."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sdcore import RiskPath
from sdlab import quantities
from sdlab.scenarios import units
from sdlab.scenarios.finding import Finding
from sdlab.scenarios.landscape import finite_penalty
from sdlab.scenarios.scenario import Scenario
from sdlab.scenarios.sentences import TIE
from sdlab.wording import apart, number, percent


@dataclass(frozen=True)
class AtPenalty:
    model: Scenario
    lam: float
    """It may be one of the limits, 0 and ∞."""

    @cached_property
    def path(self) -> RiskPath:
        return self.model.theory().path(finite_penalty(self.model, self.lam))

    @property
    def has_no_risk(self) -> bool:
        """Whether both risks are infinite."""
        return self.lam == 0 and self.model.gamma == 1

    def change(self) -> Finding:
        """What the best ξ does to the risk, and the gain in per cent of the teacher's risk."""
        teacher, distilled = self.path.teacher_risk[0], self.path.distilled_risk[0]
        share, weight = self.path.gain[0] / teacher, self._weight()
        before, after = apart(teacher, distilled)
        effect = f"takes the risk from {before} to {after}"
        if share < 1e-4:
            effect = f"leaves the risk at about {number(teacher)}"
        figures = {
            "teacher_risk": teacher,
            "distilled_risk": distilled,
            "gain_percent_of_teacher": 100 * share,
        }
        return weight.then(
            Finding(f"{effect}, a gain of {percent(share)} {quantities.OF_TEACHER}.", figures)
        )

    def _weight(self) -> Finding:
        """In a limit ξ* diverges, and a map shows it scaled."""
        xi, lam = self.path.xi[0], self.path.lambdas[0]
        if self.lam not in (0, np.inf):
            return Finding(f"ξ* = {number(xi)}", {"xi": xi})
        name, words = SCALED_XI[self.lam]
        scaled, limit = xi / lam if self.lam else xi * lam, np.copysign(np.inf, xi)
        text = f"ξ* → {number(limit)}, with {words} = {number(scaled)},"
        return Finding(text, {"xi": limit, name: scaled})

    def gain(self, shows: str) -> Finding:
        """The gain in the units of a chart of gains."""
        gain = units.gain_height(self.path.gain, self.path, self.model.noise, shows)[0]
        unit = quantities.OF_EXCESS if shows == "share" else "in risk"
        text = f"That is {units.quoted(gain, shows)} {unit}."
        return Finding(text, {units.figure_name(shows): gain})

    def gaps(self, with_teacher: bool) -> Finding:
        best = self.model.optima().ridge.risk
        gap, teacher_gap = np.hstack([self.path.distilled_risk, self.path.teacher_risk]) / best - 1
        text, figures = f"The student is {_side(gap)} the best ridge", {"gap_percent": 100 * gap}
        if with_teacher:
            text += f", and the teacher {_side(teacher_gap)} it"
            figures["teacher_gap_percent"] = 100 * teacher_gap
        return Finding(f"{text}.", figures)

    def cost(self) -> Finding:
        """Of keeping the ξ that was best before the shift."""
        before = self.model.unshifted.theory().path(self.path.lambdas)
        tuned, oracle = self.path.risk_at(before.xi)[0], self.path.distilled_risk[0]
        cost, (kept, best) = tuned / oracle - 1, apart(tuned, oracle)
        if abs(cost) < TIE:
            kept = best = number(oracle)
        return Finding(
            f"the ξ tuned before the shift has a risk of {kept}, "
            f"{_side(cost)} the oracle's {best}.",
            {"tuned_before_risk": tuned, "distilled_risk": oracle, "cost_percent": 100 * cost},
        )


SCALED_XI = {0.0: ("lambda_times_xi", "λ·ξ*"), np.inf: ("xi_over_lambda", "ξ*/λ")}
"""For each limit of λ, what stays finite: its name in a download, and in a sentence."""


def _side(gap: float) -> str:
    if abs(gap) < TIE:
        return "level with"
    return f"{percent(abs(gap))} {'below' if gap < 0 else 'above'}"
