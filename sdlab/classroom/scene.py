"""What a lesson's chart is made of."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from sdlab.charts.curves import Curve
from sdlab.charts.panels import Axes
from sdlab.charts.style import Chart, Size
from sdlab.jobs import Job
from sdlab.scenarios.scenario import Scenario, with_stop

LOWEST_POSITION, HIGHEST_POSITION = -100.0, 1e4


@dataclass(frozen=True)
class Setting:
    model: Scenario
    revealed: bool
    seed: int = 0
    teacher: str = "stiff"


@dataclass(frozen=True)
class Scene:
    """The chart at one position of its slider. Before the reveal it leaves out the answer."""

    curves: Sequence[Curve]
    caption: str
    numbers: dict[str, str]
    """What the lesson's text may quote."""
    free_play: Scenario
    settings: str | None = None
    """For a download, if those of `free_play` do not say it."""


@dataclass(frozen=True)
class Demo:
    title: str
    """What the chart shows, for a download."""
    label: str
    """Of the slider."""
    steps: tuple[float, ...]
    start: float
    scene: Callable[[Setting, float], Scene]
    axes: Callable[[Setting], Axes]
    names: tuple[str, ...]
    """The keys of a scene's `numbers`, so that a lesson can be checked before any is computed."""
    controls: tuple[str, ...] = ()
    """The fields of `Setting` that get a control."""
    exported_seeds: int = 1
    """How many draws an exported file holds for "Draw new data"."""
    link: dict[str, str] = field(default_factory=dict)
    """More of the theory page's parameters, for free play."""
    start_hidden: float | None = None
    """Where the slider starts before the reveal, if `start` would give the answer away."""
    jobs: Callable[[Setting], list[Job[Any]]] = lambda _: []
    """Work that `scene` needs, to be done first with progress shown."""
    best: Callable[[Setting], float] | None = None
    """The slider's optimum, if it has one. The reveal marks it, and moves the slider there."""
    finish: Callable[[Chart, Setting, Size], Chart] = lambda chart, _setting, _size: chart
    """Adds what is not a curve."""

    def optimum(self, setting: Setting) -> float | None:
        """Rounded as the slider shows it. One beyond the slider's ends becomes its last stop."""
        if self.best is None or not setting.revealed:
            return None
        best = float(f"{self.best(setting):.3g}")
        return best if LOWEST_POSITION < best <= HIGHEST_POSITION else None

    def stops(self, setting: Setting) -> tuple[float, ...]:
        best = self.optimum(setting)
        return self.steps if best is None else with_stop(self.steps, best)

    def first_position(self, setting: Setting) -> float:
        if (best := self.optimum(setting)) is not None:
            return best
        return self.start if setting.revealed or self.start_hidden is None else self.start_hidden
