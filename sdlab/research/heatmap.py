"""The heatmap's view: a map over any two numbers, and the curves of one of its cells."""

from dataclasses import replace
from functools import cached_property
from math import ceil, floor, inf, log10
from typing import Self

from sdlab import quantities
from sdlab.charts.style import Chart, Size
from sdlab.research import heatmap_params
from sdlab.research.heatmap_params import has_one_penalty
from sdlab.research.links import theory_query
from sdlab.research.scenario_view import ScenarioView
from sdlab.research.shared_params import SCENARIO, SHIFTING, TOWARDS_ZERO
from sdlab.research.theory.base import AT_EACH_PENALTY, TITLES
from sdlab.research.view import Inert
from sdlab.scenarios.axes import AXES
from sdlab.scenarios.finding import Finding
from sdlab.scenarios.landscape import Landscape, landscape
from sdlab.scenarios.sentences import DERIVED, ORACLE
from sdlab.views.cell import cell_chart, cell_finding
from sdlab.views.heatmap import heatmap, is_on_the_map
from sdlab.wording import percent, unbroken

_QUANTITIES = {"both": ("gap", "teacher-gap")}
_SEARCHING = ("gap", "both", "best", "possible")
_TITLES = {
    "gap": "How close one round of distilling comes to perfectly tuned ridge",
    "both": "The distilled model and its teacher, each against perfectly tuned ridge",
    "gain": f"The gain from distilling, in per cent {quantities.OF_TEACHER}",
    "xi": "The mixing weight that does best",
    "best": "Where distilling beats the best ridge, with λ tuned for both",
    "possible": "How much one round takes of all that any shrinkage could gain over the best ridge",
    "cost": "What it costs to keep the ξ from before a shift",
}
_GAP = "Green is better than the best ridge, and orange is worse."
_KEYS = {
    "gap": _GAP,
    "both": _GAP,
    "gain": "Darker green is more.",
    "xi": "Pink is positive, and grey negative.",
    "possible": "Blank means that there is nothing to gain.",
    "cost": "Darker orange is more error than an oracle's ξ has.",
}


class HeatmapView(ScenarioView):
    function = "heatmap"
    params = heatmap_params.PARAMS

    @property
    def title(self) -> str:
        return _TITLES[self["colour"]]

    @cached_property
    def axes(self) -> tuple[str, str]:
        """The parameters along the horizontal and the vertical axis."""
        return heatmap_params.axes_of(self.known)

    @property
    def possible_axes(self) -> list[str]:
        return [name for name in AXES if not heatmap_params.why_no_axis(name, self.known)]

    def _landscape(self, coarse: bool = False) -> Landscape:
        shown = _QUANTITIES.get(self["colour"], (self["colour"],))
        return landscape(self.model, self.axes, self["lam"], shown, coarse)

    @property
    def _cell(self) -> tuple[float, float]:
        """A table's own γ is given as a number."""
        x, y = (self["lam"] if name == "lam" else getattr(self.model, name) for name in self.axes)
        return x, y

    @cached_property
    def _cell_finding(self) -> Finding:
        return cell_finding(self.model, self["lam"], self["colour"], self.axes)

    def cell_charts(self) -> dict[str, Chart]:
        """The curves alone, for the cell under the pointer."""
        chart = cell_chart(self.model, self["lam"], self["colour"], Size(450, 0.92))
        chart = replace(chart, caption=unbroken(self._cell_finding.text))
        return {
            "cell": chart.for_download(
                TITLES["risk"].format(where=AT_EACH_PENALTY), self.caption(["lam"])
            )
        }

    def frames(self, resting: Self) -> dict[str, Chart]:
        """A search for the best λ in every cell is slow, so it has fewer cells during a drag."""
        on_axes = {name: getattr(resting.model, name) for name in self.axes if name != "lam"}
        changes = replace(self.model, **on_axes) != resting.model
        land = self._landscape(coarse=changes and self["colour"] in _SEARCHING)
        picture = heatmap(land, self._cell, Size(535))
        return {"heatmap": picture} | self.cell_charts() | self.spectrum

    @cached_property
    def charts(self) -> dict[str, Chart]:
        charts, settings = self.frames(self), self.caption(self.axes)
        picture = charts["heatmap"].for_download(self.title, settings, unbroken(self.finding.text))
        return charts | {"heatmap": picture}

    @cached_property
    def key(self) -> Finding:
        """How to read the map."""
        colour, shift = self["colour"], self["shift"]
        found = self._where_it_wins() if colour == "best" else Finding(_KEYS[colour])
        if shift == "none" and colour == "cost":
            return found.then("No shift is chosen, so it costs nothing.")
        if shift != "none" and colour != "cost":
            return found.then(ORACLE)
        return found

    def _where_it_wins(self) -> Finding:
        gaps = self._landscape().values["best"]
        share, most = (gaps < 0).mean(), max(-gaps.min(), 0.0)
        figures = {"winning_cells_percent": 100 * share, "most_advantage_percent": most}
        if not share:
            return Finding("Distilling beats the best ridge nowhere on this map.", figures)
        cells = "every cell" if share == 1 else f"{percent(share)} of the cells"
        text = f"Distilling beats the best ridge in {cells}, by {percent(most / 100)} at most."
        return Finding(f"{text} Darker green is more.", figures)

    @cached_property
    def finding(self) -> Finding:
        lead = "The dot is at"
        if not is_on_the_map(self._landscape(), self._cell):
            lead = "The chosen cell is off the map, at"
        return self.key.then(lead).then(self._cell_finding)

    def notes(self, inert: Inert) -> list[str]:
        notes = []
        if "gamma" in self.axes:
            notes.append("The dashed line is γ = 1, where there are as many features as rows.")
        if self["colour"] != "possible":
            notes.append("The colours are logarithmic, and stop at the ends of their bar.")
        if self.model.shifted:
            notes.append(DERIVED)
        return [*filter(None, [" ".join(notes)]), *super().notes(inert)]

    @property
    def theory_query(self) -> dict[str, str]:
        """The link to the chosen cell's model, with its λ marked and in sight."""
        values = {param.name: self[param.name] for param in (*SCENARIO, *SHIFTING)}
        lam, low, high = self.model.optima().distilled.lam, -3, 3
        if has_one_penalty(self.values):
            lam = self["lam"]
            values["lam"] = lam or TOWARDS_ZERO
        elif self.model.optima().distilled.end:
            lam = inf
        if 0 < lam < inf:
            low, high = max(min(low, floor(log10(lam))), -10), min(max(high, ceil(log10(lam))), 10)
        return theory_query(values | {"decades": (float(low), float(high))})
