"""The views of several rounds: in theory and simulation, or on a table's rows."""

from abc import abstractmethod
from functools import cached_property
from typing import Self

from sdcore.rounds import Rounds
from sdcore.source import RiskSource
from sdlab.charts.curves import Mark
from sdlab.charts.style import Chart, Size
from sdlab.datasets.examples import example_fit
from sdlab.jobs import HEAVY_WORK, Job
from sdlab.research.extensions.params import PARAMS, ROUNDS
from sdlab.research.scenario_view import ScenarioView
from sdlab.research.view import Inert, View
from sdlab.scenarios.finding import Finding
from sdlab.scenarios.joint_verdict import CREDIT, joint_floor, joint_verdict
from sdlab.scenarios.rounds import RoundsComparison, rounds_verdict
from sdlab.scenarios.simulated import SimulationPlan
from sdlab.study.preparing.fit import Fit
from sdlab.views.risk import RiskView, risk_axes
from sdlab.views.rounds import joint_chart, rounds_chart

_SIZE = Size(470)


class RoundsView(View):
    function = "extension"
    params = PARAMS

    @property
    def comparison(self) -> RoundsComparison:
        return RoundsComparison(self["scheme"], self["rounds"], self["topic"] == "twenty")

    @property
    def title(self) -> str:
        if self.comparison.against_fixed:
            return "One round with any weight, against twenty with a weight between 0 and 1"
        return "Ridge's error after each further round of distilling"

    @property
    @abstractmethod
    def found(self) -> Rounds: ...

    @cached_property
    def finding(self) -> Finding:
        return rounds_verdict(self.comparison, self.found)


class RoundsInTheory(RoundsView, ScenarioView):
    _ORACLE = "Each draw has its own best weights (an oracle)."

    @cached_property
    def plans(self) -> list[SimulationPlan]:
        if self["source"] != "simulation":
            return []
        return [SimulationPlan.of(self.scenario, self.sampling)]

    @cached_property
    def jobs(self) -> list[Job[Rounds]]:
        lambdas = RiskView(self["decades"]).lambdas(16)
        return [self.comparison.job(plan, lambdas) for plan in self.plans]

    @cached_property
    def found(self) -> Rounds:
        return self.comparison.answer(self.model.theory(), RiskView(self["decades"]).lambdas(81))

    @property
    def _is_joint(self) -> bool:
        return bool(self["scheme"] == "joint")

    @cached_property
    def finding(self) -> Finding:
        if self._is_joint:
            return joint_verdict(self.model, self.found)
        return rounds_verdict(self.comparison, self.found)

    def _chart(self, draws: list[Rounds] | None) -> Chart:
        y_title = risk_axes(self.model).y_title
        if self._is_joint:
            floor = joint_floor(self.model, self.found)
            return joint_chart(self.found, floor, draws or [], _SIZE, y_title)
        return rounds_chart(self.comparison, self.found, "line", draws, _SIZE, y_title)

    def redraws(self, name: str) -> bool:
        return name == ROUNDS.name

    def frames(self, resting: Self) -> dict[str, Chart]:
        return {"rounds": self._chart(None)} | self.spectrum

    @cached_property
    def charts(self) -> dict[str, Chart]:
        chart = self._chart(self.draws[0] if self.draws else None)
        settings = f"{self.caption()} {self._ORACLE}" if self.plans else self.caption()
        if self._is_joint:
            settings += f" {CREDIT}"
        return {
            "rounds": chart.for_download(self.title, settings, self.finding.text)
        } | self.spectrum

    def notes(self, inert: Inert) -> list[str]:
        notes = [CREDIT] if self._is_joint else []
        if self.plans:
            notes.append(f"Simulated: {self.sizes}. {self._ORACLE}")
        return notes + super().notes(inert)


class RoundsOnData(RoundsView):
    """On the user's table, or else on an example."""

    @cached_property
    def fit(self) -> Fit:
        return self.given.fit or example_fit("strong-directions", holdout=0.3)

    @property
    def _is_testing(self) -> bool:
        return bool(self["source"] == "test")

    @cached_property
    def found(self) -> Rounds:
        fit, runner = self.fit, self.given.runner

        def compute() -> Rounds:
            if self._is_testing and fit.design.test:
                source: RiskSource = fit.scored_on(fit.design.test, runner.progress, "Scoring")
            else:
                source = fit.validation(runner.progress)
            with runner.lane(HEAVY_WORK * len(fit.design.train) / 2000):
                return self.comparison.answer(source, RiskView(self["decades"]).lambdas(31))

        return runner.step(
            "rounds", (fit, self.comparison, self["source"], self["decades"]), compute
        )

    @cached_property
    def charts(self) -> dict[str, Chart]:
        mark: Mark = "joined" if self._is_testing else "dash"
        chart = rounds_chart(self.comparison, self.found, mark, None, _SIZE)
        settings = " ".join([self.caption(), *self.notes(str)])
        return {"rounds": chart.for_download(self.title, settings, self.finding.text)}

    def notes(self, inert: Inert) -> list[str]:
        scored, doubt = "held-out rows", "an oracle"
        if not self._is_testing:
            scored = inert(self.fit.validation_label)
            doubt = "a little optimistic, and more so with each round"
        return [
            f"Table: {inert(self.fit.design.train.table.name)}, scored by {scored}. "
            f"Each ξ is chosen on the rows that score it ({doubt})."
        ]
