"""A research view: parameters in, and charts, their numbers and a sentence out.

A page draws a view, and a call from Python returns the same one.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, Self

from sdlab.charts.style import Chart
from sdlab.jobs import Job
from sdlab.progress import Progress
from sdlab.research.caption import caption
from sdlab.research.params import Param, Values
from sdlab.scenarios.finding import Finding
from sdlab.scenarios.own import OwnPopulation
from sdlab.study.preparing.fit import Fit
from sdlab.study.runner import Runner

Inert = Callable[[str], str]


@dataclass(frozen=True)
class Given:
    """What a view may need besides its parameters, and no link can hold."""

    own: OwnPopulation | None = None
    """For a covariance that is a table's, or typed."""
    kept_own: tuple[OwnPopulation | None, ...] = ()
    """The same, for each of the curves that have been kept."""
    fit: Fit | None = None
    """The user's table, for rounds that are scored on its rows."""
    runner: Runner = field(default_factory=Runner)

    @property
    def is_public(self) -> bool:
        """Whether nothing here is a visitor's own, so that others may be shown the same charts."""
        return not (self.own or self.fit or any(self.kept_own))


class View(ABC):
    function: ClassVar[str]
    """The name of the call in `sdlab` that gives this view."""
    params: ClassVar[tuple[Param, ...]]

    def __init__(self, asked: Values, given: Given) -> None:
        self.given = given
        self.asked = {each.name: each.default for each in self.params} | dict(asked)
        """The values as they were given, with the defaults for the rest."""
        self.known = self.asked | {"own": given.own}
        """The same with the user's own population: all that a parameter's rules may read."""
        self._applying = {each.name for each in self.params if each.applies(self.known)}
        reasons = {each.name: each.refusal(self.known) for each in self.params if self.uses(each)}
        self.refusals = {name: reason for name, reason in reasons.items() if reason}
        drawn = self._applying - self.refusals.keys()
        self.values = {
            each.name: self.asked[each.name] if each.name in drawn else each.default
            for each in self.params
        }
        """Those that are drawn. A parameter that is refused or does not apply has its default."""

    def uses(self, param: Param) -> bool:
        return param.name in self._applying

    def __getitem__(self, name: str) -> Any:
        return self.values[name]

    def moved(self, asked: Values) -> Self:
        """The view for other values of the sliders."""
        return type(self)(asked, self.given)

    # What it shows

    @property
    @abstractmethod
    def title(self) -> str: ...

    @property
    @abstractmethod
    def charts(self) -> dict[str, Chart]:
        """By name, with the main one first, and each with the words for its picture."""

    @property
    @abstractmethod
    def finding(self) -> Finding:
        """The sentence, and its figures."""

    @property
    def remarks(self) -> list[Finding]:
        """How far the sentence can be trusted."""
        return []

    def notes(self, inert: Inert) -> list[str]:
        """The small print. A user's words enter it only through `inert`."""
        return []

    def facts(self) -> dict[str, Any]:
        """What the captions say: the values, as far as nothing has had to change them."""
        return self.values | {"own": self.given.own}

    def caption(self, varied: Collection[str] = ()) -> str:
        return caption(self.params, self.facts(), varied)

    # While a slider is held

    def frames(self, resting: Self) -> dict[str, Chart]:
        """The charts without their simulations, quickly. `resting` is the view on the page."""
        return self.charts

    def redraws(self, name: str) -> bool:
        """Whether that slider changes which curves there are, or their axis."""
        return False

    @property
    def identity(self) -> Hashable:
        """What the frames depend on besides the values."""
        return tuple(own.serial for own in (self.given.own, *self.given.kept_own) if own)

    # Simulations

    @cached_property
    def jobs(self) -> Sequence[Job[Any]]:
        return []

    @cached_property
    def draws(self) -> list[list[Any]]:
        """Each job's results, or nothing until all have finished. It never computes."""
        results = [result for job in self.jobs if (result := job.result())]
        return results if len(results) == len(self.jobs) else []

    @property
    def is_simulating(self) -> bool:
        return len(self.draws) < len(self.jobs)

    def simulate(self, progress: Progress) -> None:
        """Finish the jobs. Call it before anything is read from the view."""
        total = sum(job.steps for job in self.jobs)
        results: list[list[Any]] = []

        def report(done: int) -> None:
            progress((sum(map(len, results)) + done) / total, "Simulating")

        for job in self.jobs:
            results.append(job.run(report))
        self.draws = results
