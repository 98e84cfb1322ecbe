"""Theorem 3 along λ, for one model or several, with overlays."""

from functools import cached_property

from sdcore.theory.simulation import Simulation
from sdlab.charts.curves import Curve
from sdlab.charts.panels import marked_in_sight
from sdlab.charts.style import Chart, Size
from sdlab.jobs import Job
from sdlab.research.kept import Kept
from sdlab.research.shared_params import BEST
from sdlab.research.theory.curves import CurvesView
from sdlab.research.theory_params import COMPARED
from sdlab.scenarios import table_sentences
from sdlab.scenarios.at_penalty import AtPenalty
from sdlab.scenarios.finding import Finding
from sdlab.scenarios.scenario import Scenario, position_text
from sdlab.scenarios.sentences import optima_figures
from sdlab.scenarios.simulated import MOST_WORK, SimulationPlan
from sdlab.scenarios.verdicts import Reading, verdict
from sdlab.views.risk import SIMULATED_POINTS, kept_curves, risk_chart
from sdlab.wording import capitalised, unbroken


class AlongLambda(CurvesView):
    @property
    def varied(self) -> str:
        return str(self["mode"]).partition("-")[2]

    def _compared(self) -> list[Scenario]:
        if not self.varied:
            return [self.scenario]
        values = self[COMPARED[self.varied].name]
        return [self.scenario.with_value(self.varied, value) for value in values]

    @cached_property
    def plans(self) -> list[SimulationPlan]:
        if not self.drawing.simulates:
            return []
        budget = MOST_WORK / len({each.gamma for each in self._compared()})
        return [SimulationPlan.of(each, self.sampling, budget) for each in self._compared()]

    @cached_property
    def models(self) -> list[Scenario]:
        return [plan.scenario for plan in self.plans] or self._compared()

    @cached_property
    def jobs(self) -> list[Job[Simulation]]:
        return [plan.job(self.drawing.lambdas(SIMULATED_POINTS)) for plan in self.plans]

    @property
    def _mark(self) -> float | None:
        if self["lam"] == BEST:
            return optima_figures(self.model.optima())["best_distilled_lam"]
        return self.fixed_penalty

    def _curves_of(self, kept: Kept) -> list[Curve]:
        return kept_curves(kept.scenario, self.drawing)

    def _chart(self, *, moving: bool) -> Chart:
        size = Size(435 if self["lam"] else 475)  # a mark has two lines of its own below the chart
        simulations = [] if moving else self.simulations
        chart = risk_chart(
            self.models, simulations, self.drawing, self.varied, size, moving, self._kept_curves()
        )
        if self._mark is None:
            return chart
        label = position_text("lam", self._mark)
        return marked_in_sight(chart, self._mark, label, unbroken(self.reading.text))

    def _settings(self) -> str:
        if len(self.models) > 1 or not self.varied:
            return self.caption()
        value = position_text(self.varied, getattr(self.model, self.varied), self.model.own)
        return f"{value}. {self.caption()}"  # a single panel has no heading to say it

    @cached_property
    def verdict(self) -> Finding:
        readings = [Reading(model, self.drawing.lambdas(), self["view"]) for model in self.models]
        return verdict(readings, self.varied, self["constrained"])

    @cached_property
    def reading(self) -> Finding:
        """It quotes whatever a heatmap's cell can show at that λ."""
        if self._mark is None or self.model.solved_exactly:
            return Finding()
        here = AtPenalty(self.model, self._mark)
        found = Finding(f"**At {position_text('lam', self._mark)}:**", {"lam": self._mark})
        if here.has_no_risk:
            return found.then("both risks are infinite.")
        found = found.then(here.change())
        if self["view"] != "risk":
            return found.then(here.gain(self["view"]))
        found = found.then(here.gaps(with_teacher=True))
        if self.model.shifted:
            cost = here.cost()
            found = found.then(Finding(capitalised(cost.text), cost.figures))
        return found

    @property
    def remarks(self) -> list[Finding]:
        if not self.model.table:
            return []
        drawn = self.simulations if self["simulation"] else []
        return [*super().remarks, table_sentences.theory_against_rows(self.models, drawn)]
