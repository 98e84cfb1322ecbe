"""What the views of the theory page share."""

from abc import abstractmethod
from functools import cached_property

import numpy as np

from sdlab import quantities
from sdlab.research import theory_params
from sdlab.research.scenario_view import ScenarioView
from sdlab.research.shared_params import OWN_GAMMA
from sdlab.research.theory_params import PENALTY_SLIDER, fixed_penalty
from sdlab.scenarios import sentences, table_sentences
from sdlab.scenarios.finding import Finding

TITLES = {
    "risk": "Ridge's error on new data {where}, before and after distilling",
    "gain": "How much distilling lowers ridge's error on new data, {where}",
    "share": f"The gain from distilling {{where}}, in per cent {quantities.OF_EXCESS}",
    "kept": "How much of the least-squares fit each model keeps along each direction",
    "parts": "The student's squared bias and variance, stacked, at each weight ξ",
}
AT_EACH_PENALTY = "at each penalty λ"


class TheoryView(ScenarioView):
    function = "theory"
    params = theory_params.PARAMS
    hint = "The mixing weight ξ\\* that does best is below."
    """It follows the title on the page."""

    @property
    def title(self) -> str:
        return TITLES[self["view"]].format(where=AT_EACH_PENALTY)

    @property
    def usual_penalty(self) -> float:
        """Where the student does best, as far as the slider reaches."""
        stops = PENALTY_SLIDER.steps
        return float(f"{np.clip(self.model.optima().distilled.lam, stops[0], stops[-1]):.3g}")

    @property
    def fixed_penalty(self) -> float | None:
        return fixed_penalty(self["lam"], self.model)

    @property
    def curvature(self) -> str:
        if len(self.models) > 1 or self.model.shifted or self.model.solved_exactly:
            return ""
        return sentences.curvature_sentence(self.model.optima())

    @property
    def reading(self) -> Finding:
        """The line on one λ, which is the chart's own and follows a slider."""
        return Finding()

    @property
    @abstractmethod
    def verdict(self) -> Finding:
        """The rest of the finding."""

    @cached_property
    def finding(self) -> Finding:
        return self.reading.then(self.verdict)

    @property
    def remarks(self) -> list[Finding]:
        table = self.model.table
        if self["gamma"] != OWN_GAMMA or not table:
            return []
        return [Finding(table_sentences.own_gamma(table, self.model.gamma))]
