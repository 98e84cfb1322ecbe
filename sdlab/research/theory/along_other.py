"""Theorem 3 along γ, the SNR or another of the model's numbers, with overlays."""

from functools import cached_property
from typing import Any

from sdcore.theory.simulation import Simulation
from sdlab.charts.curves import Curve
from sdlab.charts.style import Chart, Size
from sdlab.jobs import Job
from sdlab.research.kept import Kept
from sdlab.research.shared_params import BEST
from sdlab.research.theory.base import TITLES
from sdlab.research.theory.curves import CurvesView
from sdlab.research.theory_params import fixed_penalty
from sdlab.scenarios import table_sentences
from sdlab.scenarios.along import Along, along
from sdlab.scenarios.along_simulated import SimulatedAlong, sized_for_simulation
from sdlab.scenarios.along_verdict import along_verdict
from sdlab.scenarios.at_penalty import SCALED_XI
from sdlab.scenarios.axes import AXES
from sdlab.scenarios.finding import Finding
from sdlab.scenarios.scenario import Scenario, position_text, symbol
from sdlab.scenarios.simulated import SimulationPlan
from sdlab.views.along import along_chart, kept_curves


def _drawn_along(model: Scenario, name: str) -> Scenario:
    """Along γ, n is p/γ. So a short typed spectrum is repeated, to leave rows at a large γ."""
    if name != "gamma" or not model.own or model.table:
        return model
    return model.with_value("p", model.p * max(1, round(Scenario.p / model.p)))


class AlongOther(CurvesView):
    @property
    def title(self) -> str:
        noun = AXES[self["along"]].noun or symbol(self["along"], self.given.own)
        return TITLES[self["view"]].format(where=f"along {noun}")

    @property
    def curvature(self) -> str:
        return ""

    @cached_property
    def models(self) -> list[Scenario]:
        model = _drawn_along(self.scenario, self["along"])
        if not self.drawing.simulates:
            return [model]
        return [sized_for_simulation(model, self["along"], self.sampling)]

    @cached_property
    def found(self) -> Along:
        return along(self.model, self["along"], self.fixed_penalty)

    @cached_property
    def _simulated(self) -> SimulatedAlong | None:
        return SimulatedAlong.of(self.found, self.sampling) if self.drawing.simulates else None

    @cached_property
    def plans(self) -> list[SimulationPlan]:
        return self._simulated.plans if self._simulated else []

    @cached_property
    def jobs(self) -> list[Job[Simulation]]:
        return self._simulated.jobs() if self._simulated else []

    @property
    def sizes(self) -> str:
        return self._simulated.describe() if self._simulated else ""

    @property
    def limits(self) -> str:
        table = self.model.table
        lowest = self.found.x[0] if self["along"] == "gamma" else self.model.gamma
        return table_sentences.limits(table, lowest) if table else ""

    def _own_settings(self) -> dict[str, Any]:
        return super()._own_settings() | {"lam": self["lam"] or BEST}

    def _curves_of(self, kept: Kept) -> list[Curve]:
        """Curves that were kept along λ have no λ of their own, and take this view's."""
        lam = fixed_penalty(kept.values["lam"] or self["lam"], kept.scenario)
        if lam == 0 and kept.scenario.gamma == 1 and self["along"] != "gamma":
            return []  # its risks are infinite
        found = along(_drawn_along(kept.scenario, self["along"]), self["along"], lam)
        curves = kept_curves(found, self.drawing, against_best_ridge=self.fixed_penalty is None)
        has_our_scale = (
            lam == self.fixed_penalty or not {lam, self.fixed_penalty} & SCALED_XI.keys()
        )
        return [curve for curve in curves if has_our_scale or not curve.is_xi]

    def _chart(self, *, moving: bool) -> Chart:
        simulated = None
        if not moving and self._simulated and self.simulations:
            simulated = self._simulated, self.simulations
        return along_chart(self.found, simulated, self.drawing, self._kept_curves(), Size(475))

    def _settings(self) -> str:
        lam = self.fixed_penalty
        penalty = (
            "Each model has its best λ at each point" if lam is None else position_text("lam", lam)
        )
        return f"{penalty}. {self.caption()}"

    def _overlay_notes(self) -> list[str]:
        notes = super()._overlay_notes()
        if notes and self.fixed_penalty is None:
            notes.append("The draws take each λ from the theory.")
        return notes

    @cached_property
    def verdict(self) -> Finding:
        return along_verdict(self.found, self["view"])
