"""What the views with risk curves share: their overlays, and the curves that have been kept."""

from abc import abstractmethod
from dataclasses import replace
from functools import cached_property
from typing import Any, Self

from sdcore.theory.simulation import Simulation
from sdlab.charts.curves import Curve, Mark
from sdlab.charts.style import Chart
from sdlab.research.kept import Kept, Settings, settings_to_keep
from sdlab.research.shared_params import GAMMA
from sdlab.research.theory.base import TheoryView
from sdlab.research.view import Inert
from sdlab.views.risk import RiskView

_KEPT_LINES: tuple[Mark, ...] = ("line", "long dash", "dash dot")


class CurvesView(TheoryView):
    @cached_property
    def drawing(self) -> RiskView:
        return RiskView(
            self["decades"],
            self["view"],
            constrained=self["constrained"],
            simulation=self["simulation"],
            corrected=self["gcv"],
            printed=self["printed"],
            standard_error=self["band"] == "se",
        )

    @cached_property
    def simulations(self) -> list[Simulation]:
        return list(map(Simulation.joined, self.draws))

    @abstractmethod
    def _chart(self, *, moving: bool) -> Chart:
        """A chart that is `moving` is a slider's frame, and has no simulation."""

    def frames(self, resting: Self) -> dict[str, Chart]:
        return {"theory": self._chart(moving=True)} | self.spectrum

    def _settings(self) -> str:
        return self.caption()

    @cached_property
    def charts(self) -> dict[str, Chart]:
        kept = ["A kept curve differs only in the settings that name it."] if self["kept"] else []
        settings = " ".join([self._settings(), *self._overlay_notes(), *kept, *self._unit_notes()])
        chart = self._chart(moving=False).for_download(self.title, settings, self.verdict.text)
        return {"theory": chart} | self.spectrum

    def notes(self, inert: Inert) -> list[str]:
        notes = [*self._unit_notes(), *super().notes(inert)]
        if not self.plans:
            return notes
        return [" ".join([f"Simulated: {self.sizes}.", *self._overlay_notes()]), *notes]

    def _unit_notes(self) -> list[str]:
        models = [self.model, *(kept.scenario for _, kept in self._kept_by_name())]
        if self["view"] == "share" or len({model.table is None for model in models}) == 1:
            return []
        return [
            "The curves have two units: a table's risk is divided by its target's variance, and "
            "any other by the variance of the noise."
        ]

    def _overlay_notes(self) -> list[str]:
        notes = []
        if self["simulation"]:
            notes.append("The distilled points are an oracle's: each draw gets its own best ξ.")
        if self["gcv"] or self["printed"]:
            notes.append(f"Estimates are means over the draws, ± 1 {self['band'].upper()}.")
            if self.model.shifted:
                notes.append("They see only training rows, and so know nothing of the shift.")
        return notes

    # Kept curves

    def _own_settings(self) -> dict[str, Any]:
        """Those of the model that is drawn, whose size a simulation may have changed."""
        settings, model = self.asked | {"lam": 0.0}, self.model
        if not self.plans or model.own:
            return settings
        gamma = min(max(model.gamma, GAMMA.steps[0]), GAMMA.steps[-1])
        return settings | {"p": model.p, "gamma": gamma, "grows": model.grows}

    def to_keep(self, spectrum: int = 0) -> Settings:
        """The settings of the curves on screen. `spectrum` numbers a typed one."""
        return settings_to_keep(self._own_settings() | {"spectrum": spectrum}, self.given.own)

    def _kept_by_name(self) -> list[tuple[str, Kept]]:
        if not self["kept"]:
            return []
        shown = Kept(self.to_keep(), self.given.own)
        owns = self.given.kept_own or [None] * len(self["kept"])
        kept = [Kept(settings, own) for settings, own in zip(self["kept"], owns, strict=True)]
        return [(each.differences(shown, self["along"]), each) for each in kept]

    @abstractmethod
    def _curves_of(self, kept: Kept) -> list[Curve]: ...

    def _kept_curves(self) -> list[Curve]:
        curves, entries = [], set[str]()
        for place, (name, kept) in enumerate(self._kept_by_name()):
            entry = f"Kept: {name}"
            while entry in entries:  # two can differ only in what this view leaves aside
                entry += " "
            entries.add(entry)
            curves += [
                replace(
                    curve,
                    name=f"{curve.name}, {entry.replace('Kept', 'kept', 1)}",
                    mark=_KEPT_LINES[place],
                    legend=entry,
                    key=("kept", place, curve.name),
                    faint=True,
                )
                for curve in self._curves_of(kept)
            ]
        return curves
