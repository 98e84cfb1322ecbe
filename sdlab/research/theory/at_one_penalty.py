"""The views that look inside the student at one λ. They take no shift."""

from abc import abstractmethod
from dataclasses import replace
from functools import cached_property
from typing import Self

from sdcore.checks import Array
from sdlab.charts.style import Chart, Size
from sdlab.jobs import Job
from sdlab.research.theory.base import TheoryView
from sdlab.research.view import Inert
from sdlab.scenarios.finding import Finding
from sdlab.scenarios.landscape import finite_penalty
from sdlab.scenarios.parts import parts_job, parts_plan, trade
from sdlab.scenarios.scenario import position_text
from sdlab.scenarios.simulated import SimulationPlan
from sdlab.views.kept import kept_reading, kept_verdict, theory_kept_chart
from sdlab.views.parts import parts_chart
from sdlab.wording import unbroken


class AtOnePenalty(TheoryView):
    @cached_property
    def penalty(self) -> float:
        return finite_penalty(self.model, self._named_penalty)

    @property
    def _named_penalty(self) -> float:
        """It may be one of the limits 0 and ∞."""
        return self.usual_penalty if self.fixed_penalty is None else self.fixed_penalty

    @abstractmethod
    def _chart(self, *, moving: bool) -> Chart: ...

    def frames(self, resting: Self) -> dict[str, Chart]:
        return {"theory": self._chart(moving=True)} | self.spectrum

    @cached_property
    def charts(self) -> dict[str, Chart]:
        settings = f"{position_text('lam', self._named_penalty)}. {self.caption()}"
        chart = self._chart(moving=False).for_download(self.title, settings, self.verdict.text)
        return {"theory": chart} | self.spectrum

    def notes(self, inert: Inert) -> list[str]:
        if self.asked["shift"] == "none":
            return super().notes(inert)
        aside = "This view is of the training distribution, and leaves the shift aside."
        return [aside, *super().notes(inert)]


class WhatIsKept(AtOnePenalty):
    hint = "Weak directions hold mostly noise."

    def redraws(self, name: str) -> bool:
        """The eigenvalues move with Σ and γ, and the axis has to follow them."""
        return name not in ("lam", "snr", "share", "fraction")

    def _chart(self, *, moving: bool) -> Chart:
        return theory_kept_chart(self.model, self.penalty, Size(460))

    @property
    def reading(self) -> Finding:
        return kept_reading(self.model, self.penalty)

    @cached_property
    def verdict(self) -> Finding:
        return kept_verdict(self.model)


class BiasAndVariance(AtOnePenalty):
    hint = "Their sum is lowest at ξ\\*."

    def redraws(self, name: str) -> bool:
        """Every slider moves ξ*, and the axis has to follow it."""
        return True

    @cached_property
    def plans(self) -> list[SimulationPlan]:
        return [parts_plan(self.scenario, self.sampling)] if self["simulation"] else []

    @cached_property
    def jobs(self) -> list[Job[Array]]:
        return [parts_job(plan, self.penalty) for plan in self.plans]

    def _chart(self, *, moving: bool) -> Chart:
        draws = self.draws[0] if not moving and self.draws else []
        chart = parts_chart(self.model, self.penalty, draws, Size(440))
        return replace(chart, caption=unbroken(self.reading.text))

    @cached_property
    def reading(self) -> Finding:
        return trade(self.model, self.penalty)

    @property
    def verdict(self) -> Finding:
        return Finding(
            "The squared bias always rises with ξ at the teacher. So **ξ\\* is negative exactly "
            "where a step down saves more bias than it adds variance**."
        )

    def notes(self, inert: Inert) -> list[str]:
        notes = [
            "The variance from the rows is what a new draw of the training rows changes, even if "
            "their labels have no noise."
        ]
        if self.plans:
            notes.append(f"Simulated: {self.sizes}. Each point is the top of its layer.")
        return notes + super().notes(inert)
