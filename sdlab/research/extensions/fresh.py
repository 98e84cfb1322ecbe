"""The view of distilling on fresh, unlabelled rows."""

from functools import cached_property
from typing import Any, Self

from sdcore.theory.fresh import FreshDraw
from sdlab.charts.style import Chart, Size
from sdlab.jobs import Job
from sdlab.research.caption import caption
from sdlab.research.extensions.params import PARAMS
from sdlab.research.scenario_view import ScenarioView
from sdlab.research.view import Inert
from sdlab.scenarios import fresh
from sdlab.scenarios.finding import Finding
from sdlab.scenarios.simulated import SimulationPlan
from sdlab.views.fresh import fresh_chart, fresh_map

_ORACLE = "Each draw has its own best ξ (an oracle)."
_STUDENTS = (
    "The affine student blends the teacher with a ridge that is fitted to its predictions for the "
    "fresh rows. The mixed-loss student blends the two losses, and can only be simulated."
)


class FreshRows(ScenarioView):
    function = "extension"
    params = PARAMS

    @property
    def title(self) -> str:
        return "Distilling on the training rows, against distilling on new, unlabelled rows"

    @cached_property
    def plans(self) -> list[SimulationPlan]:
        plan = self["simulation"] and fresh.fresh_plan(self.scenario, self.sampling, self["ratio"])
        return [plan] if plan else []

    @cached_property
    def jobs(self) -> list[Job[FreshDraw]]:
        return [fresh.fresh_job(plan, self["ratio"]) for plan in self.plans]

    def facts(self) -> dict[str, Any]:
        return super().facts() | {"simulation": bool(self.plans)}

    def _charts(self, draws: list[FreshDraw] | None) -> dict[str, Chart]:
        return {
            "fresh": fresh_chart(self.model, self["ratio"], draws, Size(415)),
            "fresh_map": fresh_map(self.model, self["ratio"], Size(470)),
        } | self.spectrum

    def frames(self, resting: Self) -> dict[str, Chart]:
        return self._charts(None)

    @cached_property
    def charts(self) -> dict[str, Chart]:
        charts = self._charts(self.draws[0] if self.draws else None)
        settings = f"{self.caption()} {_ORACLE}" if self.plans else self.caption()
        curves = charts["fresh"].for_download(self.title, settings, self.finding.text)
        picture = charts["fresh_map"].for_download(
            "Where new, unlabelled rows beat the training rows, for the affine student",
            caption(self.params, self.facts() | {"simulation": False}),
            "Green is better on fresh rows, and orange is worse. The level line is the chosen m/n. "
            "The mixed-loss student is not on the map, and can win where it is orange.",
        )
        return charts | {"fresh": curves, "fresh_map": picture}

    @cached_property
    def finding(self) -> Finding:
        found = fresh.fresh_verdict(self.model, self["ratio"])
        return found.then(fresh.mixed_loss_sentence(self.draws[0])) if self.draws else found

    def notes(self, inert: Inert) -> list[str]:
        notes = [_STUDENTS]
        if self.plans:
            notes.append(f"Simulated: {self.sizes}. {_ORACLE}")
        elif self["simulation"]:
            notes.append(fresh.NOT_SIMULATED)
        return notes + super().notes(inert)
