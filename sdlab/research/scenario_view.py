"""What the views of a scenario share: the model, its simulation's sizes, and its spectrum."""

from dataclasses import fields, replace
from functools import cached_property
from typing import Any

from sdlab.charts.spectrum import spectrum_chart
from sdlab.charts.style import Chart
from sdlab.research.caption import settings_text
from sdlab.research.params import Values
from sdlab.research.shared_params import OWN_GAMMA, why_no_axis
from sdlab.research.view import Inert, View
from sdlab.scenarios import table_sentences
from sdlab.scenarios.axes import AXES
from sdlab.scenarios.own import OwnPopulation, cached
from sdlab.scenarios.scenario import Scenario
from sdlab.scenarios.simulated import Sampling, SimulationPlan


def scenario_of(values: Values, own: OwnPopulation | None) -> Scenario:
    model = Scenario(
        **{each.name: values[each.name] for each in fields(Scenario) if each.name in values}
    )
    if own:
        model = replace(model, own=own, p=len(own.eigenvalues), grows=False)
    if model.gamma == OWN_GAMMA:
        model = replace(model, gamma=model.table.gamma if model.table else Scenario.gamma)
    return model


class ScenarioView(View):
    @cached_property
    def scenario(self) -> Scenario:
        """As the parameters describe it."""
        return scenario_of(self.values, self.given.own)

    @property
    def possible_axes(self) -> list[str]:
        return [name for name in AXES if not why_no_axis(name, self.known)]

    @property
    def sampling(self) -> Sampling:
        return Sampling(**{field.name: self[field.name] for field in fields(Sampling)})

    @cached_property
    def plans(self) -> list[SimulationPlan]:
        return []

    @cached_property
    def models(self) -> list[Scenario]:
        """Those that are drawn. With a simulation, the theory takes its sizes."""
        return [plan.scenario for plan in self.plans] or [self.scenario]

    @property
    def model(self) -> Scenario:
        return self.models[0]

    @property
    def sizes(self) -> str:
        return "; ".join(dict.fromkeys(plan.describe() for plan in self.plans))

    def facts(self) -> dict[str, Any]:
        return super().facts() | vars(self.model) | {"sizes": self.sizes}

    @property
    def spectrum(self) -> dict[str, Chart]:
        """The sidebar's chart, under its name."""
        return {"spectrum": _spectrum_chart(self.models[-1].settled.structure.unshifted)}

    @property
    def limits(self) -> str:
        """What a table cannot tell about the models that are drawn."""
        table, gamma = self.model.table, min(model.gamma for model in self.models)
        return table_sentences.limits(table, gamma) if table else ""

    def notes(self, inert: Inert) -> list[str]:
        table = self.model.table
        return [f"{inert(table.name)}: {table_sentences.description(table)}"] if table else []


@cached(64)
def _spectrum_chart(scenario: Scenario) -> Chart:
    picture = spectrum_chart(scenario.eigenvalues, scenario.profile / scenario.profile.sum())
    title = "The variance and the share of the signal along each direction of Σ"
    return picture.for_download(title, settings_text(scenario, ("snr", "gamma")))
